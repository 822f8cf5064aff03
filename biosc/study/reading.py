"""Cells as the values of a declared column."""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice
from typing import Any

from biosc.errors import Problem
from biosc.files.cells import Cell, cell_text
from biosc.files.coordinates import parse_coordinate
from biosc.files.numbers import parse_number
from biosc.files.units import parse_unit
from biosc.i18n import _
from biosc.study.headings import choice_named, declared_unit
from biosc.study.schema import FRACTION, Column, Table, parse_flag

DOLLARS = re.compile(r"U[S$][$SD]", re.IGNORECASE)
_CURRENCY = re.compile(rf"^({DOLLARS.pattern}|\$)\s*|\s?({DOLLARS.pattern}|\$)$", re.IGNORECASE)
_NUMBER_AND_WORDS = re.compile(r"([\d.,' ]{0,30}\d) ?([^\W\d].{0,30})")


def suggestion(word: str, options: Iterable[str]) -> str:
    """A sentence to add to a message, with the option that a word may be a slip for. Empty if there is none."""
    close = get_close_matches(word[:60], list(islice(options, 500)), n=1)
    return " " + _("Did you mean “{word}”?").format(word=close[0]) if close else ""


def unused_column(table: Table, name: str) -> Problem:
    """The warning for a column that a table does not declare."""
    text = _("is not a column of this table, so it is kept but not used.") + suggestion(name, table.by_name)
    return Problem(text, "warning", table.name, column=name)


def bare_number(column: Column, cell: Cell) -> Cell:
    """A cell without any sign of money or percent, or the column's own unit, around its number."""
    if not isinstance(cell, str):
        return cell
    return _without_own_unit(column, _CURRENCY.sub("", cell)).removesuffix("%").strip()


def parse_cell(column: Column, cell: Cell, marks: set[str], usual_marks: set[str]) -> Any:
    """A cell's value, or None for a blank. Raises `ValueError` for one that cannot be read.

    `marks` are the decimal marks that its neighbours prove, and `usual_marks` those to go by where they prove none.
    """
    if cell == "":
        return None
    if column.numeric:
        return _parse_quantity(column, cell, marks, usual_marks) if isinstance(cell, str) else cell
    text = cell_text(cell)
    if column.type == "flag":
        return parse_flag(text)
    if column.choices and text not in column.choices:
        return choice_named(column, text) or text
    return text


def _parse_quantity(column: Column, text: str, marks: set[str], usual_marks: set[str]) -> float:
    if column.unit.startswith("USD"):
        text = _CURRENCY.sub("", text)
    # A comma-separated file makes 1.234 a decimal, but says nothing of a quoted "1,234".
    if not marks and "," not in text:
        marks = usual_marks
    if column.unit == "°":
        value, axis = parse_coordinate(text, marks, column.maximum)
        if axis and not column.name.endswith(axis):
            message = _("“{text}” belongs in the other column: latitude and longitude are swapped.")
            raise ValueError(message.format(text=text))
        return value
    if column.unit == FRACTION and text.endswith("%"):
        return round(parse_number(text[:-1], marks, 100 * column.maximum) / 100, 12)
    return parse_number(_without_own_unit(column, text), marks, max(abs(column.minimum), column.maximum))


def _without_own_unit(column: Column, text: str) -> str:
    """`1200 tn` is 1200 in a column of t/month. With another unit it stays as it is, and is no number."""
    if text[-1:].isdigit() or not (found := _NUMBER_AND_WORDS.fullmatch(text)):
        return text
    stated, own = parse_unit(found[2]), declared_unit(column)
    if not stated or not own or stated.measure == "money":
        return text
    is_own = (stated.measure, stated.size) == (own.measure, own.size) and stated.per in ((), own.per)
    return found[1] if is_own else text
