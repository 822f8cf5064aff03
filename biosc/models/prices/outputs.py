"""What a plan of the price model holds: its tables, headline figures and charts."""

from biosc.i18n import N_
from biosc.models.common import results
from biosc.models.common.base import Chart, Kpi
from biosc.models.common.columns import MATERIAL, SITE, period_column
from biosc.models.common.results import Cost
from biosc.study.columns import FROM, TO
from biosc.study.rows import MaterialId, Row, SiteId, column
from biosc.study.schema import Column

_MONTH = period_column(N_("Month"))
_SOLD = Column("tonnes", N_("Sold"), unit="t")
_PRICE = Column("price", N_("Price"), unit="USD/t")
_ABOUT_PRICES = N_(
    "What each supplier gets. A lot that sells nothing has no price. Other outcomes, with other prices, "
    "may cost the buyers the same; biosc prefers the one with fewer tonne-kilometres."
)


class Flow(results.Flow):
    period: int = column(_MONTH)
    price: float = column(_PRICE)


class Price(results.Price, help=_ABOUT_PRICES):
    period: int = column(_MONTH)
    price: float = column(_PRICE, help=_ABOUT_PRICES)
    tonnes: float = column(_SOLD)
    set_by: SiteId = column(N_("Highest bidder"), refers="sites")


class MeanPrice(Row, table="mean_prices", label=N_("Mean prices"), help=N_("Over all months, weighted by tonnes.")):
    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    price: float = column(_PRICE)
    tonnes: float = column(_SOLD)


class AboveOffer(
    Row,
    table="above_offer",
    label=N_("Paid above the offer"),
    help=N_(
        "Where price and haulage come to more than the buyer offered: a higher bidder shares the lot, "
        "or the floor price holds."
    ),
):
    origin: SiteId = column(FROM)
    destination: SiteId = column(TO)
    material: MaterialId = column(MATERIAL)
    period: int = column(_MONTH)
    tonnes: float = column(_SOLD)
    offer: float = column(N_("Offer"), unit="USD/t")
    delivered: float = column(N_("Paid, delivered"), unit="USD/t")
    extra_usd: float = column(N_("Above the offer"), unit="USD")
    cause: str = column(N_("Cause"))


class SupplyUse(
    Row, table="supply_use", label=N_("Use of supply"), help=N_("What each supplier sells and is left with.")
):
    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    outcome: str = column(N_("Outcome"))
    tonnes: float = column(N_("Supply"), unit="t")


class Stock(Row, table="stock", label=N_("Stock"), help=N_("Each yard, month by month.")):
    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    period: int = column(_MONTH)
    used_t: float = column(N_("Used"), unit="t")
    discarded_t: float = column(N_("Discarded"), unit="t")
    stock_t: float = column(N_("Stock at the month's end"), unit="t")


class Operation(Row, table="operation", label=N_("Operation"), help=N_("Each plant, month by month.")):
    site: SiteId = column(SITE)
    period: int = column(_MONTH)
    heat_mwh: float = column(N_("Drying heat"), unit="MWh")
    power_mwh: float = column(N_("Power"), unit="MWh")
    unmet_t: float = column(N_("Unmet demand"), unit="t")
    unmet_mwh: float = column(N_("Unmet power"), unit="MWh")
    closing_short_t: float = column(N_("Short of closing stock"), unit="t")


RESULTS = (Flow, Price, MeanPrice, AboveOffer, SupplyUse, Stock, Operation, Cost)
KPIS = (
    Kpi("total_usd", N_("Total cost"), "USD", N_("Of all buyers together, penalties included."), better="lower"),
    Kpi("mean_price_usd_per_t", N_("Mean price"), "USD/t", N_("At the supplier, weighted by tonnes."), 2),
    Kpi("mean_haul_km", N_("Mean haul"), "km", N_("Weighted by tonnes."), 1, "lower"),
    Kpi("supply_used_percent", N_("Supply used"), "%", decimals=1),
    Kpi("unmet_t", N_("Unmet demand"), "t", N_("Of board and pellet plants."), better="lower"),
    Kpi("unmet_mwh", N_("Unmet power"), "MWh", N_("Short of the power plants' least use."), better="lower"),
)
CHARTS = (
    Chart.of(N_("Cost breakdown"), "bars", by=Cost.item, value=Cost.usd),
    Chart.of(
        N_("Stock over time"),
        "lines",
        by=Stock.period,
        value=Stock.stock_t,
        colour=Stock.site,
        if_empty=N_("No plant keeps any stock."),
    ),
    Chart.of(
        N_("Prices by supplier"),
        "grouped bars",
        by=MeanPrice.site,
        value=MeanPrice.price,
        colour=MeanPrice.material,
        if_empty=N_("Nothing is sold."),
    ),
    Chart.of(
        N_("Use of supply"),
        "bars",
        by=SupplyUse.site,
        value=SupplyUse.tonnes,
        colour=SupplyUse.outcome,
        if_empty=N_("There is no supply."),
    ),
    Chart.of(
        N_("Paid above the offer"),
        "bars",
        by=AboveOffer.destination,
        value=AboveOffer.extra_usd,
        colour=AboveOffer.cause,
        if_empty=N_("Nobody pays more than it offered."),
    ),
    Chart.of(
        N_("Unmet demand"),
        "bars",
        by=Operation.period,
        value=Operation.unmet_t,
        colour=Operation.site,
        if_empty=N_("All demand is met."),
    ),
    Chart.of(
        N_("Unmet power"),
        "bars",
        by=Operation.period,
        value=Operation.unmet_mwh,
        colour=Operation.site,
        if_empty=N_("Every power plant reaches its least use."),
    ),
)
