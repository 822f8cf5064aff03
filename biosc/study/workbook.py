"""A study as one Excel workbook: a sheet a table, and one each for its title, settings, scenarios and other files."""

import base64
import binascii
import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import tomli_w

from biosc.errors import InputError, NotAStudyError, Problem, raise_errors
from biosc.files import disk
from biosc.files.cells import Cell, cell_text
from biosc.files.grid import grid_of_sheet
from biosc.files.sheet_reading import read_sheets
from biosc.files.sheet_writing import LONGEST_TEXT, Workbook
from biosc.files.sheets import Sheet
from biosc.i18n import _, fold
from biosc.study.manifest import manifest_of, parse_toml, study_from
from biosc.study.reading import parse_cell, suggestion
from biosc.study.schema import LARGEST, Cells, Column, Schema, Table
from biosc.study.storage import attached_files, completed
from biosc.study.study import Study
from biosc.study.table_reading import with_tables_read

RESULTS_PREFIX = "plan "
_STUDY, _SETTINGS, _SCENARIOS, _FILES = "study", "settings", "scenarios", "files"
_LONG_TEXT = re.compile(r"\[long text (\d+)\]")
_LAST_ROW = 1_048_575
_RESULTS_TAB = "#e69f00"


def to_workbook(study: Study, results: Mapping[str, pd.DataFrame] | None = None) -> bytes:
    """`results` follow the inputs, on sheets that reading passes over."""
    files, manifest = attached_files(study), manifest_of(study)

    def shorten(text: str) -> str:
        files[f"texts/{len(files)}.txt"] = text.encode()
        return f"[long text {len(files) - 1}]"

    book, roads = Workbook(shorten), manifest["roads"]
    about = [(key, manifest[key]) for key in ("format", "model", "title", "description")]
    about += [
        *(("roads.source", source) for source in roads["sources"]),
        ("roads.by", roads["by"]),
        ("roads.tracks", roads["tracks"]),
        *([("roads.crs", roads["crs"])] if "crs" in roads else []),
    ]
    book.add_sheet(_STUDY, ["key", "value"], about)
    declared = {setting.name: setting for setting in study.schema.settings}
    settings = [
        (name, value, _explained(declared[name]) if name in declared else "") for name, value in study.settings.items()
    ]
    book.add_sheet(_SETTINGS, ["setting", "value", _("Meaning")], settings)
    for table in study.schema.tables:
        frame = study.tables[table.name]
        _guide_entry(
            book, book.add_sheet(table.name, list(frame), frame.itertuples(index=False, name=None)), table, frame
        )
    for name, frame in (results or {}).items():
        book.add_sheet(RESULTS_PREFIX + name, list(frame), frame.itertuples(index=False, name=None), _RESULTS_TAB)
    if study.scenarios:
        lines = tomli_w.dumps({"scenarios": manifest["scenarios"]}).split("\n")
        book.add_sheet(
            _SCENARIOS, ["# " + _("The scenarios, as in study.toml: one line a row.")], ([line] for line in lines)
        )
    if files:
        packed = base64.b64encode(disk.zip_files(files)).decode()
        parts = ([packed[start : start + LONGEST_TEXT]] for start in range(0, len(packed), LONGEST_TEXT))
        book.add_sheet(
            _FILES,
            [_("Road files, kept states, the saved plan and long texts, packed. Leave this sheet as it is.")],
            parts,
        )
    return book.content()


def _explained(column: Column) -> str:
    blank = (
        _("Required.")
        if column.required
        else ""
        if column.default in (None, "")
        else _("Blank: {value}.").format(value=cell_text(column.default))
    )
    return " ".join(filter(None, [f"{column.heading}.", _(column.help), blank]))


def _guide_entry(book: Workbook, sheet: Any, table: Table, frame: pd.DataFrame) -> None:
    """A note on each heading, and Excel's own checks of what is typed below it."""
    for position, name in enumerate(frame):
        if not (column := table.by_name.get(name)):
            continue
        sheet.write_comment(0, position, _explained(column), {"x_scale": 2.2, "y_scale": 1.3})
        rule: Cells = {}
        if column.numeric:
            limits = {"criteria": "between", "minimum": column.minimum, "maximum": min(column.maximum, LARGEST)}
            rule = {"validate": "integer" if column.type == "integer" else "decimal", **limits}
        elif column.choices or column.type == "flag":
            rule = {"validate": "list", "source": list(column.choices) or ["yes", "no"]}
        else:
            # Excel would make a date of an id such as 1-2.
            widest = max([len(name), *map(len, frame[name].head(200))])
            sheet.set_column(position, position, min(max(widest + 2, 10), 50), book.text_format)
        if rule:
            sheet.data_validation(1, position, _LAST_ROW, position, rule)


