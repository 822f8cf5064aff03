"""Bring biosc/locale/es.po up to date with the texts of the code, the declarations and the examples."""

import ast
import re
from collections.abc import Iterator
from pathlib import Path

from babel.messages.catalog import Catalog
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


def _marked(path: Path) -> Iterator[Message]:
    """Babel's own extractor does not look inside f-strings."""
    calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        texts = [one.value for one in call.args if isinstance(one, ast.Constant) and isinstance(one.value, str)]
        if texts and getattr(call.func, "id", "") in ("_", "N_", "ngettext"):
            yield texts[0] if len(texts) == 1 else (texts[0], texts[1])


def _all() -> Iterator[Message]:
    for path in sources():
        yield from _marked(path)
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
        new, wanted = read(code), messages()
        known = {message.id: message.string for message in new if message.id}
        for id in known:
            del new[id]
        for id in wanted:
            new.add(id, known.get(id)).flags.clear()
        path = CATALOGUES / f"{code}.po"
        # Babel would fill the header with placeholders for people.
        header = path.read_bytes().partition(b"\n\n")[0]
        with path.open("wb") as file:
            file.write(header + b"\n\n")
            write_po(file, new, width=0, omit_header=True)
        print(f"{code}: {sum(not m.string or not all(m.string) for m in new if m.id)} texts to translate")
