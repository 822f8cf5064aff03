"""A study under many edits at once: rows that carry their marks, written back in one pass."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

import pandas as pd

from biosc.study.marks import Address, Mark, mark_row, marks_of, row_key
from biosc.study.placeholders import is_placeholder, placeholder_mark
from biosc.study.schema import Cells
from biosc.study.study import Study


@dataclass(eq=False)
class MarkedRow:
    """A row's values, in which a blank is None or absent, and the marks on them by column."""

    values: Cells
    marks: dict[str, Mark] = field(default_factory=dict)

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def set(self, column: str, value: Any) -> None:
        """Put in a value of the user's own."""
        self.values[column] = value
        self.marks.pop(column, None)

    def fill_in(self, column: str, value: float) -> None:
        """Put in a placeholder."""
        self.values[column] = value
        self.marks[column] = placeholder_mark()

    def is_placeholder(self, column: str) -> bool:
        return is_placeholder(self.marks.get(column))

    def copy(self, **values: Any) -> Self:
        return replace(self, values=self.values | values, marks=dict(self.marks))

    def as_pattern(self, **values: Any) -> Self:
        """A copy that stands for something else, and whose numbers are therefore all placeholders."""
        return replace(self, values=self.values | values, marks=dict.fromkeys(self.values, placeholder_mark()))


class Draft:
    """Tables are taken out of the study when they are first asked for, and may be changed in place."""

    def __init__(self, study: Study) -> None:
        self.base = study
        self._tables: dict[str, list[MarkedRow]] = {}

    def rows(self, table: str) -> list[MarkedRow]:
        if table not in self._tables:
            self._tables[table] = self._taken_out(table)
        return self._tables[table]

    def delete(self, table: str, id: str) -> None:
        """Delete the row with this id, and every row that refers to it."""
        self.rows(table)[:] = [row for row in self.rows(table) if row["id"] != id]
        for other in self.base.schema.tables:
            for column in other.columns:
                if column.refers == table:
                    self.rows(other.name)[:] = [row for row in self.rows(other.name) if row[column.name] != id]

    def study(self) -> Study:
        study, marks = self.base, []
        for table, rows in self._tables.items():
            study = study.with_table(table, [row.values for row in rows])
            marks += self._mark_rows(table, rows)
        others = self.base.tables["marks"]
        return study.with_table("marks", others[~others["table"].isin(self._tables)]).with_rows("marks", marks)

    def _taken_out(self, table: str) -> list[MarkedRow]:
        frame = self.base.tables[table].astype(object)
        frame = frame.where(frame.notna() & (frame != ""), None)
        rows = {number: MarkedRow(values) for number, values in frame.to_dict("index").items()}
        for (number, column), mark in marks_of(self.base, table).items():
            rows[number].marks[column] = mark
        return list(rows.values())

    def _mark_rows(self, table: str, rows: list[MarkedRow]) -> list[Cells]:
        declared = self.base.schema.table(table)
        markable = {column.name for column in declared.columns if column.numeric} - set(declared.key)
        found = []
        for row in rows:
            key = row_key(declared, row.values)
            for column, mark in row.marks.items():
                if column in markable and not pd.isna(row[column]):
                    found.append(mark_row(Address(table, key, column), row[column], mark))
        return found
