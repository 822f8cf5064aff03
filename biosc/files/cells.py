"""A cell's value as text, the limits on a table's size, and tables as CSV."""

import csv
import io
import re
from collections.abc import Callable, Iterable
from itertools import islice
from typing import Any, TypeVar

import pandas as pd

from biosc.errors import InputError
from biosc.i18n import _, fold, number

MAX_ROWS = 1_000_000
MAX_CELLS = 20_000_000
_SAMPLE = 50
# A spreadsheet runs a cell that starts so as a formula, unless an apostrophe comes first.
FORMULA = re.compile(r"'*[=+\-@\t\r]")

_UNKNOWN = (
    *("", "sd", "nd", "na", "nc", "null", "none", "nan", "nodata", "unknown", "desconocido", "desconocida"),
    *("sindato", "sindatos", "sininformacion", "sinubicar", "sinubicacion", "sincoordenadas", "nodisponible"),
    *("pendiente", "falta", "aconfirmar"),
)

Cell = str | float
Value = TypeVar("Value")


def refuse_many_cells(name: str, rows: int, columns: int) -> None:
    """Raise `InputError` for a table past the limits."""
    if rows > MAX_ROWS + 1 or rows * columns > MAX_CELLS:
        text = _("{name} is over the limit of {rows} rows or {cells} cells.")
        raise InputError(text.format(name=name, rows=number(MAX_ROWS), cells=number(MAX_CELLS)))


def cell_text(value: Any) -> str:
    """A value as a person would type it, with nothing lost."""
    if isinstance(value, str):
        return value
    if type(value) is float:
        return "" if value != value else repr(value).removesuffix(".0")
    if pd.isna(value):
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    # A float would round a long whole number, such as a cadastral id.
    return repr(float(value)).removesuffix(".0") if pd.api.types.is_float(value) else str(value)


def is_unknown(cell: Cell) -> bool:
    """Whether a cell is blank, or says in words or dashes that nobody knows its value."""
    return isinstance(cell, str) and len(cell) < 30 and (cell == "" or fold(cell) in _UNKNOWN)


def mostly(values: Iterable[Value], test: Callable[[Value], object]) -> bool:
    """Whether over half of the first few pass."""
    sample = list(islice(values, _SAMPLE))
    return sum(bool(test(value)) for value in sample) > len(sample) / 2


def to_csv(frame: pd.DataFrame) -> str:
    """CSV in which users' text stays text in a spreadsheet. `read_grid` gives the same text back."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(map(_written, frame.columns))
    writer.writerows(zip(*(_written_column(cells) for _heading, cells in frame.items()), strict=True))
    return buffer.getvalue()


def _written(value: Any) -> str:
    return f"'{value}" if isinstance(value, str) and FORMULA.match(value) else cell_text(value)


def _written_column(cells: pd.Series) -> list[str]:
    # Among mixed types, 1 and True would count as one value.
    if cells.dtype == object:
        return list(map(_written, cells))
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    texts = list(map(_written, distinct.tolist()))
    return [texts[code] for code in codes.tolist()]


def to_csv_bytes(frame: pd.DataFrame) -> bytes:
    """As a file. Excel shows accents only after a byte-order mark, so a file that has any gets one."""
    text = to_csv(frame)
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")
