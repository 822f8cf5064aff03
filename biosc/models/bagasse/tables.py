"""The inputs of the bagasse allocation."""

from biosc.i18n import N_
from biosc.models import emissions
from biosc.models.haulage import tables as haulage
from biosc.study.columns import site_column
from biosc.study.common import schema_for
from biosc.study.schema import Column, Kind, Table

BAGASSE = "bagasse"
KINDS = (
    Kind(
        "tributary",
        N_("Tributary mill"),
        "M",
        "circle",
        ("tributario", "sugar mill", "mill", "ingenio", "central"),
        becomes=("bio_power",),
    ),
    Kind("bio_power", N_("Bio-power plant"), "M", "star", ("bioeléctrica",), becomes=("tributary",)),
)
MILLS = ("tributary", "bio_power")


def _indices(generation: float, own_use: float, help: str) -> tuple[Column, Column]:
    return (
        Column("generation_kwh_per_t", N_("Generation"), unit=N_("kWh/t cane"), default=generation, help=help),
        Column("own_use_kwh_per_t", N_("Own use"), unit=N_("kWh/t cane"), default=own_use, help=help),
    )


ACTIVITIES = (emissions.HAULAGE, emissions.grid_power(emissions.CUBAN_GRID))

TABLES = (
    Table(
        "mills",
        N_("Mills"),
        N_("The cane that each mill grinds in a season."),
        (
            site_column(*MILLS),
            Column("cane_t", N_("Cane"), unit="t", aliases=("caña", "caña molida")),
            *_indices(33, 29, N_("While it is a tributary.")),
        ),
        key=("site",),
    ),
    Table(
        "plants",
        N_("Bio-power plants"),
        N_("What each plant needs to generate out of season."),
        (
            site_column("bio_power"),
            Column(
                "demand_t",
                N_("Off-season demand"),
                unit="t",
                help=N_("Of bagasse. Its own surplus counts toward it."),
                aliases=("demanda",),
            ),
            Column("offseason_days", N_("Days that it covers"), unit=N_("days"), default=150, maximum=366),
            *_indices(141, 35, N_("In season, unless the plant has a choice of technologies.")),
        ),
        key=("site",),
    ),
    Table(
        "options",
        N_("Choice of technologies"),
        N_("A plant listed here runs one of its technologies: the cheapest, net of the power that it sells."),
        (
            site_column("bio_power"),
            Column("technology", N_("Technology"), "text"),
            *_indices(141, 35, N_("In season.")),
            Column(
                "usd_per_year",
                N_("Yearly cost"),
                unit="USD",
                default=0,
                help=N_("Operation, maintenance and a year's share of the investment."),
            ),
            Column(
                "power_usd_per_mwh",
                N_("Price of power"),
                unit="USD/MWh",
                default=0,
                help=N_("For what it sends to the grid in season."),
            ),
        ),
        key=("site", "technology"),
    ),
    Table(
        "assignments",
        N_("Fixed assignments"),
        N_("A tributary listed here sends its surplus to this plant and no other."),
        (site_column("tributary", name="from", label=N_("From")), site_column("bio_power", name="to", label=N_("To"))),
        key=("from",),
    ),
    haulage.TARIFFS,
    haulage.bands_table(),
    haulage.fleet_table(),
    emissions.emissions_table(ACTIVITIES),
)
SETTINGS = (
    haulage.ship_setting("all"),
    Column("bagasse_per_t_cane", N_("Bagasse"), unit=N_("t/t cane"), default=0.27, maximum=1),
    Column("steam_per_t_cane", N_("Process steam"), unit=N_("t/t cane"), default=0.45),
    Column("steam_per_t_bagasse", N_("Steam raised"), unit=N_("t/t bagasse"), default=2.2, minimum=0.1),
    Column(
        "mwh_per_t_bagasse",
        N_("Off-season power"),
        unit=N_("MWh/t bagasse"),
        default=0.041847,
        help=N_("With the grid's fuel and its price, this sets the penalty on a tonne short."),
    ),
    Column("density_t_per_m3", N_("Density of bagasse"), unit="t/m³", default=0.18, minimum=0.01, maximum=2),
    *haulage.SETTINGS,
    emissions.CARBON_LIMIT,
)
SCHEMA = schema_for("bagasse", KINDS, TABLES, SETTINGS, gap=0, materials={BAGASSE: N_("Bagasse")})
