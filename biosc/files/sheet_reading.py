"""A workbook's sheets, in the format that its content shows."""

from biosc.errors import InputError
from biosc.files.disk import unzip
from biosc.files.ods import CONTENT_PART, read_ods
from biosc.files.sheets import Sheet, damaged_workbook
from biosc.files.xls import XLS_MARK, read_xls
from biosc.files.xlsx import WORKBOOK_PART, read_xlsx
from biosc.i18n import _

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
ZIP_MARK = b"PK\x03\x04"


def is_workbook(name: str, content: bytes) -> bool:
    """A file named .xls is often text, or a web page."""
    return content.startswith((ZIP_MARK, XLS_MARK)) or name.lower().endswith((".xlsx", ".xlsm", ".ods"))


def read_sheets(name: str, content: bytes, hidden: bool = False) -> list[Sheet]:
    """Every visible sheet, and perhaps the `hidden` ones. A formula gives its saved value."""
    if content.startswith(XLS_MARK):
        return list(read_xls(name, content, hidden))
    files = unzip(name, content, hidden=True)
    if WORKBOOK_PART in map(str.lower, files):
        return list(read_xlsx(name, files, hidden))
    if CONTENT_PART in files:
        return list(read_ods(name, files, hidden))
    if "xl/workbook.bin" in files:
        raise InputError(_("{name} is a binary workbook. Save it as .xlsx or CSV.").format(name=name))
    raise damaged_workbook(name)
