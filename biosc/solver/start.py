"""What a solve leaves behind for the next one. It is plain data, so it travels with a plan to any worker or file."""

import base64
import io
import math
import zipfile
import zlib
from dataclasses import dataclass, field, fields

import numpy as np

# A larger model hands on only its plan's whole numbers. That bounds a start to about 10 MB.
MOST_ROWS_AND_COLUMNS = 300_000
_MOST_BYTES = 40 * MOST_ROWS_AND_COLUMNS


def _nothing() -> np.ndarray:
    return np.zeros(0)


@dataclass(frozen=True, eq=False)
class Start:
    """It holds a few numbers for each row and column of one model, and nothing of the solves before that."""

    # The plan's whole numbers other than zero, and the labels of their variables.
    labels: np.ndarray = field(default_factory=_nothing)
    choices: np.ndarray = field(default_factory=_nothing)
    # The status of each column and then each row, at the optimum of the relaxation.
    basis: np.ndarray = field(default_factory=_nothing)
    # The same, with the plan's whole numbers fixed.
    plan_basis: np.ndarray = field(default_factory=_nothing)
    # The rules: a digest of the matrix and its whole numbers, and the limits of each column and then each row.
    digest: str = ""
    lower: np.ndarray = field(default_factory=_nothing)
    upper: np.ndarray = field(default_factory=_nothing)
    # What was proven: within those rules, no plan has a sum of these costs below the floor.
    costs: np.ndarray = field(default_factory=_nothing)
    floor: float = -math.inf

    def to_text(self) -> str:
        """As JSON can hold it."""
        packed = io.BytesIO()
        np.savez_compressed(packed, **{one.name: getattr(self, one.name) for one in fields(self)})
        return base64.b64encode(packed.getvalue()).decode()

    @classmethod
    def from_text(cls, text: str) -> "Start | None":
        """The reverse of `to_text`. None for any other text, such as that of another version."""
        try:
            with np.load(io.BytesIO(base64.b64decode(text))) as arrays:
                if sum(member.file_size for member in arrays.zip.infolist()) > _MOST_BYTES:
                    return None
                start = cls(**{name: array if array.ndim else array.item() for name, array in arrays.items()})
            return start if start._is_whole() else None
        except (ValueError, TypeError, AttributeError, EOFError, MemoryError, zipfile.BadZipFile, zlib.error):
            return None

    def _is_whole(self) -> bool:
        return (
            self.labels.shape == self.choices.shape == (len(self.labels),)
            and self.lower.shape == self.upper.shape == (len(self.lower),)
            and {self.basis.shape, self.plan_basis.shape} <= {(0,), self.lower.shape}
            and self.costs.ndim == 1
            and bool(np.isfinite(self.choices).all() and np.isfinite(self.costs).all())
            and self.floor < math.inf
        )
