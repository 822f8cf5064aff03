"""Sheets that are taken whole into one table: distances, trucks, technologies and the like."""

from dataclasses import replace

from biosc.distance.typed import with_typed
from biosc.errors import InputError, Problem, errors_in
from biosc.i18n import _, fold
from biosc.importing.choices import UNUSED
from biosc.importing.matrix import distances_from, grid_of
from biosc.importing.report import Report
from biosc.importing.sheets import DISTANCES, Sheet
from biosc.study.draft import Draft, MarkedRow
from biosc.study.headings import column_headed
from biosc.study.marks import row_key
from biosc.study.references import IdFinder
from biosc.study.schema import Cells, Column, Table
from biosc.study.study import Study
from biosc.study.table_reading import with_tables_read
from biosc.study.validation import fault_in


def with_whole_table(study: Study, sheet: Sheet, report: Report) -> Study:
    """The study with the sheet's rows, each in place of any that has its key."""
    table = study.schema.table(sheet.table)
    try:
        if table.name == DISTANCES:
            typed, problems = distances_from(study, sheet.source)
            study, count = with_typed(study, typed), len(typed)
        else:
            read, problems = _read(study, table, sheet)
            rows = _without_unstated_flags(_sound_rows(read, table, problems), table, sheet)
            # Reading may have given the study a calendar.
            study = replace(study, settings=read.settings)
            study, count = _with_rows(study, table, rows), len(rows)
    except InputError as error:
        problems, count = error.problems, 0
    for problem in problems:
        found = report.left_out if problem.severity == "error" else report.notes
        found.append(replace(problem, table=sheet.title, column=_as_headed(table, sheet, problem.column)))
    if count:
        report.rows[_(table.label)] = report.rows.get(_(table.label), 0) + count
    return study


def _as_headed(table: Table, sheet: Sheet, name: str) -> str:
    """A column as the sheet heads it, or else as the dashboard does."""
    if name not in table.by_name:
        return name
    own = (one for one in sheet.source.cells if (found := column_headed(table, one)) and found[0].name == name)
    return next(own, table.by_name[name].heading)


def _read(study: Study, table: Table, sheet: Sheet) -> tuple[Study, list[Problem]]:
    meanings = sheet.choices.meanings
    cells = sheet.source.cells.drop(columns=[heading for heading, one in meanings.items() if one == UNUSED])
    cells = cells.rename(columns={heading: one.removeprefix(f"{table.name}.") for heading, one in meanings.items()})
    grid = grid_of(replace(sheet.source, cells=cells))
    return with_tables_read(study, {table.name: lambda _recognise: grid})


def _sound_rows(study: Study, table: Table, problems: list[Problem]) -> list[Cells]:
    """The table's rows that have no fault. The faults of the others are added to `problems`."""
    frame = study.tables[table.name]
    bad = {problem.row for problem in errors_in(problems)}
    finders = {column.refers: IdFinder(study.tables[column.refers]) for column in table.columns if column.refers}
    rows: dict[object, Cells] = {}
    for number, given in frame.to_dict("index").items():
        row = {name: value for name, value in given.items() if value != "" and value == value}
        for column in table.columns:
            if number not in bad and (fault := _settle(row, column, finders)):
                problems.append(Problem(fault, row=number, column=column.name))
                bad.add(number)
        if number not in bad and rows.setdefault(row_key(table, row) if table.key else number, row) is not row:
            problems.append(Problem(_("repeats an earlier row."), row=number))
    return list(rows.values())


def _without_unstated_flags(rows: list[Cells], table: Table, sheet: Sheet) -> list[Cells]:
    """A flag has no blank, so one that the sheet lacks reads as its default, which must not replace the study's."""
    headings = (sheet.choices.meanings.get(heading, heading) for heading in sheet.source.cells)
    stated = [table.by_spelling.get(fold(heading.removeprefix(f"{table.name}."))) for heading in headings]
    unstated = {column.name for column in table.columns if column.type == "flag" and column not in stated}
    return [{name: value for name, value in row.items() if name not in unstated} for row in rows]


def _settle(row: Cells, column: Column, finders: dict[str, IdFinder]) -> str:
    """Put an id in place of a name, and say what is wrong with the cell, if anything."""
    if column.name not in row:
        return _("needs a value.") if column.required else ""
    if not column.refers:
        return fault_in(column, row[column.name])
    ids = finders[column.refers].candidates(row[column.name])
    if len(ids) != 1:
        return _("“{text}” is not an id in {table}.").format(text=row[column.name][:60], table=column.refers)
    row[column.name] = ids[0]
    return ""


def _with_rows(study: Study, table: Table, rows: list[Cells]) -> Study:
    draft = Draft(study)
    present = draft.rows(table.name)

    def key_of(row: Cells) -> object:
        return row_key(table, row) if table.key else tuple(row.get(column.name) for column in table.columns)

    by_key = {key_of(row.values): row for row in present}
    for row in rows:
        if key_of(row) not in by_key:
            present.append(by_key.setdefault(key_of(row), MarkedRow({})))
        for column, value in row.items():
            by_key[key_of(row)].set(column, value)
    return draft.study()
