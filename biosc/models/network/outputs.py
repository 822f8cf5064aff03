"""What a plan of the network model holds: its tables, headline figures and charts."""

from biosc.i18n import N_
from biosc.models.common import results
from biosc.models.common.base import Chart, Kpi
from biosc.models.common.cash import CASH_CHARTS, CASH_KPIS, Cash, CashFlow
from biosc.models.common.columns import INVESTMENT, MATERIAL, PLAN_YEAR, SITE, TECHNOLOGY
from biosc.models.network.tables.haulage import TRUCK, TruckId
from biosc.models.network.tables.plants import TechnologyId
from biosc.study.columns import FROM, TO
from biosc.study.legs import MODE, Mode
from biosc.study.rows import MaterialId, Row, SiteId, column
from biosc.study.schema import Column

_LABEL = Column("label", N_("What and where"), "text")
_ABOUT_PRICES = N_(
    "What it costs to get one more tonne there, before tax and with the same number of plants. "
    "Blank: no more can be had."
)


class Flow(results.Flow):
    truck: TruckId = column(TRUCK)
    from_depot: bool = column(N_("From its depot"), default=False)
    to_depot: bool = column(N_("To its depot"), default=False)
    mode: Mode = column(MODE)
    transfer_usd: float = column(N_("Transfers"), unit="USD", default=0, help=N_("At both terminals of a leg."))


class Build(results.Build):
    sunk: bool = column(N_("Sunk"), default=False)


class PlantsAdded(
    Row, table="plants_by_year", label=N_("Plants by year"), help=N_("The plants and depots that are added each year.")
):
    label: str = column(_LABEL)
    period: int = column(PLAN_YEAR)
    count: int = column(N_("Plants"))


class Production(
    Row, table="production", label=N_("Production"), help=N_("Each plant's main product, and each depot's intake.")
):
    site: SiteId = column(SITE)
    technology: TechnologyId = column(TECHNOLOGY)
    period: int = column(PLAN_YEAR)
    capacity_t: float = column(N_("Capacity"), unit="t")
    output_t: float = column(N_("Production"), unit="t")


class CapacityUse(Row, table="capacity_use", label=N_("Capacity against output"), help=N_("Over all plants.")):
    technology: TechnologyId = column(TECHNOLOGY)
    period: int = column(PLAN_YEAR)
    use: str = column(N_("Use"))
    tonnes: float = column(N_("Capacity"), unit="t")


class _AtPlace(Row):
    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    period: int = column(PLAN_YEAR)


class Sale(_AtPlace, table="demand_met", label=N_("Demand met"), help=N_("Sales against demand.")):
    demand_t: float = column(N_("Demand"), unit="t")
    least_t: float = column(N_("Least to meet"), unit="t")
    sold_t: float = column(N_("Sold"), unit="t")
    percent: float = column(N_("Met"), unit="%")
    label: str = column(_LABEL)


class Purchase(_AtPlace, table="purchases", label=N_("Crops bought"), help=N_("By site and year.")):
    tonnes: float = column(N_("Bought"), unit="t")


class Waste(_AtPlace, table="waste", label=N_("Waste"), help=N_("What is dumped.")):
    tonnes: float = column(N_("Dumped"), unit="t")


class Stock(Row, table="stock", label=N_("Stock"), help=N_("What is carried into the next year.")):
    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    technology: TechnologyId = column(TECHNOLOGY)
    period: int = column(PLAN_YEAR)
    tonnes: float = column(N_("Stock"), unit="t")


class Price(results.Price, help=_ABOUT_PRICES):
    price: float | None = column(N_("Marginal delivered cost"), unit="USD/t", help=_ABOUT_PRICES)
    worth: float | None = column(
        N_("A further tonne"),
        unit="USD/t",
        help=N_("What a spare tonne there would fetch or save, on the same terms. Blank: nothing could take it."),
    )


class Fleet(Row, table="fleet", label=N_("Own trucks"), help=N_("The trucks that are owned, year by year.")):
    truck: TruckId = column(TRUCK)
    period: int = column(PLAN_YEAR)
    count: int = column(N_("Bought"))
    owned: int = column(N_("Trucks"))
    hours: float = column(N_("Hours worked"), unit="h")
    investment_usd: float = column(INVESTMENT)


class LaneFee(
    Row, table="lane_fees", label=N_("Fixed costs of lanes"), help=N_("The lanes that are paid for, year by year.")
):
    origin: SiteId = column(FROM)
    destination: SiteId = column(TO)
    material: MaterialId | None = column(MATERIAL)
    period: int = column(PLAN_YEAR)
    usd: float = column(N_("Cost"), unit="USD")


class Cost(results.Cost, help=N_("Over all years, discounted. Sales and salvage are not deducted.")):
    """In a least-cost study they add up to the objective."""


class Screened(Row, table="screening", label=N_("Screening"), help=N_("Each route in each harvest.")):
    case: str = column(N_("Harvest"), refers="harvests")
    technology: TechnologyId = column(N_("Route"), refers="technologies")
    chosen: bool = column(N_("Chosen"))
    tonnes: float = column(N_("Production"), unit=N_("t/year"))
    short_usd_per_t: float | None = column(
        N_("Short of paying"),
        unit="USD/t",
        help=N_("By how much its cost would have to fall. Blank: it pays, or cannot be made at any cost."),
    )
    in_network: bool = column(N_("In the network"))


RESULTS = (
    *(Flow, Build, PlantsAdded, Production, CapacityUse),
    *(Sale, Purchase, Waste, Stock, Price, Fleet, LaneFee, Cost, Screened, Cash, CashFlow),
)

_KPIS = (
    Kpi("investment_musd", N_("Investment"), N_("M USD"), N_("In plants, depots, warehouses and trucks."), 1),
    Kpi("plants", N_("Plants"), "", N_("Standing at the end, with depots and existing ones.")),
    Kpi(
        "demand_met_percent", N_("Demand met"), "%", N_("Of the products that have a least share to meet."), 1, "higher"
    ),
    Kpi("capacity_used_percent", N_("Capacity used"), "%", N_("The mean over plants and years."), 1),
    Kpi("mean_haul_km", N_("Mean haul"), "km", N_("Weighted by tonnes."), better="lower"),
)
NPV_KPIS = (CASH_KPIS[0], *_KPIS)
COST_KPIS = (Kpi("total_usd", N_("Total cost"), "USD", N_("Over all years, discounted."), better="lower"), *_KPIS)

_CHARTS = (
    Chart.of(
        N_("Capacity against output, all years"),
        "bars",
        by=CapacityUse.technology,
        value=CapacityUse.tonnes,
        colour=CapacityUse.use,
        if_empty=N_("No plant is built."),
    ),
    Chart.of(N_("Plants by year"), "matrix", by=PlantsAdded.period, value=PlantsAdded.count, colour=PlantsAdded.label),
    Chart.of(
        N_("Demand met (%)"),
        "matrix",
        by=Sale.period,
        value=Sale.percent,
        colour=Sale.label,
        if_empty=N_("Nothing is sold."),
    ),
)
NPV_CHARTS = (*CASH_CHARTS, *_CHARTS)
COST_CHARTS = (Chart.of(N_("Cost breakdown"), "bars", by=Cost.item, value=Cost.usd), *_CHARTS)
