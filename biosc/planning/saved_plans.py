"""The plan that a study carries, and those that ship with the examples.

A saved plan is shown only for the very inputs that it answered, and only if it passes the audit again. Whatever else
is wrong with one costs a solve, and nothing more.
"""

import gzip
import io
import json
import logging
import math
import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from biosc.distance.leg_files import with_line_files_of
from biosc.files.disk import MAX_FILE_MB, MB
from biosc.models.common import carbon
from biosc.models.common.design import adopted_investments
from biosc.models.common.investments import audit_kept
from biosc.models.common.shortfalls import audited
from biosc.models.registry import model_of
from biosc.paths import EXAMPLES
from biosc.planning.plan import Plan
from biosc.planning.plan_cache import plan_from_data, plan_to_data
from biosc.planning.prepare import Prepared
from biosc.study.digests import study_digest
from biosc.study.roads import Roads
from biosc.study.study import Study

EXAMPLE_PLANS = EXAMPLES / "plans"
# Set by tests and benchmarks, so that they solve the examples.
FRESH_VARIABLE = "BIOSC_FRESH_EXAMPLES"
# Excel keeps only 15 digits of a number.
_DECIMALS = 6


def inputs_digest(study: Study) -> str:
    """A name for a routed study's inputs that is the same on any machine. The roads count through the distances.

    Blank columns do not count, so a plan outlasts a version that adds one.
    """
    tables = {name: _without_blank_columns(frame).round(_DECIMALS) for name, frame in study.tables.items()}
    return study_digest(replace(study, tables=tables, roads=with_line_files_of(study.roads, Roads())))


def _without_blank_columns(frame: pd.DataFrame) -> pd.DataFrame:
    blank = [name for name, cells in frame.items() if all(cell == "" or cell != cell for cell in cells.tolist())]
    return frame.drop(columns=blank) if blank else frame


def example_plan_path(study: Study) -> Path:
    """Where the plan of a routed study is, if it is an example or one of its scenarios."""
    return EXAMPLE_PLANS / f"{inputs_digest(study)}.json.gz"


def packed(plan: Plan) -> bytes:
    """A plan as its study carries it. Empty for one that does not answer the study's own question, or breaks a rule."""
    if plan.objective is None or plan.kept or plan.violations:
        return b""
    # Warnings are about the inputs, and are found again in the reader's language.
    data = plan_to_data(replace(plan, problems=[])) | {"inputs": inputs_digest(plan.study)}
    return gzip.compress(json.dumps(data).encode(), 6, mtime=0)


def carrying(plan: Plan) -> Study:
    """The plan's study, with the plan in it."""
    return replace(plan.study, saved_plan=packed(plan))


def saved_plan(prepared: Prepared) -> Plan | None:
    """The saved plan for these inputs, audited again, or None if they have to be solved."""
    if plan := _audited(prepared, prepared.study.saved_plan):
        # Its bound cannot be audited, so no later plan's proof may rest on it.
        return replace(plan, start=plan.start and replace(plan.start, floor=-math.inf))
    if not os.environ.get(FRESH_VARIABLE) and (path := example_plan_path(prepared.study)).is_file():
        return _audited(prepared, path.read_bytes())
    return None


def _audited(prepared: Prepared, content: bytes) -> Plan | None:
    try:
        plan = _unpacked(prepared.study, content) if content else None
        if plan and _is_whole(plan) and not _violations(prepared, plan):
            return replace(plan, problems=prepared.problems, violations=[], kept=False, is_saved=True)
    except Exception:
        # The file comes from anywhere and from any version, and an audit may fail on it in any way.
        logging.getLogger("biosc").debug("A saved plan cannot be used", exc_info=True)
    return None


def _unpacked(study: Study, content: bytes) -> Plan | None:
    with gzip.open(io.BytesIO(content)) as file:
        data = json.loads(file.read(MAX_FILE_MB * MB))
    return plan_from_data(study, data) if data["inputs"] == inputs_digest(study) else None


def _is_whole(plan: Plan) -> bool:
    """Whether it has all that the pages and exports read. One from another version of its model may not."""
    model = model_of(plan.study)
    figures = [plan.bound, plan.gap, *(plan.kpis[kpi.name] for kpi in model.kpis)]
    return (
        plan.status in ("optimal", "feasible")
        and plan.objective is not None
        and all(figure is None or math.isfinite(figure) for figure in (plan.objective, plan.seconds, *figures))
        and all(isinstance(note, str) for note in plan.notes)
        and plan.tables.keys() == {table.name for table in model.results}
        and all(table.by_name.keys() <= set(plan.tables[table.name]) for table in model.results)
        and "method" in plan.tables["flows"]
    )


def _violations(prepared: Prepared, plan: Plan) -> list[str]:
    assert plan.objective is not None
    model, study = model_of(plan.study), prepared.ordered
    account, _figures = carbon.account(model, study, plan.tables)
    found = audited(model, study, prepared.distances, plan.tables, plan.objective)
    design = audit_kept(study, model.investments, adopted_investments(study, model.investments), plan.tables)
    return found.violations + carbon.audit_limit(study, account) + design
