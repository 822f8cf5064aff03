"""The inputs of the plantation model."""

from typing import Literal

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.columns import (
    DRY_LHV,
    DRYING_HEAT,
    INVESTMENT,
    MATERIAL,
    MOISTURE,
    SITE,
    TECHNOLOGY,
    YEAR,
    years_setting,
)
from biosc.models.common.design import Adoption, Commitment
from biosc.models.common.finance import Discounting
from biosc.models.common.shortfall_price import ShortfallTerms
from biosc.study.columns import ID, NAME
from biosc.study.common import schema_for
from biosc.study.marks import Mark
from biosc.study.rows import MaterialId, Row, Settings, SiteId, column, key
from biosc.study.schema import FRACTION, Column, Kind

Energy = Literal["heat", "power"]
Product = Literal["heat", "power", "pellets"]
TechnologyId = str

HOURS_A_YEAR = 24 * 365
ENERGIES: tuple[Energy, ...] = ("heat", "power")
SAWMILL, STAND, MARKET, PLANT_SITE = "sawmill", "stand", "market", "plant_site"
KINDS = (
    Kind(SAWMILL, N_("Sawmill"), "W", "circle", ("aserradero",)),
    Kind(STAND, N_("Stand"), "R", "triangle", ("rodal", "forest stand"), is_land=True),
    Kind(MARKET, N_("Pellet market"), "M", "diamond", ("mercado",)),
    Kind(PLANT_SITE, N_("Candidate site"), "P", "square", ("industrial_park", "parque industrial")),
)
_REGIME = Column("regime", N_("Regime"), "text", refers="regimes")
_SHARE = Column("", "", unit=FRACTION, maximum=1)

_PELLETS_FOR_GAS = Mark("derived", N_("4.44 MWh a tonne in place of gas at 198 kg/MWh (PyPSA technology data)."))
ACTIVITIES = (
    emissions.HAULAGE,
    emissions.Activity("harvest", N_("harvest"), emissions.PROCESSING, N_("dry t"), *emissions.DIESEL_MACHINES),
    emissions.Activity("heat_bought", N_("heat bought"), emissions.PROCESSING, "MWh", *emissions.GAS_HEAT),
    emissions.Activity("power_bought", N_("power bought"), emissions.PROCESSING, "MWh", *emissions.ARGENTINE_GRID),
    emissions.Activity("heat_sold", N_("heat sold"), emissions.DISPLACED, "MWh", *emissions.GAS_HEAT),
    emissions.grid_power(emissions.ARGENTINE_GRID),
    emissions.Activity("pellets_sold", N_("pellets sold"), emissions.DISPLACED, "t", 879, _PELLETS_FOR_GAS),
)


class Material(
    Row,
    table="materials",
    label=N_("Materials"),
    help=N_("By-products, the stands' chips, and the pellets that are sold."),
):
    id: MaterialId = key(ID)
    name: str | None = column(NAME)
    type: Literal["biomass", "pellets"] = column(
        N_("Type"), default="biomass", choices={"biomass": ("biomasa",)}, help=N_("Exactly one is the pellets.")
    )
    moisture_wet: float = column(MOISTURE)
    dry_lhv_gj_per_t: float = column(DRY_LHV)
    haul_usd_per_t_km: float = column(
        N_("Haulage"),
        unit="USD/t·km",
        help=N_("For each wet tonne and km of road, one way. The example has 0.10–0.15."),
    )


class Supply(Row, table="supply", label=N_("By-products"), help=N_("What each sawmill can sell in a year.")):
    site: SiteId = key(SITE, kinds=(SAWMILL,))
    material: MaterialId = key(MATERIAL)
    year: int = key(YEAR)
    tonnes: float = column(
        N_("Available"), unit=N_("t/year"), aliases=("toneladas",), help=N_("As shipped, with its water.")
    )
    usd_per_t: float = column(N_("Price"), unit="USD/t", help=N_("At the sawmill."), aliases=("precio",))


