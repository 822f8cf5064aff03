"""Typing distances, and taking them back. Nothing else adds or removes a typed row."""

import pandas as pd

from biosc.distance.pairs import is_among
from biosc.distance.stored import stored
from biosc.study.roads import DISTANCES, TYPED
from biosc.study.study import Study


def with_typed(study: Study, typed: pd.DataFrame) -> Study:
    """Type distances (`from`, `to`, `km`), in place of any typed earlier for the same pairs."""
    rows = typed.assign(method=TYPED).to_dict("records")
    return without_typed(study, typed).with_rows(DISTANCES.name, rows)


def without_typed(study: Study, pairs: pd.DataFrame) -> Study:
    """Leave these pairs (`from`, `to`) to the roads."""
    table = stored(study)
    taken_back = table.is_typed & is_among(table.rows, pairs)
    return study.with_table(DISTANCES.name, table.rows[~taken_back])
