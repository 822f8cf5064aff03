"""The commands that compare plans, or solve many."""

import inspect
import json
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

import typer

from biosc import api
from biosc.analysis import locate as locating
from biosc.analysis import risk as risks
from biosc.analysis import sweeps
from biosc.analysis import trade_off as trade_offs
from biosc.analysis.inputs import parse_values
from biosc.analysis.result import Analysis
from biosc.api.analyses import study_to_analyse
from biosc.api.studies import chosen_study
from biosc.cli.common import (
    GapOption,
    JsonOption,
    ScenarioOption,
    StudyArgument,
    TimeOption,
    assignments,
    number_option,
    progress_monitor,
    refuse_study_folder,
    stopping_monitor,
)
from biosc.cli.dashboard import cli
from biosc.cli.messages import NO_PLAN, line, tell
from biosc.errors import InputError
from biosc.files.cells import to_csv
from biosc.i18n import _

SiteArgument = Annotated[str, typer.Argument(metavar="SITE_ID")]
OutOption = Annotated[Path | None, typer.Option(metavar="FOLDER", help=_("Write every table there as CSV."))]
VaryOption = Annotated[
    list[str] | None,
    typer.Option(metavar="INPUT=LOW:HIGH", help=_("Factors on supply, prices, demand or any input. Repeatable.")),
]
_VALUES = "INPUT=VALUES"


def show(analysis: Analysis, out: Path | None, as_json: bool, *tables: str) -> None:
    """Print these tables, or else the main one, and tell what the analysis says in words."""
    if out:
        analysis.save(out)
    if as_json:
        print(json.dumps(analysis.summary(), allow_nan=False))
        return
    frames = [analysis.tables[name] for name in tables or list(analysis.tables)[:1]]
    print("\n".join(to_csv(frame.round(6)) for frame in frames), end="")
    for note in filter(None, [analysis.answer, *analysis.notes]):
        tell(note)


def _batch_options(
    scenario: ScenarioOption = None,
    gap: GapOption = None,
    time_limit: TimeOption = None,
    workers: Annotated[int | None, typer.Option(help=_("Local processes. By default one a core."))] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help=_("Run on this Dask cluster."))] = None,
    fresh: Annotated[bool, typer.Option("--fresh", help=_("Do not reuse earlier results of the same batch."))] = False,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    """Only its signature is used."""


def batch_command(analyse: Callable[..., Analysis]) -> None:
    """Register a function as a command that has the options of every batch besides its own."""
    shared = inspect.signature(_batch_options).parameters

    @wraps(analyse)
    def command(study: Path, **given: Any) -> None:
        options = {name: given.pop(name) for name in shared}
        refuse_study_folder(options["out"])
        on = api.Workforce(options["workers"], options["scheduler"], not options["fresh"])
        with stopping_monitor() as monitor:
            chosen = study_to_analyse(study, options["scenario"], monitor, options["gap"], options["time_limit"])
            chosen = chosen.with_settings(run_time_limit=options["time_limit"]) if options["time_limit"] else chosen
            analysis = analyse(chosen, **given, on=on, monitor=monitor)
        show(analysis, options["out"], options["as_json"])
        objectives = next(iter(analysis.tables.values())).filter(regex="^objective")
        if len(objectives.columns) and objectives.isna().all(axis=None):
            raise typer.Exit(NO_PLAN)

    own = [one for one in inspect.signature(analyse).parameters.values() if one.kind != one.VAR_KEYWORD]
    signature = inspect.Signature([*own, *shared.values()])
    vars(command)["__signature__"] = signature
    command.__annotations__ = {name: one.annotation for name, one in signature.parameters.items()}
    cli.command()(command)


def _values(texts: list[str] | None) -> dict[str, list[float]]:
    return {
        name: [value for text in given for value in parse_values(text)] for name, given in assignments(texts).items()
    }


@cli.command()
def compare(
    study: StudyArgument,
    first: Annotated[str, typer.Argument(metavar="A")],
    second: Annotated[str, typer.Argument(metavar="[B]")] = "",
    gap: GapOption = None,
    time_limit: TimeOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    refuse_study_folder(out)
    opened, names = api.open_study(study), (first, second) if second else ("base", first)
    monitor = progress_monitor()
    states = [chosen_study(opened, name, gap, time_limit, monitor)[0] for name in names]
    compared = api.compare(*(api.solve(state, monitor=monitor) for state in states))
    for problem in dict.fromkeys(one for plan in compared.plans for one in plan.problems if not one.is_note):
        tell(line(problem))
    show(compared, out, as_json, *compared.tables)
    raise typer.Exit(NO_PLAN if any(plan.objective is None for plan in compared.plans) else 0)


@batch_command
def locate(
    study: StudyArgument,
    site: SiteArgument,
    points: Annotated[int, typer.Option(help=_("How many to try."))] = locating.POINTS,
    within_km: Annotated[float | None, number_option(_("Around the site. By default, the area of all sites."))] = None,
    best: Annotated[int | None, typer.Option(help=_("Solve only so many, after a bound for each."))] = None,
    **batch: Any,
) -> Analysis:
    return api.locate(study, site, points, within_km=within_km, best=best, **batch)


@batch_command
def why_not(
    study: StudyArgument,
    site: SiteArgument,
    option: Annotated[list[str] | None, typer.Option(metavar="ID", help=_("Only this one. Repeatable."))] = None,
    **batch: Any,
) -> Analysis:
    return api.why_not(study, site, option, **batch)


@cli.command()
def inputs(study: StudyArgument, scenario: ScenarioOption = None) -> None:
    print(to_csv(api.inputs(study, scenario)), end="")


@batch_command
def sweep(
    study: StudyArgument,
    scale: Annotated[
        list[str] | None, typer.Option(metavar=_VALUES, help=_("Factors on an input. Repeatable."))
    ] = None,
    values: Annotated[
        list[str] | None, typer.Option("--set", metavar=_VALUES, help=_("Values in its place. Repeatable."))
    ] = None,
    tornado: Annotated[bool, typer.Option("--tornado", help=_("Each input alone, at its two ends."))] = False,
    spread: Annotated[float, number_option(_("Up and down, in a tornado with no inputs named."))] = 0.2,
    rounds: Annotated[
        int, typer.Option(min=0, max=40, help=_("Halvings of a range in which the plan changes."))
    ] = sweeps.ROUNDS,
    **batch: Any,
) -> Analysis:
    if tornado:
        return api.tornado(study, spread, scale=_values(scale), values=_values(values), **batch)
    return api.sweep(study, scale=_values(scale), values=_values(values), rounds=rounds, **batch)


def ranges_of(vary: list[str] | None) -> dict[str, tuple[float, float]]:
    ranges = {name: (numbers[0], numbers[-1]) for name, numbers in _values(vary).items()}
    if any(text.rpartition("=")[2].count(":") != 1 for text in vary or []):
        raise InputError(_("Give each range by its two ends, as in supply=0.8:1.2."))
    return ranges


@batch_command
def risk(
    study: StudyArgument,
    vary: VaryOption = None,
    draws: int = risks.DRAWS,
    seed: int = 1,
    each_site: Annotated[
        bool, typer.Option("--each-site", help=_("Draw a factor for each site, not one for all."))
    ] = False,
    **batch: Any,
) -> Analysis:
    return api.risk(study, ranges_of(vary), draws, seed, each_site=each_site, **batch)


@batch_command
def carbon(
    study: StudyArgument,
    points: Annotated[int, typer.Option(help=_("How many to try."))] = trade_offs.POINTS,
    **batch: Any,
) -> Analysis:
    return api.trade_off(study, points, **batch)
