"""The rows of the result tables that several models share, and the way from typed rows to a plan's tables and back.

A model subclasses one of these to name its period or to add columns. Maps and exports know them by their table's name.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from biosc.i18n import N_
from biosc.models.common.columns import INVESTMENT, MATERIAL, PLAN_YEAR, SITE
from biosc.study.columns import FROM, TO
from biosc.study.rows import AnyRow, MaterialId, Row, SiteId, as_row, by_table, column, table_of
from biosc.study.schema import Cells, Column

Tables = dict[str, pd.DataFrame]


class Flow(Row, table="flows", label=N_("Flows"), help=N_("What is shipped where.")):
    origin: SiteId = column(FROM)
    destination: SiteId = column(TO)
    material: MaterialId = column(MATERIAL)
    period: int = column(PLAN_YEAR)
    tonnes: float = column(N_("Shipped"), unit="t")
    km: float = column(N_("Distance"), unit="km")
    cost: float = column(N_("Haulage"), unit="USD")


class Price(Row, table="prices", label=N_("Prices")):
    """A model adds columns in USD/t. Each is a view of the price map."""

    site: SiteId = column(SITE)
    material: MaterialId = column(MATERIAL)
    period: int = column(PLAN_YEAR)


class Build(Row, table="builds", label=N_("Builds"), help=N_("What is built where.")):
    """The map shows these as badges on the sites."""

    site: SiteId = column(SITE)
    technology: str = column(N_("Technology"))
    period: int = column(PLAN_YEAR)
    count: int = column(N_("Count"))
    capacity: float = column(N_("Capacity"))
    unit: str = column(N_("Unit"))
    name: str = column(N_("Name"))
    investment_usd: float = column(INVESTMENT)


class State(Row, table="states", label=N_("States"), help=N_("What each site is doing.")):
    """A model adds `state`, with its choices. The map shows it as the site's colour."""

    site: SiteId = column(SITE)
    period: int = column(PLAN_YEAR)


class Cost(Row, table="costs", label=N_("Costs"), help=N_("The total, item by item.")):
    item: str = column(N_("Item"))
    usd: float = column(N_("Cost"), unit="USD")


def costs_of(items: Mapping[str, float]) -> list[Cost]:
    """The rows of the table of costs, from USD by item."""
    return [Cost(item=item, usd=usd) for item, usd in items.items()]


def ratio(amount: float, whole: float) -> float | None:
    """A headline figure that is blank where there is nothing to divide by."""
    return amount / whole if whole else None


def plan_tables(declared: Iterable[type[Row]], rows: Iterable[Row]) -> Tables:
    """A DataFrame for each declared table, holding those of the rows that belong to it."""
    cells = by_table(rows)
    tables = {}
    for table in map(table_of, declared):
        own = cells.pop(table.name, [])
        tables[table.name] = pd.DataFrame({one.name: _values(one, own) for one in table.columns}, copy=False)
    if cells:
        raise ValueError(f"{min(cells)} is not among the declared tables")
    return tables


def _values(declared: Column, rows: list[Cells]) -> Any:
    """One column. A model's values need none of the care that a user's cells get, which takes ten times as long."""
    values = [row.get(declared.name) for row in rows]
    if declared.type == "text":
        return pd.array(["" if value is None else value for value in values], dtype="str")
    if declared.type == "flag":
        return np.array([declared.default if value is None else value for value in values], bool)
    numbers = np.array(values, float)
    return numbers.astype(int) if declared.type == "integer" and not np.isnan(numbers).any() else numbers


def plan_rows(tables: Tables, declared: type[AnyRow]) -> list[AnyRow]:
    """One of a plan's tables as typed rows. A missing number that is not optional stays NaN, which fails any audit."""
    table = table_of(declared)
    frame = tables[table.name]
    values = {}
    for one in table.columns:
        cells = frame[one.name].tolist()
        values[one.name] = list(map(one.value, cells)) if one.optional else cells
    return [as_row(declared, dict(zip(values, row, strict=True))) for row in zip(*values.values(), strict=True)]
