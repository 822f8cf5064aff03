"""A plan's flows, summed for each pair of sites."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from biosc.analysis.result import Analysis
from biosc.distance.pairs import pairs_of
from biosc.models.common.auditing import sums
from biosc.models.common.base import Pair
from biosc.planning.plan import Plan
from biosc.planning.tracks import Tracks, flow_tracks
from biosc.progress import Monitor

ENDS = ["from", "to"]
# A smaller change in a pair's tonnes is within what two equally good plans differ by.
_NOTABLE_SHARE = 0.02


def chosen_rows(rows: pd.DataFrame, period: int | None, material: str | None) -> pd.DataFrame:
    """The rows of a plan's table for one period and one material. None stands for all."""
    if period is not None:
        rows = rows[rows["period"] == period]
    if material is not None:
        rows = rows[rows["material"] == material]
    return rows


def pair_totals(flows: pd.DataFrame) -> pd.DataFrame:
    """For each pair, the largest first: tonnes, km, method, haulage a tonne and, if the flows have one, mean price."""
    pairs = flows.groupby(ENDS)
    totals = pairs.agg({"tonnes": "sum", "km": "first", "method": "first"})
    totals["haulage"] = pairs["cost"].sum() / totals["tonnes"]
    if "price" in flows:
        paid = flows.assign(paid=flows["price"] * flows["tonnes"]).groupby(ENDS)["paid"].sum()
        totals["price"] = paid / totals["tonnes"]
    return totals.sort_values("tonnes", ascending=False, kind="stable").reset_index()


def tonnes_at(flows: pd.DataFrame, end: str) -> pd.Series:
    """What each site ships (`from`) or receives (`to`), the largest first."""
    return _largest_first(_tonnes_by(flows[end].tolist(), flows), end)


def suppliers_of(flows: pd.DataFrame, buyer: str) -> pd.Series:
    """What each site ships to one buyer, the largest first."""
    pairs = pair_tonnes(flows)
    return _largest_first({start: tonnes for (start, end), tonnes in pairs.items() if end == buyer}, "from")


def pair_tonnes(flows: pd.DataFrame) -> dict[Pair, float]:
    """What each pair ships."""
    return _tonnes_by(pairs_of(flows), flows)


def peak_tonnes(flows: pd.DataFrame, columns: list[str]) -> float:
    """The most tonnes among the groups of flows that agree in these columns."""
    keys = zip(*(flows[name].tolist() for name in columns), strict=True)
    return max(_tonnes_by(keys, flows).values(), default=math.nan)


def _tonnes_by(keys: Iterable[Any], flows: pd.DataFrame) -> dict[Any, float]:
    """A map takes dozens of such sums after each drag, and pandas several times as long over each."""
    return dict(sums(zip(keys, flows["tonnes"].tolist(), strict=True)))


def _largest_first(tonnes: dict[str, float], name: str) -> pd.Series:
    # Rounded, so that the order of adding does not decide between equals.
    order = sorted(tonnes, key=lambda one: (-round(tonnes[one], 6), one))
    return pd.Series([tonnes[one] for one in order], pd.Index(order, dtype=object, name=name), float, "tonnes")


def changed_pairs(before: Plan, after: Plan, period: int | None, material: str | None) -> tuple[set[Pair], list[Pair]]:
    """The pairs whose tonnes are new or notably different, and those that ship no more."""
    old, new = (pair_tonnes(chosen_rows(plan.tables["flows"], period, material)) for plan in (before, after))
    changed = {pair for pair, tonnes in new.items() if abs(tonnes - old.get(pair, 0)) > _NOTABLE_SHARE * tonnes}
    return changed, sorted(old.keys() - new.keys())


def changed_tracks(compared: Analysis, monitor: Monitor) -> dict[int, tuple[dict[Pair, float], Tracks]]:
    """By sign: the tonnes lost, along the first plan's roads, and those gained, along the second's."""
    found, flows = {}, compared.tables["flows"]
    for sign, plan in zip((-1, 1), compared.plans, strict=True):
        tonnes = flows[sign * flows["change"] > 0].groupby(["from", "to"])["change"].sum().abs().to_dict()
        own = plan.tables.get("flows", pd.DataFrame(columns=[*ENDS, "tonnes"]))
        # A pair that is served in two modes is drawn in that of its largest flow.
        largest = own.sort_values("tonnes").drop_duplicates(ENDS, keep="last")
        changed = largest[np.array([pair in tonnes for pair in pairs_of(largest)], bool)]
        found[sign] = tonnes, flow_tracks(plan.study, changed.sort_values(ENDS), monitor)
    return found
