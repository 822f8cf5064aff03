"""The command line. Results go to standard output; progress and warnings to standard error."""

import json
import signal
import sys
import time
import warnings
from enum import StrEnum
from importlib.metadata import version
from pathlib import Path
from typing import Annotated, Any

import typer

from biosc import api
from biosc.errors import BioscError, InputError, Problem
from biosc.files.grid import to_csv
from biosc.i18n import _, number
from biosc.models.registry import MODELS
from biosc.planning import catalogue
from biosc.planning.plan import Plan
from biosc.progress import Monitor, Progress
from biosc.study import storage
from biosc.study.manifest import MANIFEST
from biosc.views.words import audit_text, kpi_text, percent, status_text

BAD_INPUT, NO_PLAN = 2, 3

cli = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
StudyArgument = Annotated[Path, typer.Argument(metavar="STUDY", help=_("An example's name, a folder or a .zip."))]
ScenarioOption = Annotated[str | None, typer.Option(metavar="NAME", help=_("A scenario of the study."))]
RoadsOption = Annotated[
    list[str] | None, typer.Option(help=_("main (the default), osm, straight or a file. Repeatable."))
]
CrsOption = Annotated[
    str | None, typer.Option(help=_("The coordinate system of a site file that states none: EPSG:32721."))
]


class By(StrEnum):
    length = "length"
    time = "time"


@cli.callback(invoke_without_command=True, help=_("Plan biomass supply chains. With no command, starts the dashboard."))
def _root(
    context: typer.Context,
    show_version: Annotated[bool, typer.Option("--version", help=_("Print the version."))] = False,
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
) -> None:
    api.app(port, host, not no_browser)


@cli.command(help=_("List the examples."))
def examples() -> None:
    for name, title in api.examples().items():
        print(f"{name:<24}{title}")


@cli.command(help=_("Copy an example as a study folder."))
def new(example: str, folder: Path) -> None:
    print(api.new(example, folder))


@cli.command(help=_("Validate a study's inputs and distances."))
def check(study: StudyArgument, scenario: ScenarioOption = None) -> None:
    problems = api.check(study, scenario, monitor=_monitor())
    for problem in problems:
        print(_line(problem))
    errors = sum(problem.severity != "warning" for problem in problems)
    print(_("Errors: {errors}. Warnings: {warnings}.").format(errors=errors, warnings=len(problems) - errors))
    raise typer.Exit(BAD_INPUT if errors else 0)


@cli.command(help=_("Solve a study. Ctrl+C stops the search and keeps the best plan so far."))
def solve(
    study: StudyArgument,
    scenario: ScenarioOption = None,
    gap: Annotated[float | None, typer.Option(help=_("As a fraction: 0.001 is 0.1%."))] = None,
    time_limit: Annotated[float | None, typer.Option(help=_("In seconds."))] = None,
    out: Annotated[Path | None, typer.Option(metavar="FOLDER", help=_("Write the plan there as CSV."))] = None,
    as_json: Annotated[bool, typer.Option("--json", help=_("Print the summary as JSON."))] = False,
) -> None:
    if out and (out / MANIFEST).exists():
        raise InputError(_("{folder} holds a study, whose tables the plan could overwrite.").format(folder=out))
    opened, notes = catalogue.find(study)
    monitor = _monitor()
    previous = signal.signal(signal.SIGINT, lambda *_signal: monitor.stop.set())
    try:
        plan = api.solve(opened, scenario, gap, time_limit, monitor=monitor)
    finally:
        signal.signal(signal.SIGINT, previous)
    if study.is_dir() and not scenario:
        notes += storage.keep_distances(study, opened, plan.study)
    for problem in plan.problems + notes:
        _tell(_line(problem))
    if out:
        plan.save(out)
    print(json.dumps(plan.summary(), allow_nan=False) if as_json else _summary(plan))
    raise typer.Exit(NO_PLAN if plan.objective is None else 0)


