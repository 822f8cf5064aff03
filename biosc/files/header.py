"""Finding a table's header among its first rows: one row or two, under any title, over any row of units."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from biosc.files.cells import Cell, cell_text
from biosc.files.numbers import readings
from biosc.files.sheets import Merged
from biosc.files.units import parse_unit
from biosc.i18n import fold

HEADER_WITHIN_ROWS = 30
_LONGEST_HEADING = 200
_YEAR = re.compile(r"(19[89]|20\d)\d")
# Over a group of columns, these add nothing to the headings beneath.
_VAGUE_GROUPS = re.compile(r"(coord|ubicaci|localizaci|posici|datos|identificaci|location|position|details).*")
# What a row of units holds besides those that biosc converts.
_OTHER_UNITS = (
    *("grados", "degrees", "gradosdecimales", "kmh"),
    *("meses", "months", "dias", "days", "horas", "hours", "hs", "h", "minutos", "minutes", "min"),
)
_UNITS_LABEL = ("unidad", "unidades", "unit", "units")

Recognise = Callable[[str], bool]


@dataclass(frozen=True)
class Header:
    """`rows` are the positions that the header takes, from 0."""

    headings: list[str]
    rows: range


def likeliest_row(rows: Sequence[Sequence[Cell]], recognise: Recognise) -> tuple[tuple[int, int], int]:
    """The known headings and all the headings that the likeliest row has, and its position."""
    scores = [_likeness(row, recognise) for row in rows[:HEADER_WITHIN_ROWS]] or [(0, 0)]
    most_known = max(known for known, _names in scores)
    if not most_known:
        return max(scores), scores.index(max(scores))
    tied = [at for at, (known, _names) in enumerate(scores) if known == most_known]
    # A title may be a known word.
    position = next((at for at in tied if sum(cell != "" for cell in rows[at]) > 1), tied[0])
    if any(_is_quantity(cell_text(cell)) for cell in rows[position]):
        position = _header_above(rows, scores, position)
    return scores[position], position


def _header_above(rows: Sequence[Sequence[Cell]], scores: list[tuple[int, int]], position: int) -> int:
    """A row with figures in it may be data whose cells are known words. Its header, or else the row itself."""
    known, names = scores[position]
    if position == 0:
        return position
    known_above, names_above = scores[position - 1]
    # A matrix of one column has a blank corner, and a known name in every row.
    if known_above == known and rows[position - 1][0] == "":
        return position - 1
    # A list of pairs has two known names in every row, and a word over each of its cells.
    if known == 2 and names_above >= sum(cell != "" for cell in rows[position]):
        return position - 1
    if known == 1:
        return next((at for at in range(position) if scores[at][1] > names), position)
    return position


def _likeness(row: Sequence[Cell], recognise: Recognise) -> tuple[int, int]:
    texts = {cell_text(cell) for cell in row} - {""}
    known = sum(recognise(text) for text in texts if len(text) < _LONGEST_HEADING)
    return known, sum(not _is_quantity(text) for text in texts)


def _is_quantity(text: str) -> bool:
    return bool(readings(text)) and not _YEAR.fullmatch(text)


def find_header(
    rows: Sequence[Sequence[Cell]], merged: Sequence[Merged], recognise: Recognise, stands_alone: Recognise
) -> Header:
    """Two rows are joined as "upper lower", unless the lower `stands_alone`. Units are joined as "heading (unit)"."""
    position = likeliest_row(rows, recognise)[1]
    width = max(map(len, rows[max(position - 1, 0) : position + 2]), default=0)

    def texts(at: int) -> list[str]:
        row = rows[at] if 0 <= at < len(rows) else []
        return [cell_text(cell) for cell in row] + [""] * (width - len(row))

    def spans(at: int) -> list[range]:
        return [one.columns for one in merged if one.rows.start == at and len(one.columns) > 1]

    above, found, below = texts(position - 1), texts(position), texts(position + 1)
    if _has_subheadings(found, below, spans(position), recognise):
        header = Header(_joined(found, below, spans(position), stands_alone), range(position, position + 2))
    elif _has_groups(above, found, spans(position - 1)):
        header = Header(_joined(above, found, spans(position - 1), stands_alone), range(position - 1, position + 1))
    else:
        header = Header([cell_text(cell) for cell in rows[position]] if rows else [], range(position, position + 1))
    return _with_units(header, texts(header.rows.stop))


def _groups(upper: list[str], lower: list[str], merged: list[range]) -> list[range]:
    """The columns under each upper heading that has several lower ones. Text files lose their merges."""
    groups = [range(span.start, min(span.stop, len(upper))) for span in merged if any(upper[span.start :][:1])]
    if not merged:
        for start in (at for at, text in enumerate(upper) if text and lower[at]):
            stop = start + 1
            while stop < len(upper) and not upper[stop] and lower[stop]:
                stop += 1
            groups.append(range(start, stop))
    return [group for group in groups if sum(bool(lower[at]) for at in group) > 1]


def _has_subheadings(upper: list[str], lower: list[str], merged: list[range], recognise: Recognise) -> bool:
    groups = _groups(upper, lower, merged)
    grouped = {at for group in groups for at in group}
    under = [lower[at] for at in grouped if lower[at]]
    # Months may go by their numbers.
    counts_up = len(under) > 2 and all(
        [lower[at] for at in group] == [str(n + 1) for n in range(len(group))] for group in groups
    )
    if not groups or (any(map(_is_quantity, lower)) and not counts_up):
        return False
    alone = [at for at, text in enumerate(upper) if text and at not in grouped]
    if alone and all(lower[at] in ("", upper[at]) or _is_unit(lower[at]) for at in alone):
        return True
    return not counts_up and any(sum(recognise(lower[at]) for at in group) > 1 for group in groups)


def _has_groups(upper: list[str], lower: list[str], merged: list[range]) -> bool:
    """Whether the row above a header names groups of its columns, and is not a title."""
    filled = [at for at, text in enumerate(upper) if text]
    if not filled or any(upper[at].endswith(":") or _is_quantity(upper[at]) for at in filled):
        return False
    first = next((at for at, text in enumerate(lower) if text), 0)
    if len(filled) == 1 and filled[0] <= first:
        return False
    groups = _groups(upper, lower, merged)
    under = [fold(lower[at]) for group in groups for at in group if lower[at]]
    completes = any(not lower[at] for at in filled if at < first)
    return bool(groups) and (bool(merged) or completes or len(set(under)) < len(under))


def _joined(upper: list[str], lower: list[str], merged: list[range], stands_alone: Recognise) -> list[str]:
    over = list(upper)
    for group in _groups(upper, lower, merged):
        over[group.start : group.stop] = [upper[group.start] if lower[at] else upper[at] for at in group]
    times = Counter(map(fold, lower))

    def heading(top: str, bottom: str) -> str:
        if not top or not bottom or top == bottom:
            return top or bottom
        if _is_unit(bottom) and over.count(top) == 1:
            return _with_unit(top, bottom)
        if times[fold(bottom)] == 1 and (stands_alone(bottom) or _VAGUE_GROUPS.fullmatch(fold(top))):
            return bottom
        return f"{top} {bottom}"

    return list(map(heading, over, lower))


def _is_unit(text: str) -> bool:
    return text.strip("()[] ") in ("°", "º") or fold(text) in _OTHER_UNITS or _is_measure(text)


def _is_measure(text: str) -> bool:
    return bool(parse_unit(text)) and not readings(text.strip("$% "))


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit.strip('()[] ')})"


def _with_units(header: Header, below: list[str]) -> Header:
    units = [text for text in below if text not in ("", "-") and fold(text) not in _UNITS_LABEL]
    if not units or not all(map(_is_unit, units)):
        return header
    headings = list(header.headings)
    for at, (heading, unit) in enumerate(zip(headings, below, strict=False)):
        if heading and unit in units:
            headings[at] = _with_unit(heading, unit)
    return Header(headings, range(header.rows.start, header.rows.stop + 1))