def from_workbook(name: str, content: bytes, schemas: Mapping[str, Schema]) -> tuple[Study, list[Problem]]:
    """The study in a workbook, and the warnings from reading it."""
    sheets = _sheets_by_title(name, content)

    def rows_of(title: str) -> list[list[Cell]]:
        return sheets[title].rows if title in sheets else []

    files = _unpacked(name, rows_of(_FILES))
    if files:
        for sheet in sheets.values():
            sheet.rows[:] = [[_in_full(cell, files) for cell in row] for row in sheet.rows]
    scenarios = parse_toml("\n".join(cell_text(row[0]) for row in rows_of(_SCENARIOS) if row), _SCENARIOS)
    study = study_from(scenarios | _about(rows_of(_STUDY)), schemas, _STUDY)
    settings, problems = _settings(study.schema, rows_of(_SETTINGS))
    readers = {
        table: partial(grid_of_sheet, table, sheets[fold(table)]) for table in study.tables if rows_of(fold(table))
    }
    study, found = with_tables_read(replace(study, settings=study.settings | settings), readers)
    return completed(study, files, problems + found + _unused_sheets(study, sheets))


def _sheets_by_title(name: str, content: bytes) -> dict[str, Sheet]:
    """Every sheet, hidden or not, by its folded title."""
    sheets: dict[str, Sheet] = {}
    found = read_sheets(name, content, hidden=True)
    if all(fold(sheet.title) != _STUDY for sheet in found):
        text = _("{name} is not a study: it has no sheet “study”. Import it into one instead.")
        raise NotAStudyError(text.format(name=name))
    for sheet in found:
        raise_errors(sheet.faults)
        if alike := sheets.get(fold(sheet.title)):
            text = _("{name} has two sheets that pass for “{sheet}”. Rename one.")
            raise InputError(text.format(name=name, sheet=alike.title))
        sheets[fold(sheet.title)] = sheet
    return sheets


def _unused_sheets(study: Study, sheets: Mapping[str, Sheet]) -> list[Problem]:
    known = [_STUDY, _SETTINGS, _SCENARIOS, _FILES, *study.tables]
    problems = []
    for title, sheet in sheets.items():
        if sheet.rows and title not in map(fold, known) and not sheet.title.lower().startswith(RESULTS_PREFIX):
            text = _("{name} is not a table of this model, and is not used.").format(name=sheet.title)
            problems.append(Problem(text + suggestion(sheet.title, known), "warning"))
    return problems


def _unpacked(name: str, rows: list[list[Cell]]) -> dict[str, bytes]:
    if not (packed := "".join(cell_text(row[0]) for row in rows[1:] if row)):
        return {}
    try:
        return disk.unzip(name, base64.b64decode(packed, validate=True))
    except (binascii.Error, ValueError, InputError) as error:
        raise InputError(
            _("The sheet “files” of {name} was changed, and cannot be unpacked.").format(name=name)
        ) from error


def _in_full(cell: Cell, files: Mapping[str, bytes]) -> Cell:
    if isinstance(cell, str) and (stub := _LONG_TEXT.fullmatch(cell)):
        return files.get(f"texts/{stub[1]}.txt", cell.encode()).decode(errors="replace")
    return cell


def _pairs(sheet: str, rows: list[list[Cell]], heading: str) -> list[tuple[str, Cell]]:
    """The columns under this heading and under `value`, wherever they stand."""
    if not rows:
        return []
    grid = grid_of_sheet(sheet, Sheet(sheet, rows), lambda text: fold(text) in (heading, "value"))
    header = list(map(fold, grid.header))
    for name in (heading, "value"):
        if header.count(name) != 1:
            raise InputError([Problem(_("needs one column headed “{name}”.").format(name=name), table=sheet)])
    cells = zip(grid.column(header.index(heading)), grid.column(header.index("value")), strict=True)
    return [(cell_text(key).lower(), value) for key, value in cells if key != ""]


def _about(rows: list[list[Cell]]) -> Cells:
    about: Cells = {"roads": {"sources": []}}
    for key, cell in _pairs(_STUDY, rows, "key"):
        text = cell_text(cell)
        if key == "roads.source":
            about["roads"]["sources"] += [text] if text else []
        elif key == "roads.by":
            about["roads"]["by"] = text.lower() or "length"
        elif key == "roads.crs":
            about["roads"]["crs"] = text
        elif key == "roads.tracks":
            try:
                about["roads"]["tracks"] = bool(parse_cell(Column(key, key, "flag"), cell, set(), set()))
            except ValueError as error:
                raise InputError([Problem(str(error), table=_STUDY, column=key)]) from error
        else:
            about[key] = int(text) if key == "format" and text.isdecimal() else text.lower() if key == "model" else text
    return about


def _settings(schema: Schema, rows: list[list[Cell]]) -> tuple[Cells, list[Problem]]:
    declared, settings, problems = {setting.name: setting for setting in schema.settings}, {}, []
    for name, cell in _pairs(_SETTINGS, rows, "setting"):
        column = declared.get(name, Column(name, name, "text"))
        try:
            if name in settings:
                raise ValueError(_("is set twice."))
            if (value := parse_cell(column, cell, set(), set())) is not None:
                settings[name] = int(value) if isinstance(value, float) and value.is_integer() else value
        except ValueError as error:
            problems.append(Problem(str(error), table=_SETTINGS, column=name))
    return settings, problems
