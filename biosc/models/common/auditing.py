"""The bookkeeping that every audit shares."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from biosc.i18n import _
from biosc.models.common.finance import Discounting
from biosc.study.study import Study

# Well above the solver's tolerances, and far below anything that a planner would notice.
_ABSOLUTE = 1e-3
_RELATIVE = 1e-6
_CASH_SLACK_USD = 0.5

Totals = defaultdict[Any, float]


class Shortfall(str):
    """A violation that is none where shortfalls have a price. `amount` is in tonnes or MWh."""

    amount: float
    rule: str


class Audit:
    """Collects broken rules. The comparisons are written so that NaN fails them."""

    def __init__(self) -> None:
        self.violations: list[str] = []

    def require(self, is_met: bool, rule: str, where: Iterable[Any] = ()) -> None:
        if not is_met:
            place = ", ".join(map(str, where))
            self.violations.append(f"{rule} ({place})" if place else rule)

    def at_most(self, value: float, limit: float, rule: str, where: Iterable[Any] = ()) -> None:
        if not value <= limit + _tolerance(limit):
            self.require(
                False, _("{rule}: {value:.8g} is over {limit:.8g}").format(rule=rule, value=value, limit=limit), where
            )

    def at_least(self, value: float, promised: float, rule: str, where: Iterable[Any] = ()) -> None:
        """Only for the rules among a model's `PROMISES`: a breach is a `Shortfall`, which may have a price."""
        alone = Audit()
        alone.at_most(promised, value, rule, where)
        for text in alone.violations:
            shortfall = Shortfall(text)
            shortfall.amount, shortfall.rule = promised - value, rule
            self.violations.append(shortfall)

    def equal(self, value: float, expected: float, rule: str, where: Iterable[Any] = (), slack: float = 0) -> None:
        if not abs(value - expected) <= _tolerance(expected) + slack:
            text = _("{rule}: {value:.8g} should be {expected:.8g}")
            self.require(False, text.format(rule=rule, value=value, expected=expected), where)


def _tolerance(size: float) -> float:
    return _ABSOLUTE + _RELATIVE * abs(size)


def sums(amounts: Iterable[tuple[Any, float]]) -> Totals:
    """Add up (key, amount) pairs. Any other key reads as zero."""
    found: Totals = defaultdict(float)
    for key, amount in amounts:
        found[key] += amount
    return found


def audit_total(found: Audit, stated: pd.DataFrame, costs: Mapping[str, float], objective: float) -> None:
    """The costs table item by item, and the objective against their sum."""
    items = stated.groupby("item")["usd"].sum().to_dict()
    for item in sorted(items.keys() | costs.keys()):
        found.equal(items.get(item, 0), costs.get(item, 0), _("Cost"), [item])
    found.equal(objective, sum(costs.values()), _("Objective"))


def audit_cash(found: Audit, study: Study, stated: pd.DataFrame, cash: Totals, objective: float) -> None:
    """The cash table by year and item, and the objective against its present value."""
    items = defaultdict(float, stated.groupby(["period", "item"])["usd"].sum(skipna=False).to_dict())
    for key in sorted(items.keys() | cash.keys()):
        found.equal(items[key], cash[key], _("Cash"), key, slack=_CASH_SLACK_USD)
    rate = study.settings_as(Discounting).discount_rate
    npv = sum(usd / (1 + rate) ** (year - 1) for (year, _item), usd in cash.items())
    found.equal(objective, npv, _("Objective"), slack=_CASH_SLACK_USD)
