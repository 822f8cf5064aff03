"""The bundled examples, in the reader's language, each with its guide for a first visit."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from biosc.errors import InputError
from biosc.i18n import LANGUAGES, USUAL_CURRENCY, _, current_language, in_currency, in_this_language
from biosc.models.registry import SCHEMAS
from biosc.paths import EXAMPLES
from biosc.study import storage
from biosc.study.study import Study

FIRST_EXAMPLE = "entre-rios-prices"
_PLAIN_TEXTS = {"name", "note"}


@dataclass(frozen=True)
class Guide:
    question: str
    things_to_try: list[str]
    picture: Path


@cache
def _guides() -> dict[str, Guide]:
    entries = tomllib.loads((EXAMPLES / "guides.toml").read_text("utf-8"))
    return {name: Guide(entry["question"], entry["try"], EXAMPLES / f"{name}.png") for name, entry in entries.items()}


def example_names() -> list[str]:
    return list(_guides())


def example_folder(name: str) -> Path:
    if name not in _guides():
        text = _("There is no example “{name}”. The examples are: {names}.")
        raise InputError(text.format(name=name, names=", ".join(_guides())))
    return EXAMPLES / name


def example(name: str) -> Study:
    return _example(name, current_language())


@cache
def _example(name: str, language: str) -> Study:
    if language == "en":
        return storage.load(example_folder(name), SCHEMAS)[0]
    with in_currency(USUAL_CURRENCY):
        return reworded(_example(name, "en"), _)


def reworded(study: Study, reword: Callable[[str], str]) -> Study:
    """The study with its titles, names and notes put through a function. Ids stay as they are."""
    tables = {
        name: frame.assign(**{column: frame[column].map(reword).astype(str) for column in _PLAIN_TEXTS & set(frame)})
        for name, frame in study.tables.items()
    }
    scenarios = {name: replace(one, description=reword(one.description)) for name, one in study.scenarios.items()}
    return replace(
        study, title=reword(study.title), description=reword(study.description), tables=tables, scenarios=scenarios
    )


def guide(name: str) -> Guide:
    found = _guides()[name]
    with in_currency(USUAL_CURRENCY):
        return Guide(_(found.question), list(map(_, found.things_to_try)), found.picture)


def example_of(study: Study) -> str | None:
    """The example whose title the study still has, in any language."""
    for name in _guides():
        title = _example(name, "en").title
        if any(study.title == in_this_language(_, code)(title) for code in LANGUAGES):
            return name
    return None
