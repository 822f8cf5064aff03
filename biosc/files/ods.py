"""LibreOffice's workbooks.

Parsed here, as Calamine gives none of their merged or hidden cells, and lays out repeated ones with no limit.
"""

import io
from collections.abc import Iterator, Mapping
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from biosc.errors import InputError
from biosc.files.cells import Cell
from biosc.files.sheets import UNSAVED_FORMULA, CellBudget, Merged, Sheet, cell_of, damaged_workbook

CONTENT_PART = "content.xml"
_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("office", "style", "table", "text")
)
_SPACES = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")


def read_ods(name: str, files: Mapping[str, bytes], hidden: bool) -> Iterator[Sheet]:
    """The visible sheets, and perhaps the `hidden` ones. `files` are the parts of the workbook's archive."""
    if b"<!ENTITY" in files[CONTENT_PART]:
        raise damaged_workbook(name)
    budget, hidden_styles = CellBudget(name), set()
    builder = _Builder(budget)
    try:
        for _event, element in ElementTree.iterparse(io.BytesIO(files[CONTENT_PART])):
            if element.tag == _TABLE + "table-row":
                builder.add_row(element)
                element.clear()
            elif element.tag == _TABLE + "table-column":
                builder.add_column(element)
            elif element.tag == _STYLE + "style" and element.find(f"*[@{_TABLE}display='false']") is not None:
                hidden_styles.add(element.get(_STYLE + "name"))
            elif element.tag == _TABLE + "table":
                if hidden or element.get(_TABLE + "style-name") not in hidden_styles:
                    yield builder.sheet(element.get(_TABLE + "name", ""))
                builder = _Builder(budget)
                element.clear()
    except (ElementTree.ParseError, ValueError) as error:
        raise damaged_workbook(name) from error


class _Builder:
    """One sheet. Empty rows and cells, which run to the sheet's very edge, are only counted."""

    def __init__(self, budget: CellBudget) -> None:
        self._budget, self._sheet = budget, Sheet("")
        self._next_row = self._next_column = self._width = 0

    def add_column(self, element: Element) -> None:
        span = range(self._next_column, self._next_column + _count(element, "number-columns-repeated"))
        self._next_column = span.stop
        if _is_hidden(element):
            self._sheet.hidden_columns.append(span)

    def add_row(self, element: Element) -> None:
        span = range(self._next_row, self._next_row + _count(element, "number-rows-repeated"))
        self._next_row = span.stop
        if self._sheet.faults:
            return
        try:
            cells = self._cells(element, span)
        except InputError as error:
            self._sheet = Sheet("", faults=error.problems)
            return
        if cells:
            rows = self._sheet.rows
            rows.extend([] for _empty in range(len(rows), span.start))
            rows.extend(cells.copy() for _row in span)
            if _is_hidden(element):
                self._sheet.hidden_rows.append(span)

    def _cells(self, row: Element, span: range) -> list[Cell]:
        cells: list[Cell] = []
        column = 0
        for element in row:
            repeats = _count(element, "number-columns-repeated")
            # A covered cell may keep what it held before the merge.
            if element.tag == _TABLE + "table-cell" and (value := _value(element)) != "":
                self._width = max(self._width, column + repeats)
                self._budget.check(span.stop, self._width)
                cells += [""] * (column - len(cells)) + [value] * repeats
                down, across = _count(element, "number-rows-spanned"), _count(element, "number-columns-spanned")
                if down * across > 1:
                    merged = Merged(range(span.start, span.start + down), range(column, column + across))
                    self._sheet.merged.append(merged)
            column += repeats
        return cells

    def sheet(self, title: str) -> Sheet:
        one = self._sheet
        self._budget.spend(len(one.rows), self._width)
        return Sheet(title, one.rows, one.merged, one.hidden_rows, one.hidden_columns, one.faults)


def _count(element: Element, attribute: str) -> int:
    return max(int(element.get(_TABLE + attribute, "1")), 1)


def _is_hidden(element: Element) -> bool:
    return element.get(_TABLE + "visibility") in ("collapse", "filter")


def _value(cell: Element) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    paragraphs = cell.findall(_TEXT + "p")
    text = "\n".join(map(_text, paragraphs))
    is_formula = _TABLE + "formula" in cell.attrib
    if is_formula and not kind and not paragraphs:
        return UNSAVED_FORMULA
    # An error is saved as the number 0, under its own text.
    if is_formula and text.startswith(("#", "Err:")):
        return text
    if kind in ("float", "percentage", "currency"):
        return float(cell.get(_OFFICE + "value", ""))
    if kind == "date":
        return cell.get(_OFFICE + "date-value", "").removesuffix("T00:00:00").replace("T", " ")
    if kind == "boolean":
        return cell_of(cell.get(_OFFICE + "boolean-value") == "true")
    return cell_of(text or cell.get(_OFFICE + "string-value", ""))


def _text(paragraph: Element) -> str:
    for element in paragraph.iter():
        if element.tag in _SPACES:
            element.text = " "
    return "".join(paragraph.itertext())
