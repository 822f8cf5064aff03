"""What a plan of plantations and plants holds: its tables, headline figures and charts."""

from biosc.i18n import N_
from biosc.models.common import results
from biosc.models.common.base import Chart, Kpi
from biosc.models.common.cash import CASH_CHARTS, CASH_KPIS, Cash, CashFlow
from biosc.models.common.columns import MATERIAL, PLAN_YEAR, SITE, TECHNOLOGY
from biosc.models.common.results import Build, Flow
from biosc.models.plantation.tables import Energy, TechnologyId
from biosc.study.rows import MaterialId, Row, SiteId, column

STATES = IDLE, PLANTED, GROWING, CUT = N_("not in use"), N_("planted"), N_("growing"), N_("cut")
OWN_USE, SOLD, DUMPED, BOUGHT = N_("used on site"), N_("sold"), N_("dumped"), N_("bought")
_ABOUT_PRICES = N_("What a further wet tonne there is worth, in that year's money, with the same plants and plantings.")


class Planted(Row, table="plantings", label=N_("Plantings"), help=N_("Which stand is planted when.")):
    site: SiteId = column(SITE)
    regime: str = column(N_("Regime"), refers="regimes")
    period: int = column(PLAN_YEAR)
    area_ha: float = column(N_("Area"), unit="ha")


class Harvest(Row, table="harvests", label=N_("Harvests"), help=N_("Each cut.")):
    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    period: int = column(PLAN_YEAR)
    dry_t: float = column(N_("Dry"), unit="t")
    wet_t: float = column(N_("As hauled"), unit="t")


class State(results.State):
    state: str = column(N_("State"), choices=dict.fromkeys(STATES, ()))


class Intake(Row, table="origins", label=N_("Supply by origin"), help=N_("The biomass taken in each year.")):
    period: int = column(PLAN_YEAR)
    origin: str = column(N_("Origin"))
    tonnes: float = column(N_("Biomass"), unit="t")


class Feed(
    Row,
    table="feed",
    label=N_("Feed"),
    help=N_("What each plant takes in. Plants that differ only in size share it by their capacity."),
):
    site: SiteId = column(SITE)
    technology: TechnologyId = column(TECHNOLOGY)
    material: MaterialId = column(MATERIAL)
    period: int = column(PLAN_YEAR)
    tonnes: float = column(N_("Fed"), unit="t")


class EnergyUse(Row, help=N_("What is made is used on site, sold or dumped; what is bought is used on site.")):
    site: SiteId = column(SITE)
    period: int = column(PLAN_YEAR)
    use: str = column(N_("Use"))
    mwh: float = column(N_("Energy"), unit="MWh")


class HeatUse(EnergyUse, table="heat", label=N_("Heat")):
    pass


class PowerUse(EnergyUse, table="power", label=N_("Power")):
    pass


class Price(results.Price, help=_ABOUT_PRICES):
    price: float = column(N_("A further tonne"), unit="USD/t", help=_ABOUT_PRICES)


USES: dict[Energy, type[EnergyUse]] = {"heat": HeatUse, "power": PowerUse}
RESULTS = (Flow, Build, Planted, Harvest, State, Intake, Feed, HeatUse, PowerUse, Price, Cash, CashFlow)
KPIS = (
    *CASH_KPIS,
    Kpi(
        "usd_per_mwh",
        N_("Cost of energy"),
        "USD/MWh",
        N_("All costs less pellet sales, over the heat and power put to use; both discounted."),
        1,
        "lower",
    ),
    Kpi(
        "usd_per_t_grown",
        N_("Cost of growing"),
        N_("USD/dry t"),
        N_("Planting, upkeep and harvest, not discounted."),
        1,
        "lower",
    ),
    Kpi("by_products_used_percent", N_("By-products used"), "%", decimals=1),
)
CHARTS = (
    *CASH_CHARTS,
    Chart.of(
        N_("Planting and harvest calendar"),
        "calendar",
        by=State.period,
        value=State.site,
        colour=State.state,
        if_empty=N_("No stand is planted."),
    ),
    Chart.of(N_("Supply by origin"), "bars", by=Intake.period, value=Intake.tonnes, colour=Intake.origin),
    Chart.of(
        N_("Heat"), "bars", by=HeatUse.period, value=HeatUse.mwh, colour=HeatUse.use, if_empty=N_("No heat is made.")
    ),
    Chart.of(
        N_("Power"),
        "bars",
        by=PowerUse.period,
        value=PowerUse.mwh,
        colour=PowerUse.use,
        if_empty=N_("No power is made."),
    ),
)
