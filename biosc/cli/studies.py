"""The commands that start the dashboard, and that open, check and solve studies."""

import json
from enum import StrEnum
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import typer

from biosc import api
from biosc.cli.common import (
    BAD_INPUT,
    NO_PLAN,
    GapOption,
    JsonOption,
    ScenarioOption,
    StudyArgument,
    TimeOption,
    cli,
    line,
    progress_monitor,
    refuse_study_folder,
    stopping_monitor,
    tell,
)
from biosc.errors import InputError
from biosc.i18n import LANGUAGES, _, number
from biosc.models.registry import MODELS
from biosc.planning import catalogue
from biosc.planning.plan import Plan
from biosc.planning.prepare import with_distances
from biosc.planning.warming import solve_examples
from biosc.study import storage
from biosc.views.base_layers import base_folder
from biosc.views.words import audit_text, kpi_text, status_text

Language = StrEnum("Language", list(LANGUAGES))  # type: ignore[misc]


@cli.callback(invoke_without_command=True, help=_("Plan biomass supply chains. With no command, starts the dashboard."))
def _root(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help=_("Print the version."))] = False,
    lang: Annotated[
        Language | None, typer.Option(help=_("The language of messages and exports. BIOSC_LANG does the same."))
    ] = None,
) -> None:
    if show_version:
        print(version("biosc"))
        raise typer.Exit
    if not context.invoked_subcommand:
        api.app()


@cli.command(help=_("Start the dashboard."))
def app(
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help=_("By default the first free one from 8501."))
    ] = None,
    host: Annotated[str, typer.Option(help=_("0.0.0.0 lets other machines in."))] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help=_("Do not open a browser."))] = False,
    room: Annotated[
        bool, typer.Option("--room", help=_("A room's limits even on 127.0.0.1, as behind a proxy."))
    ] = False,
) -> None:
    api.app(port, host, not no_browser, room=room)


@cli.command(help=_("List the examples."))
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


@cli.command(help=_("Copy an example as a study folder."))
def new(example: str, folder: Path) -> None:
    print(api.new(example, folder))


@cli.command(help=_("Keep a study's present state as a scenario, which later edits do not change."))
def keep(study: Annotated[Path, typer.Argument(metavar="STUDY", help=_("A folder or a .zip."))], name: str) -> None:
    if not (study.is_dir() or (study.is_file() and study.suffix.lower() == ".zip")):
        raise InputError(
            _("{name} is not a study's folder or .zip. `biosc new` makes one from an example.").format(name=study)
        )
    opened = api.open_study(study)
    storage.add_last_scenario(opened.with_scenario(name, with_distances(opened)), study)


@cli.command(help=_("Validate a study's inputs and distances."))
def check(study: StudyArgument, scenario: ScenarioOption = None) -> None:
    problems = api.check(study, scenario, monitor=progress_monitor())
    for problem in problems:
        print(line(problem))
    errors = sum(problem.severity != "warning" for problem in problems)
    print(_("Errors: {errors}. Warnings: {warnings}.").format(errors=errors, warnings=len(problems) - errors))
    raise typer.Exit(BAD_INPUT if errors else 0)


@cli.command(help=_("Solve a study. Ctrl+C stops the search and keeps the best plan so far."))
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
    figures = [f"{_(kpi.label):<23} {kpi_text(kpi, plan.kpis[kpi.name])}" for kpi in MODELS[plan.model].kpis]
    state = f"{status_text(plan)}; {audit_text(plan)}; {number(plan.seconds, 1)} s"
    return "\n".join([plan.study.title, state, *figures, *plan.notes, *plan.violations])
