"""A model as an LP or MPS file that CBC, GLPK and HiGHS all read alike.

Pyomo writes them. HiGHS's own files lose their integers in CBC, and on Windows it cannot open a path with an accent.
"""

import re
import tempfile
import unicodedata
from pathlib import Path
from typing import Any

import pyomo.environ as pyo

from biosc.solver.modelling import PyomoModel

# CBC allows 100 characters, and a row's name also gets its kind and perhaps a number.
_LONGEST_NAME = 80
_NEGATED = "* The objective is negated: minimise it, and change the sign of the result.\n"


def model_file(model: PyomoModel, maximise: bool, suffix: str) -> bytes:
    """An MPS file is always minimised, and that turns the model's own objective round too."""
    text = _as_mps(model, maximise) if suffix == ".mps" else _written(model, ".lp")
    return text.encode()


def _as_mps(model: PyomoModel, maximise: bool) -> str:
    # MPS has no sense that all solvers read: CBC ignores OBJSENSE, and GLPK refuses it.
    if maximise:
        (objective,) = model.component_data_objects(pyo.Objective, active=True)
        objective.expr, objective.sense = -objective.expr, pyo.minimize
    text = _written(model, ".mps", skip_objective_sense=True)
    # Or CBC guesses line by line whether the columns are fixed.
    text = re.sub(r"^NAME .*", "NAME biosc FREE", text, count=1, flags=re.MULTILINE)
    # Pyomo's stand-in for an integer with no upper bound draws a warning from HiGHS.
    text = re.sub(r"^ UI (BOUND \S+) 10E20$", r" PL \1", text, flags=re.MULTILINE)
    return _NEGATED + text if maximise else text


def _written(model: PyomoModel, suffix: str, **options: bool) -> str:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model{suffix}")
        model.write(str(path), io_options={"labeler": _Names(), **options})
        return path.read_text()


class _Names:
    """Such as `shipped_t(JM,QB,bagasse)`. Users' ids keep only what both formats allow, so a name may need a number."""

    def __init__(self) -> None:
        self._taken: set[str] = set()

    def __call__(self, component: Any) -> str:
        index = component.index()
        parts = () if index is None else index if isinstance(index, tuple) else (index,)
        plain = unicodedata.normalize("NFKD", ",".join(map(str, parts))).encode("ascii", "ignore").decode()
        name = component.parent_component().local_name
        if parts:
            where = re.sub(r"[^\w,.]", "_", plain)[: _LONGEST_NAME - len(name)]
            name = f"{name}({where})"
        if name in self._taken:
            name = f"{name}#{len(self._taken)}"
        self._taken.add(name)
        return name
