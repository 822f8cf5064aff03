"""Finding the table in delimited text or a workbook: its header and its rows."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from biosc.errors import InputError, Problem, raise_errors
from biosc.files.angles import with_whole_angles
from biosc.files.cells import MAX_CELLS, Cell, cell_text, refuse_many_cells
from biosc.files.delimited import lines_in_one_column, rows_with_a_split_number, split, unwrapped
from biosc.files.footers import footer_rows
from biosc.files.header import Recognise, find_header, likeliest_row
from biosc.files.html_tables import html_rows, is_html_table
from biosc.files.sheet_reading import is_workbook, read_sheets
from biosc.files.sheets import UNSAVED_FORMULA, Sheet
from biosc.files.text import decode
from biosc.i18n import _, fold, listed

TABLE_SUFFIXES = ("csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods")

_Body = dict[int, list[Cell]]


@dataclass(frozen=True)
class Grid:
    """A header and the rows under it, by their row numbers in the file."""

    header: list[str]
    rows: _Body
    # The decimal mark to go by where no cell proves one.
    usual_marks: set[str] = field(default_factory=set)
    notes: list[Problem] = field(default_factory=list)
    sheet: str = ""
    # Any text above the header.
    title: str = ""

    def column(self, position: int) -> list[Cell]:
        """The cells under one heading."""
        return [row[position] for row in self.rows.values()]


def read_grid(name: str, content: bytes, recognise: Recognise, sheet: str = "") -> Grid:
    """Read a table. Its header is the early row in which `recognise` knows the most names."""
    if is_workbook(name, content):
        chosen, notes = _chosen_sheet(name, read_sheets(name, content), recognise, sheet)
        grid = grid_of_sheet(name, chosen, recognise)
        return replace(grid, notes=notes + grid.notes)
    grid = _of_text(name, content, recognise, recognise)
    raise_errors(grid.notes[:50])
    return grid


def grid_of_sheet(name: str, sheet: Sheet, recognise: Recognise) -> Grid:
    """The table on one sheet. A row that cannot be read raises `InputError`."""
    grid = _of_sheet(name, sheet, recognise, recognise)
    raise_errors(grid.notes[:50])
    return grid


def read_grids(name: str, content: bytes, recognise: Recognise, stands_alone: Recognise) -> list[Grid]:
    """Every table of a file. A row or a sheet that cannot be read is left out, with an error among the notes."""
    if not is_workbook(name, content):
        return [_of_text(name, content, recognise, stands_alone)]
    sheets, grids = read_sheets(name, content), []
    for sheet in sheets:
        place = f"{name}, {sheet.title}" if len(sheets) > 1 else name
        try:
            grids.append(_of_sheet(place, sheet, recognise, stands_alone))
        except InputError as error:
            grids.append(Grid([], {}, notes=error.problems, sheet=sheet.title))
    return grids


def only_one_read(name: str, read: str, others: list[str]) -> list[Problem]:
    """A warning that names the other sheets, if there are any."""
    text = _("only sheet “{sheet}” was read, and not: {others}. To read another, save it on its own.")
    return [Problem(text.format(sheet=read, others=listed(others)), "warning", name)] if others else []


def _chosen_sheet(name: str, sheets: list[Sheet], recognise: Recognise, wanted: str) -> tuple[Sheet, list[Problem]]:
    for sheet in sheets:
        if wanted and fold(sheet.title) == fold(wanted) and (sheet.rows or sheet.faults):
            return sheet, []
    raise_errors(fault for sheet in sheets for fault in sheet.faults)
    likeness = {sheet.title: likeliest_row(sheet.rows, recognise)[0] for sheet in sheets}
    best = max(sheets, key=lambda sheet: likeness[sheet.title], default=Sheet(""))
    others = [
        title for title in likeness if title != best.title and likeness[title][0] >= max(likeness[best.title][0] - 1, 2)
    ]
    return best, only_one_read(name, best.title, others)


def _of_text(name: str, content: bytes, recognise: Recognise, stands_alone: Recognise) -> Grid:
    text, notes = decode(name, content)
    if is_html_table(text):
        refuse_many_cells(name, 1, text.count("<"))
        sheet, separator = Sheet("", [[*row] for row in html_rows(text)]), ""
    else:
        rows, separator = split(name, text, recognise)
        sheet = Sheet("", rows)
    grid = _of_sheet(name, sheet, recognise, stands_alone, separator)
    return replace(grid, notes=notes + grid.notes)


def _of_sheet(name: str, sheet: Sheet, recognise: Recognise, stands_alone: Recognise, separator: str = "") -> Grid:
    raise_errors(sheet.faults)
    rows = sheet.rows
    if lines := lines_in_one_column(rows, recognise):
        rows, separator = split(name, lines, recognise)
    found = find_header(rows, sheet.merged, recognise, stands_alone)
    header, start = found.headings, found.rows.stop
    refuse_many_cells(name, len(rows), _filled_width(header))
    body = {n: row for n, row in enumerate(rows[start:], start + 1) if not _is_empty(row)}
    if separator == ",":
        body = {n: unwrapped(row, len(header)) for n, row in body.items()}
    body, notes = _without_footer_or_overlong_rows(name, body, header, separator)

    width = max([_filled_width(header), *map(_filled_width, body.values())])
    refuse_many_cells(name, len(rows), width)
    header = [*header[:width], *[""] * (width - len(header))]
    header_rows = [list(map(cell_text, _padded(row, width))) for row in rows[found.rows.start : start]]
    body = {n: _padded(row, width) for n, row in body.items()}
    body = {n: row for n, row in body.items() if not any(_repeats(row, one) for one in header_rows)}
    notes += _fill_merged(name, sheet, header, body) + _unseen(name, sheet, header, body)

    header, body = with_whole_angles(header, body)
    title = " ".join(cell_text(cell) for row in rows[: found.rows.start] for cell in row if cell != "")
    usual_marks = {"."} if separator == "," else set()
    return Grid(header, body, usual_marks, notes, sheet.title, title)


def _is_empty(row: list[Cell]) -> bool:
    """A row of dashes is a rule, or says that no column has a unit."""
    return all(isinstance(cell, str) and not cell.strip("-–—=_") for cell in row)


def _without_footer_or_overlong_rows(
    name: str, body: _Body, header: list[str], separator: str
) -> tuple[_Body, list[Problem]]:
    notes = []
    if footer := footer_rows(body):
        notes.append(_rows_note(name, _("totals or notes are left out: row {rows}."), footer))
        body = dict(islice(body.items(), len(body) - len(footer)))
    for number in _overlong(body, header, separator):
        text = _("has more cells than the header. Name every column, and quote cells that hold a comma.")
        notes.append(Problem(text, table=name, row=number))
        del body[number]
    return body, notes


def _rows_note(name: str, text: str, rows: Sequence[int]) -> Problem:
    return Problem(text.format(rows=listed(list(map(str, rows)))), "warning", name)


def _overlong(body: _Body, header: list[str], separator: str) -> list[int]:
    """Among commas, a cell past the last heading is more likely half of a number than a remark beside the table."""
    if not separator:
        return []
    room = _filled_width(header) if separator == "," else len(header)
    long = {number for number, row in body.items() if _filled_width(row) > room}
    return sorted(long.union(rows_with_a_split_number(body, len(header)) if separator == "," else []))


def _filled_width(row: Sequence[Cell]) -> int:
    width = len(row)
    while width and row[width - 1] == "":
        width -= 1
    return width


def _padded(row: list[Cell], width: int) -> list[Cell]:
    if len(row) == width:
        return row.copy()
    return row[:width] + [""] * (width - len(row))


def _repeats(row: list[Cell], header: list[str]) -> bool:
    """As where two tables were pasted one under the other."""
    if row and cell_text(row[0]) != header[0]:
        return False
    return all(cell_text(cell) == heading for cell, heading in zip(row, header, strict=True))


def _fill_merged(name: str, sheet: Sheet, header: list[str], body: _Body) -> list[Problem]:
    """Give a merged cell's value to each row that it covers, and a number to each named column too."""
    numbers, shared, room = list(body), set(), MAX_CELLS
    for merged in sheet.merged:
        top, left = merged.rows.start + 1, merged.columns.start
        if top not in body or left >= len(header) or (value := body[top][left]) == "":
            continue
        covered = numbers[bisect_left(numbers, top) : bisect_left(numbers, merged.rows.stop + 1)]
        columns = [left]
        if not isinstance(value, str):
            columns += [at for at in range(left + 1, min(merged.columns.stop, len(header))) if header[at]]
            shared |= {top} if len(covered) * len(columns) > 1 else set()
        # Only a damaged file has merged cells that overlap.
        if (room := room - len(covered) * len(columns)) < 0:
            refuse_many_cells(name, 1, MAX_CELLS + 1)
        for number in covered:
            for at in columns:
                body[number][at] = value
    text = _("rows {rows} have a number merged over several cells. It was read in full in each, and not shared out.")
    return [_rows_note(name, text, sorted(shared))] if shared else []


def _unseen(name: str, sheet: Sheet, header: list[str], body: _Body) -> list[Problem]:
    """What was read otherwise than the user sees it in Excel."""
    notes, numbers = [], list(body)
    hidden = {
        number
        for span in sheet.hidden_rows
        for number in numbers[bisect_left(numbers, span.start + 1) : bisect_left(numbers, span.stop + 1)]
    }
    if hidden:
        text = _("rows {rows} are hidden or filtered out, and were read all the same. Delete those that do not count.")
        notes.append(_rows_note(name, text, sorted(hidden)))
    if headings := [heading for span in sheet.hidden_columns for heading in header[span.start : span.stop] if heading]:
        text = _("columns {columns} are hidden, and were read all the same.")
        notes.append(Problem(text.format(columns=listed(headings)), "warning", name))
    if unsaved := [number for number, row in body.items() if UNSAVED_FORMULA in row]:
        text = _("rows {rows} have formulas with no saved value. Open the workbook in Excel, and save it.")
        notes.append(_rows_note(name, text, unsaved))
    return notes
