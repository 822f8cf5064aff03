"""The tables and settings that every model's study has."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from biosc.i18n import N_
from biosc.study.schema import FRACTION, Column, Kind, Schema, Table

MAX_SITES = 20_000
TYPED = "typed"

ID = Column("id", N_("Id"), "text", help=N_("A short name, by which other tables refer to it."), aliases=("código",))
NAME = Column("name", N_("Name"), "text", help=N_("Shown on maps."), optional=True, aliases=("nombre",))
LAT = Column(
    "lat",
    N_("Latitude"),
    unit="°",
    help=N_("WGS 84; south is negative."),
    minimum=-90,
    maximum=90,
    aliases=("latitud",),
)
LON = Column(
    "lon",
    N_("Longitude"),
    unit="°",
    help=N_("WGS 84; west is negative."),
    minimum=-180,
    maximum=180,
    aliases=("longitud", "long", "lng"),
)


def site_column(*kinds: str, name: str = "site", label: str = N_("Site"), **more: Any) -> Column:
    aliases = {"site": ("sitio",), "from": ("desde", "origen", "origin"), "to": ("hasta", "destino", "destination")}
    return Column(name, label, "text", refers="sites", kinds=kinds, aliases=aliases.get(name, ()), **more)


FROM = site_column(name="from", label=N_("From"))
TO = site_column(name="to", label=N_("To"))


def _position(name: str, like: Column, label: str) -> Column:
    help = N_("Where the site stood when the distance was set. biosc fills it in.")
    return replace(like, name=name, label=label, help=help, optional=True, aliases=())


DISTANCES = Table(
    "distances",
    N_("Distances"),
    N_("The distances in use. Type `from`, `to` and `km` to overrule the roads; biosc keeps the rest."),
    (
        FROM,
        TO,
        Column(
            "km",
            N_("Distance"),
            unit="km",
            help=N_("Blank: no route."),
            optional=True,
            maximum=50_000,
            aliases=("distancia", "distancia km"),
        ),
        Column("road_km", N_("On the road"), unit="km", optional=True),
        Column("access_km", N_("Access legs"), unit="km", help=N_("From each site to its road."), optional=True),
        Column("minutes", N_("Time"), unit="min", optional=True, aliases=("minutos",)),
        Column(
            "method",
            N_("Method"),
            "text",
            help=N_("How the distance was found."),
            default=TYPED,
            choices=dict.fromkeys((TYPED, "own", "osm", "main", "estimate", "none"), ()),
            aliases=("método",),
        ),
        _position("from_lat", LAT, N_("From latitude")),
        _position("from_lon", LON, N_("From longitude")),
        _position("to_lat", LAT, N_("To latitude")),
        _position("to_lon", LON, N_("To longitude")),
        Column("roads", N_("Roads"), "text", help=N_("A digest of the roads that gave it."), optional=True),
    ),
)

CLOSURES = Table(
    "closures",
    N_("Closed roads"),
    N_("No route passes through these circles."),
    (
        NAME,
        LAT,
        LON,
        Column("radius_m", N_("Radius"), unit="m", default=50, minimum=1, maximum=100_000, aliases=("radio",)),
    ),
)
ROAD_CLASSES = (
    "motorway",
    "trunk",
    "primary",
    "secondary",
    "tertiary",
    "unclassified",
    "residential",
    "road",
    "living_street",
    "service",
    "track",
    "main",
    "line",
)
SPEEDS = Table(
    "speeds",
    N_("Speeds"),
    N_("Truck speeds by class of road, where they differ from the usual ones."),
    (
        Column("road_class", N_("Class"), "text", choices=dict.fromkeys(ROAD_CLASSES, ())),
        Column("kmh", N_("Speed"), unit="km/h", minimum=1, maximum=150, aliases=("velocidad",)),
    ),
    key=("road_class",),
)

MARK_NAMES = {
    "published": N_("published"),
    "sourced": N_("sourced"),
    "derived": N_("derived"),
    "assumed": N_("assumed"),
    "calibrated": N_("calibrated"),
}
MARK_MEANINGS = {
    "published": N_("Printed in the study that the example follows."),
    "sourced": N_("Taken from another named source."),
    "derived": N_("Worked out from published or sourced values."),
    "assumed": N_("A plausible guess."),
    "calibrated": N_("Unpublished, and set so that the result comes near the published one."),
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
    return Schema(
        model,
        kinds,
        all_tables,
        (*settings, replace(GAP, default=gap), TIME_LIMIT, replace(RUN_TIME_LIMIT, default=run_seconds)),
        periods,
        materials or {},
    )
