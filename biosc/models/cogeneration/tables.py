"""The inputs of the cogeneration design."""

from typing import Literal

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.columns import DRY_LHV, INVESTMENT, MATERIAL, MOISTURE, SITE, TECHNOLOGY
from biosc.models.common.design import Adoption, Commitment
from biosc.models.common.finance import Discounting
from biosc.models.common.haulage import tables as haulage
from biosc.models.common.shortfall_price import ShortfallTerms
from biosc.study.columns import ID, NAME
from biosc.study.common import schema_for
from biosc.study.rows import MaterialId, Row, Settings, SiteId, column, key
from biosc.study.schema import FRACTION, Column, Kind

Role = Literal["tributary", "bio_power"]
MaterialType = Literal["cane", "bagasse", "straw", "fuel"]
TechnologyId = str
DepotId = str

TRIBUTARY: Role = "tributary"
BIO_POWER: Role = "bio_power"
FIELD, MILL = "field", "mill"
KINDS = (
    Kind(FIELD, N_("Cane field"), "F", "triangle", ("campo", "cañaveral"), is_land=True),
    Kind(MILL, N_("Sugar mill"), "M", "square", ("ingenio", "central", "sugar_mill")),
)
ACTIVITIES = (
    emissions.HAULAGE,
    emissions.Activity("pretreatment", N_("pretreatment"), emissions.PROCESSING, "t", *emissions.DIESEL_MACHINES),
    emissions.grid_power(emissions.CUBAN_GRID),
)

DEPOT = Column("depot", N_("Depot"), "text", refers="depots")
_ROLE = Column("role", N_("Role"), "text", choices={TRIBUTARY: ("tributario",), BIO_POWER: ("bioeléctrica",)})
_FIXED_SHARE = Column(
    "fixed_share",
    N_("Fixed cost"),
    unit=FRACTION,
    default=0,
    maximum=1,
    help=N_("Each year, as a share of the investment."),
)


class Material(
    Row,
    table="materials",
    label=N_("Materials"),
    help=N_("Cane, its bagasse, its straw, and the fuels that depots make of them."),
):
    id: MaterialId = key(ID)
    name: str | None = column(NAME)
    type: MaterialType = column(
        N_("Type"),
        help=N_("Exactly one material is the mills' fresh bagasse."),
        choices={"cane": ("caña",), "bagasse": ("bagazo",), "straw": ("paja", "raz"), "fuel": ("combustible",)},
    )
    moisture_wet: float = column(MOISTURE)
    dry_lhv_gj_per_t: float = column(DRY_LHV)
    density_t_per_m3: float = column(
        N_("Density"),
        unit="t/m³",
        minimum=0.01,
        maximum=2,
        help=N_("As loaded on a truck. Loose bagasse has about 0.18."),
    )
    fibre: float = column(
        N_("Fibre"), unit=FRACTION, default=0.135, maximum=1, help=N_("Of cane: the dry matter of its bagasse.")
    )


class Crop(
    Row, table="supply", label=N_("Harvest"), help=N_("All the cane must be milled. Straw is gathered only if it pays.")
):
    site: SiteId = key(SITE, kinds=(FIELD,))
    material: MaterialId = key(MATERIAL)
    tonnes: float = column(
        N_("Available"),
        unit="t",
        aliases=("toneladas",),
        help=N_("In a season. Of straw, only what may leave the field."),
    )
    usd_per_t: float = column(
        N_("Gathering"), unit="USD/t", default=0, help=N_("The cost of a tonne loaded at the field, without haulage.")
    )


class Mill(Row, table="mills", label=N_("Mills"), help=N_("Each mill, and any choice that is already made for it.")):
    site: SiteId = key(SITE, kinds=(MILL,))
    cane_capacity_t: float = column(
        N_("Milling capacity"),
        unit=N_("t/season"),
        help=N_("The most cane that it can grind: tonnes a day × days of the season."),
    )
    installed_mw: float = column(
        N_("Installed power"), unit="MW", default=0, help=N_("For a technology that states none.")
    )
    steam_per_t_cane: float = column(haulage.PROCESS_STEAM)
    role: Role | None = column(_ROLE, help=N_("Blank: the model chooses."))
    technology: TechnologyId | None = column(TECHNOLOGY, help=N_("Blank: the model chooses."))
    depot: DepotId | None = column(DEPOT, help=N_("Blank: the model chooses one, or none."))


