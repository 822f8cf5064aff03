"""The tables and settings that every model's study has."""

from collections.abc import Mapping
from dataclasses import replace

from biosc.i18n import N_, USUAL_CURRENCY
from biosc.study import rows
from biosc.study.columns import ID, LAT, LON, NAME
from biosc.study.roads import CLOSURES, DISTANCES, SPEEDS, RoadSettings
from biosc.study.rows import Row, Settings, SiteId, column, key, name_of, table_of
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


class Site(Row, table="sites", label=N_("Sites"), help=N_("Every place on the map.")):
    id: SiteId = key(ID)
    name: str | None = column(NAME)
    # Its choices are the model's kinds.
    kind: str = column(
        N_("Kind"),
        aliases=("tipo", "type", "clase"),
        help=N_("What it is. That decides which tables may have rows for it."),
    )
    lat: float = column(LAT)
    lon: float = column(LON)
    active: bool = column(N_("On"), help=N_("A site that is off takes no part."), default=True, aliases=("activo",))
    area_ha: float | None = column(
        N_("Area"),
        unit="ha",
        aliases=("área", "superficie", "hectáreas"),
        help=N_("Of a stand or a field. Blank for other sites."),
    )
    outline: str | None = column(N_("Outline"), help=N_("A polygon as WKT, in degrees, drawn on maps."))


class MarkedCell(
    Row,
    table="marks",
    label=N_("Marks"),
    help=N_("Where each value comes from. A mark holds for as long as its cell keeps the value."),
):
    table: str = rows.column(N_("Table"), help=N_("A table's name, or `settings`."))
    key: str | None = rows.column(N_("Key"), help=N_("The row's key columns, joined by slashes."))
    column: str = rows.column(N_("Column"), help=N_("The name of the column or the setting, as in the file."))
    value: str = rows.column(N_("Value"), help=N_("What the cell held when it was marked."))
    mark: str = rows.column(
        N_("Mark"),
        choices=dict.fromkeys(MARK_NAMES, ()),
        help=N_("How the value came about, and so how far to trust it."),
    )
    note: str | None = rows.column(N_("Note"), help=N_("The source, or the reasoning."))


class Limits(Settings):
    """When a search stops. A model may have its own defaults."""

    gap: float = column(
        N_("Gap"),
        unit=FRACTION,
        default=0.001,
        maximum=1,
        help=N_("The search stops once the plan is proven to be this close to the best possible."),
    )
    time_limit: float = column(
        N_("Time limit"),
        unit="s",
        default=120,
        minimum=0.001,
        maximum=1e6,
        help=N_("After this the best plan so far is returned, with its gap."),
    )
    run_time_limit: float = column(
        N_("Time limit in a batch"),
        unit="s",
        default=60,
        minimum=0.001,
        maximum=1e6,
        help=N_("For each run of a search, a sweep, a risk run or a trade-off, if it is the shorter."),
    )


MARKS = table_of(MarkedCell)
GAP, TIME_LIMIT, RUN_TIME_LIMIT = table_of(Limits).columns


class Money(Settings):
    currency: str = column(
        N_("Currency"),
        default=USUAL_CURRENCY,
        help=N_("The three-letter code of the money that the study is in, such as ARS. Changing it converts nothing."),
        aliases=("moneda",),
    )


class FirstYear(Settings):
    first_year: int | None = column(
        N_("First year"),
        minimum=1900,
        maximum=2199,
        help=N_("The calendar year in which the plan starts. It labels the periods."),
    )


class FirstMonth(Settings):
    first_month: int | None = column(
        N_("First month"),
        minimum=1,
        maximum=12,
        help=N_("The calendar month in which the plan starts: 1 for January. It labels the periods."),
    )


(CURRENCY,) = table_of(Money).columns
_CALENDARS = {"": (), "years": (FirstYear,), "months": (FirstMonth, FirstYear)}


def _sites_table(kinds: tuple[Kind, ...]) -> Table:
    choices = {kind.name: (kind.label, *kind.aliases) for kind in kinds}
    labels = {kind.name: kind.label for kind in kinds}
    return table_of(Site).with_column(name_of(Site.kind), choices=choices, labels=labels)


def schema_for(
    model: str,
    kinds: tuple[Kind, ...],
    tables: tuple[type[Row] | Table, ...],
    settings: tuple[type[Settings] | Column, ...],
    periods: str = "",
    gap: float = GAP.default,
    materials: Mapping[str, str] | None = None,
    run_seconds: float = RUN_TIME_LIMIT.default,
) -> Schema:
    """A model's own tables and settings, with the common ones around them."""
    own_tables = [table if isinstance(table, Table) else table_of(table) for table in tables]
    all_tables = (_sites_table(kinds), *own_tables, DISTANCES, CLOSURES, SPEEDS, MARKS)
    all_settings: list[Column] = []
    for group in (*settings, *_CALENDARS[periods], Money, RoadSettings):
        all_settings += [group] if isinstance(group, Column) else table_of(group).columns
    all_settings += [replace(GAP, default=gap), TIME_LIMIT, replace(RUN_TIME_LIMIT, default=run_seconds)]
    return Schema(model, kinds, all_tables, tuple(all_settings), periods, materials or {})
