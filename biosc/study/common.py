"""The tables and settings that every model's study has."""

from collections.abc import Mapping
from dataclasses import replace

from biosc.i18n import N_
from biosc.study.columns import ID, LAT, LON, NAME
from biosc.study.roads import CLOSURES, DISTANCES, ROAD_SETTINGS, SPEEDS
from biosc.study.schema import FRACTION, Column, Kind, Schema, Table

MAX_SITES = 20_000

MARK_NAMES = {
    "published": N_("published"),
    "sourced": N_("sourced"),
    "derived": N_("derived"),
    "assumed": N_("assumed"),
    "calibrated": N_("calibrated"),
    "approximate": N_("approximate"),
    "placeholder": N_("placeholder"),
}
MARK_MEANINGS = {
    "published": N_("Printed in the study that the example follows."),
    "sourced": N_("Taken from another named source."),
    "derived": N_("Worked out from published or sourced values."),
    "assumed": N_("A plausible guess."),
    "calibrated": N_("Unpublished, and set so that the result comes near the published one."),
    "approximate": N_("The position of the site's town, and not of the site itself."),
    "placeholder": N_("Filled in by biosc, and neither typed nor accepted since."),
}
MARKS = Table(
    "marks",
    N_("Marks"),
    N_("Where each value comes from. A mark holds for as long as its cell keeps the value."),
    (
        Column("table", N_("Table"), "text", help=N_("A table's name, or `settings`.")),
        Column("key", N_("Key"), "text", help=N_("The row's key columns, joined by slashes."), optional=True),
        Column("column", N_("Column"), "text"),
        Column("value", N_("Value"), "text"),
        Column("mark", N_("Mark"), "text", choices=dict.fromkeys(MARK_NAMES, ())),
        Column("note", N_("Note"), "text", help=N_("The source, or the reasoning."), optional=True),
    ),
)

GAP = Column(
    "gap",
    N_("Gap"),
    unit=FRACTION,
    default=0.001,
    maximum=1,
    help=N_("The search stops once the plan is proven to be this close to the best possible."),
)
TIME_LIMIT = Column(
    "time_limit",
    N_("Time limit"),
    unit="s",
    default=120,
    minimum=0.001,
    maximum=1e6,
    help=N_("After this the best plan so far is returned, with its gap."),
)
RUN_TIME_LIMIT = replace(
    TIME_LIMIT,
    name="run_time_limit",
    label=N_("Time limit in a batch"),
    default=60,
    help=N_("For each run of a search, a sweep, a risk run or a trade-off, if it is the shorter."),
)

CURRENCY = Column(
    "currency",
    N_("Currency"),
    "text",
    default="USD",
    help=N_("The three-letter code of the money that the study is in, such as ARS. Changing it converts nothing."),
    aliases=("moneda",),
)
FIRST_YEAR = Column(
    "first_year",
    N_("First year"),
    "integer",
    optional=True,
    minimum=1900,
    maximum=2199,
    help=N_("The calendar year in which the plan starts. It labels the periods."),
)
FIRST_MONTH = Column(
    "first_month",
    N_("First month"),
    "integer",
    optional=True,
    minimum=1,
    maximum=12,
    help=N_("The calendar month in which the plan starts: 1 for January. It labels the periods."),
)
_CALENDARS = {"": (), "years": (FIRST_YEAR,), "months": (FIRST_MONTH, FIRST_YEAR)}


def _sites_table(kinds: tuple[Kind, ...]) -> Table:
    choices = {kind.name: (kind.label, *kind.aliases) for kind in kinds}
    return Table(
        "sites",
        N_("Sites"),
        N_("Every place on the map."),
        (
            ID,
            NAME,
            Column(
                "kind",
                N_("Kind"),
                "text",
                choices=choices,
                aliases=("tipo", "type", "clase"),
                labels={kind.name: kind.label for kind in kinds},
            ),
            LAT,
            LON,
            Column(
                "active",
                N_("On"),
                "flag",
                help=N_("A site that is off takes no part."),
                default=True,
                aliases=("activo",),
            ),
            Column("area_ha", N_("Area"), unit="ha", optional=True, aliases=("área", "superficie", "hectáreas")),
            Column(
                "outline", N_("Outline"), "text", help=N_("A polygon as WKT, in degrees, drawn on maps."), optional=True
            ),
        ),
        key=("id",),
    )


def schema_for(
    model: str,
    kinds: tuple[Kind, ...],
    tables: tuple[Table, ...],
    settings: tuple[Column, ...],
    periods: str = "",
    gap: float = GAP.default,
    materials: Mapping[str, str] | None = None,
    run_seconds: float = RUN_TIME_LIMIT.default,
) -> Schema:
    """A model's own tables and settings, with the common ones around them."""
    all_tables = (_sites_table(kinds), *tables, DISTANCES, CLOSURES, SPEEDS, MARKS)
    settings = (*settings, *_CALENDARS[periods], CURRENCY)
    return Schema(
        model,
        kinds,
        all_tables,
        (
            *settings,
            *ROAD_SETTINGS,
            replace(GAP, default=gap),
            TIME_LIMIT,
            replace(RUN_TIME_LIMIT, default=run_seconds),
        ),
        periods,
        materials or {},
    )
