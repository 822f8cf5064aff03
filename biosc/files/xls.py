"""Workbooks of Excel 97 to 2003, through xlrd, which keeps each row only as long as its cells."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from biosc.errors import InputError
from biosc.files.cells import Cell
from biosc.files.sheets import CellBudget, Merged, Sheet, cell_of, damaged_workbook
from biosc.i18n import _

XLS_MARK = b"\xd0\xcf\x11\xe0"


def read_xls(name: str, content: bytes, hidden: bool) -> Iterator[Sheet]:
    """The visible sheets, and perhaps the `hidden` ones."""
    # xlrd meets a damaged file with whatever error its parsing runs into.
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:
        text = _("{name} has a password, or is damaged. Save it again as .xlsx or CSV, with no password.")
        raise InputError(text.format(name=name)) from error
    budget = CellBudget(name)
    for title in book.sheet_names():
        try:
            read = book.sheet_by_name(title)
            if hidden or not read.visibility:
                yield _sheet(read, book.datemode, budget)
            book.unload_sheet(title)
        except InputError as error:
            yield Sheet(title, faults=error.problems)
        except Exception:
            yield Sheet(title, faults=damaged_workbook(name).problems)


def _sheet(read: Any, date_mode: int, budget: CellBudget) -> Sheet:
    budget.spend(read.nrows, read.ncols)
    return Sheet(
        read.name,
        [[_cell(cell, date_mode) for cell in row] for row in read.get_rows()],
        [Merged(range(top, bottom), range(left, right)) for top, bottom, left, right in read.merged_cells],
        [range(at, at + 1) for at, row in read.rowinfo_map.items() if row.hidden],
        [range(at, at + 1) for at, column in read.colinfo_map.items() if column.hidden],
    )


def _cell(cell: Any, date_mode: int) -> Cell:
    match cell.ctype:
        case xlrd.XL_CELL_DATE:
            return cell_of(xlrd.xldate_as_datetime(cell.value, date_mode))
        case xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
    return cell_of(cell.value)
