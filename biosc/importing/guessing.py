"""Guessing which columns of a site file hold the id, the name, the kind and the position."""

from collections.abc import Callable
from itertools import islice, product

import pandas as pd

from biosc.files.cells import cell_text, mostly
from biosc.files.coordinates import parse_coordinate, parse_pair, parse_shape
from biosc.files.numbers import readings
from biosc.i18n import fold
from biosc.importing.grids import GRID_SIZE, is_zone
from biosc.importing.roles import LOOSE, rank, says_degrees

_SAMPLE = 20
# The headings of a name that rank before this one can mean nothing else.
_SURE_NAMES = 5
_LONGEST_NAME = 120
_PEOPLE = ("responsable", "contact", "encargado", "propietario", "titular", "dueno", "owner", "manager", "gerente")
# These head a list of rates or settings, whose rows are no sites.
_ITEMS = {"concepto", "parametro", "variable", "supuesto", "indicador", "parameter", "setting", "assumption"}


def guess_roles(cells: pd.DataFrame, has_shapes: bool) -> dict[str, str]:
    """The heading for each role that has one. A file that `has_shapes` needs no columns of position."""
    filled = [heading for heading in cells if (cells[heading] != "").any()]
    # Under `Planta` or `Aserradero` there may be a quantity.
    names = {
        heading: place
        for heading, place in _ranks("name", filled).items()
        if place < _SURE_NAMES or not _mostly(cells[heading], _is_decimal)
    }
    columns = _likeliest(id=_ranks("id", filled), name=names, kind=_ranks("kind", filled))
    if not has_shapes:
        columns |= _likeliest(crs=_ranks("crs", filled)) | _position_columns(cells, filled)
    if "name" not in columns:
        free = [heading for heading in filled if heading not in columns.values()]
        is_placed = has_shapes or columns.keys() & {"lat", "position"}
        if is_placed or _ITEMS.isdisjoint(map(fold, free)):
            columns |= _wordiest(cells, free)
    return columns


def _ranks(role: str, headings: list[str]) -> dict[str, int]:
    return {heading: place for heading in headings if (place := rank(role, heading)) is not None}


def _likeliest(**ranks_by_role: dict[str, int]) -> dict[str, str]:
    return {role: min(ranks, key=ranks.__getitem__) for role, ranks in ranks_by_role.items() if ranks}


def _position_columns(cells: pd.DataFrame, headings: list[str]) -> dict[str, str]:
    # An outline says more than the point that stands for it.
    if outlines := [heading for heading in headings if _mostly(cells[heading], _is_polygon)]:
        return {"position": outlines[0]}
    axes = _matching_axes(cells, headings)
    if len(axes) < 2:
        pairs = [heading for heading in headings if _mostly(cells[heading], _is_position)]
        named = [heading for heading in pairs if rank("position", heading) is not None]
        return {"position": (named + pairs)[0]} if pairs else axes
    # Only metres have a zone.
    if not _mostly(cells[axes["lat"]], _is_metres):
        return axes
    zones = {heading: place for heading, place in _ranks("zone", headings).items() if _mostly(cells[heading], is_zone)}
    return axes | _likeliest(zone=zones)


def _matching_axes(cells: pd.DataFrame, headings: list[str]) -> dict[str, str]:
    """In Spanish longitude also means length, so the two headings are chosen as a pair that is written alike."""

    def candidates(role: str) -> dict[str, int]:
        ranks = _ranks(role, headings).items()
        return {heading: place for heading, place in ranks if place < LOOSE or _mostly(cells[heading], _is_coordinate)}

    lats, lons = candidates("lat"), candidates("lon")

    def unlikeness(pair: tuple[str, str]) -> tuple[bool, bool, bool, int]:
        lat, lon = pair
        other_style = not 0 <= len(fold(lon)) - len(fold(lat)) <= 1
        return says_degrees(lat) != says_degrees(lon), not says_degrees(lat), other_style, lats[lat] + lons[lon]

    pairs = product(islice(lats, _SAMPLE), islice(lons, _SAMPLE))
    if best := min(pairs, key=unlikeness, default=None):
        return {"lat": best[0], "lon": best[1]}
    return _likeliest(lat=lats, lon=lons)


def _wordiest(cells: pd.DataFrame, headings: list[str]) -> dict[str, str]:
    """The name, where no heading says which it is: the most varied column of words, and rather not one of people."""
    variety = {heading: cells[heading].nunique() for heading in headings if _mostly(cells[heading], _is_words)}
    varied = [heading for heading, count in variety.items() if count > len(cells) / 2]
    of_places = [heading for heading in varied if not any(word in fold(heading) for word in _PEOPLE)]
    return {"name": max(of_places or varied, key=variety.__getitem__)} if varied else {}


def _mostly(cells: pd.Series, test: Callable[[str], object]) -> bool:
    def passes(text: str) -> bool:
        try:
            return bool(test(text))
        except ValueError:
            return False

    return mostly((cell_text(cell) for cell in cells if cell != ""), passes)


def _is_coordinate(text: str) -> object:
    return readings(text) or parse_coordinate(text, set())


def _is_metres(text: str) -> bool:
    return any(abs(value) > GRID_SIZE for value in readings(text).values())


def _is_decimal(text: str) -> bool:
    return any(value % 1 for value in readings(text).values())


def _is_position(text: str) -> object:
    # Two bare whole numbers are more likely a code or a date than a place.
    return parse_shape(text) or (any(mark in text for mark in ".,°º") and parse_pair(text))


def _is_polygon(text: str) -> bool:
    return (shape := parse_shape(text)) is not None and shape.area > 0


def _is_words(text: str) -> bool:
    return len(text) < _LONGEST_NAME and sum(letter.isalpha() for letter in text) > len(text) / 2
