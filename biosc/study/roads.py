"""What a study says of its roads: their sources, the distances in use, closures and speeds."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from biosc.i18n import N_
from biosc.study.columns import FROM, LAT, LON, NAME, TO
from biosc.study.schema import Column, Table

TYPED = "typed"


@dataclass(frozen=True)
class Roads:
    """Where distances come from. A source is `main`, `osm`, `straight` or the name of one of the `files`."""

    sources: tuple[str, ...] = ("main",)
    by: Literal["length", "time"] = "length"
    tracks: bool = False
    files: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    # While a kept state is applied, and never saved: its distances hold even though the roads have changed since.
    frozen: bool = False


TRUCK_WEIGHT = Column(
    "truck_weight_t",
    N_("Loaded truck's weight"),
    unit="t",
    default=40,
    minimum=0.5,
    maximum=500,
    help=N_("Truck and load together. Routes keep off roads and bridges with a lower limit."),
)
TRUCK_HEIGHT = Column(
    "truck_height_m",
    N_("Loaded truck's height"),
    unit="m",
    default=4,
    minimum=1,
    maximum=10,
    help=N_("Routes keep off roads with a lower clearance."),
)
UNPAVED_SPEED = Column(
    "unpaved_kmh",
    N_("Speed on unpaved roads"),
    unit="km/h",
    default=25,
    minimum=1,
    maximum=150,
    help=N_("The most that a truck does on dirt or gravel."),
)
UNPAVED_COST = Column(
    "unpaved_cost_factor",
    N_("Cost factor of unpaved roads"),
    default=1,
    minimum=1,
    maximum=100,
    help=N_("At 1.5, an unpaved km is charged as 1.5 km, and the shortest route is the one that is charged least."),
)
PAVED_ONLY = Column(
    "paved_only",
    N_("Paved roads only, where there is a way"),
    "flag",
    default=False,
    help=N_("As in the rains. Where no paved road leads, the route with the fewest unpaved km is taken."),
)
ROAD_SETTINGS = (TRUCK_WEIGHT, TRUCK_HEIGHT, UNPAVED_SPEED, UNPAVED_COST, PAVED_ONLY)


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
        Column(
            "unpaved_km",
            N_("Unpaved"),
            unit="km",
            help=N_("The part of the distance that is on dirt or gravel. Blank: not known."),
            optional=True,
            aliases=("sin pavimentar", "km de tierra", "km sin pavimentar"),
        ),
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