class Stand(
    Row, table="stands", label=N_("Stands"), help=N_("Optional limits on each stand. Its area is in the sites table.")
):
    site: SiteId = key(SITE, kinds=(STAND,))
    regime: str | None = column(_REGIME, help=N_("Blank: all regimes compete."))
    yield_factor: float = column(
        N_("Site quality"), unit="×", default=1, maximum=10, help=N_("Multiplies the regime's yield.")
    )
    must_plant: bool = column(
        N_("Must be planted"), default=False, help=N_("Even if it does not pay. The model still chooses the year.")
    )


class Regime(
    Row,
    table="regimes",
    label=N_("Regimes"),
    help=N_("Ways to manage a stand. It is planted at most once, and that fixes its harvests."),
):
    id: str = key(ID)
    name: str | None = column(NAME)
    material: MaterialId = column(MATERIAL, help=N_("What a cut yields."))
    rotation_years: int = column(
        N_("Years between cuts"),
        minimum=1,
        maximum=100,
        help=N_("Also from planting to the first cut. The example's eucalyptus takes 7."),
    )
    cuts: int = column(
        N_("Cuts"), minimum=1, maximum=20, help=N_("From one planting. More than 1 where the stumps sprout again.")
    )
    dry_t_per_ha: float = column(
        N_("First cut"),
        unit=N_("dry t/ha"),
        help=N_("Its yield, without water. The example has 120 after seven years."),
    )
    loss_per_cut: float = column(
        _SHARE, label=N_("Loss at each later cut"), default=0, help=N_("As a share of the first cut.")
    )
    planting_usd_per_ha: float = column(
        N_("Planting"),
        unit="USD/ha",
        help=N_("Preparing the ground, seedlings and labour, paid in the year of planting."),
    )
    upkeep_usd_per_ha: float = column(
        N_("Upkeep"), unit=N_("USD/ha·year"), default=0, help=N_("From planting to the year before the last cut.")
    )
    harvest_usd_per_t: float = column(
        N_("Harvest"),
        unit=N_("USD/dry t"),
        default=0,
        help=N_("Felling and chipping. Paid on the whole cut, used or not."),
    )


class Choice(
    Row,
    table="choices",
    label=N_("Forced and forbidden plants"),
    help=N_("A plant with no row here is left to the model."),
):
    site: SiteId = key(SITE, kinds=(PLANT_SITE,))
    decision: Literal["force", "forbid"] = column(
        N_("Decision"),
        choices={"force": ("forzar",), "forbid": ("prohibir",)},
        help=N_("A forced plant is built even if it does not pay, and a forbidden one never."),
    )
    technology: TechnologyId | None = key(
        TECHNOLOGY, help=N_("Blank: force some plant, or forbid all that are not forced.")
    )
    by_year: int = column(
        N_("By year"), default=1, minimum=1, help=N_("A forced plant stands in this year at the latest.")
    )


class EnergyTerms(
    Row,
    table="energy",
    label=N_("Heat and power"),
    help=N_("What each candidate site can sell, and what it pays for its own use."),
):
    site: SiteId = key(SITE, kinds=(PLANT_SITE,))
    year: int = key(YEAR)
    heat_usd_per_mwh: float = column(
        N_("Heat sold at"), unit="USD/MWh", help=N_("What the neighbours pay. It often decides whether a plant pays.")
    )
    most_heat_mwh: float = column(
        N_("Demand for heat"), unit=N_("MWh/year"), help=N_("The most that its neighbours take.")
    )
    least_heat_mwh: float = column(
        N_("Least heat sold"), unit=N_("MWh/year"), default=0, help=N_("Once a plant that makes heat stands there.")
    )
    power_usd_per_mwh: float = column(
        N_("Power sold at"), unit="USD/MWh", help=N_("What the grid pays. It takes any amount.")
    )
    bought_heat_usd_per_mwh: float = column(
        N_("Heat bought at"), unit="USD/MWh", help=N_("For drying biomass, where the site's own heat is not used.")
    )
    bought_power_usd_per_mwh: float = column(
        N_("Power bought at"),
        unit="USD/MWh",
        help=N_("For running the plants, where the site's own power is not used."),
    )

    def sold_at(self, energy: Energy) -> float:
        return self.heat_usd_per_mwh if energy == "heat" else self.power_usd_per_mwh

    def bought_at(self, energy: Energy) -> float:
        return self.bought_heat_usd_per_mwh if energy == "heat" else self.bought_power_usd_per_mwh


