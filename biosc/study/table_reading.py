"""Grids of cells as a study's declared tables."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from biosc.errors import InputError, Problem, errors_in
from biosc.files.cells import Cell, cell_text
from biosc.files.collector import collector_paused
from biosc.files.grid import Grid, read_grid
from biosc.files.header import Recognise
from biosc.files.numbers import decimal_marks, plain_numbers, read_as_decimal, settle_marks
from biosc.files.periods import CalendarPeriod, is_day_first
from biosc.files.units import FactorNeededError, Unit
from biosc.i18n import USUAL_CURRENCY, _, fold
from biosc.study.distance_layouts import layout_of, recogniser
from biosc.study.distance_reading import distances_in
from biosc.study.headings import column_headed, declared_unit, factor_to
from biosc.study.period_columns import (
    Records,
    calendar_periods,
    parse_any_period,
    period_column,
    records_of,
    with_calendar_for,
)
from biosc.study.periods import period_number
from biosc.study.reading import DOLLARS, bare_number, parse_cell, unused_column
from biosc.study.references import IdFinder, match_references
from biosc.study.schema import FRACTION, Column, Table
from biosc.study.study import Study

# Gives a table's grid, once it is told which headings to find the header by.
GridReader = Callable[[Recognise], Grid]

# Converting a unit leaves noise in a float's last digits.
_SIGNIFICANT_DIGITS = 12


class _Matched(NamedTuple):
    """A column of the file: where it is, what it means, and any unit that its heading states."""

    position: int
    column: Column
    unit: Unit | None = None


def file_reader(table: str, name: str, content: bytes) -> GridReader:
    """Reads a table from a file: of a workbook, the sheet of its name, or else the likeliest."""
    return lambda recognise: read_grid(name, content, recognise, table)


def with_table_from_file(study: Study, table: str, name: str, content: bytes) -> tuple[Study, list[Problem]]:
    """The study with one table replaced by a file's, and every fault found."""
    read, problems = with_tables_read(study, {table: file_reader(table, name, content)})
    renumbered = replace(read, tables={**read.tables, table: study.schema.table(table).frame(read.tables[table])})
    return renumbered.noting_moves_from(study) if table == "sites" else renumbered, problems


@collector_paused()
def with_tables_read(study: Study, readers: Mapping[str, GridReader]) -> tuple[Study, list[Problem]]:
    """The study with these tables, and every fault found. A cell that cannot be read is left blank.

    Months and years that go by name or date give the study a calendar, if it has none.
    """
    problems: list[Problem] = []
    grids: dict[str, tuple[Grid, Records]] = {}
    for table in study.schema.tables:
        if table.name in readers and table.name != "distances":
            try:
                grid = readers[table.name](_recogniser(table))
                records, notes = records_of(table, grid)
            except InputError as error:
                problems += error.problems
            except ValueError as error:
                problems.append(Problem(str(error), table=table.name))
            else:
                grids[table.name] = grid, records
                problems += grid.notes + notes

    named = [calendar_periods(study.schema.table(name), records) for name, (_grid, records) in grids.items()]
    study, notes = with_calendar_for(study, named)
    problems += notes
    tables = dict(study.tables)
    for name, (grid, records) in grids.items():
        tables[name] = _frame(study, study.schema.table(name), records, grid.usual_marks, problems)

    # Last, as a matrix is known by the sites in its header.
    if "distances" in readers:
        try:
            tables["distances"] = _distances(replace(study, tables=tables), readers["distances"], problems)
        except InputError as error:
            problems += error.problems
    return match_references(replace(study, tables=tables)), list(dict.fromkeys(problems))


def _recogniser(table: Table) -> Recognise:
    return lambda heading: column_headed(table, heading) is not None


