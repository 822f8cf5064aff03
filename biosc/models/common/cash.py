"""Yearly cash flow and what follows from it, for the models that maximise an NPV."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from biosc.i18n import N_
from biosc.models.common.base import Chart, Kpi
from biosc.models.common.columns import PLAN_YEAR
from biosc.study.rows import Row, column

_CENT = 0.005
_INVESTMENT = "investment"


class Cash(Row, table="cash", label=N_("Cash"), help=N_("Income and, below zero, costs.")):
    period: int = column(PLAN_YEAR)
    item: str = column(N_("Item"))
    usd: float = column(N_("Cash"), unit="USD")


class CashFlow(Row, table="cash_flow", label=N_("Cash flow"), help=N_("Year by year. Year 1 is not discounted.")):
    period: int = column(PLAN_YEAR)
    net_usd: float = column(N_("Net cash"), unit="USD")
    discounted_usd: float = column(N_("Discounted"), unit="USD")
    cumulative_usd: float = column(N_("Cumulative, discounted"), unit="USD")


CASH_KPIS = (
    Kpi(
        "npv_usd",
        N_("Net present value"),
        "USD",
        N_("NPV: the cash of all years, discounted to the first."),
        better="higher",
    ),
    Kpi(
        "irr_percent",
        N_("Rate of return"),
        "%",
        N_("The internal one, IRR. Blank where there is no single one."),
        1,
        "higher",
    ),
    Kpi(
        "payback_year",
        N_("Payback year"),
        "",
        N_("From then on the discounted cash stays above zero."),
        better="lower",
        is_period=True,
    ),
)
CASH_CHARTS = (
    Chart.of(N_("Yearly cash flow"), "bars", by=CashFlow.period, value=CashFlow.net_usd),
    Chart.of(N_("Cumulative cash flow, discounted"), "lines", by=CashFlow.period, value=CashFlow.cumulative_usd),
    Chart.of(N_("Income and costs, all years"), "bars", by=Cash.item, value=Cash.usd),
)


class Ledger:
    """A plan's income and costs, by year and item. `discount` has what a dollar of each year is worth in year 1."""

    def __init__(self, discount: dict[int, float]) -> None:
        self._discount = discount
        self._usd: dict[tuple[int, str], float] = defaultdict(float)

    def add(self, year: int, item: str, usd: float) -> None:
        """Enter an income, or a cost as a sum below zero."""
        if usd:
            self._usd[year, item] += usd

    def items(self) -> list[Cash]:
        """The rows of the plan's table of cash."""
        return [Cash(period=year, item=item, usd=usd) for (year, item), usd in sorted(self._usd.items())]

    def years(self) -> list[CashFlow]:
        """The rows of the plan's cash flow."""
        net_usd = dict.fromkeys(self._discount, 0.0)
        for (year, _item), usd in self._usd.items():
            net_usd[year] += usd
        years, cumulative = [], 0.0
        for year, usd in net_usd.items():
            discounted = usd * self._discount[year]
            cumulative += discounted
            years.append(CashFlow(period=year, net_usd=usd, discounted_usd=discounted, cumulative_usd=cumulative))
        return years

    def kpis(self, outlays: Mapping[int, float] | None = None) -> dict[str, float | None]:
        """Where the accounts spread the investment, `outlays` has it by the year in which it is made.

        The payback and the rate of return are measured on those: with it spread there is nothing to pay back.
        """
        years = (self if outlays is None else self._with_investment(outlays)).years()
        rate = internal_rate([year.net_usd for year in years])
        last_in_debt = max((year.period for year in years if year.cumulative_usd < -_CENT), default=0)
        return {
            "npv_usd": self.years()[-1].cumulative_usd,
            "irr_percent": None if rate is None else 100 * rate,
            "payback_year": last_in_debt + 1 if years[-1].cumulative_usd > _CENT else None,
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
