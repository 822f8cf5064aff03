"""Tables with a row for each pair of sites."""

import pandas as pd

from biosc.errors import Problem
from biosc.i18n import listed
from biosc.places.measure import straight_km
from biosc.study.study import Study

ENDS = ["from", "to"]


def with_straight_km(study: Study, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with the straight line between their sites in `straight_km`."""
    return rows.assign(straight_km=straight_km(study.positions(rows["from"]), study.positions(rows["to"])))


def pair_warning(text: str, rows: pd.DataFrame, **values: object) -> Problem:
    """A warning about the rows' sites. The first few pairs stand for `{pairs}` in the text."""
    pairs = listed((rows["from"] + " → " + rows["to"]).tolist(), 5)
    sites = tuple(pd.unique(rows[ENDS].to_numpy().ravel()))
    return Problem(text.format(pairs=pairs, **values), "warning", sites=sites)