def _distances(study: Study, reader: GridReader, problems: list[Problem]) -> pd.DataFrame:
    """biosc's own list of pairs, or else any other layout."""
    table, sites = study.schema.table("distances"), study.tables["sites"]
    is_site = IdFinder(sites).candidates
    is_own, is_foreign = _recogniser(table), recogniser(is_site)
    grid = reader(lambda heading: is_own(heading) or is_foreign(heading))
    problems += grid.notes
    named = {found[0].name for heading in grid.header if (found := column_headed(table, heading))}
    if named >= {"from", "to", "km"} or not layout_of(grid, is_site).entries:
        return _frame(study, table, records_of(table, grid)[0], grid.usual_marks, problems)
    pairs, notes = distances_in(table.name, grid, sites)
    problems += notes
    return table.frame(pairs)


def _frame(
    study: Study, table: Table, records: Records, usual_marks: set[str], problems: list[Problem]
) -> pd.DataFrame:
    matched, notes = _match_columns(table, records)
    problems += notes
    if errors_in(notes):
        return table.frame()
    cells = {one.position: records.column(one.position) for one in matched}
    plain = {
        one.position: found for one in matched if _needs_no_unit(one) and (found := plain_numbers(cells[one.position]))
    }
    numbers = {
        one.position: [bare_number(one.column, cell) for cell in dict.fromkeys(cells[one.position])]
        for one in matched
        if one.column.numeric and one.position not in plain
    }
    file_marks = {mark for _values, mark in plain.values()}.union(*map(decimal_marks, numbers.values()))

    values = {}
    for one in matched:
        column = one.column
        if one.position in plain:
            values[column.name] = pd.Series(plain[one.position][0], dtype=float)
            continue
        try:
            if column is period_column(table) and study.schema.periods:
                parse = _period_parser(study, column, cells[one.position])
            elif column.numeric:
                parse, warnings = _number_parser(study, one, numbers[one.position], file_marks, usual_marks)
                problems += [Problem(text, "warning", table.name, column=column.name) for text in warnings]
            else:
                parse = _text_parser(column)
        except ValueError as error:
            problems.append(Problem(str(error), table=table.name, column=column.name))
            return table.frame()
        values[column.name] = _parsed(table, column, records.numbers, cells[one.position], parse, problems)

    frame = table.frame(pd.DataFrame(values))
    one_record_a_row = len(set(records.numbers)) == len(frame)
    return frame.set_axis(records.numbers) if one_record_a_row else frame


def _needs_no_unit(matched: _Matched) -> bool:
    """Whether it holds plain quantities, in the column's own unit."""
    return matched.column.type == "number" and matched.unit is None and not matched.column.is_period


def _parsed(
    table: Table,
    column: Column,
    rows: list[int],
    cells: list[Cell],
    parse: Callable[[Cell], Any],
    problems: list[Problem],
) -> pd.Series:
    """Each distinct cell is read once, as a long table repeats few."""
    codes, distinct = pd.factorize(np.array(cells, object), use_na_sentinel=False)
    values, faults = [], {}
    for cell in distinct.tolist():
        try:
            values.append(None if cell == "" else parse(cell))
        except ValueError as error:
            values.append(None)
            faults[cell] = str(error)
    if faults:
        faulty = ((row, cell) for row, cell in zip(rows, cells, strict=True) if cell in faults)
        problems += [Problem(faults[cell], table=table.name, row=row, column=column.name) for row, cell in faulty]
    return column.typed(values).take(codes).reset_index(drop=True)


def _match_columns(table: Table, records: Records) -> tuple[list[_Matched], list[Problem]]:
    """Each column that has a heading or a value. One that the table does not declare is kept as text."""
    matched: dict[str, _Matched] = {}
    problems = []
    for position, heading in enumerate(records.header):
        if not heading and not any(cell != "" for cell in records.column(position)):
            continue
        found = column_headed(table, heading)
        # Beside `tonnes` itself, `Toneladas por año` is the user's own note.
        if found and fold(heading) != fold(found[0].name) and found[0].name in records.header:
            found = None
        name = heading or f"column {position + 1}"
        one = _Matched(position, *found) if found else _Matched(position, Column(name, name, "text"))
        if one.column.name in matched:
            problems.append(Problem(_("appears twice in the header."), table=table.name, column=one.column.name))
        elif not found:
            problems.append(unused_column(table, name))
        matched[one.column.name] = one
    for column in table.columns:
        if records.header and column.required and column.name not in matched:
            text = _("is missing. The header has: {header}.").format(header=", ".join(records.header)[:300])
            problems.append(Problem(text, table=table.name, column=column.name))
    return list(matched.values()), problems


