"""Columns and result tables that several models share."""

from biosc.i18n import N_
from biosc.study.columns import FROM, TO, site_column
from biosc.study.schema import FRACTION, Column, Table

# Less than this is the solver's rounding, not a shipment.
DUST_T = 1e-6

SITE = site_column()
MATERIAL = Column("material", N_("Material"), "text", refers="materials", help=N_("Its id in the table of materials."))
TECHNOLOGY = Column("technology", N_("Technology"), "text", refers="technologies")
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
    return Column(
        "years", N_("Years"), "integer", default=default, minimum=1, maximum=60, help=N_("The length of the plan.")
    )


def period_column(label: str) -> Column:
    return Column("period", label, "integer", is_period=True)


PLAN_YEAR = period_column(N_("Year"))


def fraction_column(name: str, label: str, default: float | None, help: str = "") -> Column:
    return Column(name, label, unit=FRACTION, default=default, maximum=1, help=help)


def amounts(unit: str, **labels: str) -> list[Column]:
    return [Column(name, label, unit=unit) for name, label in labels.items()]


def flows_table(period: Column, *more: Column) -> Table:
    columns = (
        Column("tonnes", N_("Shipped"), unit="t"),
        Column("km", N_("Distance"), unit="km"),
        Column("cost", N_("Haulage"), unit="USD"),
    )
    return Table("flows", N_("Flows"), N_("What is shipped where."), (FROM, TO, MATERIAL, period, *columns, *more))


def price_column(label: str, help: str, name: str = "price") -> Column:
    """Each one in the prices table is a view of the price map."""
    return Column(name, label, unit="USD/t", help=help)


def prices_table(period: Column, *columns: Column) -> Table:
    return Table("prices", N_("Prices"), columns[0].help, (SITE, MATERIAL, period, *columns))


def builds_table(period: Column, *more: Column) -> Table:
    """What is built where and when. The map shows it as badges on the sites."""
    columns = (
        Column("technology", N_("Technology"), "text"),
        period,
        Column("count", N_("Count"), "integer"),
        Column("capacity", N_("Capacity")),
        Column("unit", N_("Unit"), "text"),
        Column("name", N_("Name"), "text"),
        INVESTMENT,
    )
    return Table("builds", N_("Builds"), N_("What is built where."), (SITE, *columns, *more))


def states_table(period: Column, states: tuple[str, ...]) -> Table:
    """What each site is doing. The map shows it as the site's colour."""
    state = Column("state", N_("State"), "text", choices=dict.fromkeys(states, ()))
    return Table("states", N_("States"), N_("What each site is doing."), (SITE, period, state))


COSTS = Table(
    "costs",
    N_("Costs"),
    N_("The total, item by item."),
    (Column("item", N_("Item"), "text"), Column("usd", N_("Cost"), unit="USD")),
)
