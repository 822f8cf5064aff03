"""What a solve leaves behind for the next one. It is plain data, so it travels with a plan to any worker or file."""

import base64
import io
import math
from dataclasses import dataclass, field, fields

import numpy as np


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
    def from_text(cls, text: str) -> "Start":
        """The reverse of `to_text`."""
        with np.load(io.BytesIO(base64.b64decode(text))) as arrays:
            found = {name: array if array.ndim else array.item() for name, array in arrays.items()}
        return cls(**found)
