"""The bookkeeping that every audit shares."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from biosc.i18n import _

# Well above the solver's tolerances, and far below anything that a planner would notice.
_ABSOLUTE = 1e-3
_RELATIVE = 1e-6

Totals = defaultdict[Any, float]


class Audit:
    """Collects broken rules. The comparisons are written so that NaN fails them."""

    def __init__(self) -> None:
        self.violations: list[str] = []

    def require(self, holds: bool, rule: str, where: Iterable[Any] = ()) -> None:
        if not holds:
            place = ", ".join(map(str, where))
            self.violations.append(f"{rule} ({place})" if place else rule)

    def at_most(self, value: float, limit: float, rule: str, where: Iterable[Any] = ()) -> None:
        if not value <= limit + _tolerance(limit):
            self.require(
                False, _("{rule}: {value:.8g} is over {limit:.8g}").format(rule=rule, value=value, limit=limit), where
            )

    def equal(self, value: float, expected: float, rule: str, where: Iterable[Any] = ()) -> None:
        if not abs(value - expected) <= _tolerance(expected):
            text = _("{rule}: {value:.8g} should be {expected:.8g}")
            self.require(False, text.format(rule=rule, value=value, expected=expected), where)


def _tolerance(size: float) -> float:
    return _ABSOLUTE + _RELATIVE * abs(size)


def audit_total(found: Audit, stated: pd.DataFrame, costs: Mapping[str, float], objective: float) -> None:
    """The costs table item by item, and the objective against their sum."""
    items = stated.groupby("item")["usd"].sum().to_dict()
    for item in sorted(items.keys() | costs.keys()):
        found.equal(items.get(item, 0), costs.get(item, 0), _("Cost"), [item])
    found.equal(objective, sum(costs.values()), _("Objective"))


def totals(frame: pd.DataFrame, value: str, *by: str) -> Totals:
    """The sums of a column by others; zero for any other key."""
    return defaultdict(float, frame.groupby(list(by))[value].sum(skipna=False).to_dict())
