"""Where studies come from: the bundled examples, a blank start, or the user's files."""

from functools import cache
from pathlib import Path

from biosc.errors import InputError, Problem
from biosc.i18n import _
from biosc.models.emissions import usual_factors
from biosc.models.registry import MODELS, SCHEMAS
from biosc.paths import EXAMPLES
from biosc.study import storage
from biosc.study.manifest import MANIFEST
from biosc.study.marks import Mark, mark_rows
from biosc.study.reading import suggestion
from biosc.study.study import Study

FIRST_EXAMPLE = "entre-rios-prices"


def example_names() -> list[str]:
    names = sorted(path.parent.name for path in EXAMPLES.glob(f"*/{MANIFEST}"))
    return sorted(names, key=lambda name: name != FIRST_EXAMPLE)


def example_folder(name: str) -> Path:
    if name not in example_names():
        text = _("There is no example “{name}”. The examples are: {names}.")
        raise InputError(text.format(name=name, names=", ".join(example_names())))
    return EXAMPLES / name


@cache
def example(name: str) -> Study:
    return storage.load(example_folder(name), SCHEMAS)[0]


def blank(model: str) -> Study:
    if model not in MODELS:
        raise InputError(_("model must be one of: {models}.").format(models=", ".join(MODELS)))
    study = Study(SCHEMAS[model], _("Untitled study"))
    mark = Mark("assumed", _("A starting value for a new study."))
    for table, rows in MODELS[model].blank.items():
        study = study.with_rows(table, rows).with_rows("marks", mark_rows(study.schema.table(table), rows, mark))
    for table, rows in usual_factors(MODELS[model].activities).items():
        study = study.with_rows(table, rows)
    return study


def find(source: str | Path) -> tuple[Study, list[Problem]]:
    """A study by its path or else by an example's name, and the warnings from reading it."""
    if Path(source).exists():
        return storage.load(Path(source), SCHEMAS)
    if str(source) in example_names():
        return example(str(source)), []
    text = _("“{source}” is neither a file, a folder nor an example.").format(source=source)
    raise InputError(text + suggestion(str(source), example_names()))
