"""Marks: where each value of a study comes from."""

from collections.abc import Iterator
from dataclasses import dataclass

from biosc.files.cells import cell_text
from biosc.study.schema import Row, Table
from biosc.study.study import Study


@dataclass(frozen=True)
class Mark:
    name: str
    note: str


def marks_of(study: Study, table: str) -> dict[tuple[int, str], Mark]:
    """The marks that hold in a table, by row number and column. Those of `settings` are in row 0."""
    marks = {
        (row["key"] or "", row["column"], row["value"]): Mark(row["mark"], row["note"] or "")
        for row in study.all_rows("marks")
        if row["table"] == table
    }
    return {(row, cell[1]): marks[cell] for row, cell in _cells(study, table) if cell in marks}


def mark_rows(table: Table, rows: list[Row], mark: Mark) -> list[Row]:
    """Rows for the marks table that mark every number in these rows."""
    return [
        {"table": table.name, "key": key, "column": column, "value": value, "mark": mark.name, "note": mark.note}
        for row in rows
        for key, column, value in _values(table, row)
    ]


def _cells(study: Study, table: str) -> Iterator[tuple[int, tuple[str, str, str]]]:
    if table == "settings":
        yield from ((0, ("", name, cell_text(value))) for name, value in study.settings.items())
        return
    declared = study.schema.table(table)
    for number, row in study.tables[table].to_dict("index").items():
        yield from ((number, cell) for cell in _values(declared, row))


def _values(table: Table, row: Row) -> Iterator[tuple[str, str, str]]:
    key = "/".join(cell_text(row.get(name)) for name in table.key or table.site_columns).rstrip("/")
    for column in table.columns:
        if column.numeric and column.name not in table.key and (value := cell_text(row.get(column.name))):
            yield key, column.name, value
