"""What every analysis returns."""

import json
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from biosc.errors import BioscError
from biosc.files.cells import to_csv_bytes
from biosc.files.disk import write_files
from biosc.i18n import _
from biosc.planning.plan import Plan
from biosc.study.rows import Row
from biosc.study.study import Study


@dataclass(frozen=True, eq=False)
class Analysis:
    """The first of `tables` is the main one. `notes` say in words what to make of it.

    One that a report can hold also has its `question`, a plain sentence as its `answer`, and its tables `declared`.
    """

    study: Study = field(repr=False)
    tables: dict[str, pd.DataFrame] = field(repr=False)
    figures: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    plans: list[Plan] = field(default_factory=list, repr=False)
    question: str = ""
    answer: str = ""
    declared: tuple[type[Row], ...] = field(default=(), repr=False)
    has_plans_of_futures: bool = field(default=False, repr=False)

    @property
    def its_plan(self) -> Plan | None:
        """The plan of its study that it is about, if it has one."""
        return self.plans[0] if self.plans and not self.has_plans_of_futures else None

    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""
        tables = {
            name: json.loads(frame.to_json(orient="records", double_precision=15))
            for name, frame in self.tables.items()
        }
        answer = {"answer": self.answer} if self.answer else {}
        return {"model": self.study.model, **answer, **self.figures, **tables, "notes": self.notes}

    def save(self, folder: str | PathLike[str]) -> None:
        """Write each table as CSV."""
        write_files({Path(folder) / name: content for name, content in analysis_files(self).items()})


def analysis_files(analysis: Analysis) -> dict[str, bytes]:
    return {f"{name}.csv": to_csv_bytes(frame) for name, frame in analysis.tables.items()}


def refuse_no_plan(plan: Plan) -> None:
    """Raise `BioscError`, with the reasons, for a solve that found no plan."""
    if plan.objective is None:
        why = " ".join(str(problem) for problem in plan.problems if problem.severity != "warning")
        raise BioscError(f"{_('The study has no plan to start from.')} {why}".strip())
