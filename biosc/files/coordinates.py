"""Positions as people write them: degrees, degrees and minutes, both in one cell, WKT and WKB."""

import math
import re

import shapely

from biosc.files.numbers import parse_number, readings
from biosc.i18n import _

_SPELLINGS = str.maketrans(
    {
        "º": "°",
        "˚": "°",
        "′": "'",
        "’": "'",
        "‘": "'",
        "´": "'",
        "″": '"',
        "”": '"',
        "“": '"',
        "−": "-",
        "–": "-",
        "\u00a0": " ",
    }
)
_WORDS = {
    "NORTE": "N",
    "NORTH": "N",
    "SUR": "S",
    "SUD": "S",
    "SOUTH": "S",
    "OESTE": "W",
    "WEST": "W",
    "ESTE": "E",
    "EAST": "E",
}
_NUMBER = r"\d{1,3}(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEWO])? ?(?P<sign>[+-])? ?(?P<degrees>{_NUMBER})"
    rf"(?:(?: ?[°:D] ?| )(?P<minutes>{_NUMBER})(?:(?: ?[':M] ?| )(?P<seconds>{_NUMBER}) ?\"?| ?')?| ?°)?"
    r" ?(?P<after>[NSEWO])?",
    re.ASCII,
)
_LONGEST = 90
_MOST_NESTING = 20
_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|POLYGON|LINESTRING)\b.*)", re.IGNORECASE | re.DOTALL)
_WKB = re.compile(r"(?:\\x|0x)?(0[01](?:[0-9a-fA-F]{2}){20,})")


def _tidy(text: str) -> str:
    text = " ".join(text.translate(_SPELLINGS).upper().split()).replace("''", '"').replace('""', '"')
    return re.sub("|".join(_WORDS), lambda word: _WORDS[word[0]], text)


def _angle(text: str) -> tuple[float, str] | None:
    """Degrees, and `lat` or `lon` where a letter says which."""
    if not (found := _ANGLE.fullmatch(text.strip())) or (found["before"] and found["after"]):
        return None
    parts = [float(found[name].replace(",", ".")) for name in ("degrees", "minutes", "seconds") if found[name]]
    letter = found["before"] or found["after"] or ""
    if (
        any(part > 60 for part in parts[1:])
        or any(part % 1 for part in parts[:-1])
        or (found["sign"] == "-" and letter in ("N", "E"))
    ):
        return None
    size = sum(part / 60**place for place, part in enumerate(parts))
    axis = "" if not letter else "lat" if letter in "NS" else "lon"
    return (-size if found["sign"] == "-" or letter in ("S", "W", "O") else size), axis


def parse_coordinate(text: str, marks: set[str], limit: float = 180) -> tuple[float, str]:
    """One coordinate, and its axis where a letter gives it."""
    if readings(text):
        return parse_number(text, marks, limit), ""
    if len(text) <= _LONGEST and (angle := _angle(_tidy(text))):
        return angle
    raise ValueError(_("“{text}” is not a coordinate. Write it as -31.39 or as 31°23'24\"S.").format(text=text[:60]))


def parse_pair(text: str) -> tuple[float, float, bool]:
    """Two coordinates in one cell, and whether letters prove that they are returned as (lat, lon)."""
    tidy = _tidy(text).strip("()[] ") if len(text) <= _LONGEST else ""
    found = set()
    for cut in re.finditer(r" ?[;,/|] ?| |(?<=[NSEWO])(?=[\d-])|(?<=[\d'\"°])(?=[NSEWO])", tidy):
        first, second = _angle(tidy[: cut.start()]), _angle(tidy[cut.end() :])
        if first and second and {first[1], second[1]} in ({""}, {"lat", "lon"}):
            found.add((second[0], first[0], True) if first[1] == "lon" else (first[0], second[0], bool(first[1])))
    # A lone number with a decimal comma is not a pair of whole degrees.
    if len(found) != 1 or re.fullmatch(r"[+-]?\d+,\d+", tidy):
        raise ValueError(_("“{text}” is not a position. Write it as -31.39, -58.02.").format(text=text[:60]))
    return found.pop()


def parse_shape(text: str) -> shapely.Geometry | None:
    """A cell of WKT, hexadecimal WKB or GeoJSON, with any SRID that it states. None if it is none of these."""
    try:
        if wkt := _WKT.fullmatch(text):
            shape = shapely.set_srid(shapely.from_wkt(wkt[2]), int(wkt[1] or 0))
        elif wkb := _WKB.fullmatch(text):
            shape = shapely.from_wkb(wkb[1])
        elif (
            text.startswith("{")
            and text.count("{") <= _MOST_NESTING
            and "[" * _MOST_NESTING not in "".join(text.split())
        ):
            shape = shapely.from_geojson(text)
        else:
            return None
    except (shapely.errors.ShapelyError, OverflowError, NotImplementedError, UnicodeError) as error:
        raise ValueError(_("“{text}” is not a valid geometry.").format(text=text[:60])) from error
    if not shape.is_empty and not all(map(math.isfinite, shape.bounds)):
        raise ValueError(_("“{text}” is not a valid geometry.").format(text=text[:60]))
    return shape
