"""Bring biosc/locale/es.po up to date with the texts of the code, the declarations and the examples."""

import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.extract import DEFAULT_KEYWORDS, extract_from_file
from babel.messages.pofile import read_po, write_po

from biosc.i18n import CATALOGUES, LANGUAGES
from biosc.models.registry import MODELS
from biosc.planning.examples import example, example_names, guide, reworded
from biosc.study.study import Study

ROOT = Path(__file__).parents[1]
Message = str | tuple[str, str]


def sources() -> list[Path]:
    return [ROOT / "app.py", *sorted(ROOT.glob("pages/*.py")), *sorted(ROOT.glob("biosc/**/*.py"))]


def _texts_of(study: Study) -> list[str]:
    found: list[str] = []
    reworded(study, lambda text: found.append(text) or text)
    return found


def _all() -> Iterator[Message]:
    for path in sources():
        yield from (message for _line, message, *_more in extract_from_file("python", path, DEFAULT_KEYWORDS))
    for model in MODELS.values():
        columns = [*model.schema.settings, *(column for table in model.schema.tables for column in table.columns)]
        yield from (label for column in columns for label in column.choice_labels.values())
        yield from (row["name"] for rows in model.blank.values() for row in rows if "name" in row)
    for name in example_names():
        yield from (guide(name).question, *guide(name).things_to_try, *_texts_of(example(name)))


def messages() -> list[Message]:
    return [message for message in dict.fromkeys(_all()) if re.search(r"[^\W\d]", "".join(message))]


def read(code: str) -> Catalog:
    with (CATALOGUES / f"{code}.po").open("rb") as file:
        return read_po(file, code)


if __name__ == "__main__":
    for code in LANGUAGES.keys() - {"en"}:
        old = read(code)
        new = Catalog(code, project="biosc", header_comment=old.header_comment, fuzzy=False)
        for id in messages():
            new.add(id, old[id].string if id in old else None).flags.clear()
        new.mime_headers = old.mime_headers
        with (CATALOGUES / f"{code}.po").open("wb") as file:
            write_po(file, new, width=0)
        print(f"{code}: {sum(not m.string or not all(m.string) for m in new if m.id)} texts to translate")
