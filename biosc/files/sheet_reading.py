"""A workbook's sheets as rows of cells."""

import io
import re
import unicodedata
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from biosc.errors import InputError
from biosc.files.cells import Cell, refuse_many_cells
from biosc.files.disk import open_archive, unzip, zip_files
from biosc.i18n import _

_OLD_WORKBOOK_MARK = b"\xd0\xcf\x11\xe0"
_ERROR_TYPE = b' t="e"'


def read_workbook(name: str, content: bytes, hidden: bool = False) -> dict[str, list[list[Cell]]]:
    """Every visible sheet's cells, and perhaps the `hidden` ones'. A formula gives its saved value."""
    refuse_old_workbook(name, content)
    _refuse_wide_sheets(name, content)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(_errors_as_text(name, content)))
        titles = [sheet.name for sheet in book.sheets_metadata if hidden or sheet.visible == SheetVisibleEnum.Visible]
        sheets = {title: book.get_sheet_by_name(title).to_python(False) for title in titles}
    except (CalamineError, ValueError, OSError) as error:
        raise InputError(_("{name} is not an Excel workbook, or is damaged.").format(name=name)) from error
    return {title: [[_from_sheet(c) for c in row] for row in rows] for title, rows in sheets.items()} or {"": []}


def refuse_old_workbook(name: str, content: bytes) -> None:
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
                    refuse_many_cells(name, rows, columns)
                    tail = chunk[-200:]
        except InputError:
            raise
        except Exception as error:
            raise InputError(_("{name} is not an Excel workbook, or is damaged.").format(name=name)) from error


def _from_sheet(cell: Any) -> Cell:
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return float(cell)
    return unicodedata.normalize("NFC", str(cell).strip())
