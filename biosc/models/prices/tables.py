"""The inputs of the price model."""

from typing import Literal

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.columns import DRY_LHV, DRYING_HEAT, MATERIAL, MOISTURE, SITE
from biosc.study.columns import FROM, ID, NAME, TO
from biosc.study.common import schema_for
from biosc.study.rows import MaterialId, Row, Settings, SiteId, column, key
from biosc.study.schema import FRACTION, Column, Kind

BiomassType = Literal["sawdust", "shavings", "chips", "bark", "offcuts", "logs"]

POWER_PLANT = "power_plant"
SUPPLIERS = ("sawmill", "stand")
FACTORIES = ("board_plant", "pellet_plant")
BUYERS = (*FACTORIES, POWER_PLANT)
KINDS = (
    Kind("sawmill", N_("Sawmill"), "W", "circle", ("aserradero",)),
    Kind("stand", N_("Stand"), "S", "triangle", ("rodal", "forest stand"), is_land=True),
    Kind("board_plant", N_("Board plant"), "PM", "square", ("fábrica de tableros", "tableros")),
    Kind("pellet_plant", N_("Pellet plant"), "PM", "diamond", ("fábrica de pellets", "pellets")),
    Kind(POWER_PLANT, N_("Power plant"), "BP", "star", ("usina", "planta de bioenergía")),
)
HOURS_A_MONTH = 30 * 24

_MONTH = Column(
    "month",
    N_("Month"),
    "integer",
    optional=True,
    minimum=1,
    is_period=True,
    aliases=("mes", "period"),
    help=N_("From 1. Blank: every month that has no row of its own."),
)
_TYPE = Column(
    "type",
    N_("Type"),
    "text",
    aliases=("tipo",),
    help=N_("Logs are chipped at the plant."),
    choices={
        "sawdust": ("aserrín",),
        "shavings": ("viruta",),
        "chips": ("chip", "astillas"),
        "bark": ("corteza",),
        "offcuts": ("costaneros",),
        "logs": ("log", "rollos", "rollizos"),
    },
)
_HEAT = Column(
    "heat_usd_per_mwh", N_("Drying heat"), unit="USD/MWh", default=0, help=N_("The cost of heat for drying.")
)
_TONNES = Column("tonnes", "", unit=N_("t/month"), aliases=("toneladas", "t", "tons"))

ACTIVITIES = (
    emissions.HAULAGE,
    emissions.Activity("chipping", N_("chipping"), emissions.PROCESSING, "t", *emissions.DIESEL_MACHINES),
    emissions.Activity("drying", N_("drying"), emissions.PROCESSING, "MWh", *emissions.GAS_HEAT),
    emissions.grid_power(emissions.ARGENTINE_GRID),
)


class Material(Row, table="materials", label=N_("Materials"), help=N_("Biomass by type and moisture.")):
    id: MaterialId = key(ID)
    name: str | None = column(NAME)
    type: BiomassType = column(_TYPE)
    moisture_wet: float = column(MOISTURE)
    dry_lhv_gj_per_t: float = column(DRY_LHV)
    keeps_months: int | None = column(
        N_("Shelf life"),
        unit=N_("months"),
        minimum=1,
        help=N_("Counting the month of arrival. Blank: it never spoils."),
    )


class MarketTerms(
    Row,
    table="market",
    label=N_("Floor prices and haulage"),
    help=N_("The least price of each material, and the cost of moving it."),
):
    material: MaterialId = key(MATERIAL)
    month: int = key(_MONTH)
    floor_usd_per_t: float = column(
        N_("Floor price"), unit="USD/t", help=N_("No supplier sells for less, unless it has a floor price of its own.")
    )
    haul_usd_per_t_km: float = column(
        N_("Haulage"), unit="USD/t·km", help=N_("For each wet tonne and km of road, one way. Chips cost about 0.12.")
    )


class Supply(
    Row,
    table="supply",
    label=N_("Supply"),
    help=N_("What each supplier can sell. What is not sold in its month is gone."),
):
    site: SiteId = key(SITE, kinds=SUPPLIERS)
    material: MaterialId = key(MATERIAL)
    month: int = key(_MONTH)
    tonnes: float = column(_TONNES, label=N_("Available"), help=N_("As shipped, with its water."))
    own_floor_usd_per_t: float | None = column(
        N_("Own floor price"),
        unit="USD/t",
        help=N_("The least that this supplier takes, at its gate. Blank: the material's floor price."),
    )

    def floor_in(self, market: MarketTerms) -> float:
        """The least that it sells for, in USD/t."""
        return market.floor_usd_per_t if self.own_floor_usd_per_t is None else self.own_floor_usd_per_t


class Offer(
    Row,
    table="offers",
    label=N_("Offers"),
    help=N_("What each buyer offers at its gate. It buys only the materials listed."),
):
    site: SiteId = key(SITE, kinds=BUYERS)
    material: MaterialId = key(MATERIAL)
    month: int = key(_MONTH)
    offer_usd_per_t: float = column(
        N_("Offer"),
        unit="USD/t",
        aliases=("oferta",),
        help=N_("Delivered. It is not a cap: a buyer who shares a lot pays the higher bid."),
    )
    chipping_usd_per_t: float = column(N_("Chipping"), unit="USD/t", default=0, help=N_("Charged on logs only."))


