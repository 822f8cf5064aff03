"""Tables with a row for each pair of sites."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from biosc.errors import Problem
from biosc.places.measure import straight_km
from biosc.study.names import listed_routes
from biosc.study.study import Study

Pair = tuple[str, str]
Pairs = Sequence[Pair]
ENDS = ["from", "to"]


def pair_frame(pairs: Pairs) -> pd.DataFrame:
    """Pairs of ids as the columns `from` and `to`."""
    return pd.DataFrame(list(pairs), columns=ENDS, dtype=str)


def pairs_of(rows: pd.DataFrame) -> list[Pair]:
    """Each row's (from, to)."""
    return list(zip(rows["from"].tolist(), rows["to"].tolist(), strict=True))


def is_among(rows: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    """Whether each row's pair is also one of the others'."""
    among = set(pairs_of(others))
    return np.array([pair in among for pair in pairs_of(rows)], bool)


def with_straight_km(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with the straight line between their sites in `straight_km`."""
    return rows.assign(straight_km=straight_km(study.positions(rows["from"]), study.positions(rows["to"])))


def pair_warning(study: Study, text: str, rows: pd.DataFrame, **values: object) -> Problem:
    """A warning about the rows' sites. The first few pairs stand for `{pairs}` in the text."""
    pairs = listed_routes(study, pairs_of(rows))
    sites = tuple(pd.unique(rows[ENDS].to_numpy().ravel()))
    return Problem(text.format(pairs=pairs, **values), "warning", sites=sites)
