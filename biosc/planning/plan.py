"""The outcome of a solve."""

from dataclasses import asdict, dataclass, field
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from biosc.errors import Problem
from biosc.files.cells import to_csv_bytes
from biosc.files.disk import write_files
from biosc.models.registry import MODELS
from biosc.solver.search import Status
from biosc.solver.start import Start
from biosc.study.placeholders import placeholders
from biosc.study.study import Study


@dataclass(frozen=True, eq=False)
class Plan:
    """`study` is what was solved: the scenario applied, the distances filled in.

    `status` is `optimal` within the gap asked for, `feasible`, `infeasible` or `no_plan`. `violations`
    is empty when the audit passes. `problems` holds warnings, and the reasons for an infeasible study.
    A `kept` plan had to keep the investments of an earlier one, and its status and bound are for that problem.
    One that `is_saved` came with its study: it was audited again, but its proof is that of whoever saved it.
    """

    study: Study = field(repr=False)
    status: Status
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    seconds: float = 0
    kpis: dict[str, float | None] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict, repr=False)
    violations: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    kept: bool = False
    is_saved: bool = False
    # By a stop or the time limit. It may be proven, and yet lack some of its prices.
    is_cut_short: bool = field(default=False, repr=False, kw_only=True)
    # What `solve(start=plan)` takes up. Without it that solve is only slower.
    start: Start | None = field(default=None, repr=False)

    @property
    def model(self) -> str:
        return self.study.model

    @cached_property
    def is_sound(self) -> bool:
        """Proven, audited, and resting on no placeholder."""
        is_proven = self.status == "optimal" and not self.kept
        return is_proven and not self.violations and not placeholders(self.study)

    def summary(self) -> dict[str, Any]:
        """What `biosc solve --json` prints."""
        names = ("model", "status", "objective", "bound", "gap", "seconds", "violations", "kpis", "notes")
        filled_in = [asdict(one) | {"rows": list(one.rows)} for one in placeholders(self.study)]
        found = {name: getattr(self, name) for name in names}
        return found | {"problems": list(map(str, self.problems)), "placeholders": filled_in}

    def save(self, folder: str | PathLike[str]) -> None:
        """Write each table as CSV."""
        write_files({Path(folder) / name: content for name, content in plan_files(self).items()})


def plan_files(plan: Plan) -> dict[str, bytes]:
    # With no plan the files are empty, so that those of an earlier solve do not pass for this one's.
    tables = plan.tables or {table.name: table.frame() for table in MODELS[plan.model].results}
    return {f"{name}.csv": to_csv_bytes(frame.round(6)) for name, frame in tables.items()}
