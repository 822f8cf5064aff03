"""Delimited text and workbooks as grids of cells, and tables back to CSV."""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice, pairwise, zip_longest
from pathlib import PurePath
from typing import Any

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from biosc.errors import InputError, Problem
from biosc.files.disk import open_archive, unzip, zip_files
from biosc.files.footers import footer_rows
from biosc.files.numbers import readings
from biosc.files.text import decode
from biosc.i18n import _, fold, listed, number

MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_HEADER_WITHIN_ROWS = 30
_SEPARATORS = ",;\t|"
_OLD_WORKBOOK_MARK = b"\xd0\xcf\x11\xe0"
_ERROR_TYPE = b' t="e"'
# A spreadsheet runs a cell that starts so as a formula, unless an apostrophe comes first.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")

# A stand's outline in one cell is longer than the module's own limit.
csv.field_size_limit(2**27)

Cell = str | float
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
    _refuse_old_workbook(name, content)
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


def read_workbook(name: str, content: bytes, hidden: bool = False) -> dict[str, list[list[Cell]]]:
    """Every visible sheet's cells, and perhaps the `hidden` ones'. A formula gives its saved value."""
    _refuse_old_workbook(name, content)
    _refuse_wide_sheets(name, content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_errors_as_text(name, content)))
        titles = [sheet.name for sheet in book.sheets_metadata if hidden or sheet.visible == SheetVisibleEnum.Visible]
        sheets = {title: book.get_sheet_by_name(title).to_python(False) for title in titles}
    except (CalamineError, ValueError, OSError) as error:
        raise InputError(_("{name} is not an Excel workbook, or is damaged.").format(name=name)) from error
    return {title: [[_from_sheet(c) for c in row] for row in rows] for title, rows in sheets.items()} or {"": []}


def _refuse_old_workbook(name: str, content: bytes) -> None:
    if content.startswith(_OLD_WORKBOOK_MARK):
        text = _("{name} is an old Excel file, or has a password. Save it as .xlsx or CSV.")
        raise InputError(text.format(name=name))


def _errors_as_text(name: str, content: bytes) -> bytes:
    """The reader gives #N/A as a blank, which would then take its column's default unseen."""
    files = unzip(name, content, hidden=True)
    faulty = [path for path, data in files.items() if "worksheets/" in path and _ERROR_TYPE in data]
    for path in faulty:
        files[path] = files[path].replace(_ERROR_TYPE, b' t="str"')
    return zip_files(files) if faulty else content


def _refuse_wide_sheets(name: str, content: bytes) -> None:
    """The reader lays out every cell up to the last one used, so one far cell could fill the memory."""
    archive = open_archive(name, content)
    for member in archive.namelist():
        if "worksheets/" not in member or not member.endswith(".xml"):
            continue
        rows = columns = 0
        try:
            with archive.open(member) as sheet:
                tail = b""
                while chunk := sheet.read(1 << 22):
                    for letters, row in re.findall(rb"c r=.([A-Z]{1,3})(\d{1,9})\b[^>/]*>", tail + chunk):
                        rows = max(rows, int(row))
                        columns = max(columns, sum((c - 64) * 26**i for i, c in enumerate(letters[::-1])))
                    _refuse_many(name, rows, columns)
                    tail = chunk[-200:]
        except InputError:
            raise
        except Exception as error:
            raise InputError(_("{name} is not an Excel workbook, or is damaged.").format(name=name)) from error


def _refuse_many(name: str, rows: int, columns: int) -> None:
    if rows > MAX_ROWS + 1 or rows * columns > MAX_CELLS:
        text = _("{name} is over the limit of {rows} rows or {cells} cells.")
        raise InputError(text.format(name=name, rows=number(MAX_ROWS), cells=number(MAX_CELLS)))


def _grid_of(name: str, rows: list[list[Cell]], recognise: Recognise, separator: str, notes: list[Problem]) -> Grid:
    header, position = _headings(rows, recognise)
    _refuse_many(name, len(rows), _filled_width(header))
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
    _refuse_many(name, len(rows), width)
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
    _refuse_many(name, max(text.count("\n"), text.count("\r")), 1)
    if text.count(separator) > MAX_CELLS:
        _refuse_many(name, 1, MAX_CELLS + 1)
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
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell


def _from_sheet(cell: Any) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return unicodedata.normalize("NFC", str(cell).strip())


def cell_text(value: Any) -> str:
    """A value as a person would type it, with nothing lost."""
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    # A float would round a long whole number, such as a cadastral id.
    return repr(float(value)).removesuffix(".0") if pd.api.types.is_float(value) else str(value)


def to_csv(frame: pd.DataFrame) -> str:
    """CSV in which users' text stays text in a spreadsheet. `read_grid` gives the same text back."""

    def written(value: Any) -> str:
        return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else cell_text(value)

    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(written, frame.columns))
    writer.writerows(map(written, row) for row in frame.itertuples(index=False, name=None))
    return buffer.getvalue()


def to_csv_bytes(frame: pd.DataFrame) -> bytes:
    """As a file. Excel shows accents only after a byte-order mark, so a file that has any gets one."""
    text = to_csv(frame)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
