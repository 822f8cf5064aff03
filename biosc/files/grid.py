"""Finding the table in delimited text or a workbook: its separator, its header and its rows."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise, zip_longest
from pathlib import PurePath

from biosc.errors import InputError, Problem
from biosc.files.cells import FORMULA, MAX_CELLS, Cell, cell_text, refuse_many_cells
from biosc.files.footers import footer_rows
from biosc.files.numbers import readings
from biosc.files.sheet_reading import read_workbook, refuse_old_workbook
from biosc.files.text import decode
from biosc.i18n import _, fold, listed

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_HEADER_WITHIN_ROWS = 30
_SEPARATORS = ",;\t|"


# A stand's outline in one cell is longer than the module's own limit.
csv.field_size_limit(2**27)

Recognise = Callable[[str], bool]


@dataclass(frozen=True)
class Grid:
    """A header and the rows under it, by their row numbers in the file."""

    header: list[str]
    rows: dict[int, list[Cell]]
    # The decimal mark to go by where no cell proves one.
    usual_marks: set[str] = field(default_factory=set)
    notes: list[Problem] = field(default_factory=list)

    def column(self, position: int) -> list[Cell]:
        return [row[position] for row in self.rows.values()]


def read_grid(name: str, content: bytes, recognise: Recognise, sheet: str = "") -> Grid:
    """Read a table. Its header is the early row in which `recognise` knows the most names."""
    refuse_old_workbook(name, content)
    if PurePath(name).suffix.lower() in WORKBOOK_SUFFIXES or content.startswith(b"PK\x03\x04"):
        rows, notes = _chosen_sheet(name, read_workbook(name, content), recognise, sheet)
        separator = ""
    else:
        text, notes = decode(name, content)
        rows, separator = _split(name, text, recognise)
    if lines := _lines_in_one_column(rows, recognise):
        rows, separator = _split(name, lines, recognise)
    return _grid_of(name, rows, recognise, separator, notes)


def grid_of_sheet(name: str, rows: list[list[Cell]], recognise: Recognise) -> Grid:
    return _grid_of(name, rows, recognise, "", [])


def _split(name: str, text: str, recognise: Recognise) -> tuple[list[list[Cell]], str]:
    separator = _separator(text, recognise)
    try:
        return [[_from_text(cell) for cell in row] for row in _rows(name, text, separator)], separator
    except csv.Error as error:
        raise InputError(_("{name} cannot be read: {why}.").format(name=name, why=error)) from error


def _lines_in_one_column(rows: list[list[Cell]], recognise: Recognise) -> str:
    """Excel puts each line of a CSV in column A where it expects another separator, and saves it so."""
    if any(cell != "" for row in rows for cell in row[1:]):
        return ""
    lines = [cell_text(row[0]) if row else "" for row in rows]
    start: list[list[Cell]] = [[*re.split("[,;]", line[:10_000])] for line in lines[:_HEADER_WITHIN_ROWS]]
    known, names = _header(start, recognise)[0]
    # A heading such as "lat,lon" is one column of pairs.
    return "\n".join(lines) if known > 1 and names > 2 else ""


def _chosen_sheet(
    name: str, sheets: dict[str, list[list[Cell]]], recognise: Recognise, wanted: str
) -> tuple[list[list[Cell]], list[Problem]]:
    for title, rows in sheets.items():
        if wanted and fold(title) == fold(wanted) and rows:
            return rows, []
    likeness = {title: _header(rows, recognise)[0] for title, rows in sheets.items()}
    best = max(sheets, key=likeness.__getitem__)
    others = [title for title in sheets if title != best and likeness[title][0] >= max(likeness[best][0] - 1, 2)]
    text = _("only sheet “{sheet}” was read, and not: {others}. To read another, save it on its own.")
    note = Problem(text.format(sheet=best, others=listed(others)), "warning", name)
    return sheets[best], [note] if others else []


def _grid_of(name: str, rows: list[list[Cell]], recognise: Recognise, separator: str, notes: list[Problem]) -> Grid:
    header, position = _headings(rows, recognise)
    refuse_many_cells(name, len(rows), _filled_width(header))
    body = {n: row for n, row in enumerate(rows[position + 1 :], position + 2) if any(cell != "" for cell in row)}
    if separator == ",":
        body = {n: _unwrapped(row, len(header)) for n, row in body.items()}
    if footer := footer_rows(body):
        text = _("rows {rows} are totals or notes, and are left out.").format(rows=listed(list(map(str, footer))))
        notes = [*notes, Problem(text, "warning", name)]
        body = dict(islice(body.items(), len(body) - len(footer)))
    # Among commas, a cell past the last heading is more likely half of a number than a remark beside the table.
    room = _filled_width(header) if separator == "," else len(header)
    width = _filled_width(header)
    for row_number, row in body.items():
        if (width := max(width, _filled_width(row))) > room:
            text = _("has more cells than the header. Name every column, and quote cells that hold a comma.")
            raise InputError([Problem(text, table=name, row=row_number)])
    refuse_many_cells(name, len(rows), width)
    header = header[:width]
    padded = ((n, row[:width] + [""] * (width - len(row))) for n, row in body.items())
    return Grid(header, {n: row for n, row in padded if row != header}, {"."} if separator == "," else set(), notes)


def _filled_width(row: Sequence[Cell]) -> int:
    width = len(row)
    while width and row[width - 1] == "":
        width -= 1
    return width


def _unwrapped(row: list[Cell], width: int) -> list[Cell]:
    """Where Excel saves lines that it had put in column A, it quotes whole those that hold a quote."""
    if len(row) == 1 and isinstance(line := row[0], str) and ('"' in line or ";" in line):
        cells = next(csv.reader([" ".join(line.splitlines())], skipinitialspace=True))
        if len(cells) == width:
            return [_from_text(cell) for cell in cells]
    return row


def _headings(rows: list[list[Cell]], recognise: Recognise) -> tuple[list[str], int]:
    """The headings and their last row. "Coordenadas" may be merged over two columns that the next row names."""
    position = _header(rows, recognise)[1]
    upper, lower = ([cell_text(cell) for cell in row] for row in [*rows[position : position + 2], [], []][:2])
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    spans = any(
        over and not next_over and recognise(under) and recognise(next_under)
        for (over, under), (next_over, next_under) in pairwise(pairs)
    )
    if spans and not any(map(readings, lower)):
        return [under or over for over, under in pairs], position + 1
    return upper, position


def _header(rows: list[list[Cell]], recognise: Recognise) -> tuple[tuple[int, int], int]:
    """How like a header the likeliest row is, and its position."""

    def likeness(row: list[Cell]) -> tuple[int, int]:
        names = {cell for cell in row if isinstance(cell, str) and cell}
        return sum(recognise(cell) for cell in names if len(cell) < 200), len(names)

    scores = [likeness(row) for row in rows[:_HEADER_WITHIN_ROWS]] or [(0, 0)]
    known = max(score[0] for score in scores)
    best = max(scores) if not known else next(score for score in scores if score[0] == known)
    return best, scores.index(best)


def _separator(text: str, recognise: Recognise) -> str:
    if stated := re.match(r'"?sep=(.)', text):
        return stated[1]

    def likeness(separator: str) -> tuple[int, int]:
        rows = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator)
        start: list[list[Cell]] = [[c.strip() for c in row] for row in islice(rows, _HEADER_WITHIN_ROWS)]
        (known, _names), position = _header(start, recognise)
        widths = [len(row) for row in start[position:] if row]
        return known, widths.count(widths[0]) if widths and widths[0] > 1 else 0

    return max(_SEPARATORS, key=likeness)


def _rows(name: str, text: str, separator: str) -> Iterable[list[str]]:
    refuse_many_cells(name, max(text.count("\n"), text.count("\r")), 1)
    if text.count(separator) > MAX_CELLS:
        refuse_many_cells(name, 1, MAX_CELLS + 1)
    # A quote that is never closed would swallow the rest of the file, and this last line with it.
    end = "\ue000"
    lines = io.StringIO(f"{text}\n{end}", newline="")
    rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    if rows[-1] != [end]:
        raise InputError([Problem(_("opens a quote that is never closed."), table=name, row=len(rows))])
    return rows[:-1]


def _from_text(cell: str) -> Cell:
    cell = cell.strip()
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell
