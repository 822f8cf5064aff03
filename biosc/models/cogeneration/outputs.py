"""What a design for cogeneration holds: its tables, headline figures and charts."""

from biosc.i18n import N_
from biosc.models.cogeneration.tables import BIO_POWER, DEPOT, TRIBUTARY, DepotId, TechnologyId
from biosc.models.common import results
from biosc.models.common.base import Chart, Kpi
from biosc.models.common.columns import INVESTMENT, MATERIAL, SITE, TECHNOLOGY
from biosc.models.common.haulage.outputs import SEASON, TRIP_CHARTS, SeasonFlow, TripCount, TruckCount
from biosc.models.common.haulage.tables import TruckId
from biosc.models.common.results import Cost
from biosc.study.rows import MaterialId, Row, SiteId, column

ROLE_NAMES = {TRIBUTARY: N_("tributary"), BIO_POWER: N_("bio-power plant")}
_ABOUT_PRICES = N_("What a further tonne there would save, with the same plants, depots and assignment.")


class Build(results.Build):
    period: int = column(SEASON)


class Operation(Row, table="operation", label=N_("Mills"), help=N_("Each mill's technology, steam and power.")):
    site: SiteId = column(SITE)
    technology: TechnologyId = column(TECHNOLOGY)
    depot: DepotId | None = column(DEPOT)
    cane_t: float = column(N_("Cane milled"), unit="t")
    boiler_t: float = column(N_("Bagasse burnt in season"), unit="t")
    unused_t: float = column(N_("Bagasse unused"), unit="t")
    season_steam_t: float = column(N_("Steam in season"), unit="t")
    offseason_steam_t: float = column(N_("Steam out of season"), unit="t")
    season_mwh: float = column(N_("Generated in season"), unit="MWh")
    offseason_mwh: float = column(N_("Generated out of season"), unit="MWh")
    grid_mwh: float = column(N_("To the grid"), unit="MWh")


class Treated(Row, table="treated", label=N_("Depots"), help=N_("What each depot takes in, puts out and loses.")):
    site: SiteId = column(SITE)
    input: MaterialId = column(MATERIAL, label=N_("Input"))
    output: MaterialId = column(MATERIAL, label=N_("Output"))
    input_t: float = column(N_("Taken in"), unit="t")
    output_t: float = column(N_("Put out"), unit="t")
    lost_t: float = column(N_("Lost in storage"), unit="t")


class FuelUse(
    Row, table="fuel", label=N_("Off-season fuel"), help=N_("What each bio-power plant burns out of season.")
):
    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    burnt_t: float = column(N_("Burnt"), unit="t")
    left_t: float = column(N_("Left over"), unit="t")


class EnergyLink(
    Row,
    table="energy",
    label=N_("From field to grid"),
    help=N_("The heating value of the dry matter, followed to its end."),
):
    source: str = column(N_("From"))
    target: str = column(N_("To"))
    gwh: float = column(N_("Energy"), unit="GWh")


class Purchase(Row, table="purchases", label=N_("Trucks to buy"), help=N_("Beyond the fleet at hand.")):
    truck: TruckId = column(N_("Truck"), refers="fleet")
    count: int = column(N_("Trucks"))
    investment_usd: float = column(INVESTMENT)


class Price(results.Price, help=_ABOUT_PRICES):
    period: int = column(SEASON)
    price: float | None = column(N_("A further tonne"), unit="USD/t", help=_ABOUT_PRICES)


class State(results.State):
    period: int = column(SEASON)
    state: str = column(N_("State"), choices=dict.fromkeys(ROLE_NAMES.values(), ()))


RESULTS = (
    SeasonFlow,
    Build,
    Operation,
    Treated,
    FuelUse,
    EnergyLink,
    TripCount,
    TruckCount,
    Purchase,
    Price,
    State,
    Cost,
)
KPIS = (
    Kpi(
        "net_cost_usd",
        N_("Net yearly cost"),
        "USD",
        N_("All costs less the value of the power. Below zero, the chain pays."),
        better="lower",
    ),
    Kpi("investment_musd", N_("Investment"), N_("M USD"), N_("In plants, depots and trucks."), 1),
    Kpi("plants", N_("Bio-power plants"), ""),
    Kpi("grid_gwh", N_("To the grid"), "GWh", N_("In and out of season."), 1, "higher"),
    Kpi("fuel_saved_t", N_("Fuel saved"), "t", N_("What the grid would burn for that power."), better="higher"),
    Kpi("trucks_bought", N_("Trucks to buy"), "", better="lower"),
)
CHARTS = (
    Chart.of(
        N_("From field to grid"),
        "sankey",
        by=EnergyLink.source,
        value=EnergyLink.gwh,
        colour=EnergyLink.target,
        if_empty=N_("No cane is milled."),
    ),
    Chart.of(N_("Yearly costs"), "bars", by=Cost.item, value=Cost.usd),
    Chart.of(N_("Power to the grid"), "bars", by=Operation.site, value=Operation.grid_mwh, colour=Operation.technology),
    Chart.of(
        N_("Fuel made in depots"),
        "bars",
        by=Treated.site,
        value=Treated.output_t,
        colour=Treated.output,
        if_empty=N_("No depot is used."),
    ),
    Chart.of(
        N_("Fuel burnt out of season"),
        "bars",
        by=FuelUse.site,
        value=FuelUse.burnt_t,
        colour=FuelUse.material,
        if_empty=N_("Nothing is generated out of season."),
    ),
    *TRIP_CHARTS,
)
