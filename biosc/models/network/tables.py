"""The inputs of the network model. Kinds of site differ only in their looks and their starting rows."""

from dataclasses import replace

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.columns import DISCOUNT_RATE, MATERIAL, SITE, TECHNOLOGY, YEAR, fraction_column, years_setting
from biosc.study.columns import FROM, ID, NAME, TO
from biosc.study.common import schema_for
from biosc.study.marks import Mark
from biosc.study.moves import MOVED
from biosc.study.schema import LARGEST, Column, Kind, Table

PLANT, WAREHOUSE = "plant", "warehouse"
KINDS = (
    Kind("market", N_("Market"), "M", "diamond", ("mercado", "customer")),
    Kind("province", N_("Province"), "G", "circle", ("provincia", "region"), is_province=True),
    Kind("mill", N_("Mill or plant"), "P", "square", ("ingenio", "planta", "plant", "sugar_mill")),
)
_TRUCK = Column("truck", N_("Truck"), "text", refers="trucks")
# What an option may set for its own site.
TERMS = (
    Column("min_capacity", N_("Smallest"), unit=N_("t/year or t"), default=0, help=N_("Of each one built.")),
    Column("max_capacity", N_("Largest"), unit=N_("t/year or t"), help=N_("Of each one built.")),
    Column("fixed_usd", N_("Investment, fixed"), unit="USD", default=0, help=N_("For each one built.")),
    Column("usd_per_capacity", N_("Investment, by size"), unit=N_("USD per unit of capacity"), default=0),
    Column(
        "usd_per_t", N_("Production cost"), unit="USD/t", default=0, help=N_("On the main product, feedstock apart.")
    ),
)


_NOT_COUNTED = Mark("assumed", N_("Not counted, except where a row names the material or technology."))
ACTIVITIES = (
    emissions.HAULAGE,
    emissions.Activity("production", N_("production"), emissions.PROCESSING, "t", 0, _NOT_COUNTED),
    emissions.Activity("sales", N_("sales"), emissions.DISPLACED, "t", 0, _NOT_COUNTED),
)

