"""The commands that write files to take away."""

from pathlib import Path
from typing import Annotated

import typer

from biosc import api
from biosc.api.studies import chosen_study
from biosc.cli.common import GapOption, ScenarioOption, StudyArgument, TimeOption, stopping_monitor
from biosc.cli.dashboard import cli
from biosc.cli.messages import NO_PLAN, line, tell
from biosc.errors import InputError, warn
from biosc.exports.formats import find_format
from biosc.i18n import _
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.words.plans import audit_text, status_text


@cli.command()
def export(
    study: StudyArgument,
    file: Path,
    scenario: ScenarioOption = None,
    gap: GapOption = None,
    time_limit: TimeOption = None,
) -> None:
    format = find_format(file.name)
    if file.exists() and study.exists() and file.samefile(study):
        raise InputError(_("{name} is the study itself. Export to another file.").format(name=file))
    with stopping_monitor() as monitor:
        chosen, notes = chosen_study(study, scenario, gap, time_limit, monitor)
        warn(notes)
        plan = api.solve(chosen, monitor=monitor) if format.uses_plan else Plan(chosen, "no_plan")
    api.export(plan, file, scenario)
    print(file)
    if format.uses_plan:
        for problem in plan.problems:
            tell(line(problem))
        tell(status_text(plan) + ("" if plan.objective is None else f"; {audit_text(plan)}"))
        raise typer.Exit(NO_PLAN if plan.objective is None else 0)


@cli.command()
def template(
    model: Annotated[str, typer.Argument(help=", ".join(MODELS))],
    file: Annotated[Path, typer.Argument(metavar="FILE.xlsx")],
) -> None:
    if file.suffix.lower() != ".xlsx" or file.exists():
        raise InputError(_("{name} must be a new file that ends in .xlsx.").format(name=file))
    api.save_study(api.blank_study(model), file)
    print(file)
