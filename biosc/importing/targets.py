"""Targets: the columns of a study that a row about one site can fill."""

from dataclasses import dataclass
from functools import cache

from biosc.files.units import Unit, is_convertible
from biosc.i18n import _, in_every_language
from biosc.models.registry import MODELS
from biosc.study.headings import declared_unit, spellings_of
from biosc.study.schema import Column, Table


@dataclass(frozen=True, eq=False)
class Target:
    table: Table
    column: Column
    # The headings that mean it.
    spellings: tuple[str, ...]
    # Whether a unit alone may mean it.
    is_main: bool = False

    @property
    def name(self) -> str:
        return f"{self.table.name}.{self.column.name}"

    @property
    def label(self) -> str:
        if _(self.table.label) == _(self.column.label) or self.table.name == "sites":
            return self.column.heading
        return f"{_(self.table.label)}: {self.column.heading}"

    @property
    def by_material(self) -> bool:
        return "material" in self.table.key

    @property
    def period_column(self) -> str:
        return next((column.name for column in self.table.columns if column.is_period), "")

    @property
    def is_amount(self) -> bool:
        """Whether its figures add up, as tonnes do."""
        unit = declared_unit(self.column)
        return unit is not None and unit.is_amount

    @property
    def is_lead(self) -> bool:
        """Whether it is the figure that a row of its table is about, without which there is no row."""
        return self.column is lead_column(self.table)

    def takes_kind(self, kind: str) -> bool:
        site = self.table.by_name.get("site")
        return site is None or not site.kinds or kind in site.kinds

    def takes_unit(self, unit: Unit | None) -> bool:
        own = declared_unit(self.column)
        return unit is None or (own is not None and is_convertible(unit, own))


def lead_column(table: Table) -> Column | None:
    required = (column for column in table.columns if column.numeric and column.required)
    return next((column for column in required if column.name not in table.key), None)


def is_about_sites(table: Table) -> bool:
    """Whether a table has a row for each site, or for each of its materials and periods."""
    periods = {column.name for column in table.columns if column.is_period}
    return "site" in table.key and set(table.key) <= {"site", "material", *periods}


@cache
def targets_of(model: str) -> dict[str, Target]:
    """By name, the main ones first."""
    schema, main = MODELS[model].schema, MODELS[model].importing.main
    sites = schema.table("sites")
    area = sites.by_name["area_ha"]
    targets = [Target(sites, area, (*spellings_of(area), "sup"), is_main=True)]
    for table in filter(is_about_sites, schema.tables):
        for column in table.columns:
            if column.name in table.key or not (column.numeric or column.choices):
                continue
            name = f"{table.name}.{column.name}"
            # `Toneladas` is a unit, and says nothing of whether they are offered or needed.
            own = [one for one in spellings_of(column) if one not in ("t", "tons", "tonnes", "toneladas")]
            if column is lead_column(table):
                own += [table.name, *in_every_language(table.label)] * (declared_unit(column) is not None)
            targets.append(Target(table, column, (*own, *main.get(name, ())), name in main))
    by_name = {target.name: target for target in targets}
    return {name: by_name[name] for name in (*main, *by_name)}
