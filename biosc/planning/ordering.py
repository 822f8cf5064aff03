"""One order for a study's rows, so that no plan depends on the order in which they were typed."""

import re
from dataclasses import replace
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from biosc.study.study import Study

_ORDERED: WeakKeyDictionary[Study, Study] = WeakKeyDictionary()


@lru_cache(maxsize=50_000)
def natural(text: str) -> tuple[str, str]:
    """A sort key under which W2 comes before W10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), text), text


def sorted_by(frame: pd.DataFrame, columns: tuple[str, ...]) -> pd.DataFrame:
    """The rows keep their numbers."""
    if not columns or len(frame) < 2:
        return frame
    return frame.iloc[np.lexsort([_ranks(frame[name]) for name in reversed(columns)])]


def in_key_order(study: Study) -> Study:
    """The study with each table sorted by its key. Checks and solve get the same one, and share what is read of it."""
    if study not in _ORDERED:
        tables = {table.name: sorted_by(study.tables[table.name], table.key) for table in study.schema.tables}
        _ORDERED[study] = replace(study, tables=tables)
    return _ORDERED[study]


def _ranks(cells: pd.Series) -> np.ndarray:
    if pd.api.types.is_numeric_dtype(cells):
        return np.asarray(cells.fillna(-1))
    rank = {text: position for position, text in enumerate(sorted(cells.unique(), key=natural))}
    return np.array([rank[text] for text in cells.tolist()])
