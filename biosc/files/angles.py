"""A coordinate spread over columns of degrees, minutes, seconds and hemisphere, put back in one."""

import re
from collections.abc import Sequence

from biosc.files.cells import Cell, cell_text
from biosc.files.numbers import readings
from biosc.i18n import fold

_AXIS_WORDS = {"lat": ("latitude", "latitud", "lat"), "lon": ("longitude", "longitud", "long", "lon", "lng")}
_AXES = {axis: re.compile("|".join(words)) for axis, words in _AXIS_WORDS.items()}
_SIDES = re.compile("sur|south|norte|north|oeste|west|este|east")
_PARTS = {
    "°": re.compile("g|gr|gra|grad|grados?|d|deg|degrees?|o"),
    "'": re.compile("m|mi|mins?|minutos?|minutes?"),
    '"': re.compile("s|se|segs?|segundos?|secs?|seconds?"),
    "side": re.compile("h|hem|hemis|hemisferio|hemisphere|ns|sn|ew|we|eo|oe|dir|ref|orientacion"),
}
_LETTERS = {
    "lat": ("n", "s", "norte", "sur", "north", "south"),
    "lon": ("e", "w", "o", "este", "oeste", "east", "west"),
}
_DEGREES_WORD = re.compile(r"[\s_(]*(grados?|grad|gra|gr|g|degrees?|deg|d|°|º)\)?$", re.IGNORECASE)


def with_whole_angles(header: list[str], rows: dict[int, list[Cell]]) -> tuple[list[str], dict[int, list[Cell]]]:
    """The table with each such coordinate as one cell, like 31° 23' 24" S, in the column of its degrees."""
    for axis in _AXES:
        if parts := _parts_of(axis, header, list(rows.values())):
            header, rows = _gathered(axis, parts, header, rows)
    return header, rows


def _part_named(heading: str, axis: str) -> str:
    """Which part a heading names, once the axis is taken out of it."""
    if mark := re.search(r"""(''|"|″|”)\)?$|('|′|’|´)\)?$""", heading):
        return '"' if mark[1] else "'"
    # A header that repeats "Min" may come numbered.
    folded = fold(heading).rstrip("0123456789")
    # Each spelling is tried, as `lon_grados` folds to what starts with `long`.
    for spelling in _AXIS_WORDS[axis]:
        rest = _SIDES.sub("", folded.replace(spelling, "", 1))
        if not rest:
            return "°"
        for part, words in _PARTS.items():
            if words.fullmatch(rest):
                return part
    return ""


def _parts_of(axis: str, header: list[str], rows: Sequence[list[Cell]]) -> dict[str, int]:
    """The column of each part, or nothing where the coordinate has one column."""
    named = [at for at, heading in enumerate(header) if _AXES[axis].search(fold(heading))]
    for start in (at for at in named if _part_named(header[at], axis) == "°"):
        parts = {"°": start}
        for at in named:
            parts.setdefault(_part_named(header[at], axis), at)
        parts.pop("", None)
        for at in range(start + 1, min(start + 4, len(header))):
            if at in parts.values():
                continue
            if any(words.search(fold(header[at])) for words in _AXES.values()) and not _are_letters(axis, rows, at):
                break
            part = _part_beside(axis, header[at], rows, at, parts)
            if not part or part in parts:
                break
            parts[part] = at
        if "side" in parts and not _are_letters(axis, rows, parts["side"]):
            del parts["side"]
        # Beside decimal degrees, a column of minutes is a time.
        if "'" not in parts or not _are_whole(rows, start):
            parts = {part: at for part, at in parts.items() if part in ("°", "side")}
        if len(parts) > 1:
            return parts
    return {}


def _part_beside(axis: str, heading: str, rows: Sequence[list[Cell]], at: int, found: dict[str, int]) -> str:
    if _are_letters(axis, rows, at) and (not heading or _part_named(heading, axis) in ("side", '"', "°")):
        return "side"
    if heading:
        return _part_named(heading, axis)
    if not any(row[at] != "" for row in rows):
        return ""
    return '"' if "'" in found else "'"


def _are_letters(axis: str, rows: Sequence[list[Cell]], at: int) -> bool:
    cells = {fold(cell_text(row[at])) for row in rows} - {""}
    return bool(cells) and cells <= set(_LETTERS[axis])


def _bare(cell: Cell) -> str:
    text = cell_text(round(cell, 6) if isinstance(cell, float) else cell)
    return text.strip("°º˚'′’´\"″” ")


def _are_whole(rows: Sequence[list[Cell]], at: int) -> bool:
    values = [min(found.values()) for row in rows if (found := readings(_bare(row[at])))]
    return 2 * sum(value.is_integer() for value in values) > len(values)


def _gathered(
    axis: str, parts: dict[str, int], header: list[str], rows: dict[int, list[Cell]]
) -> tuple[list[str], dict[int, list[Cell]]]:
    start, dropped = parts["°"], set(parts.values()) - {parts["°"]}

    def angle(row: list[Cell]) -> str:
        side = cell_text(row[parts["side"]]) if "side" in parts else ""
        degrees = _bare(row[start])
        if not readings(degrees):
            return f"{cell_text(row[start])} {side}".strip() if degrees else ""
        # Some give the sign to every part.
        rest = [(_bare(row[parts[mark]]).lstrip("-"), mark) for mark in "'\"" if mark in parts]
        while rest and not rest[-1][0]:
            rest.pop()
        return " ".join([f"{degrees}°", *(f"{text or 0}{mark}" for text, mark in rest), side]).strip()

    def kept(row: Sequence[Cell], whole: str) -> list[Cell]:
        return [whole if at == start else cell for at, cell in enumerate(row) if at not in dropped]

    heading = header[start]
    if not _AXES[axis].match(fold(heading)):
        heading = " ".join([axis, *_SIDES.findall(fold(heading))])
    elif not _AXES[axis].fullmatch(_SIDES.sub("", fold(heading))):
        heading = _DEGREES_WORD.sub("", heading)
    return list(map(str, kept(header, heading))), {number: kept(row, angle(row)) for number, row in rows.items()}
