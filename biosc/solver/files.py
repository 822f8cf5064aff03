"""A model as an LP or MPS file, for any other solver."""

import re
import tempfile
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import highspy

from biosc.errors import BioscError
from biosc.i18n import _
from biosc.progress import Monitor
from biosc.solver.modelling import Model
from biosc.solver.program import Program
from biosc.solver.search import Search

# The LP format allows 255 characters.
_LONGEST_NAME = 120


def model_file(model: Model, maximise: bool, suffix: str) -> bytes:
    program = Program(model, Search(0, 0, Monitor(), maximise))
    lp, variables, constraints = program.described()
    lp.col_names_, lp.row_names_ = _names(variables), _names(constraints)
    if maximise:
        lp.sense_, lp.col_cost_, lp.offset_ = highspy.ObjSense.kMaximize, -lp.col_cost_, -lp.offset_
    highs = highspy.Highs()
    highs.silent()
    highs.passModel(lp)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"model{suffix}")
        if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
            raise BioscError(_("The solver could not write the model."))
        return path.read_bytes()


def _names(components: Iterable[Any]) -> list[str]:
    """Such as `shipped_t(JM,QB,bagasse)`. Users' ids keep only what both formats allow, so a name may need a number."""
    names: dict[str, None] = {}
    for position, component in enumerate(components):
        index = component.index()
        parts = () if index is None else index if isinstance(index, tuple) else (index,)
        plain = unicodedata.normalize("NFKD", ",".join(map(str, parts))).encode("ascii", "ignore").decode()
        family, where = component.parent_component().local_name, re.sub(r"[^\w,.]", "_", plain)[:_LONGEST_NAME]
        name = f"{family}({where})"
        names[f"{name}#{position}" if name in names else name] = None
    return list(names)
