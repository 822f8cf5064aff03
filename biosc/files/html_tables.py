"""The tables of a web page. Web systems export them as .xls, and ArcGIS puts one in each KML description."""

import re
from html.parser import HTMLParser

_WIDEST_SPAN = 50


def is_html_table(text: str) -> bool:
    """Whether a text is a web page with a table in it."""
    return text.lstrip().startswith("<") and bool(re.search(r"<tr[\s>]", text, re.IGNORECASE))


def html_rows(text: str) -> list[list[str]]:
    """The rows of every table, in the order in which they start."""
    parser = _Parser()
    parser.feed(text)
    parser.close()
    return [[" ".join("".join(pieces).split()) for pieces in row] for row in parser.rows]


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.rows: list[list[list[str]]] = []
        self._cell: list[str] = []
        # For each column, the last row that a cell above covers, and that cell.
        self._from_above: dict[int, tuple[int, list[str]]] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.rows.append([])
            self._cell = []
            self._fill_from_above()
        elif tag in ("td", "th") and self.rows:
            row, self._cell = self.rows[-1], []
            if (down := _span(attrs, "rowspan")) > 1:
                self._from_above[len(row)] = len(self.rows) + down - 1, self._cell
            row.append(self._cell)
            row.extend([] for _covered in range(1, min(_span(attrs, "colspan"), _WIDEST_SPAN)))
            self._fill_from_above()
        elif tag == "br":
            self._cell.append(" ")

    def _fill_from_above(self) -> None:
        row = self.rows[-1]
        while len(row) < _WIDEST_SPAN and self._from_above.get(len(row), (0, []))[0] >= len(self.rows):
            row.append(self._from_above[len(row)][1])

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._cell = []

    def handle_data(self, data: str) -> None:
        self._cell.append(data)


def _span(attributes: list[tuple[str, str | None]], name: str) -> int:
    text = dict(attributes).get(name) or ""
    return int(text) if text.isdecimal() and len(text) < 7 else 1
