"""Where studies come from: an example, a blank start, or the user's files."""

from pathlib import Path

from biosc.errors import InputError, Problem
from biosc.files.disk import read_bytes, write_bytes
from biosc.files.sheet_reading import WORKBOOK_SUFFIXES
from biosc.i18n import _
from biosc.models.common.emissions import usual_factors
from biosc.models.registry import MODELS, SCHEMAS
from biosc.planning.examples import example, example_names, reworded
from biosc.study import storage
from biosc.study.common import schema_for
from biosc.study.marks import SETTINGS, Address, mark_row, mark_rows
from biosc.study.placeholders import placeholder_mark
from biosc.study.reading import suggestion
from biosc.study.schema import Column, Schema
from biosc.study.study import Study
from biosc.study.workbook import from_workbook, to_workbook


def blank(model: str) -> Study:
    if model not in MODELS:
        raise InputError(_("model must be one of: {models}.").format(models=", ".join(MODELS)))
    study = Study(SCHEMAS[model], _("Untitled study"))
    mark = placeholder_mark()
    for table, rows in MODELS[model].blank.items():
        study = study.with_rows(table, rows).with_rows("marks", mark_rows(study.schema.table(table), rows, mark))
    for table, rows in usual_factors(MODELS[model].activities).items():
        study = study.with_rows(table, rows)
    guessed = [mark_row(Address(SETTINGS, "", one.name), one.default, mark) for one in _guessed_settings(study.schema)]
    return reworded(study.with_rows("marks", guessed), _)


def _guessed_settings(schema: Schema) -> list[Column]:
    """The model's own figures, such as a discount rate. Those of the search and the roads are biosc's to choose."""
    common = {setting.name for setting in schema_for(schema.model, (), (), ()).settings} | {schema.periods}
    return [
        setting for setting in schema.settings if setting.numeric and setting.default and setting.name not in common
    ]


def example_or_blank(name: str) -> Study:
    if name in MODELS:
        return blank(name)
    if name in example_names():
        return example(name)
    text = _("“{name}” is neither a model ({models}) nor an example ({examples}).")
    raise InputError(text.format(name=name, models=", ".join(MODELS), examples=", ".join(example_names())))


def find(source: str | Path) -> tuple[Study, list[Problem]]:
    """A study by its path or else by an example's name, and the warnings from reading it."""
    if Path(source).exists():
        path = Path(source)
        return (
            storage.load(path, SCHEMAS)
            if path.is_dir() or not is_workbook(path.name)
            else from_file(path.name, read_bytes(path))
        )
    if str(source) in example_names():
        return example(str(source)), []
    text = _("“{source}” is neither a file, a folder nor an example.").format(source=source)
    raise InputError(text + suggestion(str(source), example_names()))


def is_workbook(name: str) -> bool:
    return name.lower().endswith(WORKBOOK_SUFFIXES)


def from_file(name: str, content: bytes) -> tuple[Study, list[Problem]]:
    return (from_workbook if is_workbook(name) else storage.from_zip)(name, content, SCHEMAS)


def save(study: Study, path: Path) -> None:
    if path.suffix.lower() == ".xlsx":
        write_bytes(path, to_workbook(study))
    else:
        storage.save(study, path)
