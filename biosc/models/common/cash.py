"""Yearly cash flow and what follows from it, for the models that maximise an NPV."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import accumulate

import numpy as np

from biosc.i18n import N_
from biosc.models.common.base import Chart, Kpi
from biosc.models.common.columns import PLAN_YEAR
from biosc.study.schema import Column, Row, Table

_CENT = 0.005
_INVESTMENT = "investment"
CASH = Table(
    "cash",
    N_("Cash"),
    N_("Income and, below zero, costs."),
    (PLAN_YEAR, Column("item", N_("Item"), "text"), Column("usd", N_("Cash"), unit="USD")),
)
CASH_FLOW = Table(
    "cash_flow",
    N_("Cash flow"),
    N_("Year by year. Year 1 is not discounted."),
    (
        PLAN_YEAR,
        Column("net_usd", N_("Net cash"), unit="USD"),
        Column("discounted_usd", N_("Discounted"), unit="USD"),
        Column("cumulative_usd", N_("Cumulative, discounted"), unit="USD"),
    ),
)
CASH_KPIS = (
    Kpi("npv_usd", N_("NPV"), "USD", N_("Net present value."), better="higher"),
    Kpi("irr_percent", N_("IRR"), "%", N_("Internal rate of return. Blank where there is no single one."), 1, "higher"),
    Kpi(
        "payback_year", N_("Payback year"), "", N_("From then on the discounted cash stays above zero."), better="lower"
    ),
)
CASH_CHARTS = (
    Chart(N_("Yearly cash flow"), "cash_flow", "bars", "period", "net_usd"),
    Chart(N_("Cumulative cash flow, discounted"), "cash_flow", "lines", "period", "cumulative_usd"),
    Chart(N_("Income and costs, all years"), "cash", "bars", "item", "usd"),
)


class Ledger:
    def __init__(self, discount: dict[int, float]) -> None:
        self._discount = discount
        self._usd: dict[tuple[int, str], float] = defaultdict(float)

    def add(self, year: int, item: str, usd: float) -> None:
        if usd:
            self._usd[year, item] += usd

    def _years(self) -> list[Row]:
        net = dict.fromkeys(self._discount, 0.0)
        for (year, _item), usd in self._usd.items():
            net[year] += usd
        discounted = [usd * self._discount[year] for year, usd in net.items()]
        columns = zip(net, net.values(), discounted, accumulate(discounted), strict=True)
        return [dict(zip(CASH_FLOW.by_name, values, strict=True)) for values in columns]

    def rows(self) -> dict[str, list[Row]]:
        items = [{"period": year, "item": item, "usd": usd} for (year, item), usd in sorted(self._usd.items())]
        return {"cash": items, "cash_flow": self._years()}

    def kpis(self, outlays: Mapping[int, float] | None = None) -> dict[str, float | None]:
        """Where the accounts spread the investment, `outlays` has it by the year in which it is made.

        The payback and the rate of return are measured on those: with it spread there is nothing to pay back.
        """
        years = (self if outlays is None else self._with_investment(outlays))._years()
        rate = internal_rate([year["net_usd"] for year in years])
        last_in_debt = max((year["period"] for year in years if year["cumulative_usd"] < -_CENT), default=0)
        return {
            "npv_usd": self._years()[-1]["cumulative_usd"],
            "irr_percent": None if rate is None else 100 * rate,
            "payback_year": last_in_debt + 1 if years[-1]["cumulative_usd"] > _CENT else None,
        }

    def _with_investment(self, outlays: Mapping[int, float]) -> "Ledger":
        ledger = Ledger(self._discount)
        for (year, item), usd in self._usd.items():
            if item != _INVESTMENT:
                ledger.add(year, item, usd)
        for year, usd in outlays.items():
            ledger.add(year, _INVESTMENT, -usd)
        return ledger


def internal_rate(net_usd: list[float]) -> float | None:
    """The one discount rate at which these yearly sums are worth nothing."""
    factors = [root.real for root in np.roots(np.round(net_usd[::-1], 2)) if abs(root.imag) < 1e-9 and root.real > 0]
    return float(1 / factors[0] - 1) if len(factors) == 1 else None
