"""A grid of cells as a declared table."""

import re
from difflib import get_close_matches
from typing import Any

import pandas as pd

from biosc.errors import InputError, Problem
from biosc.files.cells import Cell, cell_text
from biosc.files.coordinates import parse_coordinate
from biosc.files.grid import Grid, read_grid
from biosc.files.numbers import decimal_marks, parse_number
from biosc.i18n import _, fold
from biosc.study.schema import FRACTION, Column, Table

_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "on", "1", "si", "s", "verdadero", "x"), True),
    **dict.fromkeys(("no", "n", "false", "off", "0", "falso"), False),
}
_CURRENCY = re.compile(r"^(USD|U[S$][$SD]|\$)\s*|\s?(USD|U[S$][$SD]|\$)$", re.IGNORECASE)


def read_table(table: Table, name: str, content: bytes) -> tuple[pd.DataFrame, list[Problem]]:
    """A file as a table, with every fault found. A cell that cannot be read is left blank."""
    try:
        grid = read_grid(name, content, table.recognises, table.name)
    except InputError as error:
        return table.frame(), error.problems
    return table_of(table, grid)


def table_of(table: Table, grid: Grid) -> tuple[pd.DataFrame, list[Problem]]:
    positions, problems = _match_columns(table, grid)
    if any(problem.severity == "error" for problem in problems):
        return table.frame(), problems
    numeric = [name for name in positions if name in table.by_name and table.by_name[name].numeric]
    marks = {name: decimal_marks(map(_bare, grid.column(positions[name]))) for name in numeric}
    file_marks = set().union(*marks.values())
    values: dict[str, list[Any]] = {}
    for name, position in positions.items():
        column = table.by_name.get(name) or Column(name, name, "text")
        values[name] = []
        for row, cell in zip(grid.rows, grid.column(position), strict=True):
            try:
                values[name].append(parse_cell(column, cell, marks.get(name) or file_marks, grid.usual_marks))
            except ValueError as error:
                values[name].append(None)
                problems.append(Problem(str(error), table=table.name, row=row, column=name))
    frame = table.frame(pd.DataFrame(values, dtype=object))
    return frame.set_axis(list(grid.rows)), grid.notes + problems


def _match_columns(table: Table, grid: Grid) -> tuple[dict[str, int], list[Problem]]:
    positions: dict[str, int] = {}
    problems = []
    for position, heading in enumerate(grid.header):
        if not heading and not any(cell != "" for cell in grid.column(position)):
            continue
        column = table.by_spelling.get(fold(heading))
        name = column.name if column else heading or f"column {position + 1}"
        if name in positions:
            problems.append(Problem(_("appears twice in the header."), table=table.name, column=name))
        elif not column:
            problems.append(unused_column(table, name))
        positions[name] = position
    if grid.header:
        for column in table.columns:
            if column.required and column.name not in positions:
                text = _("is missing. The header has: {header}.").format(header=", ".join(grid.header)[:300])
                problems.append(Problem(text, table=table.name, column=column.name))
    return positions, problems


def unused_column(table: Table, name: str) -> Problem:
    text = _("is not a column of this table, so it is kept but not used.") + suggestion(name, table.by_name)
    return Problem(text, "warning", table.name, column=name)


def suggestion(word: str, options: Any) -> str:
    close = get_close_matches(word[:60], list(options)[:500], n=1)
    return " " + _("Did you mean “{word}”?").format(word=close[0]) if close else ""


def _bare(cell: Cell) -> Cell:
    return _CURRENCY.sub("", cell).removesuffix("%") if isinstance(cell, str) else cell


def parse_cell(column: Column, cell: Cell, marks: set[str], usual_marks: set[str]) -> Any:
    """A cell's value. `marks` are the decimal marks that its neighbours prove."""
    if cell == "":
        return None
    if column.numeric:
        return _parse_quantity(column, cell, marks, usual_marks) if isinstance(cell, str) else cell
    text = cell_text(cell)
    if column.type == "flag":
        if fold(text) not in _FLAGS or text.startswith("-"):
            raise ValueError(_("“{text}” is neither yes nor no.").format(text=text[:60]))
        return _FLAGS[fold(text)]
    if text not in column.choices:
        for choice, spellings in column.choices.items():
            if fold(text) in map(fold, (choice, *spellings)):
                return choice
    return text


def _parse_quantity(column: Column, text: str, marks: set[str], usual_marks: set[str]) -> float:
    if column.unit.startswith("USD"):
        text = _CURRENCY.sub("", text)
    # A comma-separated file makes 1.234 a decimal, but says nothing of a quoted "1,234".
    marks = marks or (set() if "," in text else usual_marks)
    if column.unit == "°":
        value, axis = parse_coordinate(text, marks, column.maximum)
        if axis and not column.name.endswith(axis):
            raise ValueError(
                _("“{text}” belongs in the other column: latitude and longitude are swapped.").format(text=text)
            )
        return value
    if column.unit == FRACTION and text.endswith("%"):
        return round(parse_number(text[:-1], marks, 100 * column.maximum) / 100, 12)
    return parse_number(text, marks, max(abs(column.minimum), column.maximum))
