"""Distances as people and GIS tools lay them out: a list of pairs, or a matrix."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from biosc.files.cells import Cell, cell_text, is_unknown, mostly
from biosc.files.grid import Grid
from biosc.files.header import Recognise
from biosc.files.numbers import readings
from biosc.files.units import split_unit
from biosc.i18n import fold
from biosc.study.roads import DISTANCES

# Folded, without any unit, the likeliest first: biosc's own, then those of QGIS, QNEAT3, ORS Tools and ArcGIS.
_HEADINGS = {
    "from": "from desde origen origin de inputid originid fromid idorigen origenid source start salida infid",
    "to": "to hasta destino destination a targetid destinationid toid iddestino destinoid target end llegada hubname "
    "nearfid",
    "km": "km distance distancia dist totalcost networkcost total totallength hubdist neardist length longitud "
    "recorrido",
}
_IN_METRES = ("totalcost", "networkcost")
# These tools leave the cell empty where they found no route.
_ROUTED = ("totalcost", "networkcost", "distkm")
_NO_ROUTE = ("x", "no", "inf", "infinity", "infinito", "noroute", "sinruta", "sincamino", "nohay", "null", "none")
_TIME_OR_MONEY = re.compile(
    r"durat|duraci|tiempo|\btime|minut|\bmin\b|\bhoras?\b|\bhours?\b|costo|flete|tarifa|usd|\$", re.I
)
# Before a noun, `mi` is Spanish.
_MILES = re.compile(r"\b(millas\b|mi\b(?! +\w)|miles\b(?! de))", re.IGNORECASE)
METRE = 0.001
_KM_A_MILE = 1.609344

IsSite = Callable[[str], object]


class Entry(NamedTuple):
    """A distance as the file gives it, and where. `distance` is None for no route."""

    row: int
    column: str
    start: str
    end: str
    distance: Cell | None


@dataclass(frozen=True)
class Layout:
    """What a table of distances holds, whatever its shape."""

    entries: list[Entry]
    is_matrix: bool = False
    # The kilometres in one of the file's units, where it states them.
    unit_km: float | None = None


def role_of(heading: str) -> tuple[str, int] | None:
    """Whether a heading is of the origins, the destinations or the distances, and how surely: the lower the surer."""
    rest, unit = split_unit(heading)
    if unit and unit.measure != "km":
        return None
    word = fold(_MILES.sub("", rest.replace("_", " "))) or ("km" if unit else "")
    for role, words in _HEADINGS.items():
        if word in words.split():
            return role, words.split().index(word)
    if (column := DISTANCES.by_spelling.get(fold(heading))) is not None:
        return (column.name, 0) if column.name in _HEADINGS else None
    return ("km", len(_HEADINGS["km"])) if unit or word.startswith("distanc") else None


def recogniser(is_site: IsSite) -> Recognise:
    """Knows the headings of a list of pairs, and those of a matrix, which are sites."""
    return lambda heading: bool(role_of(heading) or is_site(heading))


def is_list_header(header: Sequence[str]) -> bool:
    """Whether there are headings for the origins, the destinations and the distances."""
    return len(_columns_by_role(header)) == len(_HEADINGS)


def is_square(grid: Grid) -> bool:
    """Whether most of the headings come again down the first column."""
    if len(grid.header) < 3:
        return False
    origins = set(map(fold, _texts(grid, 0))) - {""}
    return _mostly(grid.header[1:], lambda heading: fold(heading) in origins)


def layout_of(grid: Grid, is_site: IsSite) -> Layout:
    """The distances of a list or a matrix, without the cells that are blank or unknown."""
    return _named_list(grid) or _unnamed_list(grid, is_site) or _matrix(grid, is_site)


def _unit_km(*texts: str) -> float | None:
    for text in texts:
        if _MILES.search(text.replace("_", " ")):
            return _KM_A_MILE
        if (unit := split_unit(text)[1]) and unit.measure == "km" and not unit.per:
            return unit.size
    return None


def _distance(cell: Cell) -> Cell | None:
    is_dash = isinstance(cell, str) and cell != "" and not cell.strip("-–—∞")
    if is_dash or (isinstance(cell, str) and fold(cell) in _NO_ROUTE):
        return None
    return "" if is_unknown(cell) and not str(cell).startswith("#") else cell


def _list(grid: Grid, ends: Sequence[tuple[str, str]], at: int) -> Layout:
    heading = grid.header[at]
    blank = None if fold(heading) in _ROUTED else ""
    entries = [
        Entry(number, heading, start, end, blank if row[at] == "" else _distance(row[at]))
        for (number, row), (start, end) in zip(grid.rows.items(), ends, strict=True)
    ]
    from_qgis = fold(heading) in _IN_METRES or "inputid" in map(fold, grid.header)
    unit_km = _unit_km(heading, grid.title) or (METRE if from_qgis else None)
    return Layout([entry for entry in entries if entry.distance != ""], unit_km=unit_km)


def _texts(grid: Grid, at: int) -> list[str]:
    return [cell_text(cell) for cell in grid.column(at)]


def _columns_by_role(header: Sequence[str]) -> dict[str, int]:
    """The position of the likeliest heading for each role."""
    found = [(role, at) for at, heading in enumerate(header) if (role := role_of(heading))]
    return {role: at for (role, _rank), at in sorted(found, reverse=True)}


def _named_list(grid: Grid) -> Layout | None:
    if not is_list_header(grid.header):
        return None
    at = _columns_by_role(grid.header)
    return _list(grid, list(zip(_texts(grid, at["from"]), _texts(grid, at["to"]), strict=True)), at["km"])


def _mostly(texts: Sequence[str], test: Callable[[str], object]) -> bool:
    return mostly(filter(None, texts), test)


def _unnamed_list(grid: Grid, is_site: IsSite) -> Layout | None:
    """Two columns of sites and one of numbers, under any headings; or ArcGIS's one column of `A - B`."""
    if any(is_site(heading) for heading in grid.header if not role_of(heading)):
        return None
    columns = [_texts(grid, at) for at in range(len(grid.header))]
    sites = [at for at, texts in enumerate(columns) if _mostly(texts, is_site)]
    numbers = [at for at, texts in enumerate(columns) if at not in sites[:2] and _mostly(texts, readings)]
    at = _columns_by_role(grid.header).get("km")
    if at is None and len(numbers) == 1 and not _is_other_measure(grid.header[numbers[0]]):
        at = numbers[0]
    if at is None:
        return None
    for texts in columns:
        if _mostly(texts, lambda text: " - " in text and all(map(is_site, text.split(" - ", 1)))):
            return _list(grid, [(start, end) for start, _dash, end in (text.partition(" - ") for text in texts)], at)
    if len(sites) < 2:
        return None
    return _list(grid, list(zip(columns[sites[0]], columns[sites[1]], strict=True)), at)


