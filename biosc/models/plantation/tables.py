"""The inputs of the plantation model."""

from dataclasses import replace

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.columns import (
    DISCOUNT_RATE,
    DRY_LHV,
    INVESTMENT,
    MATERIAL,
    MOISTURE,
    YEAR,
    fraction_column,
    years_setting,
)
from biosc.study.columns import ID, NAME, site_column
from biosc.study.common import schema_for
from biosc.study.marks import Mark
from biosc.study.schema import Column, Kind, Table

HOURS_A_YEAR = 24 * 365
PELLETS = "pellets"
ENERGIES = ("heat", "power")
KINDS = (
    Kind("sawmill", N_("Sawmill"), "W", "circle", ("aserradero",)),
    Kind("stand", N_("Stand"), "R", "triangle", ("rodal", "forest stand"), is_land=True),
    Kind("market", N_("Pellet market"), "M", "diamond", ("mercado",)),
    Kind("plant_site", N_("Candidate site"), "P", "square", ("industrial_park", "parque industrial")),
)
_PLANT_SITE = site_column("plant_site")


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

TABLES = (
    Table(
        "materials",
        N_("Materials"),
        N_("By-products, the stands' chips, and the pellets that are sold."),
        (
            ID,
            NAME,
            Column(
                "type",
                N_("Type"),
                "text",
                default="biomass",
                choices={"biomass": ("biomasa",), PELLETS: ()},
                help=N_("Exactly one is the pellets."),
            ),
            MOISTURE,
            DRY_LHV,
            Column("haul_usd_per_t_km", N_("Haulage"), unit="USD/t·km", help=N_("On the wet tonnes.")),
        ),
        key=("id",),
    ),
    Table(
        "supply",
        N_("By-products"),
        N_("What each sawmill can sell in a year."),
        (
            site_column("sawmill"),
            MATERIAL,
            YEAR,
            Column("tonnes", N_("Available"), unit=N_("t/year"), aliases=("toneladas",)),
            Column("usd_per_t", N_("Price"), unit="USD/t", help=N_("At the sawmill."), aliases=("precio",)),
        ),
        key=("site", "material", "year"),
    ),
    Table(
        "stands",
        N_("Stands"),
        N_("Optional limits on each stand. Its area is in the sites table."),
        (
            site_column("stand"),
            Column(
                "regime", N_("Regime"), "text", refers="regimes", optional=True, help=N_("Blank: all regimes compete.")
            ),
            Column(
                "yield_factor",
                N_("Site quality"),
                unit="×",
                default=1,
                maximum=10,
                help=N_("Multiplies the regime's yield."),
            ),
            Column("must_plant", N_("Must be planted"), "flag", default=False),
        ),
        key=("site",),
    ),
    Table(
        "regimes",
        N_("Regimes"),
        N_("Ways to manage a stand. It is planted at most once, and that fixes its harvests."),
        (
            ID,
            NAME,
            replace(MATERIAL, help=N_("What a cut yields.")),
            Column("rotation_years", N_("Years between cuts"), "integer", minimum=1, maximum=100),
            Column("cuts", N_("Cuts"), "integer", minimum=1, maximum=20),
            Column("dry_t_per_ha", N_("First cut"), unit=N_("dry t/ha")),
            fraction_column("loss_per_cut", N_("Loss at each later cut"), 0, N_("As a share of the first cut.")),
            Column("planting_usd_per_ha", N_("Planting"), unit="USD/ha"),
            Column(
                "upkeep_usd_per_ha",
                N_("Upkeep"),
                unit=N_("USD/ha·year"),
                default=0,
                help=N_("From planting to the year before the last cut."),
            ),
            Column("harvest_usd_per_t", N_("Harvest"), unit=N_("USD/dry t"), default=0),
        ),
        key=("id",),
    ),
    Table(
        "choices",
        N_("Forced and forbidden plants"),
        N_("A plant with no row here is left to the model."),
        (
            _PLANT_SITE,
            Column("decision", N_("Decision"), "text", choices={"force": ("forzar",), "forbid": ("prohibir",)}),
            Column(
                "technology",
                N_("Technology"),
                "text",
                refers="technologies",
                optional=True,
                help=N_("Blank: force some plant, or forbid all that are not forced."),
            ),
            Column(
                "by_year",
                N_("By year"),
                "integer",
                default=1,
                minimum=1,
                help=N_("A forced plant stands in this year at the latest."),
            ),
        ),
        key=("site", "technology"),
    ),
    Table(
        "energy",
        N_("Heat and power"),
        N_("What each candidate site can sell, and what it pays for its own use."),
        (
            _PLANT_SITE,
            YEAR,
            Column("heat_usd_per_mwh", N_("Heat sold at"), unit="USD/MWh"),
            Column(
                "most_heat_mwh",
                N_("Demand for heat"),
                unit=N_("MWh/year"),
                help=N_("The most that its neighbours take."),
            ),
            Column(
                "least_heat_mwh",
                N_("Least heat sold"),
                unit=N_("MWh/year"),
                default=0,
                help=N_("Once a plant that makes heat stands there."),
            ),
            Column("power_usd_per_mwh", N_("Power sold at"), unit="USD/MWh"),
            Column("bought_heat_usd_per_mwh", N_("Heat bought at"), unit="USD/MWh"),
            Column("bought_power_usd_per_mwh", N_("Power bought at"), unit="USD/MWh"),
        ),
        key=("site", "year"),
    ),
    Table(
        "technologies",
        N_("Technologies"),
        N_("Plants of fixed size. A site may have one of each, and keeps it to the end."),
        (
            ID,
            NAME,
            Column(
                "product",
                N_("Rated by"),
                "text",
                choices={"heat": ("calor",), "power": ("electricidad",), PELLETS: ()},
                help=N_("The product that its capacity and variable cost refer to."),
            ),
            Column("capacity", N_("Capacity"), unit=N_("MW or t/h")),
            fraction_column("power_efficiency", N_("Power efficiency"), 0),
            fraction_column("heat_efficiency", N_("Heat efficiency"), 0),
            fraction_column("pellet_yield", N_("Pellet yield"), 1, N_("Of the dried biomass.")),
            fraction_column("availability", N_("Availability"), 1),
            fraction_column(
                "min_use", N_("Least use"), 0, N_("Of its available capacity, in every year that it stands.")
            ),
            replace(
                MOISTURE,
                name="moisture_limit",
                label=N_("Moisture limit"),
                optional=True,
                aliases=(),
                help=N_("Wetter biomass is dried to this."),
            ),
            Column("drying_mwh_per_t", N_("Heat per tonne of water"), unit="MWh/t", default=1.2),
            Column(
                "power_mwh_per_t", N_("Own power"), unit="MWh/t", default=0, help=N_("For each wet tonne taken in.")
            ),
            INVESTMENT,
            Column("fixed_usd", N_("Fixed cost"), unit=N_("USD/year"), default=0),
            Column("variable_usd", N_("Variable cost"), unit=N_("USD/MWh or USD/t"), default=0),
        ),
        key=("id",),
    ),
    Table(
        "markets",
        N_("Pellet markets"),
        N_("What each market takes in a year."),
        (
            site_column("market"),
            YEAR,
            Column("tonnes", N_("Demand"), unit=N_("t/year"), help=N_("At the most."), aliases=("toneladas",)),
            Column("usd_per_t", N_("Price"), unit="USD/t", help=N_("Delivered."), aliases=("precio",)),
        ),
        key=("site", "year"),
    ),
    emissions.emissions_table(ACTIVITIES),
)
SCHEMA = schema_for(
    "plantation", KINDS, TABLES, (years_setting(20), DISCOUNT_RATE, emissions.CARBON_LIMIT), periods="years", gap=0.01
)
