"""The inputs of the bagasse allocation."""

from typing import Literal

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.columns import SITE
from biosc.models.common.haulage.tables import PROCESS_STEAM, SHIP, Band, Quote, SeasonSettings, Truck
from biosc.study.columns import FROM, TO
from biosc.study.common import schema_for
from biosc.study.rows import Row, Settings, SiteId, column, key
from biosc.study.schema import Column, Kind

BAGASSE = "bagasse"
TRIBUTARY, BIO_POWER = "tributary", "bio_power"
KINDS = (
    Kind(
        TRIBUTARY,
        N_("Tributary mill"),
        "M",
        "circle",
        ("tributario", "sugar mill", "mill", "ingenio", "central"),
        becomes=(BIO_POWER,),
    ),
    Kind(BIO_POWER, N_("Bio-power plant"), "M", "star", ("bioeléctrica",), becomes=(TRIBUTARY,)),
)
MILLS = (TRIBUTARY, BIO_POWER)
ACTIVITIES = (emissions.HAULAGE, emissions.grid_power(emissions.CUBAN_GRID))

_GENERATION = Column("generation_kwh_per_t", N_("Generation"), unit=N_("kWh/t cane"))
_OWN_USE = Column("own_use_kwh_per_t", N_("Own use"), unit=N_("kWh/t cane"))
_WITHOUT_CHOICE = N_("In season, unless the plant has a choice of technologies.")


class Mill(Row, table="mills", label=N_("Mills"), help=N_("The cane that each mill grinds in a season.")):
    site: SiteId = key(SITE, kinds=MILLS)
    cane_t: float = column(
        N_("Cane"),
        unit="t",
        aliases=("caña", "caña molida"),
        help=N_("Ground in one season. The mill's surplus of bagasse follows from it."),
    )
    generation_kwh_per_t: float = column(
        _GENERATION, default=33, help=N_("The power that it makes for each tonne ground, while it is a tributary.")
    )
    own_use_kwh_per_t: float = column(
        _OWN_USE, default=29, help=N_("The power that it uses for each tonne ground, while it is a tributary.")
    )


class Plant(
    Row, table="plants", label=N_("Bio-power plants"), help=N_("What each plant needs to generate out of season.")
):
    site: SiteId = key(SITE, kinds=(BIO_POWER,))
    demand_t: float = column(
        N_("Off-season demand"),
        unit="t",
        help=N_("Of bagasse. Its own surplus counts toward it."),
        aliases=("demanda",),
    )
    offseason_days: float = column(
        N_("Days that it covers"),
        unit=N_("days"),
        default=150,
        maximum=366,
        help=N_("How long the plant runs on its whole demand. A shortfall shortens that in proportion."),
    )
    generation_kwh_per_t: float = column(_GENERATION, default=141, help=_WITHOUT_CHOICE)
    own_use_kwh_per_t: float = column(_OWN_USE, default=35, help=_WITHOUT_CHOICE)


class Option(
    Row,
    table="options",
    label=N_("Choice of technologies"),
    help=N_("A plant listed here runs one of its technologies: the cheapest, net of the power that it sells."),
):
    site: SiteId = key(SITE, kinds=(BIO_POWER,))
    technology: str = key(N_("Technology"), help=N_("A name of your own for the boiler and turbine."))
    generation_kwh_per_t: float = column(
        _GENERATION, default=141, help=N_("The power that it makes in season for each tonne ground.")
    )
    own_use_kwh_per_t: float = column(
        _OWN_USE, default=35, help=N_("The power that it uses in season for each tonne ground.")
    )
    usd_per_year: float = column(
        N_("Yearly cost"),
        unit="USD",
        default=0,
        help=N_("Operation, maintenance and a year's share of the investment."),
    )
    power_usd_per_mwh: float = column(
        N_("Price of power"), unit="USD/MWh", default=0, help=N_("For what it sends to the grid in season.")
    )


class Assignment(
    Row,
    table="assignments",
    label=N_("Fixed assignments"),
    help=N_("A tributary listed here sends its surplus to this plant and no other."),
):
    origin: SiteId = key(FROM, kinds=(TRIBUTARY,))
    destination: SiteId = column(TO, kinds=(BIO_POWER,))


class BagasseSettings(Settings):
    ship: Literal["all", "needed"] = column(SHIP, default="all")
    bagasse_per_t_cane: float = column(
        N_("Bagasse"),
        unit=N_("t/t cane"),
        default=0.27,
        maximum=1,
        help=N_("What grinding a tonne of cane leaves, with its water."),
    )
    steam_per_t_cane: float = column(PROCESS_STEAM)
    steam_per_t_bagasse: float = column(
        N_("Steam raised"),
        unit=N_("t/t bagasse"),
        default=2.2,
        minimum=0.1,
        help=N_("By the mills' boilers. It sets how much bagasse the process burns."),
    )
    mwh_per_t_bagasse: float = column(
        N_("Off-season power"),
        unit=N_("MWh/t bagasse"),
        default=0.041847,
        help=N_("With the grid's fuel and its price, this sets the penalty on a tonne short."),
    )
    density_t_per_m3: float = column(
        N_("Density of bagasse"),
        unit="t/m³",
        default=0.18,
        minimum=0.01,
        maximum=2,
        help=N_("As loaded on a truck. Loose bagasse has about 0.18."),
    )


SCHEMA = schema_for(
    "bagasse",
    KINDS,
    (Mill, Plant, Option, Assignment, Quote, Band, Truck, emissions.emissions_table(ACTIVITIES)),
    (BagasseSettings, SeasonSettings, emissions.CarbonSettings),
    gap=0,
    materials={BAGASSE: N_("Bagasse")},
)