class Technology(
    Row,
    table="technologies",
    label=N_("Mill technologies"),
    help=N_("Boiler and turbine. Each mill has one, which sets its role."),
):
    id: TechnologyId = key(ID)
    name: str | None = column(NAME)
    role: Role = column(_ROLE, help=N_("Only a bio-power plant generates out of season."))
    power_mw: float | None = column(N_("Rated power"), unit="MW", help=N_("Blank: the mill's installed power."))
    steam_t_per_h: float | None = column(
        N_("Boiler"), unit="t/h", help=N_("The most steam that it raises. Blank: no limit.")
    )
    steam_per_t_bagasse: float = column(
        N_("Steam raised"),
        unit=N_("t/t bagasse"),
        minimum=0.1,
        help=N_("Other fuels raise steam in proportion to their heating value."),
    )
    season_kwh_per_t_steam: float = column(
        N_("Power in season"),
        unit=N_("kWh/t steam"),
        help=N_("While the mill takes its process steam. The example has 74 for an old turbine and 237 for a new one."),
    )
    offseason_kwh_per_t_steam: float = column(
        N_("Power out of season"),
        unit=N_("kWh/t steam"),
        default=0,
        help=N_("With all the steam condensed, which gives more than in season. Only for a bio-power plant."),
    )
    own_use_kwh_per_t: float = column(
        N_("Process power"),
        unit=N_("kWh/t cane"),
        default=0,
        help=N_("What the mill itself uses to grind a tonne. The example has 29–35."),
    )
    auxiliary_share: float = column(
        N_("Auxiliaries"),
        unit=FRACTION,
        default=0,
        maximum=1,
        help=N_("The share of its power that the plant itself uses."),
    )
    investment_usd_per_kw: float = column(
        N_("Investment"),
        unit="USD/kW",
        default=0,
        help=N_("For each kW of rated power. Zero for what the mill already has."),
    )
    fixed_share: float = column(_FIXED_SHARE)
    usd_per_mwh: float = column(
        N_("Variable cost"), unit="USD/MWh", default=0, help=N_("On all that it generates, without the fuel.")
    )


class Depot(
    Row,
    table="depots",
    label=N_("Depot technologies"),
    help=N_("Pretreatment and storage. A mill has at most one depot beside it."),
):
    id: DepotId = key(ID)
    name: str | None = column(NAME)
    capacity_t: float = column(N_("Capacity"), unit=N_("t/season"), help=N_("Of what it puts out."))
    loss: float = column(
        N_("Storage loss"),
        unit=FRACTION,
        default=0,
        maximum=1,
        help=N_("The share of its output that is lost before it is burnt. The example's open pile loses 0.18."),
    )
    investment_usd: float = column(
        INVESTMENT, default=0, help=N_("For one depot. It is paid off over the life of plants and depots.")
    )
    fixed_share: float = column(_FIXED_SHARE)
    usd_per_t: float = column(N_("Variable cost"), unit="USD/t", default=0, help=N_("On what it puts out."))


class Conversion(
    Row, table="conversions", label=N_("Pretreatments"), help=N_("What each depot makes of bagasse or straw.")
):
    depot: DepotId = key(DEPOT, help=N_("Its id in the table of depot technologies."))
    input: MaterialId = key(MATERIAL, label=N_("Input"), help=N_("The mills' fresh bagasse, or a straw."))
    output: MaterialId = key(
        MATERIAL, label=N_("Output"), help=N_("A material of type fuel, such as bales or pellets.")
    )
    dry_yield: float = column(
        N_("Dry matter kept"),
        unit=FRACTION,
        default=1,
        minimum=0.01,
        maximum=1,
        help=N_("Under 1 where some is spilt, or burnt for drying. The water follows from the two moistures."),
    )


class Truck(haulage.Truck):
    price_usd: float | None = column(
        N_("Price"), unit="USD", help=N_("Of one more truck. Blank: no more can be bought.")
    )


class DesignSettings(ShortfallTerms):
    ship: Literal["all", "needed"] = column(haulage.SHIP, default="needed")
    offseason_days: float = column(
        N_("Off-season generation"),
        unit=N_("days"),
        default=150,
        maximum=366,
        help=N_("The most days that a bio-power plant can run after the harvest."),
    )
    grid_target_mwh: float = column(
        N_("Delivery target"), unit="MWh", default=0, help=N_("The least to send to the grid. Zero: no target.")
    )


class Lives(Settings):
    life_years: float = column(
        N_("Life of plants and depots"),
        unit=N_("years"),
        default=20,
        minimum=1,
        maximum=100,
        help=N_("Their investment is paid off in equal yearly sums over this time, at the discount rate."),
    )
    truck_life_years: float = column(
        N_("Life of trucks"),
        unit=N_("years"),
        default=10,
        minimum=1,
        maximum=100,
        help=N_("A new truck is paid off in equal yearly sums over this time, at the discount rate."),
    )


TABLES = (Material, Crop, Mill, Technology, Depot, Conversion, haulage.Quote, haulage.MaterialBand, Truck)
SCHEMA = schema_for(
    "cogeneration",
    KINDS,
    (*TABLES, Commitment, emissions.emissions_table(ACTIVITIES)),
    (DesignSettings, Discounting, Lives, haulage.SeasonSettings, Adoption, emissions.CarbonSettings),
    gap=0.005,
)
