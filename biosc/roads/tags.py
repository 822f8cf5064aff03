"""What OpenStreetMap's tags mean for a truck: where it may go, in which direction, and under what limits.

The rules follow the truck and car profiles of OSRM, GraphHopper and Valhalla. They hold for any truck, so a file is
read once; `trucks.Profile` then sets the limits against the study's own.
"""

import math
import re
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from biosc.roads.paving import PAVED, UNPAVED, UNTAGGED, surface_named
from biosc.roads.trucks import FERRY, OSM_CLASSES, SPEEDS, TRACK

Tags = Mapping[str, str]
FORWARD, BACKWARD = "forward", "backward"

# From the most specific to the least.
_VEHICLES = ("hgv", "motor_vehicle", "vehicle", "access")
_ONEWAY_KEYS = ("oneway:hgv", "oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
_WEIGHT_KEYS = ("maxweight", "maxweight:hgv", "maxweightrating", "maxweightrating:hgv", "maxgcweight")
_HEIGHT_KEYS = ("maxheight", "maxheight:physical")
_SIDED_KEYS = (*_VEHICLES, "motorcar", *_WEIGHT_KEYS, *_HEIGHT_KEYS)
NODE_KEYS = ("barrier", "locked", *_SIDED_KEYS)
WAY_KEYS = (
    *("highway", "route", "area", "junction", "service", "foot", "bicycle", "maxspeed", "maxspeed:hgv"),
    *("surface", "tracktype", "smoothness", "impassable", "status"),
    *_ONEWAY_KEYS,
    *_SIDED_KEYS,
    *(f"{key}:{side}" for key in _SIDED_KEYS for side in (FORWARD, BACKWARD)),
)

_ONLY_SIDE = {"yes": FORWARD, "true": FORWARD, "1": FORWARD, "-1": BACKWARD, "reverse": BACKWARD}
# A gate is taken to open, unless it is tagged otherwise. These do not.
_FIXED_BARRIERS = {
    *("block", "bollard", "chain", "debris", "ditch", "fence", "guard_rail", "jersey_barrier", "log", "planter"),
    *("bus_trap", "cycle_barrier", "motorcycle_barrier", "sump_buster", "wall"),
    *("full-height_turnstile", "horse_stile", "kissing_gate", "stile", "turnstile", "wicket_gate"),
}
_TONNES_IN = {"": 1, "t": 1, "to": 1, "tn": 1, "kg": 0.001, "st": 0.907185, "lt": 1.016047, "lbs": 0.000453592}
_METRES_IN = {"": 1, "m": 1, "cm": 0.01, "ft": 0.3048}
_KMH_IN = {"": 1, "km/h": 1, "kmh": 1, "mph": 1.609344}


class Access(IntEnum):
    """From the most open to the least."""

    OPEN = 0
    NO_THROUGH = 1
    FARM_ONLY = 2
    BARRED = 3


_ACCESS_OF = {
    **dict.fromkeys(("destination", "delivery", "customers", "permit", "discouraged", "unsuitable"), Access.NO_THROUGH),
    **dict.fromkeys(("agricultural", "forestry"), Access.FARM_ONLY),
    **dict.fromkeys(("no", "private", "emergency", "psv", "bus", "military", "restricted"), Access.BARRED),
}


class Passage(NamedTuple):
    """What a truck meets along a way, in one direction. The names are columns of the links; no limit is NaN."""

    road_class: str
    surface: str
    no_through: bool
    max_kmh: float
    max_t: float
    max_m: float


class Barrier(NamedTuple):
    """What a truck meets at a node."""

    access: Access
    max_t: float
    max_m: float


def passage(tags: Tags, side: str) -> Passage | None:
    """A way in the direction `FORWARD` or `BACKWARD`, or None where no truck may go."""
    road_class = _road_class(tags)
    if road_class is None or _is_against_the_flow(tags, side):
        return None
    access = _access(tags, side)
    if access is Access.BARRED:
        return None
    speed_limit = tags.get("maxspeed:hgv", tags.get("maxspeed", ""))
    return Passage(
        TRACK if access is Access.FARM_ONLY else road_class,
        _surface(tags, road_class),
        access is Access.NO_THROUGH,
        _amount(speed_limit, _KMH_IN),
        _limit(tags, _WEIGHT_KEYS, side, _TONNES_IN),
        _limit(tags, _HEIGHT_KEYS, side, _METRES_IN),
    )


def passage_over_all(ways: Sequence[Tags], side: str) -> Passage | None:
    """The worst of several ways that OSMnx has merged into one edge."""
    found = [one for tags in ways if (one := passage(tags, side))]
    if len(found) < len(ways):
        return None
    if len(found) == 1:
        return found[0]
    surfaces = {one.surface for one in found}
    return Passage(
        min((one.road_class for one in found), key=lambda name: (name != TRACK, SPEEDS[name])),
        next(surface for surface in (UNPAVED, UNTAGGED, PAVED) if surface in surfaces),
        any(one.no_through for one in found),
        _least([one.max_kmh for one in found]),
        _least([one.max_t for one in found]),
        _least([one.max_m for one in found]),
    )


def unmerged(values: Mapping[str, object]) -> list[Tags]:
    """The ways in an edge of OSMnx's, which lists the values of each tag that differs among them."""
    listed = {key: value if isinstance(value, list) else [value] for key, value in values.items() if value != []}
    count = max(map(len, listed.values()), default=1)
    return [{key: str(each[way % len(each)]) for key, each in listed.items()} for way in range(count)]


def barrier(tags: Tags) -> Barrier | None:
    """What a node puts in a truck's way, or None if nothing."""
    access = Access.OPEN
    if "barrier" in tags:
        access = _access(tags, FORWARD)
        is_fixed = tags["barrier"] in _FIXED_BARRIERS and not any(key in tags for key in _VEHICLES)
        if is_fixed or tags.get("locked") == "yes":
            access = Access.BARRED
    max_t = _limit(tags, _WEIGHT_KEYS, FORWARD, _TONNES_IN)
    max_m = _limit(tags, _HEIGHT_KEYS, FORWARD, _METRES_IN)
    if access is Access.OPEN and math.isnan(max_t) and math.isnan(max_m):
        return None
    return Barrier(access, max_t, max_m)


def _road_class(tags: Tags) -> str | None:
    is_impassable = tags.get("impassable") == "yes" or "impassable" in (tags.get("smoothness"), tags.get("status"))
    if is_impassable or tags.get("area") == "yes":
        return None
    if tags.get("route") == "ferry":
        return FERRY if _carries_vehicles(tags) else None
    name = tags.get("highway", "").removesuffix("_link")
    if name not in OSM_CLASSES or tags.get("service") == "emergency_access":
        return None
    return name


def _carries_vehicles(ferry: Tags) -> bool:
    """A ferry that speaks of walkers or cyclists, and not of vehicles, is for them alone."""
    speaks_of_vehicles = any(key in ferry for key in ("hgv", "motorcar", "motor_vehicle", "vehicle"))
    return speaks_of_vehicles or not ("foot" in ferry or "bicycle" in ferry)


def _is_against_the_flow(tags: Tags, side: str) -> bool:
    stated = next((tags[key].lower() for key in _ONEWAY_KEYS if key in tags), None)
    if stated is None:
        is_one_way = tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")
        return is_one_way and side == BACKWARD
    # Its direction changes with the hour, so a plan can count on neither.
    if stated == "reversible":
        return True
    return _ONLY_SIDE.get(stated, side) != side


def _value(tags: Tags, key: str, side: str) -> str:
    return tags.get(f"{key}:{side}") or tags.get(key, "")


def _access(tags: Tags, side: str) -> Access:
    """The most specific tag decides. What keeps cars out keeps trucks out, unless trucks have a tag of their own."""
    if for_trucks := _value(tags, "hgv", side):
        return _access_named(for_trucks)
    general = next((value for key in _VEHICLES if (value := _value(tags, key, side))), "")
    return max(_access_named(general), _access_named(_value(tags, "motorcar", side)))


def _access_named(values: str) -> Access:
    return min(_ACCESS_OF.get(value.strip(), Access.OPEN) for value in values.split(";"))


def _surface(tags: Tags, road_class: str) -> str:
    if road_class == FERRY:
        return PAVED
    if stated := surface_named(tags.get("surface", "")):
        return stated
    if tags.get("tracktype") == "grade1":
        return PAVED
    return UNPAVED if road_class == TRACK or "tracktype" in tags else UNTAGGED


def _limit(tags: Tags, keys: Sequence[str], side: str, units: Mapping[str, float]) -> float:
    return _least([_amount(text, units) for key in keys for text in _value(tags, key, side).split(";") if text])


def _least(limits: Sequence[float]) -> float:
    return min((limit for limit in limits if not math.isnan(limit)), default=math.nan)


def _amount(text: str, units: Mapping[str, float]) -> float:
    """`7.5`, `7,5 t` or `12'6"`, in the first of the units. Words such as `none` and `default` set no limit."""
    text = text.strip().lower()
    if "ft" in units and (imperial := re.fullmatch(r"(\d{1,2})' ?(?:(\d{1,2})\")?", text)):
        return (int(imperial[1]) + int(imperial[2] or 0) / 12) * units["ft"]
    found = re.fullmatch(r"(\d{1,6}(?:[.,]\d{1,2})?) ?([a-z/]*)", text)
    if not found or found[2] not in units:
        return math.nan
    return float(found[1].replace(",", ".")) * units[found[2]] or math.nan
