"""What a study says of rail and river: its terminals, and the legs between them."""

from typing import Final, Literal

import pandas as pd

from biosc.i18n import N_
from biosc.study.columns import FROM, TO, site_column
from biosc.study.moves import MOVED
from biosc.study.rows import Row, SiteId, column, key
from biosc.study.schema import Column
from biosc.study.study import Study

LegMode = Literal["rail", "water"]
Mode = Literal["road", "rail", "water"]
# From, to and mode.
Leg = tuple[SiteId, SiteId, str]
ROAD: Final = "road"
RAIL: Final = "rail"
WATER: Final = "water"
# The kind of site that is nothing but a terminal.
TERMINAL = "terminal"
MODE_LABELS: dict[str, str] = {ROAD: N_("By road"), RAIL: N_("By rail"), WATER: N_("By water")}

_SPELLINGS: dict[str, tuple[str, ...]] = {
    RAIL: ("train", "railway", "tren", "ferrocarril", "ferroviario"),
    WATER: ("river", "barge", "ship", "agua", "río", "fluvial", "barcaza", "barco"),
}
_LEG_MODE = Column("mode", N_("Mode"), choices=_SPELLINGS, labels=MODE_LABELS, aliases=("modo",))
MODE = Column(
    "mode",
    N_("Mode"),
    default=ROAD,
    choices={ROAD: ("truck", "camión", "carretera", "ruta"), **_SPELLINGS},
    labels=MODE_LABELS,
    aliases=("modo",),
)


class Terminal(
    Row,
    table="terminals",
    label=N_("Terminals"),
    help=N_("Where loads change between trucks and trains or barges. A site may have a row for each mode."),
):
    site: SiteId = key(site_column())
    mode: LegMode = key(_LEG_MODE, help=N_("Legs run between the terminals of one mode."))
    transfer_usd_per_t: float = column(
        N_("Transfer"),
        unit="USD/t",
        default=0,
        help=N_("For each tonne that is loaded or unloaded here. A leg pays it at both ends."),
        aliases=("transbordo",),
    )
    most_t: float | None = column(
        N_("Most handled"),
        unit=N_("t/year"),
        help=N_("Loaded and unloaded together, of all materials. Blank: no limit."),
        aliases=("capacidad",),
    )


class LegTerms(
    Row,
    table="legs",
    label=N_("Rail and river legs"),
    help=N_("Legs with a typed distance, a limit or a bar. A row serves the way back too, unless that has its own."),
):
    origin: SiteId = key(FROM)
    destination: SiteId = key(TO)
    mode: LegMode = key(_LEG_MODE, help=N_("Both sites must be terminals of this mode."))
    km: float | None = column(
        N_("Distance"),
        unit="km",
        maximum=50_000,
        help=N_("Blank: along the study's railways or waterways."),
        aliases=("distancia",),
    )
    most_t: float | None = column(
        N_("Most carried"),
        unit=N_("t/year"),
        help=N_("In each direction, of all materials together. Blank: no limit."),
        aliases=("capacidad",),
    )
    barred: bool = column(N_("Barred"), default=False, help=N_("No service runs between these two."))
    moved: bool = column(
        MOVED, help=N_("biosc ticks it when a terminal moves. Untick it once you have checked the typed distance.")
    )


def terminals_of(study: Study, mode: str) -> list[SiteId]:
    """Those that are on, in the order of their ids. A model with no such table has none."""
    if "terminals" not in study.tables:
        return []
    return sorted(terminal.site for terminal in study.keyed(Terminal).values() if terminal.mode == mode)


def terms_for_leg(study: Study, leg: Leg) -> LegTerms | None:
    """Its own row, or else that of the way back."""
    (origin, destination, mode), listed = leg, study.keyed(LegTerms)
    return listed.get(leg) or listed.get((destination, origin, mode))


def modes_of(flows: pd.DataFrame) -> pd.Series:
    """The mode of each of a plan's flows. Most models know only the road."""
    return flows["mode"] if "mode" in flows else pd.Series(ROAD, flows.index, dtype=str)


def legs_in(flows: pd.DataFrame) -> dict[int, Leg]:
    """The leg of each flow that goes by rail or water, by its row."""
    rows = flows[modes_of(flows) != ROAD]
    return dict(zip(rows.index, zip(rows["from"], rows["to"], modes_of(rows), strict=True), strict=True))
