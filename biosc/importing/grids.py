"""Positions in metres: each row's zone, and which of its two numbers is the northing."""

import re
from functools import cache

import numpy as np
import shapely
from pyproj import CRS
from pyproj.exceptions import CRSError

from biosc.files.crs import on_earth, to_degrees
from biosc.places.land import province_at
from biosc.places.points import is_unlikely

_ZONE = re.compile(r"(?:(?:utm|zona|zone|huso|faja) ?)*(\d\d?) ?([c-hj-np-x]|sur|south|norte|north)?", re.IGNORECASE)
# Numbers this large are metres on some grid, not mistyped degrees.
GRID_SIZE = 1000
_AREA_SLACK_DEGREES = 5
# A column called "zona" may number districts. Zones of UTM lie beside the one given.
_NEAR_ZONES = 3
_MILLION = 1_000_000
_SAMPLE = 50


def is_zone(text: str) -> bool:
    """Whether a text is a zone, such as `21`, `21J` or `Huso 20 S`."""
    return bool((found := _ZONE.fullmatch(text)) and 1 <= int(found[1]) <= 60)


def utm_system(zone: str, given: CRS | None) -> CRS | None:
    """The system of a zone such as `21J` or `20 S`, on the datum of any that is `given`. None if that is not known."""
    if not is_zone(zone) or not (found := _ZONE.fullmatch(zone)):
        return None
    number, letter = int(found[1]), (found[2] or "").upper()
    if given and given.utm_zone:
        step = number - int(given.utm_zone[:-1])
        if abs(step) > _NEAR_ZONES:
            return None
        # S is the southern hemisphere to some, and a northern band to others, so then the system given decides.
        south = given.utm_zone.endswith("S") if letter in ("", "S") else _is_south(letter)
        wanted = f"{number}{'S' if south else 'N'}"
        beside = _beside(given, step)
        if beside and beside.utm_zone == wanted and beside.datum == given.datum:
            return beside
    elif given or not letter:
        return None
    else:
        south = _is_south(letter)
    return CRS.from_epsg((32700 if south else 32600) + number)


def _is_south(letter: str) -> bool:
    return letter in ("S", "SUR", "SOUTH") or letter < "N"


@cache
def _beside(system: CRS, step: int) -> CRS | None:
    """EPSG numbers the zones of one datum in a row."""
    if not step:
        return system
    try:
        return CRS.from_epsg(code + step) if (code := system.to_epsg()) else None
    except CRSError:
        return None


def _strip_of(system: CRS) -> int:
    """A Gauss-Krüger strip's number is the first digit of its eastings. 0 for any other system."""
    parameters = system.coordinate_operation.params if system.coordinate_operation else []
    easting = next((float(one.value) for one in parameters if one.name == "False easting"), 0)
    return int(easting // _MILLION) if easting % _MILLION == _MILLION / 2 else 0


def from_metres(shapes: np.ndarray, system: CRS) -> tuple[np.ndarray, np.ndarray]:
    """Shapes in degrees, each by its own strip, and whether each lies about where its system is used."""
    degrees, fits = shapes.copy(), np.zeros(len(shapes), bool)
    own = _strip_of(system)
    steps = np.clip(shapely.bounds(shapes)[:, 0] // _MILLION, 0, 99) - own if own else np.zeros(len(shapes))
    for step in np.unique(steps):
        used, rows = _beside(system, int(step)), steps == step
        if used is None or used.datum != system.datum or _strip_of(used) != own + step:
            used = system
        degrees[rows] = to_degrees(shapes[rows], used)
        fits[rows] = in_area(degrees[rows], used)
    return degrees, fits


def in_area(degrees: np.ndarray, system: CRS) -> np.ndarray:
    """Whether each shape lies in or near the area that a system is meant for."""
    if not system.area_of_use:
        return on_earth(degrees)
    area = shapely.box(*system.area_of_use.bounds).buffer(_AREA_SLACK_DEGREES)
    return on_earth(degrees) & shapely.intersects_xy(area, *shapely.bounds(degrees)[:, :2].T)


def plausibility(degrees: np.ndarray, fits: np.ndarray, system: CRS) -> tuple[float, float]:
    """The share of shapes that fit their system, and of those on its country's land, to choose between two orders."""
    points = shapely.bounds(degrees[fits])[:, 1::-1]
    points = points[:: max(len(points) // _SAMPLE, 1)]
    if not len(points):
        return 0, 0
    # The strips' own boxes take in Uruguay, Paraguay and Chile.
    if system.area_of_use and system.area_of_use.name.startswith("Argentina"):
        at_home = np.array([province_at(lat, lon) is not None for lat, lon in points])
    else:
        at_home = ~is_unlikely(points)
    return float(fits.mean()), float(at_home.mean())