class Technology(
    Row,
    table="technologies",
    label=N_("Technologies"),
    help=N_("Plants of fixed size. A site may have one of each, and keeps it to the end."),
):
    id: TechnologyId = key(ID)
    name: str | None = column(NAME)
    product: Product = column(
        N_("Rated by"),
        choices={"heat": ("calor",), "power": ("electricidad",)},
        help=N_("The product that its capacity and variable cost refer to."),
    )
    capacity: float = column(
        N_("Capacity"),
        unit=N_("MW or t/h"),
        help=N_("Its output at full load: MW of heat or power, or t/h of pellets."),
    )
    power_efficiency: float = column(
        _SHARE,
        label=N_("Power efficiency"),
        default=0,
        help=N_("The share of the fuel's heat that becomes power. About 0.14 in a small steam plant."),
    )
    heat_efficiency: float = column(
        _SHARE,
        label=N_("Heat efficiency"),
        default=0,
        help=N_("The share of the fuel's heat that can be used or sold as heat. About 0.89 in a boiler."),
    )
    pellet_yield: float = column(_SHARE, label=N_("Pellet yield"), default=1, help=N_("Of the dried biomass."))
    availability: float = column(
        _SHARE,
        label=N_("Availability"),
        default=1,
        help=N_("The share of the year's 8,760 hours in which it can run. 0.91 is 8,000 hours."),
    )
    min_use: float = column(
        _SHARE, label=N_("Least use"), default=0, help=N_("Of its available capacity, in every year that it stands.")
    )
    moisture_limit: float | None = column(
        MOISTURE, label=N_("Moisture limit"), aliases=(), help=N_("Wetter biomass is dried to this.")
    )
    drying_mwh_per_t: float = column(DRYING_HEAT)
    power_mwh_per_t: float = column(N_("Own power"), unit="MWh/t", default=0, help=N_("For each wet tonne taken in."))
    investment_usd: float = column(INVESTMENT, help=N_("For the whole plant, paid in the year in which it is built."))
    fixed_usd: float = column(
        N_("Fixed cost"),
        unit=N_("USD/year"),
        default=0,
        help=N_("Staff and maintenance, in every year that it stands."),
    )
    variable_usd: float = column(
        N_("Variable cost"),
        unit=N_("USD/MWh or USD/t"),
        default=0,
        help=N_("For each unit of the product that it is rated by, without the biomass."),
    )

    def efficiency(self, energy: Energy) -> float:
        return self.heat_efficiency if energy == "heat" else self.power_efficiency


class Market(Row, table="markets", label=N_("Pellet markets"), help=N_("What each market takes in a year.")):
    site: SiteId = key(SITE, kinds=(MARKET,))
    year: int = key(YEAR)
    tonnes: float = column(
        N_("Demand"),
        unit=N_("t/year"),
        help=N_("The most that it takes. None of it has to be met."),
        aliases=("toneladas",),
    )
    usd_per_t: float = column(
        N_("Price"), unit="USD/t", help=N_("Delivered: the plant pays the haulage."), aliases=("precio",)
    )


class Horizon(Settings):
    years: int = column(years_setting(20))


TABLES = (Material, Supply, Stand, Regime, Choice, EnergyTerms, Technology, Market)
SCHEMA = schema_for(
    "plantation",
    KINDS,
    (*TABLES, Commitment, emissions.emissions_table(ACTIVITIES)),
    (Horizon, Discounting, ShortfallTerms, Adoption, emissions.CarbonSettings),
    periods="years",
    gap=0.01,
)