class Demand(Row, table="demand", label=N_("Demand"), help=N_("What each board or pellet plant needs.")):
    site: SiteId = key(SITE, kinds=FACTORIES)
    month: int = key(_MONTH)
    tonnes: float = column(_TONNES, label=N_("Demand"), help=N_("Weighed after drying."))
    penalty_usd_per_t: float = column(
        N_("Penalty"),
        unit="USD/t",
        default=200,
        help=N_("On each tonne not met. Keep it above the delivered cost, or the plant will rather go short."),
    )
    heat_usd_per_mwh: float = column(_HEAT)


class PowerPlant(Row, table="power", label=N_("Power plants"), help=N_("What each power plant can and must generate.")):
    site: SiteId = key(SITE, kinds=(POWER_PLANT,))
    month: int = key(_MONTH)
    capacity_mw: float = column(N_("Capacity"), unit="MW", help=N_("Its electric output at full load."))
    efficiency: float = column(
        N_("Efficiency"),
        unit=FRACTION,
        minimum=0.01,
        maximum=1,
        help=N_("The share of the fuel's heat that becomes power. About 0.14 in a small steam plant."),
    )
    availability: float = column(
        N_("Availability"),
        unit=FRACTION,
        default=1,
        maximum=1,
        help=N_("The share of a month of 720 hours in which it can run."),
    )
    min_use: float = column(
        N_("Least use"),
        unit=FRACTION,
        maximum=1,
        help=N_("The share of its available capacity that it must generate."),
    )
    penalty_usd_per_mwh: float = column(
        N_("Penalty"), unit="USD/MWh", default=400, help=N_("On each MWh short of the least use.")
    )
    heat_usd_per_mwh: float = column(_HEAT)


class Buyer(
    Row,
    table="buyers",
    label=N_("Drying and closing stock"),
    help=N_("Each buyer's dryer, and the stock it must end with."),
):
    site: SiteId = key(SITE, kinds=BUYERS)
    moisture_limit: float | None = column(
        N_("Moisture limit"),
        unit=FRACTION,
        maximum=0.85,
        help=N_("Wetter biomass is dried to this, and a demand counts the dried tonnes. Blank: no drying."),
    )
    drying_mwh_per_t: float = column(DRYING_HEAT)
    closing_stock_t: float = column(
        N_("Closing stock"),
        unit="t",
        default=0,
        help=N_("Wanted at the end of the last month, of all materials together."),
    )
    closing_penalty_usd_per_t: float = column(
        N_("Closing penalty"), unit="USD/t", default=100, help=N_("On each tonne short of the closing stock.")
    )


class Yard(
    Row,
    table="stock",
    label=N_("Stock"),
    help=N_("Each buyer's yard. A material with no row is kept free and without limit."),
):
    site: SiteId = key(SITE, kinds=BUYERS)
    material: MaterialId = key(MATERIAL)
    month: int = key(_MONTH)
    opening_t: float = column(
        N_("Opening stock"),
        unit="t",
        default=0,
        help=N_("Counts as arriving in month 1, and is read from the row that holds for that month."),
    )
    min_t: float = column(N_("Least stock"), unit="t", default=0, help=N_("At the end of the month."))
    max_t: float | None = column(
        N_("Most stock"), unit="t", help=N_("What the yard can hold of this material. Blank: no limit.")
    )
    holding_usd_per_t: float = column(
        N_("Holding cost"),
        unit=N_("USD/t·month"),
        default=0,
        help=N_("On each tonne in stock at the end of a month. The example has 0.3."),
    )


class Share(
    Row, table="shares", label=N_("Shares"), help=N_("The most that one type may make up of a buyer's monthly use.")
):
    site: SiteId = key(SITE, kinds=BUYERS)
    type: BiomassType = key(_TYPE)
    max_share: float = column(
        N_("Largest share"),
        unit=FRACTION,
        maximum=1,
        help=N_("By weight, before drying. With 0.2, a fifth of what the buyer uses may be of this type."),
    )


class Contract(
    Row,
    table="contracts",
    label=N_("Contracts"),
    help=N_("Deliveries that must be made. Their buyer counts toward the price."),
):
    origin: SiteId = key(FROM, kinds=SUPPLIERS)
    destination: SiteId = key(TO, kinds=BUYERS)
    material: MaterialId = key(MATERIAL)
    month: int = key(_MONTH)
    tonnes: float = column(_TONNES, label=N_("Contracted"), help=N_("The least to deliver."))


class PriceSettings(Settings):
    months: int = column(N_("Months"), default=12, minimum=1, maximum=120, help=N_("The length of the plan."))


TABLES = (Material, MarketTerms, Supply, Offer, Demand, PowerPlant, Buyer, Yard, Share, Contract)
SCHEMA = schema_for(
    "prices",
    KINDS,
    (*TABLES, emissions.emissions_table(ACTIVITIES)),
    (PriceSettings, emissions.CarbonSettings),
    periods="months",
    run_seconds=10,
)
