"""The commands for site files and distances."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer

from biosc import api
from biosc.cli.common import assignments, number_option, progress_monitor
from biosc.cli.dashboard import cli
from biosc.files.cells import to_csv
from biosc.i18n import _
from biosc.study.roads import RoadSettings
from biosc.study.rows import field_of

RoadsOption = Annotated[
    list[str] | None, typer.Option(help=_("main (the default), osm, straight or a file. Repeatable."))
]
CrsOption = Annotated[str | None, typer.Option(help=_("The coordinate system of a file that states none: EPSG:32721."))]


def _setting_option(setting: object) -> Any:
    column = field_of(setting).column
    return number_option(_(column.help) + " " + _("By default {value}.").format(value=column.default))


class By(StrEnum):
    length = "length"
    time = "time"


@cli.command()
def distances(
    origins: Annotated[Path, typer.Argument(metavar="FROM")],
    destinations: Annotated[Path | None, typer.Argument(metavar="[TO]")] = None,
    roads: RoadsOption = None,
    by: Annotated[By, typer.Option(help=_("The shortest route or the fastest."))] = By.length,
    tracks: Annotated[bool, typer.Option("--tracks", help=_("Let trucks use farm and forest tracks."))] = False,
    crs: CrsOption = None,
    truck_weight_t: Annotated[float | None, _setting_option(RoadSettings.truck_weight_t)] = None,
    truck_height_m: Annotated[float | None, _setting_option(RoadSettings.truck_height_m)] = None,
    unpaved_kmh: Annotated[float | None, _setting_option(RoadSettings.unpaved_kmh)] = None,
    unpaved_cost_factor: Annotated[float | None, _setting_option(RoadSettings.unpaved_cost_factor)] = None,
    paved_only: Annotated[bool, typer.Option("--paved-only", help=_("Paved roads only, where there is a way"))] = False,
) -> None:
    found = api.distances(
        origins,
        destinations,
        roads or "main",
        by.value,
        tracks,
        crs=crs,
        monitor=progress_monitor(),
        truck_weight_t=truck_weight_t,
        truck_height_m=truck_height_m,
        unpaved_kmh=unpaved_kmh,
        unpaved_cost_factor=unpaved_cost_factor,
        paved_only=paved_only,
    )
    print(to_csv(found), end="")


@cli.command()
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
    min_ha: Annotated[float | None, number_option(_("Pick polygons of at least this area."), least=0)] = None,
    max_ha: Annotated[float | None, number_option(_("Pick polygons of at most this area."), least=0)] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="HEADING=VALUE", help=_("Pick by attribute. Repeatable."))
    ] = None,
    near: Annotated[str | None, typer.Option(metavar="PLACE", help=_("A town, or LAT,LON, for --within-km."))] = None,
    within_km: Annotated[float | None, number_option(_("Pick by road distance."), least=0)] = None,
    roads: RoadsOption = None,
) -> None:
    columns = {role: headings[-1] for role, headings in assignments(column).items()}
    picks: dict[str, Any] = {
        "min_ha": min_ha,
        "max_ha": max_ha,
        "where": assignments(where),
        "near": near,
        "within_km": within_km,
    }
    found = api.sites(
        file, columns=columns, crs=crs, swap=swap, kind=kind, roads=roads or "main", monitor=progress_monitor(), **picks
    )
    print(to_csv(found), end="")
