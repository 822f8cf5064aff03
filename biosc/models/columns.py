"""Columns and result tables that several models share."""

from biosc.i18n import N_
from biosc.study.common import FROM, TO, site_column
from biosc.study.schema import Column, Table

# Less than this is the solver's rounding, not a shipment.
DUST_T = 1e-6

SITE = site_column()
MATERIAL = Column("material", N_("Material"), "text", refers="materials")


def period_column(label: str) -> Column:
    return Column("period", label, "integer", is_period=True)


def flows_table(period: Column, *more: Column) -> Table:
    columns = (
        Column("tonnes", N_("Shipped"), unit="t"),
        Column("km", N_("Distance"), unit="km"),
        Column("cost", N_("Haulage"), unit="USD"),
    )
    return Table("flows", N_("Flows"), N_("What is shipped where."), (FROM, TO, MATERIAL, period, *columns, *more))


def prices_table(period: Column, help: str, *more: Column) -> Table:
    return Table(
        "prices", N_("Prices"), help, (SITE, MATERIAL, period, Column("price", N_("Price"), unit="USD/t"), *more)
    )


COSTS = Table(
    "costs",
    N_("Costs"),
    N_("The total, item by item."),
    (Column("item", N_("Item"), "text"), Column("usd", N_("Cost"), unit="USD")),
)
