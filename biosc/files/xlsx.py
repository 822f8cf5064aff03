"""Excel's workbooks. Calamine gives the values; what it passes over is looked up in the sheets' XML."""

import io
import re
from collections.abc import Iterator, Mapping
from pathlib import PurePosixPath
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from biosc.errors import InputError
from biosc.files.disk import zip_files
from biosc.files.sheets import UNSAVED_FORMULA, CellBudget, Merged, Sheet, cell_of, damaged_workbook

WORKBOOK_PART = "xl/workbook.xml"
_RELATIONS_PART = "xl/_rels/workbook.xml.rels"
_ERROR_TYPE = b' t="e"'
# An empty cell or row closes itself, and takes no room.
_CELL_COLUMN = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Za-z]{1,7})\d+["'][^<>]*(?<!/)>""")
_CELL_ROW = re.compile(rb"""<(?:\w+:)?c\s(?:[^<>]*?\s)?r\s*=\s*["'][A-Za-z]+(\d{1,12})["'][^<>]*(?<!/)>""")
_ROW_START = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")
_UNNUMBERED_CELL = re.compile(rb"<(?:\w+:)?c(?:\s(?![^<>]*\br\s*=)[^<>]*)?/?>")
_CELL_START = re.compile(rb"<(?:\w+:)?c[\s/>]")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\s(?=[^<>]*\bhidden=["'](?:1|true))([^<>]*)>""")
_FORMULA_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c\s(?P<attributes>[^<>]*)(?<!/)>\s*"
    rb"<(?P=prefix)f\b(?:[^<>]*/>|[^<>]*>[^<]*</(?P=prefix)f>)\s*"
    rb"(?:<(?P=prefix)v\s*/>|<(?P=prefix)v>(?P<value>0?)</(?P=prefix)v>)?\s*</(?P=prefix)c>"
)
_NEVER_CALCULATED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")


def read_xlsx(name: str, files: Mapping[str, bytes], hidden: bool) -> Iterator[Sheet]:
    """`files` are the parts of the workbook's archive."""
    files = {path.lower(): data for path, data in files.items()}
    never_calculated = bool(_NEVER_CALCULATED.search(files[WORKBOOK_PART]))
    try:
        parts = _sheet_parts(files)
        for path in set(parts.values()) & files.keys():
            files[path] = _with_faults_as_text(files[path], never_calculated)
        book = CalamineWorkbook.from_filelike(io.BytesIO(zip_files(files)))
    except (CalamineError, ElementTree.ParseError, KeyError, ValueError, OSError) as error:
        raise damaged_workbook(name) from error
    budget = CellBudget(name)
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet or not (hidden or about.visible == SheetVisibleEnum.Visible):
            continue
        try:
            yield _sheet(book, about.name, files[parts[about.name]], budget)
        except InputError as error:
            yield Sheet(about.name, faults=error.problems)
        except (CalamineError, KeyError, ValueError, OSError):
            yield Sheet(about.name, faults=damaged_workbook(name).problems)


def _sheet_parts(files: Mapping[str, bytes]) -> dict[str, str]:
    """The path of each sheet's XML, by title."""
    targets = {one.get("Id"): one.get("Target", "") for one in ElementTree.fromstring(files[_RELATIONS_PART])}
    parts = {}
    for sheet in ElementTree.fromstring(files[WORKBOOK_PART]).iterfind("{*}sheets/{*}sheet"):
        relation = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        target = targets.get(relation, "").lower().removeprefix("/").removeprefix("xl/")
        parts[sheet.get("name", "")] = str(PurePosixPath("xl", target))
    return parts


def _with_faults_as_text(xml: bytes, never_calculated: bool) -> bytes:
    """Calamine gives #N/A, or a formula with no value, as a blank, which would take its column's default unseen."""

    def marked(cell: re.Match[bytes]) -> bytes:
        attributes, prefix = cell["attributes"], cell["prefix"]
        # XlsxWriter saves a 0 for each formula, and Excel an empty text for one that gives "".
        is_saved = cell["value"] or b't="str"' in attributes
        if is_saved and not never_calculated:
            return cell[0]
        attributes = re.sub(rb"""\bt=["']\w+["']""", b"", attributes)
        value = b"<%sv>%s</%sv>" % (prefix, UNSAVED_FORMULA.encode(), prefix)
        return b'<%sc %s t="str">%s</%sc>' % (prefix, attributes, value, prefix)

    if b"f>" in xml:
        xml = _FORMULA_CELL.sub(marked, xml)
    return xml.replace(_ERROR_TYPE, b' t="str"')


def _sheet(book: CalamineWorkbook, title: str, xml: bytes, budget: CellBudget) -> Sheet:
    budget.spend(*_extent(xml))
    read = book.get_sheet_by_name(title)
    rows = [[cell_of(value) for value in row] for row in read.to_python(False)]
    merged = [
        Merged(range(top, bottom + 1), range(left, right + 1))
        for (top, left), (bottom, right) in read.merged_cell_ranges or []
    ]
    hidden = _HIDDEN.findall(xml) if b"hidden=" in xml else []
    hidden_rows = [_span(attributes, b"r", b"r") for tag, attributes in hidden if tag == b"row"]
    hidden_columns = [_span(attributes, b"min", b"max") for tag, attributes in hidden if tag == b"col"]
    return Sheet(title, rows, merged, hidden_rows, hidden_columns)


def _extent(xml: bytes) -> tuple[int, int]:
    """Calamine lays out every cell up to the last one used, so one far cell could fill the memory."""
    rows = max((int(cell[1]) for cell in _CELL_ROW.finditer(xml)), default=0)
    columns = max(map(_column_number, {cell[1] for cell in _CELL_COLUMN.finditer(xml)}), default=0)
    if not _UNNUMBERED_CELL.search(xml):
        return rows, columns
    # A cell or a row that has no number follows the one before it.
    pieces = _ROW_START.split(xml)
    row = longest = 0
    for attributes, cells in zip(pieces[1::2], pieces[2::2], strict=True):
        row = _number(attributes, b"r") or row + 1
        if count := len(_CELL_START.findall(cells)):
            rows, longest = max(rows, row), max(longest, count)
    return rows, columns + longest


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters.upper())))


def _number(attributes: bytes, name: bytes) -> int:
    found = re.search(rb"""\b%s\s*=\s*["'](\d{1,12})""" % name, attributes)
    return int(found[1]) if found else 0


def _span(attributes: bytes, first: bytes, last: bytes) -> range:
    return range(max(_number(attributes, first) - 1, 0), _number(attributes, last))
