"""The commands that answer in a plain sentence: the supply curve, the earnings, break-even, a new buyer, a hedge."""

from pathlib import Path
from typing import Annotated, Any

import typer

from biosc import api
from biosc.analysis.inputs import parse_values
from biosc.analysis.result import Analysis
from biosc.api.analyses import study_to_analyse
from biosc.cli.analyses import OutOption, VaryOption, batch_command, ranges_of, show
from biosc.cli.common import (
    GapOption,
    JsonOption,
    ScenarioOption,
    StudyArgument,
    TimeOption,
    assignments,
    number_option,
    refuse_study_folder,
    stopping_monitor,
    typed_value,
)
from biosc.cli.dashboard import cli
from biosc.errors import InputError
from biosc.i18n import _


def _report_file(path: Path | None) -> Path | None:
    """Checked before any solving."""
    if path and path.suffix.lower() != ".html":
        raise InputError(_("{name} must end in one of: {suffixes}.").format(name=path, suffixes=".html"))
    return path


ReportOption = Annotated[
    Path | None,
    typer.Option(metavar="FILE.html", callback=_report_file, help=_("Write the plan's report, with this answer.")),
]
_BY_SITE = "SITE=NUMBER"


def reported(found: Analysis, report: Path | None) -> Analysis:
    """Write the report, if one was asked for, on the plan that the answer is about, or else on its study."""
    if report:
        api.export(found.its_plan or found.study, report, answers=[found])
    return found


# A latitude south of the equator starts as an option does.
@cli.command(context_settings={"ignore_unknown_options": True})
def supply(
    study: StudyArgument,
    place: Annotated[
        str | None,
        typer.Argument(metavar="[PLACE]", help=_("A site, a town or LAT,LON. With none, the whole region.")),
    ] = None,
    need: Annotated[float | None, number_option(_("In tonnes a year. By default a quarter of all there is."))] = None,
    material: Annotated[list[str] | None, typer.Option(metavar="ID", help=_("Only this one. Repeatable."))] = None,
    unused: Annotated[bool, typer.Option("--unused", help=_("Leave out what the plan uses."))] = False,
    scenario: ScenarioOption = None,
    report: ReportOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    refuse_study_folder(out)
    with stopping_monitor() as monitor:
        options: dict[str, Any] = {"materials": material or (), "unused": unused, "scenario": scenario}
        found = api.supply(study, place, need, monitor=monitor, **options)
    show(reported(found, report), out, as_json)


@cli.command()
def earnings(
    study: StudyArgument,
    price: Annotated[
        list[str] | None, typer.Option(metavar=_BY_SITE, help=_("What a buyer sells a tonne or a MWh for. Repeatable."))
    ] = None,
    cost: Annotated[
        list[str] | None, typer.Option(metavar=_BY_SITE, help=_("What else a tonne or a MWh costs it. Repeatable."))
    ] = None,
    scenario: ScenarioOption = None,
    gap: GapOption = None,
    time_limit: TimeOption = None,
    report: ReportOption = None,
    out: OutOption = None,
    as_json: JsonOption = False,
) -> None:
    refuse_study_folder(out)
    prices, costs = _by_site(price), _by_site(cost)
    with stopping_monitor() as monitor:
        chosen = study_to_analyse(study, scenario, monitor, gap, time_limit)
        found = api.earnings(chosen, prices, costs, monitor=monitor)
    show(reported(found, report), out, as_json, *found.tables)


def _by_site(texts: list[str] | None) -> dict[str, float]:
    try:
        return {site: typed_value(values[-1]) for site, values in assignments(texts).items()}
    except ValueError as error:
        raise InputError(str(error)) from error


@batch_command
def break_even(
    study: StudyArgument,
    input: Annotated[str, typer.Argument(metavar="INPUT")],
    plant: Annotated[
        str | None, typer.Option(metavar="SITE/TECHNOLOGY", help=_("The plant to be built. With none, the NPV."))
    ] = None,
    between: Annotated[str | None, typer.Option(metavar="LOW:HIGH", help=_("The range to search."))] = None,
    redesign: Annotated[bool, typer.Option("--redesign", help=_("For the NPV, let the design change."))] = False,
    report: ReportOption = None,
    **batch: Any,
) -> Analysis:
    if between and between.count(":") != 1:
        raise InputError(_("Give the range to search by its two ends, the lower first."))
    ends = parse_values(f"{between}:2") if between else None
    return reported(api.break_even(study, input, plant, between=ends, redesign=redesign, **batch), report)


@batch_command
def new_buyer(
    study: StudyArgument,
    market: Annotated[Path, typer.Argument(metavar="PRICE_STUDY", help=_("The study of the region's buyers."))],
    site: Annotated[str | None, typer.Option(metavar="ID", help=_("The plant. By default the largest buyer."))] = None,
    offer: Annotated[float | None, number_option(_("What it offers for a delivered tonne."), least=0)] = None,
    report: ReportOption = None,
    **batch: Any,
) -> Analysis:
    return reported(api.new_buyer(study, market, site, offer=offer, **batch), report)


def _chances(futures: list[str] | None) -> dict[str, float]:
    chances = {}
    for name, texts in assignments(futures).items():
        if len(texts) > 1:
            raise InputError(_("The future “{name}” is named twice.").format(name=name))
        try:
            chances[name] = typed_value(texts[0].removesuffix("%"))
        except ValueError as error:
            raise InputError(f"{name}: {error}") from error
    return chances


@batch_command
def hedge(
    study: StudyArgument,
    future: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=CHANCE", help=_("A scenario, or base, and its chance. Repeatable.")),
    ] = None,
    draws: Annotated[int | None, typer.Option(help=_("Face this many draws of each future."))] = None,
    caution: Annotated[float, number_option(_("From 0 to 1, the weight of the worst tenth of outcomes."))] = 0,
    shortfall_usd: Annotated[float | None, number_option(_("The charge for each tonne or MWh short."))] = None,
    vary: VaryOption = None,
    seed: int = 1,
    report: ReportOption = None,
    **batch: Any,
) -> Analysis:
    batch |= {"draws": draws, "ranges": ranges_of(vary), "seed": seed, "shortfall_usd": shortfall_usd}
    return reported(api.hedge(study, _chances(future), caution, **batch), report)