def _text_parser(column: Column) -> Callable[[Cell], Any]:
    return lambda cell: parse_cell(column, cell, set(), set())


def _period_parser(study: Study, column: Column, cells: list[Cell]) -> Callable[[Cell], Any]:
    day_first = is_day_first(dict.fromkeys(cells))

    def parse(cell: Cell) -> Any:
        period = parse_any_period(cell, day_first)
        if isinstance(period, CalendarPeriod):
            return period_number(study, period)
        return parse_cell(column, cell, set(), {"."}) if period is None else period

    return parse


def _number_parser(
    study: Study, matched: _Matched, numbers: list[Cell], file_marks: set[str], usual_marks: set[str]
) -> tuple[Callable[[Cell], Any], list[str]]:
    """Reads a column's cells in the column's own unit. Comes with warnings about what had to be assumed."""
    column, unit = matched.column, matched.unit
    try:
        factor = factor_to(column, unit, study.currency)
    except FactorNeededError as error:
        text = _("is in {unit}. Give it in {wanted}, or use Import, which asks how to convert it.")
        raise ValueError(text.format(unit=unit and unit.text, wanted=_(column.unit))) from error
    as_written = replace(column, minimum=column.minimum / factor, maximum=column.maximum / factor)

    # A comma-separated file makes 1.234 a decimal, but says nothing of a quoted "1,234".
    if not file_marks and not any("," in cell_text(number) for number in numbers):
        file_marks = usual_marks
    marks, doubtful = settle_marks(numbers, file_marks, _is_large(column), as_written.maximum)
    warnings = [read_as_decimal(doubtful)] if doubtful else []
    if factor == 1:
        return lambda cell: parse_cell(column, _in_own_money(study, cell), marks, set()), warnings

    is_percent = column.unit == FRACTION
    if is_percent and _are_fractions(column, numbers, marks):
        warnings.append(_("is headed as a percentage, but no value is over 1, so 0.4 was read as 40%."))
        return lambda cell: parse_cell(column, cell, marks, set()), warnings

    def parse(cell: Cell) -> float:
        if is_percent and cell_text(cell).endswith("%"):
            return parse_cell(column, cell, marks, set())
        bare = bare_number(as_written, cell) if is_percent else _in_own_money(study, cell)
        value = parse_cell(as_written, bare, marks, set())
        return float(f"{value * factor:.{_SIGNIFICANT_DIGITS}g}")

    return parse, warnings


def _in_own_money(study: Study, cell: Cell) -> Cell:
    """The cell, unless it says dollars in a study that counts in another currency."""
    if study.currency != USUAL_CURRENCY and isinstance(cell, str) and DOLLARS.search(cell):
        text = _("is in {unit}. Give it in {wanted}, or use Import, which asks how to convert it.")
        raise ValueError(text.format(unit=USUAL_CURRENCY, wanted=study.currency))
    return cell


def _is_large(column: Column) -> bool:
    """Whether a column's values run to thousands, as tonnes and investments do and prices seldom."""
    unit = declared_unit(column)
    if unit is None:
        return False
    return unit.is_amount or (unit.measure in ("money", "ha") and set(unit.per) <= {"year", "ha"})


def _are_fractions(column: Column, numbers: list[Cell], marks: set[str]) -> bool:
    """Excel shows 40% and keeps 0.4."""
    try:
        values = [parse_cell(column, number, marks, set()) for number in numbers if number != ""]
    except ValueError:
        return False
    return any(values) and max(values) <= 1
