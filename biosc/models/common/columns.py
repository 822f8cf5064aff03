"""Columns that several models share."""

from biosc.i18n import N_
from biosc.study.columns import site_column
from biosc.study.schema import FRACTION, Column

# Less than this is the solver's rounding, not a shipment.
DUST_T = 1e-6

SITE = site_column()
MATERIAL = Column("material", N_("Material"), "text", refers="materials", help=N_("Its id in the table of materials."))
TECHNOLOGY = Column(
    "technology", N_("Technology"), "text", refers="technologies", help=N_("Its id in the table of technologies.")
)
INVESTMENT = Column("investment_usd", N_("Investment"), unit="USD")
MOISTURE = Column(
    "moisture_wet",
    N_("Moisture"),
    unit=FRACTION,
    maximum=0.85,
    aliases=("humedad",),
    help=N_("Water as a share of the wet mass."),
)
DRY_LHV = Column(
    "dry_lhv_gj_per_t",
    N_("Dry heating value"),
    unit="GJ/t",
    default=18.5,
    maximum=50,
    help=N_("The lower heating value of the dry matter."),
)
DRYING_HEAT = Column(
    "drying_mwh_per_t",
    N_("Heat per tonne of water"),
    unit="MWh/t",
    default=1.2,
    help=N_("What the dryer uses to remove a tonne of water. Evaporation alone takes 0.68."),
)
YEAR = Column(
    "year",
    N_("Year"),
    "integer",
    optional=True,
    minimum=1,
    is_period=True,
    aliases=("año", "period"),
    help=N_("From 1. Blank: every year that has no row of its own."),
)
DISCOUNT_RATE = Column(
    "discount_rate",
    N_("Discount rate"),
    unit=FRACTION,
    default=0.1,
    maximum=1,
    help=N_("What money must earn each year: 0.1 is 10%. The higher it is, the less later years count."),
)


def years_setting(default: int) -> Column:
    """The setting `years`, with a model's own default."""
    return Column(
        "years", N_("Years"), "integer", default=default, minimum=1, maximum=60, help=N_("The length of the plan.")
    )


def period_column(label: str) -> Column:
    """The period in a result table, under the model's own word for it."""
    return Column("period", label, "integer", is_period=True)


PLAN_YEAR = period_column(N_("Year"))
