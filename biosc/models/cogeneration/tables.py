"""The inputs of the cogeneration design."""

from dataclasses import replace

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.columns import DISCOUNT_RATE, DRY_LHV, MATERIAL, MOISTURE
from biosc.models.common.haulage import tables as haulage
from biosc.study.columns import ID, NAME, site_column
from biosc.study.common import schema_for
from biosc.study.rows import column
from biosc.study.schema import FRACTION, Column, Kind, Table

TRIBUTARY, BIO_POWER = "tributary", "bio_power"
KINDS = (
    Kind("field", N_("Cane field"), "F", "triangle", ("campo", "cañaveral"), is_land=True),
    Kind("mill", N_("Sugar mill"), "M", "square", ("ingenio", "central", "sugar_mill")),
)
_ROLE = Column("role", N_("Role"), "text", choices={TRIBUTARY: ("tributario",), BIO_POWER: ("bioeléctrica",)})
_FIXED_SHARE = Column(
    "fixed_share",
    N_("Fixed cost"),
    unit=FRACTION,
    default=0,
    maximum=1,
    help=N_("Each year, as a share of the investment."),
)

ACTIVITIES = (
    emissions.HAULAGE,
    emissions.Activity("pretreatment", N_("pretreatment"), emissions.PROCESSING, "t", *emissions.DIESEL_MACHINES),
    emissions.grid_power(emissions.CUBAN_GRID),
)


class Truck(haulage.Truck):
    price_usd: float | None = column(N_("Price"), unit="USD", help=N_("Blank: no more can be bought."))


TABLES = (
    Table(
        "materials",
        N_("Materials"),
        N_("Cane, its bagasse, its straw, and the fuels that depots make of them."),
        (
            ID,
            NAME,
            Column(
                "type",
                N_("Type"),
                "text",
                help=N_("Exactly one material is the mills' fresh bagasse."),
                choices={"cane": ("caña",), "bagasse": ("bagazo",), "straw": ("paja", "raz"), "fuel": ("combustible",)},
            ),
            MOISTURE,
            DRY_LHV,
            Column("density_t_per_m3", N_("Density"), unit="t/m³", minimum=0.01, maximum=2, help=N_("As loaded.")),
            Column(
                "fibre",
                N_("Fibre"),
                unit=FRACTION,
                default=0.135,
                maximum=1,
                help=N_("Of cane: the dry matter of its bagasse."),
            ),
        ),
        key=("id",),
    ),
    Table(
        "supply",
        N_("Harvest"),
        N_("All the cane must be milled. Straw is gathered only if it pays."),
        (
            site_column("field"),
            MATERIAL,
            Column("tonnes", N_("Available"), unit="t", aliases=("toneladas",)),
            Column("usd_per_t", N_("Gathering"), unit="USD/t", default=0),
        ),
        key=("site", "material"),
    ),
    Table(
        "mills",
        N_("Mills"),
        N_("Each mill, and any choice that is already made for it."),
        (
            site_column("mill"),
            Column("cane_capacity_t", N_("Milling capacity"), unit=N_("t/season")),
            Column(
                "installed_mw",
                N_("Installed power"),
                unit="MW",
                default=0,
                help=N_("For a technology that states none."),
            ),
            Column("steam_per_t_cane", N_("Process steam"), unit=N_("t/t cane"), default=0.45),
            replace(_ROLE, optional=True, help=N_("Blank: the model chooses.")),
            Column(
                "technology",
                N_("Technology"),
                "text",
                optional=True,
                refers="technologies",
                help=N_("Blank: the model chooses."),
            ),
            Column(
                "depot",
                N_("Depot"),
                "text",
                optional=True,
                refers="depots",
                help=N_("Blank: the model chooses one, or none."),
            ),
        ),
        key=("site",),
    ),
    Table(
        "technologies",
        N_("Mill technologies"),
        N_("Boiler and turbine. Each mill has one, which sets its role."),
        (
            ID,
            NAME,
            replace(_ROLE, help=N_("Only a bio-power plant generates out of season.")),
            Column(
                "power_mw", N_("Rated power"), unit="MW", optional=True, help=N_("Blank: the mill's installed power.")
            ),
            Column("steam_t_per_h", N_("Boiler"), unit="t/h", optional=True, help=N_("Blank: no limit.")),
            Column(
                "steam_per_t_bagasse",
                N_("Steam raised"),
                unit=N_("t/t bagasse"),
                minimum=0.1,
                help=N_("Other fuels raise steam in proportion to their heating value."),
            ),
            Column("season_kwh_per_t_steam", N_("Power in season"), unit=N_("kWh/t steam")),
            Column("offseason_kwh_per_t_steam", N_("Power out of season"), unit=N_("kWh/t steam"), default=0),
            Column("own_use_kwh_per_t", N_("Process power"), unit=N_("kWh/t cane"), default=0),
            Column(
                "auxiliary_share",
                N_("Auxiliaries"),
                unit=FRACTION,
                default=0,
                maximum=1,
                help=N_("The share of its power that the plant itself uses."),
            ),
            Column("investment_usd_per_kw", N_("Investment"), unit="USD/kW", default=0),
            _FIXED_SHARE,
            Column("usd_per_mwh", N_("Variable cost"), unit="USD/MWh", default=0),
        ),
        key=("id",),
    ),
    Table(
        "depots",
        N_("Depot technologies"),
        N_("Pretreatment and storage. A mill has at most one depot beside it."),
        (
            ID,
            NAME,
            Column("capacity_t", N_("Capacity"), unit=N_("t/season"), help=N_("Of what it puts out.")),
            Column("loss", N_("Storage loss"), unit=FRACTION, default=0, maximum=1),
            Column("investment_usd", N_("Investment"), unit="USD", default=0),
            _FIXED_SHARE,
            Column("usd_per_t", N_("Variable cost"), unit="USD/t", default=0, help=N_("On what it puts out.")),
        ),
        key=("id",),
    ),
    Table(
        "conversions",
        N_("Pretreatments"),
        N_("What each depot makes of bagasse or straw."),
        (
            Column("depot", N_("Depot"), "text", refers="depots"),
            replace(MATERIAL, name="input", label=N_("Input")),
            replace(MATERIAL, name="output", label=N_("Output")),
            Column("dry_yield", N_("Dry matter kept"), unit=FRACTION, default=1, minimum=0.01, maximum=1),
        ),
        key=("depot", "input", "output"),
    ),
    haulage.Quote,
    haulage.MaterialBand,
    Truck,
    emissions.emissions_table(ACTIVITIES),
)
SETTINGS = (
    replace(haulage.SHIP, default="needed"),
    Column(
        "offseason_days",
        N_("Off-season generation"),
        unit=N_("days"),
        default=150,
        maximum=366,
        help=N_("At the most."),
    ),
    Column(
        "grid_target_mwh",
        N_("Delivery target"),
        unit="MWh",
        default=0,
        help=N_("The least to send to the grid. Zero: no target."),
    ),
    DISCOUNT_RATE,
    Column("life_years", N_("Life of plants and depots"), unit=N_("years"), default=20, minimum=1, maximum=100),
    Column("truck_life_years", N_("Life of trucks"), unit=N_("years"), default=10, minimum=1, maximum=100),
    haulage.SeasonSettings,
    emissions.CARBON_LIMIT,
)
SCHEMA = schema_for("cogeneration", KINDS, TABLES, SETTINGS, gap=0.005)
