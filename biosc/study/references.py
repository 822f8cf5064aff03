"""Finding the row that a cell refers to: by its id, or else by its name."""

import re
from collections import defaultdict
from dataclasses import replace
from functools import cache

import pandas as pd

from biosc.i18n import _, fold
from biosc.study.reading import suggestion
from biosc.study.study import Study

# Suggesting is slow, and a file of the wrong sites would need one for every row.
_MOST_SUGGESTIONS = 50
_BETWEEN_DIGITS = re.compile(r"(?<=\d)[\W_]+(?=\d)")


class IdFinder:
    """The ids of a table's rows, by any spelling. An id wins over a name."""

    def __init__(self, rows: pd.DataFrame) -> None:
        ids = rows["id"].tolist()
        names = rows["name"].tolist() if "name" in rows else ids
        self._ids = set(ids) - {""}
        self._spellings = [*ids, *names]
        self._by_id = _ids_by_spelling(ids, ids)
        self._by_name = _ids_by_spelling(ids, names)
        self._hints: dict[str, str] = {}

    def candidates(self, text: str) -> list[str]:
        """The ids that a text may mean, whatever its case and accents."""
        if text in self._ids:
            return [text]
        spelling = spelling_of(text)
        return self._by_id.get(spelling) or self._by_name.get(spelling, [])

    def id_of(self, text: str) -> str:
        """The one site that a text means. Raises `ValueError` if there is none, or several."""
        found = self.candidates(text)
        if len(found) == 1:
            return found[0]
        if found:
            raise ValueError(_("“{text}” names more than one site. Use the id.").format(text=text[:60]))
        if text not in self._hints and len(self._hints) < _MOST_SUGGESTIONS:
            self._hints[text] = suggestion(text, self._spellings)
        raise ValueError(_("“{text}” is no site's id or name.").format(text=text[:60]) + self._hints.get(text, ""))


def _ids_by_spelling(ids: list[str], texts: list[str]) -> dict[str, list[str]]:
    found = defaultdict(list)
    for id, text in zip(ids, texts, strict=True):
        if spelling := spelling_of(text):
            found[spelling].append(id)
    return dict(found)


def spelling_of(text: str) -> str:
    """What two spellings of one id or name share. Folding alone would make one id of 1-12, 11-2 and 112."""
    return "-".join(map(fold, _BETWEEN_DIGITS.split(text)))


def match_references(study: Study) -> Study:
    """The study with an id in each cell that gives one in another case, or a name, where only one row fits."""
    tables = dict(study.tables)
    finder_for = cache(lambda table: IdFinder(study.tables[table]))
    for table in study.schema.tables:
        for column in table.columns:
            frame = tables[table.name]
            if not column.refers or frame.empty:
                continue
            cells = frame[column.name]
            candidates = {text: finder_for(column.refers).candidates(text) for text in cells.unique()}
            ids = {text: found[0] for text, found in candidates.items() if len(found) == 1 and found[0] != text}
            if ids:
                tables[table.name] = frame.assign(**{column.name: cells.map(ids).astype(str).fillna(cells)})
    return replace(study, tables=tables)