TABLES = (
    Table(
        "materials",
        N_("Materials"),
        N_("Crops, products and wastes. Something that is not weighed, such as power, uses its own unit for t."),
        (
            ID,
            NAME,
            Column(
                "disposal_usd_per_t",
                N_("Disposal"),
                unit="USD/t",
                optional=True,
                help=N_("Blank: it cannot be dumped."),
            ),
            Column("holding_usd_per_t", N_("Holding cost"), unit=N_("USD/t·year"), default=0),
            fraction_column("screening_share", N_("Share to meet in screening"), 0, N_("Of its demand in year 1.")),
        ),
        key=("id",),
    ),
    Table(
        "demand",
        N_("Demand"),
        N_("What each site buys, and at what price."),
        (
            SITE,
            MATERIAL,
            YEAR,
            Column("tonnes", N_("Demand"), unit=N_("t/year"), help=N_("Before its trend."), aliases=("toneladas",)),
            Column("usd_per_t", N_("Price"), unit="USD/t", default=0, aliases=("precio",)),
            fraction_column("least_share", N_("Least share met"), 0),
        ),
        key=("site", "material", "year"),
    ),
    Table(
        "supply",
        N_("Crops"),
        N_("What can be bought at each site."),
        (
            SITE,
            MATERIAL,
            YEAR,
            Column("tonnes", N_("Available"), unit=N_("t/year"), aliases=("toneladas",)),
            Column("usd_per_t", N_("Price"), unit="USD/t", default=0, aliases=("precio",)),
        ),
        key=("site", "material", "year"),
    ),
    Table(
        "trends",
        N_("Trends of demand"),
        N_("Factors on all demand for a material. Years between two rows are interpolated."),
        (
            MATERIAL,
            Column("year", N_("Year"), "integer", minimum=1),
            Column("factor", N_("Factor"), unit="×"),
        ),
        key=("material", "year"),
    ),
    Table(
        "technologies",
        N_("Technologies"),
        N_("Plants and warehouses. Any whole number of each can be built, in any year."),
        (
            ID,
            NAME,
            Column("type", N_("Type"), "text", default=PLANT, choices={PLANT: ("planta",), WAREHOUSE: ("almacén",)}),
            replace(
                MATERIAL,
                name="product",
                label=N_("Main product"),
                optional=True,
                help=N_("Of a plant. Its capacity and recipe are per tonne of this."),
            ),
            *TERMS,
            fraction_column("min_use", N_("Least use"), 0, N_("Of a plant's capacity.")),
        ),
        key=("id",),
    ),
    Table(
        "recipes",
        N_("Recipes"),
        N_("For each tonne of a plant's main product: outputs above zero, inputs below."),
        (
            TECHNOLOGY,
            MATERIAL,
            Column("per_t", N_("Per tonne of product"), unit="t/t", minimum=-LARGEST),
        ),
        key=("technology", "material"),
    ),
    Table(
        "storage",
        N_("Storage"),
        N_("What each warehouse can hold. A material that is listed needs one wherever it is sold."),
        (
            TECHNOLOGY,
            MATERIAL,
        ),
        key=("technology", "material"),
    ),
    Table(
        "options",
        N_("Where plants may stand"),
        N_("A plant needs a row here; a warehouse may stand anywhere. A blank term is the technology's own."),
        (
            replace(SITE, optional=True, help=N_("Blank: every site that has no row of its own.")),
            TECHNOLOGY,
            Column(
                "most",
                N_("Most that may stand"),
                "integer",
                optional=True,
                help=N_("Zero forbids it. Blank: no limit."),
            ),
            *(replace(term, default=None, optional=True) for term in TERMS),
        ),
        key=("site", "technology"),
    ),
    Table(
        "existing",
        N_("Existing plants"),
        N_("They stand from year 1."),
        (
            SITE,
            TECHNOLOGY,
            Column("count", N_("Count"), "integer", default=1, minimum=1),
            Column(
                "capacity",
                N_("Capacity in all"),
                unit=N_("t/year or t"),
                optional=True,
                help=N_("Blank: the model sizes them, if they are charged for."),
            ),
        ),
        key=("site", "technology"),
    ),
    Table(
        "required",
        N_("Required plants"),
        N_("At least one of each stands from year 1, and is paid for. It must be allowed to stand there."),
        (SITE, TECHNOLOGY),
        key=("site", "technology"),
    ),
    Table(
        "trucks",
        N_("Trucks"),
        N_("A trip goes out full and comes back empty."),
        (
            ID,
            NAME,
            Column("payload_t", N_("Payload"), unit="t", minimum=0.1),
            Column("kmh", N_("Speed"), unit="km/h", default=60, minimum=1),
            Column("km_per_l", N_("Fuel economy"), unit="km/L", default=3.4, minimum=0.1),
            Column("fuel_usd_per_l", N_("Fuel"), unit="USD/L", default=0),
            Column("wage_usd_per_h", N_("Wages"), unit="USD/h", default=0),
            Column("loading_hours", N_("Loading and unloading"), unit="h", default=0),
            Column("upkeep_usd_per_km", N_("Upkeep"), unit="USD/km", default=0),
            Column(
                "link_min_t",
                N_("Least on a link"),
                unit=N_("t/year"),
                default=0,
                help=N_("If the link is used at all."),
            ),
            Column("link_max_t", N_("Most on a link"), unit=N_("t/year"), optional=True),
            Column(
                "capital_usd_per_t_km",
                N_("Haulage as capital"),
                unit="USD/t·km",
                default=0,
                help=N_("Equation (39), which counts haulage a second time."),
            ),
        ),
        key=("id",),
    ),
    Table(
        "loads",
        N_("What trucks carry"),
        N_("A material that is not listed stays where it is, unless a lane has a tariff for it."),
        (
            _TRUCK,
            MATERIAL,
        ),
        key=("truck", "material"),
    ),
    Table(
        "lanes",
        N_("Lanes"),
        N_("Routes that are listed, barred or have their own tariff."),
        (
            FROM,
            TO,
            replace(MATERIAL, optional=True, help=N_("Blank: all that trucks carry.")),
            Column(
                "usd_per_t",
                N_("Tariff"),
                unit="USD/t",
                optional=True,
                help=N_("With one, the lane needs no road. Blank: by road and truck."),
            ),
            Column("barred", N_("Barred"), "flag", default=False),
            MOVED,
        ),
        key=("from", "to", "material"),
    ),
    Table(
        "harvests",
        N_("Harvests"),
        N_("Good and poor years for a crop. The routes are screened for each."),
        (
            ID,
            NAME,
            MATERIAL,
            Column("supply_factor", N_("Amount"), unit="×", default=1),
            Column(
                "yield_factor",
                N_("Richness"),
                unit="×",
                default=1,
                minimum=0.01,
                help=N_("Recipes take this many times less of the crop."),
            ),
        ),
        key=("id",),
    ),
    Table(
        "routes",
        N_("Overrule the screening"),
        N_("Use a route that was rejected, or drop one that was chosen."),
        (
            TECHNOLOGY,
            Column("decision", N_("Decision"), "text", choices={"use": ("usar",), "drop": ("descartar",)}),
        ),
        key=("technology",),
    ),
    emissions.emissions_table(ACTIVITIES),
)
SETTINGS = (
    years_setting(10),
    DISCOUNT_RATE,
    fraction_column("tax_rate", N_("Tax"), 0.3),
    fraction_column("salvage_share", N_("Salvage"), 0.2, N_("Of all investment, recovered in the last year.")),
    Column(
        "capital_limit_usd", N_("Capital limit"), unit="USD", default=0, help=N_("On all investment. Zero: no limit.")
    ),
    Column(
        "investment",
        N_("Investment is paid"),
        "text",
        default="spread",
        choices={"spread": (), "when_built": ()},
        help=N_("spread: evenly over all years, whenever it is made."),
    ),
    Column(
        "existing",
        N_("Existing plants are"),
        "text",
        default="charged",
        choices={"charged": (), "sunk": ()},
        help=N_("charged: paid for as if built in year 1."),
    ),
    Column(
        "storage_days",
        N_("Days in store"),
        unit=N_("days"),
        default=10,
        maximum=365,
        help=N_("Warehouses hold twice these days' sales."),
    ),
    Column(
        "lanes",
        N_("Lanes in use"),
        "text",
        default="direct",
        choices={"direct": (), "all": (), "listed": ()},
        help=N_(
            "direct: from where a material is made to where it is used, and those listed. all: through other sites too."
        ),
    ),
    Column(
        "harvest",
        N_("Harvest"),
        "text",
        default="",
        help=N_("The id of the harvest to plan for. Blank: the tables as they are."),
    ),
    Column(
        "screen_for",
        N_("Screen for"),
        "text",
        default="",
        help=N_("The id of the harvest whose routes are used. Blank: all routes."),
    ),
    fraction_column("screening_use", N_("Existing capacity used in screening"), 0.5),
    emissions.CARBON_LIMIT,
)
SCHEMA = schema_for("network", KINDS, TABLES, SETTINGS, periods="years", gap=0.005)
