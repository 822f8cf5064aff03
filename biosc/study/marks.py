"""Marks: where each value of a study comes from."""

import weakref
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from biosc.files.cells import cell_text
from biosc.study.schema import Cells, Table
from biosc.study.study import Study

SETTINGS = "settings"


@dataclass(frozen=True)
class Mark:
    name: str
    note: str


# A row's key, a column and its value.
_Cell = tuple[str, str, str]
# By the identity of a table of marks, for as long as that lives. A study's tables never change.
_indexed: dict[int, dict[str, dict[_Cell, Mark]]] = {}


class Address(NamedTuple):
    """A cell, by its row's key, so that it is found again when rows move. A setting has no key."""

    table: str
    key: str
    column: str


def marks_of(study: Study, table: str) -> dict[tuple[int, str], Mark]:
    """The marks that hold in a table, by row number and column. Those of `settings` are in row 0."""
    if not (marks := _by_table(study).get(table)):
        return {}
    marked_columns = {column for _key, column, _value in marks}
    return {(row, cell[1]): marks[cell] for row, cell in _cells(study, table, marked_columns) if cell in marks}


def _by_table(study: Study) -> dict[str, dict[_Cell, Mark]]:
    """Every page asks for several tables, and most edits leave the marks as they are."""
    rows = study.tables["marks"]
    if id(rows) not in _indexed:
        found: dict[str, dict[_Cell, Mark]] = defaultdict(dict)
        columns = (rows[name].tolist() for name in ("table", "key", "column", "value", "mark", "note"))
        for table, key, column, value, mark, note in zip(*columns, strict=True):
            found[table][key, column, value] = Mark(mark, note)
        _indexed[id(rows)] = found
        weakref.finalize(rows, _indexed.pop, id(rows), None)
    return _indexed[id(rows)]


def mark_rows(table: Table, rows: list[Cells], mark: Mark) -> list[Cells]:
    """Rows for the marks table that mark every number in these rows."""
    return [
        mark_row(Address(table.name, key, column), value, mark)
        for row in rows
        for key, column, value in _values(table, row)
    ]


def mark_row(address: Address, value: object, mark: Mark) -> Cells:
    """The row of the marks table that marks one cell while it has this value."""
    return address._asdict() | {"value": cell_text(value), "mark": mark.name, "note": mark.note}


def row_key(table: Table, row: Cells) -> str:
    """How the marks table names a row, as in `W1/chips`."""
    return "/".join(cell_text(row.get(name)) for name in table.key or table.site_columns).rstrip("/")


def with_marks(study: Study, added: list[Cells], dropped: Iterable[Address] = ()) -> Study:
    """The study with these marks, in place of any on the same cells, and with none on the `dropped` cells."""
    gone = {*dropped, *(Address(row["table"], row["key"], row["column"]) for row in added)}
    marks = study.tables["marks"]
    addresses = zip(*(marks[name].tolist() for name in Address._fields), strict=True)
    stays = [address not in gone for address in addresses]
    return study.with_table("marks", marks.loc[stays]).with_rows("marks", added)


def _cells(study: Study, table: str, columns: set[str]) -> Iterator[tuple[int, _Cell]]:
    """Each row's number with each of its cells, in these columns at least."""
    if table == SETTINGS:
        yield from ((0, ("", name, cell_text(value))) for name, value in study.settings.items())
        return
    declared, frame = study.schema.table(table), study.tables[table]
    names = [name for name in frame if name in {*columns, *declared.key, *declared.site_columns}]
    for number, *values in zip(frame.index.tolist(), *(frame[name].tolist() for name in names), strict=True):
        yield from ((number, cell) for cell in _values(declared, dict(zip(names, values, strict=True))))


def _values(table: Table, row: Cells) -> Iterator[_Cell]:
    key = row_key(table, row)
    for column in table.columns:
        if column.numeric and column.name not in table.key and (value := cell_text(row.get(column.name))):
            yield key, column.name, value
