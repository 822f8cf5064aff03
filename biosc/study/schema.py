"""Declarations of tables and columns. Reading, validation, editors and docs all follow from them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from biosc.i18n import N_, _, fold, in_every_language

FIRST_ROW = 2
FRACTION = N_("fraction")
# HiGHS loses precision on larger coefficients, and takes 1e20 for infinity.
LARGEST = 1e12

# A row's values by the names of their columns, for code that serves any table.
Cells = dict[str, Any]
_FLAGS = {
    **dict.fromkeys(("yes", "y", "true", "on", "1", "si", "s", "verdadero", "x"), True),
    **dict.fromkeys(("no", "n", "false", "off", "0", "falso"), False),
}


def parse_flag(text: str) -> bool:
    """Raises `ValueError` for a text that is neither yes nor no."""
    if fold(text) not in _FLAGS or text.startswith("-"):
        raise ValueError(_("“{text}” is neither yes nor no.").format(text=text[:60]))
    return _FLAGS[fold(text)]


@dataclass(frozen=True)
class Column:
    """A column of a table, or a setting.

    A blank cell takes `default`; without one it is an error, unless the column is `optional`.
    `refers` names the table whose ids the column holds, and `kinds` the kinds of site it may name.
    `choices` gives each allowed value its other spellings, and `labels` the words shown for it.
    """

    name: str
    label: str
    type: Literal["text", "number", "integer", "flag"] = "number"
    unit: str = ""
    help: str = ""
    default: Any = None
    optional: bool = False
    minimum: float = 0
    maximum: float = LARGEST
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    refers: str = ""
    kinds: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    is_period: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)

    @property
    def required(self) -> bool:
        return self.default is None and not self.optional

    @property
    def numeric(self) -> bool:
        return self.type in ("number", "integer")

    @property
    def heading(self) -> str:
        return f"{_(self.label)} ({_(self.unit)})" if self.unit else _(self.label)

    @property
    def choice_labels(self) -> dict[str, str]:
        """What the dashboard shows for each choice, before translation."""
        return {choice: self.labels.get(choice, choice.replace("_", " ")) for choice in self.choices}

    def typed(self, values: Iterable[Any]) -> pd.Series:
        """Values as the column stores them: a blank is NaN among numbers and empty among texts."""
        if isinstance(values, pd.Series) and self.type != "flag" and values.dtype == (float if self.numeric else "str"):
            series = values.reset_index(drop=True)
            return series if self.numeric else series.fillna("")
        cells = np.fromiter(values.tolist() if isinstance(values, pd.Series) else values, object)
        cells[pd.isna(cells)] = ""
        if not self.numeric and self.type != "flag":
            return pd.Series(cells, dtype=object).astype(str)
        cells[cells == ""] = math.nan if self.numeric else bool(self.default)
        if self.numeric:
            return pd.Series(cells.astype(float))
        return pd.Series([parse_flag(cell) if isinstance(cell, str) else bool(cell) for cell in cells], dtype=bool)

    def value(self, cell: Any) -> Any:
        """A stored cell as a model uses it: the default for a blank, else None."""
        if cell is None or cell == "" or cell != cell:
            return self.default
        return int(cell) if self.type == "integer" else cell


@dataclass(frozen=True)
class Table:
    """`key` names the columns that tell rows apart."""

    name: str
    label: str
    help: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()

    @cached_property
    def by_name(self) -> dict[str, Column]:
        return {column.name: column for column in self.columns}

    @cached_property
    def by_spelling(self) -> dict[str, Column]:
        """Columns by their folded headings in any language. A name wins over a label, and a label over an alias."""
        columns = self.columns[::-1]
        found = {fold(alias): column for column in columns for alias in column.aliases}
        for column in columns:
            units = ("", *in_every_language(column.unit))
            names = (column.name, *in_every_language(column.label))
            found |= {fold(name + unit): column for name in names for unit in units}
        return found | {fold(column.name): column for column in columns}

    @cached_property
    def defaults(self) -> Cells:
        return {column.name: column.default for column in self.columns}

    @property
    def site_columns(self) -> list[str]:
        return [column.name for column in self.columns if column.refers == "sites"]

    def with_column(self, name: str, **details: Any) -> "Table":
        """The table with some details of one column changed, such as choices that depend on the model."""
        changed = replace(self.by_name[name], **details)
        return replace(self, columns=tuple((self.by_name | {name: changed}).values()))

    def recognises(self, heading: str) -> bool:
        return fold(heading) in self.by_spelling

    def frame(self, rows: pd.DataFrame | Iterable[Cells] = ()) -> pd.DataFrame:
        """Rows as a study stores them: declared columns first, any others kept as text."""
        given = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows))
        others = [Column(name, name, "text") for name in given.columns if name not in self.by_name]
        blank = [None] * len(given)
        frame = pd.DataFrame({c.name: c.typed(given.get(c.name, blank)) for c in (*self.columns, *others)})
        return frame.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(frame)))


@dataclass(frozen=True)
class Kind:
    """A kind of site. `prefix` starts the ids of new ones."""

    name: str
    label: str
    prefix: str
    shape: Literal["circle", "triangle", "square", "diamond", "star", "hexagon"]
    aliases: tuple[str, ...] = ()
    # A piece of land, which a polygon may stand for.
    is_land: bool = False
    # It stands for the whole province that it lies in.
    is_province: bool = False
    # The kinds that it can be turned into. It may keep their rows, which then lie unused.
    becomes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Schema:
    """All that a study of one model holds. The setting `periods` bounds every period column."""

    model: str
    kinds: tuple[Kind, ...]
    tables: tuple[Table, ...]
    settings: tuple[Column, ...]
    periods: str = ""
    # Labels by id, for a model that has no table of materials.
    materials: Mapping[str, str] = field(default_factory=dict)

    def table(self, name: str) -> Table:
        return {table.name: table for table in self.tables}[name]

    def kind(self, name: str) -> Kind:
        return {kind.name: kind for kind in self.kinds}[name]
