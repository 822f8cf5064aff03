"""Writing workbooks in which users' text stays text and numbers keep every digit."""

import io
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import pandas as pd
import xlsxwriter

from biosc.errors import InputError
from biosc.files.cells import MAX_ROWS, cell_text
from biosc.i18n import _, number

# Excel's own limit, which counts an emoji as two.
LONGEST_TEXT = 32_767 // 2


class _Exact(float):
    """XlsxWriter formats 16 digits, and a float has up to 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self))


class Workbook:
    """`shorten` gives what stands in a cell for a text that is too long for it."""

    def __init__(self, shorten: Callable[[str], str]) -> None:
        self._buffer, self._shorten = io.BytesIO(), shorten
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._heading = self._book.add_format({"bold": True, "bg_color": "#e3f0eb", "bottom": 1})
        self.text_format = self._book.add_format({"num_format": "@"})

    def add_sheet(self, title: str, header: Sequence[str], rows: Iterable[Sequence[Any]], tab: str = "") -> Any:
        """Add a sheet with a header and rows, and return it."""
        sheet = self._book.add_worksheet(title)
        for column, heading in enumerate(header):
            self._write(sheet, 0, column, heading, self._heading)
        for row, cells in enumerate(rows, 1):
            if row > MAX_ROWS:
                raise InputError(
                    _("{name} has more than {limit} rows, too many for a sheet.").format(
                        name=title, limit=number(MAX_ROWS)
                    )
                )
            for column, cell in enumerate(cells):
                self._write(sheet, row, column, cell)
        sheet.freeze_panes(1, 0)
        sheet.autofit(420)
        if tab:
            sheet.set_tab_color(tab)
        return sheet

    def _write(self, sheet: Any, row: int, column: int, cell: Any, look: Any = None) -> None:
        if pd.api.types.is_number(cell) and not pd.api.types.is_bool(cell) and math.isfinite(cell):
            sheet.write_number(row, column, _Exact(cell))
        elif text := cell_text(cell):
            text = self._shorten(text) if len(text) > LONGEST_TEXT else text
            sheet.write_string(row, column, text, look)

    def content(self) -> bytes:
        """Close the workbook, and give its bytes."""
        self._book.close()
        return self._buffer.getvalue()
