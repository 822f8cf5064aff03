"""A sheet of a workbook, whatever its format."""

import datetime
import unicodedata
from dataclasses import dataclass, field
from typing import Any

from biosc.errors import InputError, Problem
from biosc.files.cells import Cell, refuse_many_cells
from biosc.i18n import _

# Stands in a cell whose formula no spreadsheet has worked out yet, as when a script wrote the file.
UNSAVED_FORMULA = "#FORMULA!"


@dataclass(frozen=True)
class Merged:
    """The rows and columns, from 0, that one merged cell covers."""

    rows: range
    columns: range


@dataclass(frozen=True)
class Sheet:
    """Rows and columns count from 0. A sheet that cannot be read has no rows, and its `faults` say why."""

    title: str
    rows: list[list[Cell]] = field(default_factory=list)
    merged: list[Merged] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    faults: list[Problem] = field(default_factory=list)


class CellBudget:
    """The limit on cells, which the sheets of one file share."""

    def __init__(self, name: str) -> None:
        self._name, self._spent = name, 0

    def check(self, rows: int, columns: int) -> None:
        """Raise `InputError` if a sheet of this size would pass the limit."""
        refuse_many_cells(self._name, rows, columns)
        refuse_many_cells(self._name, 1, self._spent + rows * columns)

    def spend(self, rows: int, columns: int) -> None:
        """Check a sheet, and count it against what is left."""
        self.check(rows, columns)
        self._spent += rows * columns


def damaged_workbook(name: str) -> InputError:
    """The error for a workbook that cannot be parsed."""
    return InputError(_("{name} is not an Excel workbook, or is damaged.").format(name=name))


def cell_of(value: Any) -> Cell:
    """A number stays one. All else is text, and a date is written as 2027-01-31."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        value = value.date()
    return unicodedata.normalize("NFC", str(value).strip())
