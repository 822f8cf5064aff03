"""The inputs of the price model."""

from biosc.i18n import N_
from biosc.models import emissions
from biosc.models.columns import DRY_LHV, MATERIAL, MOISTURE
from biosc.study.columns import ID, NAME, site_column
from biosc.study.common import schema_for
from biosc.study.schema import FRACTION, Column, Kind, Table

SUPPLIERS = ("sawmill", "stand")
FACTORIES = ("board_plant", "pellet_plant")
BUYERS = (*FACTORIES, "power_plant")
KINDS = (
    Kind("sawmill", N_("Sawmill"), "W", "circle", ("aserradero",)),
    Kind("stand", N_("Stand"), "S", "triangle", ("rodal", "forest stand"), is_land=True),
    Kind("board_plant", N_("Board plant"), "PM", "square", ("fábrica de tableros", "tableros")),
    Kind("pellet_plant", N_("Pellet plant"), "PM", "diamond", ("fábrica de pellets", "pellets")),
    Kind("power_plant", N_("Power plant"), "BP", "star", ("usina", "planta de bioenergía")),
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
_BUYER = site_column(*BUYERS)
_HEAT = Column(
    "heat_usd_per_mwh", N_("Drying heat"), unit="USD/MWh", default=0, help=N_("The cost of heat for drying.")
)


def _tonnes(label: str, help: str) -> Column:
    return Column("tonnes", label, unit=N_("t/month"), help=help, aliases=("toneladas", "t", "tons"))


ACTIVITIES = (
    emissions.HAULAGE,
    emissions.Activity("chipping", N_("chipping"), emissions.PROCESSING, "t", *emissions.DIESEL_MACHINES),
    emissions.Activity("drying", N_("drying"), emissions.PROCESSING, "MWh", *emissions.GAS_HEAT),
    emissions.grid_power(emissions.ARGENTINE_GRID),
)

TABLES = (
    Table(
        "materials",
        N_("Materials"),
        N_("Biomass by type and moisture."),
        (
            ID,
            NAME,
            _TYPE,
            MOISTURE,
            DRY_LHV,
            Column(
                "keeps_months",
                N_("Shelf life"),
                "integer",
                unit=N_("months"),
                optional=True,
                minimum=1,
                help=N_("Counting the month of arrival. Blank: it never spoils."),
            ),
        ),
        key=("id",),
    ),
    Table(
        "market",
        N_("Floor prices and haulage"),
        N_("The least price of each material, and the cost of moving it."),
        (
            MATERIAL,
            _MONTH,
            Column("floor_usd_per_t", N_("Floor price"), unit="USD/t", help=N_("No supplier sells for less.")),
            Column("haul_usd_per_t_km", N_("Haulage"), unit="USD/t·km"),
        ),
        key=("material", "month"),
    ),
    Table(
        "supply",
        N_("Supply"),
        N_("What each supplier can sell. What is not sold in its month is gone."),
        (
            site_column(*SUPPLIERS),
            MATERIAL,
            _MONTH,
            _tonnes(N_("Available"), N_("As shipped, with its water.")),
        ),
        key=("site", "material", "month"),
    ),
    Table(
        "offers",
        N_("Offers"),
        N_("What each buyer offers at its gate. It buys only the materials listed."),
        (
            _BUYER,
            MATERIAL,
            _MONTH,
            Column(
                "offer_usd_per_t",
                N_("Offer"),
                unit="USD/t",
                aliases=("oferta",),
                help=N_("Delivered. It is not a cap: a buyer who shares a lot pays the higher bid."),
            ),
            Column("chipping_usd_per_t", N_("Chipping"), unit="USD/t", default=0, help=N_("Charged on logs only.")),
        ),
        key=("site", "material", "month"),
    ),
    Table(
        "demand",
        N_("Demand"),
        N_("What each board or pellet plant needs."),
        (
            site_column(*FACTORIES),
            _MONTH,
            _tonnes(N_("Demand"), N_("Weighed after drying.")),
            Column("penalty_usd_per_t", N_("Penalty"), unit="USD/t", default=200, help=N_("On each tonne not met.")),
            _HEAT,
        ),
        key=("site", "month"),
    ),
    Table(
        "power",
        N_("Power plants"),
        N_("What each power plant can and must generate."),
        (
            site_column("power_plant"),
            _MONTH,
            Column("capacity_mw", N_("Capacity"), unit="MW"),
            Column(
                "efficiency", N_("Efficiency"), unit=FRACTION, minimum=0.01, maximum=1, help=N_("From fuel to power.")
            ),
            Column(
                "availability",
                N_("Availability"),
                unit=FRACTION,
                default=1,
                maximum=1,
                help=N_("The share of a month of 720 hours in which it can run."),
            ),
            Column(
                "min_use",
                N_("Least use"),
                unit=FRACTION,
                maximum=1,
                help=N_("The share of its available capacity that it must generate."),
            ),
            Column(
                "penalty_usd_per_mwh",
                N_("Penalty"),
                unit="USD/MWh",
                default=400,
                help=N_("On each MWh short of the least use."),
            ),
            _HEAT,
        ),
        key=("site", "month"),
    ),
    Table(
        "buyers",
        N_("Drying and closing stock"),
        N_("Each buyer's dryer, and the stock it must end with."),
        (
            _BUYER,
            Column(
                "moisture_limit",
                N_("Moisture limit"),
                unit=FRACTION,
                optional=True,
                maximum=0.85,
                help=N_("Wetter biomass is dried to this. Blank: no drying."),
            ),
            Column("drying_mwh_per_t", N_("Heat per tonne of water"), unit="MWh/t", default=1.2),
            Column(
                "closing_stock_t",
                N_("Closing stock"),
                unit="t",
                default=0,
                help=N_("Wanted at the end of the last month, of all materials together."),
            ),
            Column(
                "closing_penalty_usd_per_t",
                N_("Closing penalty"),
                unit="USD/t",
                default=100,
                help=N_("On each tonne short of the closing stock."),
            ),
        ),
        key=("site",),
    ),
    Table(
        "stock",
        N_("Stock"),
        N_("Each buyer's yard. A material with no row is kept free and without limit."),
        (
            _BUYER,
            MATERIAL,
            _MONTH,
            Column(
                "opening_t",
                N_("Opening stock"),
                unit="t",
                default=0,
                help=N_("Counts as arriving in month 1, and is read from the row that holds for that month."),
            ),
            Column("min_t", N_("Least stock"), unit="t", default=0, help=N_("At the end of the month.")),
            Column("max_t", N_("Most stock"), unit="t", optional=True, help=N_("Blank: no limit.")),
            Column("holding_usd_per_t", N_("Holding cost"), unit=N_("USD/t·month"), default=0),
        ),
        key=("site", "material", "month"),
    ),
    Table(
        "shares",
        N_("Shares"),
        N_("The most that one type may make up of a buyer's monthly use."),
        (
            _BUYER,
            _TYPE,
            Column("max_share", N_("Largest share"), unit=FRACTION, maximum=1),
        ),
        key=("site", "type"),
    ),
    Table(
        "contracts",
        N_("Contracts"),
        N_("Deliveries that must be made. Their buyer counts toward the price."),
        (
            site_column(*SUPPLIERS, name="from", label=N_("From")),
            site_column(*BUYERS, name="to", label=N_("To")),
            MATERIAL,
            _MONTH,
            _tonnes(N_("Contracted"), N_("The least to deliver.")),
        ),
        key=("from", "to", "material", "month"),
    ),
    emissions.emissions_table(ACTIVITIES),
)

MONTHS = Column(
    "months", N_("Months"), "integer", default=12, minimum=1, maximum=120, help=N_("The length of the plan.")
)
SCHEMA = schema_for("prices", KINDS, TABLES, (MONTHS, emissions.CARBON_LIMIT), periods="months", run_seconds=10)
