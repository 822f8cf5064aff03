"""The commands that open, check and solve studies."""

import json
from pathlib import Path
from typing import Annotated

import typer

from biosc import api
from biosc.cli.common import (
    GapOption,
    JsonOption,
    ScenarioOption,
    StudyArgument,
    TimeOption,
    progress_monitor,
    refuse_study_folder,
    stopping_monitor,
)
from biosc.cli.dashboard import cli
from biosc.cli.messages import BAD_INPUT, NO_PLAN, line, tell
from biosc.errors import InputError
from biosc.i18n import _, number
from biosc.maps.base_layers import base_folder
from biosc.models.registry import MODELS, model_of
from biosc.planning import catalogue
from biosc.planning.plan import Plan
from biosc.planning.prepare import with_distances
from biosc.planning.warming import solve_examples
from biosc.study import storage
from biosc.words.plans import audit_text, kpi_text, placeholders_text, status_text


@cli.command()
def examples(
    prepare: Annotated[
        bool, typer.Option("--prepare", help=_("Solve them and their scenarios now, so that they open at once."))
    ] = False,
) -> None:
    for name, title in api.examples().items():
        print(f"{name:<24}{title}", flush=True)
    if prepare:
        solve_examples(progress_monitor())
        base_folder()
        tell(_("The examples are solved, and the map is ready."))


@cli.command()
def new(example: Annotated[str, typer.Argument(metavar="MODEL|EXAMPLE", help=", ".join(MODELS))], folder: Path) -> None:
    print(api.new(example, folder))


@cli.command()
def keep(study: Annotated[Path, typer.Argument(metavar="STUDY", help=_("A folder or a .zip."))], name: str) -> None:
    if not (study.is_dir() or (study.is_file() and study.suffix.lower() == ".zip")):
        raise InputError(
            _("{name} is not a study's folder or .zip. `biosc new` makes one from an example.").format(name=study)
        )
    opened = api.open_study(study)
    storage.add_last_scenario(opened.with_scenario(name, with_distances(opened)), study)


@cli.command()
def check(study: StudyArgument, scenario: ScenarioOption = None) -> None:
    problems = api.check(study, scenario, monitor=progress_monitor())
    for problem in problems:
        print(line(problem))
    errors = sum(problem.severity != "warning" for problem in problems)
    print(_("Errors: {errors}. Warnings: {warnings}.").format(errors=errors, warnings=len(problems) - errors))
    raise typer.Exit(BAD_INPUT if errors else 0)


@cli.command()
def solve(
    study: StudyArgument,
    scenario: ScenarioOption = None,
    gap: GapOption = None,
    time_limit: TimeOption = None,
    out: Annotated[Path | None, typer.Option(metavar="FOLDER", help=_("Write the plan there as CSV."))] = None,
    as_json: JsonOption = False,
) -> None:
    refuse_study_folder(out)
    opened, notes = catalogue.find(study)
    with stopping_monitor() as monitor:
        plan = api.solve(opened, scenario, gap, time_limit, monitor=monitor)
    if study.is_dir() and not scenario:
        notes += storage.keep_distances(study, opened, plan.study)
    for problem in plan.problems + notes:
        tell(line(problem))
    if out:
        plan.save(out)
    print(json.dumps(plan.summary(), allow_nan=False) if as_json else _summary(plan))
    raise typer.Exit(NO_PLAN if plan.objective is None else 0)


def _summary(plan: Plan) -> str:
    if plan.objective is None:
        return status_text(plan)
    figures = [f"{_(kpi.label):<23} {kpi_text(kpi, plan.kpis[kpi.name])}" for kpi in model_of(plan.study).kpis]
    state = f"{status_text(plan)}; {audit_text(plan)}; {number(plan.seconds, 1)} s"
    lines = [plan.study.title, state, placeholders_text(plan.study), *figures, *plan.notes, *plan.violations]
    return "\n".join(filter(None, lines))
