"""An import with nobody to ask, as the command line and Python make it."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from biosc.errors import InputError, Problem
from biosc.files.vector import read_with_edits
from biosc.i18n import _, fold, in_every_language, listed
from biosc.importing.choices import CONSTANTS, FACTORS, SITES, Choices, choices_from
from biosc.importing.kinds import kind_named
from biosc.importing.merge import Outcome, merge
from biosc.importing.report import Report
from biosc.importing.sheets import Sheet, importable_tables, read_sheet, sources_for, title_of
from biosc.importing.source import Source
from biosc.study.reading import suggestion
from biosc.study.study import Study

Columns = Mapping[str, str | Sequence[str]]
_MOST_ROWS_LISTED = 200


def import_sheets(
    study: Study, file: Path, sheet: str | None, kind: str | None, table: str | None, columns: Columns
) -> tuple[list[Sheet], Outcome]:
    """Raises `InputError` where the dashboard would ask a question, or where nothing can be imported."""
    sources = _chosen(sources_for(study, file.name, read_with_edits(file)), sheet)
    _require_headings(sources, columns)
    given = Choices(_table_named(study, table), _kind_named(study, kind), crs=_stated_crs(sources, columns))
    sheets = [read_sheet(study, source, choices_from(study, source, columns, given)) for source in sources]
    outcome = merge(study, sheets)
    report = outcome.report
    if report.questions:
        text = _("{question} Give it as a column: {factor}=NUMBER.")
        raise InputError(
            Problem(text.format(question=one.text, factor=one.factor), table=one.sheet) for one in report.questions
        )
    if report.is_empty:
        nothing = Problem(_("Nothing in {name} could be imported.").format(name=file.name))
        raise InputError([nothing, *(replace(one, severity="error") for one in remarks(sheets, report))])
    return sheets, outcome


def remarks(sheets: list[Sheet], report: Report) -> list[Problem]:
    """All that a user must be told, as warnings."""
    unused = []
    for sheet in sheets:
        if headings := [meaning.heading for meaning in sheet.meanings if not meaning.is_used]:
            text = _("these columns are not used: {columns}.").format(columns=listed(headings, 30))
            unused.append(Problem(text, "warning", sheet.title))
    left_out = [
        replace(problem, text=_("{why} Left out.").format(why=problem.text), severity="warning")
        for problem in report.left_out[:_MOST_ROWS_LISTED]
    ]
    if rest := report.left_out[_MOST_ROWS_LISTED:]:
        rows = listed([f"{problem.table} {problem.row}" for problem in rest], 20)
        left_out.append(Problem(_("More rows were left out: {rows}.").format(rows=rows), "warning"))
    return [*unused, *report.notes, *left_out]


def _chosen(sources: list[Source], sheet: str | None) -> list[Source]:
    if sheet is None:
        return sources
    titles = [title_of(source) for source in sources]
    exact = [source for source in sources if title_of(source) == sheet]
    if found := exact or [source for source in sources if fold(title_of(source)) == fold(sheet)]:
        return found[:1]
    text = _("The file has no sheet “{sheet}”. It has: {sheets}.")
    raise InputError(text.format(sheet=sheet, sheets=listed(titles, 20)))


def _require_headings(sources: list[Source], columns: Columns) -> None:
    headings = [heading for source in sources for heading in source.cells]
    known = set(map(fold, headings))
    for target, texts in columns.items():
        for text in [texts] if isinstance(texts, str) else texts:
            if target not in (*FACTORS, *CONSTANTS, "crs") and fold(text) not in known:
                message = _("The file has no column “{column}”.").format(column=text)
                raise InputError(message + suggestion(text, headings))


def _stated_crs(sources: list[Source], columns: Columns) -> str | None:
    """`crs` names a column, or else a system such as EPSG:32721."""
    given = columns.get("crs", "")
    text = given if isinstance(given, str) else given[-1]
    is_column = any(fold(text) == fold(heading) for source in sources for heading in source.cells)
    return None if is_column or not text else text


def _kind_named(study: Study, text: str | None) -> str:
    if text and not kind_named(study.model, text):
        kinds = ", ".join(kind.name for kind in study.schema.kinds)
        raise InputError(_("“{text}” is not one of: {choices}.").format(text=text, choices=kinds))
    return kind_named(study.model, text or "")


def _table_named(study: Study, text: str | None) -> str:
    if not text:
        return ""
    tables = [study.schema.table(SITES), *importable_tables(study)]
    for table in tables:
        if fold(text) in map(fold, (table.name, *in_every_language(table.label))):
            return table.name
    names = ", ".join(table.name for table in tables)
    raise InputError(_("“{text}” is not one of: {choices}.").format(text=text, choices=names))
