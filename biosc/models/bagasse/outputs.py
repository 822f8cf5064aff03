"""What a plan of the bagasse allocation holds: its tables, headline figures and charts."""

from biosc.i18n import N_
from biosc.models.common import results
from biosc.models.common.base import Chart, Kpi
from biosc.models.common.columns import SITE
from biosc.models.common.haulage.outputs import SEASON, TRIP_CHARTS, SeasonFlow, TripCount, TruckCount
from biosc.models.common.results import Cost
from biosc.study.rows import Row, SiteId, column

_ABOUT_PRICES = N_(
    "What a further tonne of surplus at each mill would save, with the same assignment. "
    "Below zero, it only costs haulage."
)


class Flow(SeasonFlow):
    tariff: float = column(N_("Tariff"), unit="USD/t")


class PlantSupply(
    Row, table="plants", label=N_("Plants"), help=N_("Each bio-power plant's bagasse for the off-season.")
):
    site: SiteId = column(SITE)
    own_t: float = column(N_("Own surplus"), unit="t")
    received_t: float = column(N_("Received"), unit="t")
    demand_t: float = column(N_("Demand"), unit="t")
    short_t: float = column(N_("Shortfall"), unit="t")
    days: float = column(N_("Off-season generation"), unit=N_("days"))
    technology: str | None = column(N_("Technology"))


class Energy(
    Row,
    table="energy",
    label=N_("Energy"),
    help=N_("By (B.11)–(B.14) in season, and from the bagasse burnt out of season."),
):
    site: SiteId = column(SITE)
    generated_mwh: float = column(N_("Generated in season"), unit="MWh")
    season_mwh: float = column(N_("To the grid in season"), unit="MWh")
    offseason_mwh: float = column(N_("To the grid out of season"), unit="MWh")
    grid_mwh: float = column(N_("To the grid"), unit="MWh")
    fuel_saved_t: float = column(N_("Fuel saved"), unit="t")


class Price(results.Price, help=_ABOUT_PRICES):
    period: int = column(SEASON)
    price: float = column(N_("A further tonne"), unit="USD/t", help=_ABOUT_PRICES)
    delivered: float | None = column(
        N_("Delivered cost"), unit="USD/t", help=N_("The mean tariff of the bagasse that each plant receives.")
    )


RESULTS = (Flow, TripCount, TruckCount, PlantSupply, Energy, Price, Cost)
KPIS = (
    Kpi(
        "total_usd",
        N_("Total cost"),
        "USD",
        N_("Haulage, the penalty on the shortfall, and any chosen technologies net of their power."),
        better="lower",
    ),
    Kpi("shipped_t", N_("Bagasse shipped"), "t"),
    Kpi("short_t", N_("Shortfall"), "t", N_("Of the plants' off-season demand."), better="lower"),
    Kpi("trucks", N_("Trucks"), "", N_("The fewest among plans of least cost."), better="lower"),
    Kpi("grid_gwh", N_("To the grid"), "GWh", N_("In and out of season."), 1, "higher"),
    Kpi("fuel_saved_t", N_("Fuel saved"), "t", N_("What the grid would burn for that power."), better="higher"),
)
CHARTS = (
    Chart.of(
        N_("Who supplies whom"),
        "bars",
        by=Flow.destination,
        value=Flow.tonnes,
        colour=Flow.origin,
        if_empty=N_("Nothing is shipped."),
    ),
    Chart.of(N_("Days of off-season generation"), "bars", by=PlantSupply.site, value=PlantSupply.days),
    *TRIP_CHARTS,
    Chart.of(N_("Power to the grid"), "bars", by=Energy.site, value=Energy.grid_mwh),
    Chart.of(N_("Cost breakdown"), "bars", by=Cost.item, value=Cost.usd),
    Chart.of(
        N_("Shortfall"),
        "bars",
        by=PlantSupply.site,
        value=PlantSupply.short_t,
        if_empty=N_("Every plant's demand is met."),
    ),
)
