"""Delimited text as rows of cells, whatever its separator."""

import csv
import io
import re
from collections.abc import Iterable, Mapping
from itertools import islice, pairwise

from biosc.errors import InputError, Problem
from biosc.files.cells import FORMULA, MAX_CELLS, Cell, cell_text, refuse_many_cells
from biosc.files.header import HEADER_WITHIN_ROWS, Recognise, likeliest_row
from biosc.i18n import _

_SEPARATORS = ",;\t|"
# What an unquoted 35,5 or 2,500 or -31,3928 falls into.
_HALVES = re.compile(r"\$? ?\d[\d.]*,\d{1,3}(\.\d+)? ?%?|-\d+,\d+")

# A stand's outline in one cell is longer than the module's own limit.
csv.field_size_limit(2**27)


def split(name: str, text: str, recognise: Recognise) -> tuple[list[list[Cell]], str]:
    """The rows, and the separator that gave them."""
    try:
        separator = _separator(text, recognise)
        # Only these two marks protect a cell from a spreadsheet.
        tidy = _from_text if "'" in text or "=" in text else str.strip
        rows: list[list[Cell]] = [list(map(tidy, row)) for row in _rows(name, text, separator)]
    except csv.Error as error:
        raise InputError(_("{name} cannot be read: {why}.").format(name=name, why=error)) from error
    if re.match(r'"?sep=', text):
        rows[0] = []
    return rows, separator


def lines_in_one_column(rows: list[list[Cell]], recognise: Recognise) -> str:
    """Excel puts each line of a CSV in column A where it expects another separator, and saves it so."""
    if any(cell != "" for row in rows for cell in row[1:]):
        return ""
    lines = [cell_text(row[0]) if row else "" for row in rows]
    start = [re.split("[,;]", line[:10_000]) for line in lines[:HEADER_WITHIN_ROWS]]
    known, names = likeliest_row(start, recognise)[0]
    # A heading such as "lat,lon" is one column of pairs.
    return "\n".join(lines) if known > 1 and names > 2 else ""


def unwrapped(row: list[Cell], width: int) -> list[Cell]:
    """Where Excel saves lines that it had put in column A, it quotes whole those that hold a quote."""
    if len(row) == 1 and isinstance(line := row[0], str) and ('"' in line or ";" in line):
        cells = next(csv.reader([" ".join(line.splitlines())], skipinitialspace=True))
        if len(cells) == width:
            return [_from_text(cell) for cell in cells]
    return row


def rows_with_a_split_number(rows: Mapping[int, list[Cell]], width: int) -> list[int]:
    """Rows of a comma file that are longer than its header, if only by blanks, and hold two halves of a number."""
    long = {number: row for number, row in rows.items() if len(row) > width}
    # Some programs end every row with a comma.
    usual = {len(row) for row in long.values() if not _has_halves(row)}
    return [number for number, row in long.items() if len(row) not in usual]


def _has_halves(row: list[Cell]) -> bool:
    return any(_HALVES.fullmatch(f"{left},{right}") for left, right in pairwise(row))


def _separator(text: str, recognise: Recognise) -> str:
    if stated := re.match(r'"?sep=(.)', text):
        return stated[1]

    def likeness(separator: str) -> tuple[int, int]:
        rows = csv.reader(io.StringIO(text[:100_000], newline=""), delimiter=separator)
        start = [[cell.strip() for cell in row] for row in islice(rows, HEADER_WITHIN_ROWS)]
        (known, _names), position = likeliest_row(start, recognise)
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
