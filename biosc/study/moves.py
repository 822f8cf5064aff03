"""Marking the tariffs whose site has moved. They stay in use, as only the user knows the new price."""

from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from biosc.i18n import N_
from biosc.study.schema import Column

# About a metre: a spreadsheet may round the last digits of a position.
SAME_PLACE_DEGREES = 1e-5

MOVED = Column(
    "moved",
    N_("Site moved"),
    "flag",
    default=False,
    help=N_("biosc ticks it when a site of this tariff moves. Untick it once you have checked the tariff."),
)


def have_moved(before: np.ndarray, after: np.ndarray) -> np.ndarray:
    """For each (lat, lon). A position that is not known has not moved."""
    return np.asarray((np.abs(after - before) > SAME_PLACE_DEGREES).any(axis=1))


def noting_moves(tables: Mapping[str, pd.DataFrame], sites: Collection[str]) -> dict[str, pd.DataFrame]:
    """The tables that have a tariff or a leg's typed distance to or from these sites, with its `moved` ticked."""
    changed = {}
    for name, rows in tables.items():
        typed = "km" if name == "legs" else "usd_per_t"
        if rows.empty or not {"from", "to", typed, MOVED.name} <= set(rows.columns):
            continue
        outlives = rows[typed].notna() & (rows["from"].isin(sites) | rows["to"].isin(sites))
        if typed != "km" and "km" in rows.select_dtypes("number"):
            # One that is quoted for a distance lapses by itself.
            outlives &= rows["km"].isna()
        if outlives.any():
            changed[name] = rows.assign(**{MOVED.name: rows[MOVED.name].mask(outlives, True)})
    return changed