def _is_other_measure(heading: str) -> bool:
    """Travel times, freight and tonnes come in the same layouts as distances."""
    unit = split_unit(heading)[1]
    return unit.measure != "km" if unit else bool(_TIME_OR_MONEY.search(heading.replace("_", " ")))


def _site_heading(heading: str, is_site: IsSite) -> str:
    """A site's column may be headed `P1 (km)`, or joined with a `Destino` above it."""
    bare = heading if is_site(heading) else split_unit(heading)[0]
    words = bare.split(" ")[:20]
    return next((tail for start in range(len(words)) if is_site(tail := " ".join(words[start:]))), heading)


def _matrix(grid: Grid, is_site: IsSite) -> Layout:
    # A sheet's table need not start in column A, and may give each origin's number or name beside its id.
    filled = [at for at in range(len(grid.header)) if any(row[at] != "" for row in grid.rows.values())]
    if not filled:
        return Layout([])
    of_sites = [at for at in filled if not is_site(grid.header[at]) and _mostly(_texts(grid, at), is_site)]
    first = (of_sites or filled)[0]
    corner = grid.header[first]
    if _is_other_measure(corner) or (_is_other_measure(grid.title) and "dist" not in fold(grid.title)):
        return Layout([])
    ends: dict[int, str] = {}
    for at in filled:
        end = _site_heading(grid.header[at], is_site)
        # Numbers under an unknown heading are kept, so that the heading is reported.
        is_unknown_site = at > first and _mostly(_texts(grid, at), readings) and not _is_other_measure(end)
        if at != first and (is_site(end) or is_unknown_site):
            ends[at] = end
    entries = [
        Entry(number, grid.header[at], cell_text(row[first]), end, distance)
        for number, row in grid.rows.items()
        for at, end in ends.items()
        if (distance := _distance(row[at])) != ""
    ]
    units = [grid.header[at] for at, end in ends.items() if end != grid.header[at]]
    return Layout(entries, True, _unit_km(*units[:1], corner, grid.title))


def with_other_half(pairs: dict[tuple[str, str], float]) -> dict[tuple[str, str], float]:
    """A matrix's pairs, where NaN is no route. Half a square, beside blanks, dashes or zeros, holds both ways."""
    measured = {ends for ends, km in pairs.items() if km > 0}
    starts, ends = ({pair[side] for pair in pairs} for side in (0, 1))
    is_half = bool(starts & ends) and not any((end, start) in measured for start, end in measured)
    if not is_half:
        return pairs
    return pairs | {(end, start): km for (start, end), km in pairs.items() if km > 0}
