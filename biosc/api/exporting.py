"""Files to take away."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from biosc.analysis.result import Analysis
from biosc.api.studies import FilePath, chosen_study, solve
from biosc.errors import BioscError, InputError, warn
from biosc.exports.formats import find_format, standing_alone
from biosc.files.disk import write_bytes
from biosc.i18n import _
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.study.study import Study


def export(
    source: Plan | Study | FilePath,
    path: FilePath,
    scenario: str | None = None,
    *,
    answers: Sequence[Analysis] = (),
    monitor: Monitor | None = None,
) -> Plan:
    """Write a plan in the format that the path's suffix names. A study is solved first, where the format needs that.

    A report also holds the `answers`, as `supply`, `earnings`, `break_even`, `new_buyer` and `hedge` give them.
    """
    if not all(found.question for found in answers):
        raise InputError(_("A report holds only analyses that have an answer in words."))
    format, monitor = find_format(Path(path).name).holding(answers), monitor or Monitor()
    if isinstance(source, Plan):
        plan = source
    else:
        study, notes = chosen_study(source, scenario, None, None, monitor)
        warn(notes)
        plan = solve(study, monitor=monitor) if format.uses_plan else Plan(study, "no_plan")
    if format.needs_plan and plan.objective is None:
        raise BioscError("\n".join([_("There is no plan to export."), *map(str, plan.problems)]))
    write_bytes(
        Path(path), format.write(replace(plan, study=standing_alone(plan.study, scenario)), Monitor(monitor.report))
    )
    return plan
