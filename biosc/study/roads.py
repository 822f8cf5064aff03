"""What a study says of its roads: their sources, the distances in use, closures and speeds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from biosc.i18n import N_
from biosc.study.columns import FROM, LAT, LON, NAME, TO
from biosc.study.rows import Row, Settings, SiteId, column, key, table_of

TYPED = "typed"


@dataclass(frozen=True)
class Roads:
    """Where distances come from. A source is `main`, `osm`, `straight` or the name of one of the `files`."""

    sources: tuple[str, ...] = ("main",)
    by: Literal["length", "time"] = "length"
    tracks: bool = False
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    # The coordinate system of those files that state none.
    crs: str = ""
    # While a kept state is applied, and never saved: its distances hold even though the roads have changed since.
    frozen: bool = False


class RoadSettings(Settings):
    """The truck that routes are found for, and what unpaved roads mean to it."""

    truck_weight_t: float = column(
        N_("Loaded truck's weight"),
        unit="t",
        default=40,
        minimum=0.5,
        maximum=500,
        help=N_("Truck and load together. Routes keep off roads and bridges with a lower limit."),
    )
    truck_height_m: float = column(
        N_("Loaded truck's height"),
        unit="m",
        default=4,
        minimum=1,
        maximum=10,
        help=N_("Routes keep off roads with a lower clearance."),
    )
    unpaved_kmh: float = column(
        N_("Speed on unpaved roads"),
        unit="km/h",
        default=25,
        minimum=1,
        maximum=150,
        help=N_("The most that a truck does on dirt or gravel."),
    )
    unpaved_cost_factor: float = column(
        N_("Cost factor of unpaved roads"),
        default=1,
        minimum=1,
        maximum=100,
        help=N_("At 1.5, an unpaved km is charged as 1.5 km, and the shortest route is the one that is charged least."),
    )
    paved_only: bool = column(
        N_("Paved roads only, where there is a way"),
        default=False,
        help=N_("As in the rains. Where no paved road leads, the route with the fewest unpaved km is taken."),
    )


_STOOD = N_("Where the site stood when the distance was set. biosc fills it in.")


class Distance(
    Row,
    table="distances",
    label=N_("Distances"),
    help=N_("The distances in use. Type `from`, `to` and `km` to overrule the roads; biosc keeps the rest."),
):
    origin: SiteId = column(FROM)
    destination: SiteId = column(TO)
    km: float | None = column(
        N_("Distance"), unit="km", help=N_("Blank: no route."), maximum=50_000, aliases=("distancia", "distancia km")
    )
    road_km: float | None = column(
        N_("On the road"), unit="km", help=N_("The part between the two access legs. biosc fills it in.")
    )
    access_km: float | None = column(N_("Access legs"), unit="km", help=N_("From each site to its road."))
    minutes: float | None = column(
        N_("Time"), unit="min", aliases=("minutos",), help=N_("For a truck to drive it one way.")
    )
    method: Literal["typed", "own", "osm", "main", "estimate", "none"] = column(
        N_("Method"), help=N_("How the distance was found."), default=TYPED, aliases=("método",)
    )
    from_lat: float | None = column(LAT, label=N_("From latitude"), help=_STOOD, aliases=())
    from_lon: float | None = column(LON, label=N_("From longitude"), help=_STOOD, aliases=())
    to_lat: float | None = column(LAT, label=N_("To latitude"), help=_STOOD, aliases=())
    to_lon: float | None = column(LON, label=N_("To longitude"), help=_STOOD, aliases=())
    roads: str | None = column(N_("Roads"), help=N_("A digest of the roads that gave it."))
    unpaved_km: float | None = column(
        N_("Unpaved"),
        unit="km",
        help=N_("The part of the distance that is on dirt or gravel. Blank: not known."),
        aliases=("sin pavimentar", "km de tierra", "km sin pavimentar"),
    )


class Closure(Row, table="closures", label=N_("Closed roads"), help=N_("No route passes through these circles.")):
    name: str | None = column(NAME)
    lat: float = column(LAT)
    lon: float = column(LON)
    radius_m: float = column(
        N_("Radius"),
        unit="m",
        default=50,
        minimum=1,
        maximum=100_000,
        aliases=("radio",),
        help=N_("Every road that comes this near the point is closed."),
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
    "ferry",
    "main",
    "line",
)


class Speed(
    Row,
    table="speeds",
    label=N_("Speeds"),
    help=N_("Truck speeds by class of road, where they differ from the usual ones."),
):
    road_class: str = key(
        N_("Class"),
        choices=dict.fromkeys(ROAD_CLASSES, ()),
        help=N_("OpenStreetMap's class of road. `main` is the bundled main roads, and `line` a layer of your own."),
    )
    kmh: float = column(
        N_("Speed"),
        unit="km/h",
        minimum=1,
        maximum=150,
        aliases=("velocidad",),
        help=N_("A loaded truck's mean on roads of this class."),
    )


DISTANCES = table_of(Distance)
CLOSURES = table_of(Closure)
SPEEDS = table_of(Speed)