@cli.command(help=_("Print road distances between the sites of one file, or from one file's to another's."))
def distances(
    origins: Annotated[Path, typer.Argument(metavar="FROM")],
    destinations: Annotated[Path | None, typer.Argument(metavar="[TO]")] = None,
    roads: RoadsOption = None,
    by: Annotated[By, typer.Option(help=_("The shortest route or the fastest."))] = By.length,
    tracks: Annotated[bool, typer.Option("--tracks", help=_("Let trucks use farm and forest tracks."))] = False,
    crs: CrsOption = None,
) -> None:
    print(
        to_csv(api.distances(origins, destinations, roads or "main", by.value, tracks, crs=crs, monitor=_monitor())),
        end="",
    )


@cli.command(help=_("Read a file of sites: CSV, TSV, XLSX, GeoJSON, GeoPackage, zipped shapefile, KML or KMZ."))
def sites(
    file: Path,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=HEADING", help=_("Roles: id, name, kind, lat, lon, position, crs.")),
    ] = None,
    crs: CrsOption = None,
    swap: Annotated[
        bool | None, typer.Option(help=_("Swap latitude and longitude, or never. By default it is judged."))
    ] = None,
    kind: Annotated[str | None, typer.Option(help=_("Give all the sites this kind."))] = None,
    min_ha: Annotated[float | None, typer.Option(min=0, help=_("Pick polygons of at least this area."))] = None,
    max_ha: Annotated[float | None, typer.Option(min=0, help=_("Pick polygons of at most this area."))] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="HEADING=VALUE", help=_("Pick by attribute. Repeatable."))
    ] = None,
    near: Annotated[str | None, typer.Option(metavar="PLACE", help=_("A town, or LAT,LON, for --within-km."))] = None,
    within_km: Annotated[float | None, typer.Option(min=0, help=_("Pick by road distance."))] = None,
    roads: RoadsOption = None,
) -> None:
    columns = {role: headings[-1] for role, headings in _assignments(column).items()}
    picks: dict[str, Any] = {
        "min_ha": min_ha,
        "max_ha": max_ha,
        "where": _assignments(where),
        "near": near,
        "within_km": within_km,
    }
    found = api.sites(
        file, columns=columns, crs=crs, swap=swap, kind=kind, roads=roads or "main", monitor=_monitor(), **picks
    )
    print(to_csv(found), end="")


def _assignments(texts: list[str] | None) -> dict[str, list[str]]:
    values: dict[str, list[str]] = {}
    for text in texts or []:
        name, sign, value = text.partition("=")
        if not sign:
            raise InputError(_("“{text}” must be written as NAME=VALUE.").format(text=text))
        values.setdefault(name, []).append(value)
    return values


def _summary(plan: Plan) -> str:
    if plan.objective is None:
        return status_text(plan)
    figures = [f"{_(kpi.label):<24}{kpi_text(kpi, plan.kpis[kpi.name])}" for kpi in MODELS[plan.model].kpis]
    state = f"{status_text(plan)}; {audit_text(plan)}; {number(plan.seconds, 1)} s"
    return "\n".join([plan.study.title, state, *figures, *plan.notes, *plan.violations])


def _line(problem: Problem) -> str:
    severities = {"error": _("error"), "impossible": _("impossible"), "warning": _("warning")}
    return f"{severities[problem.severity]}: {problem}"


def _tell(text: str) -> None:
    print(text, file=sys.stderr)


def _monitor() -> Monitor:
    """Progress for work that takes a while, a line every two seconds at most."""
    last = time.monotonic()

    def report(progress: Progress) -> None:
        nonlocal last
        if time.monotonic() - last > 2:
            last = time.monotonic()
            best = "" if progress.objective is None else f": {number(progress.objective)} USD"
            gap = "" if progress.gap is None else ", " + _("gap {gap}").format(gap=percent(progress.gap))
            _tell(progress.stage + best + gap)

    return Monitor(report)


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    _tell(_line(Problem(str(message), "warning")))


def main() -> None:
    # Windows would otherwise write redirected output in a code page that lacks most names.
    streams: tuple[Any, ...] = (sys.stdout, sys.stderr)
    for stream in streams:
        stream.reconfigure(encoding="utf-8", errors="replace")
    warnings.showwarning = _show_warning
    try:
        cli(prog_name="biosc")
    except InputError as error:
        _tell("\n".join(map(_line, error.problems)))
        sys.exit(BAD_INPUT)
    except BioscError as error:
        _tell(_line(Problem(str(error))))
        sys.exit(NO_PLAN)
