"""The tables with trends, harvests and site terms applied. The formulation, the screening and the audit start here."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from biosc.models.network.tables.materials import Demand, Harvest, Material, SiteCost, Supply, Trend
from biosc.models.network.tables.plants import (
    CostKind,
    CostTrend,
    Existing,
    Ingredient,
    Required,
    SiteOption,
    Technology,
    TechnologyId,
)
from biosc.models.network.tables.settings import NetworkSettings
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

# The last is the year.
Place = tuple[SiteId, MaterialId, int]
Option = tuple[SiteId, TechnologyId]
# The tonnes of each material for one of the main product, that included: outputs above zero, inputs below.
Recipe = dict[MaterialId, float]


class Trade(NamedTuple):
    """What a site buys or sells of one material in one year."""

    tonnes: float
    least_t: float
    usd_per_t: float
    one_source: bool = False


@dataclass(frozen=True)
class Terms:
    """One technology at one site."""

    technology: Technology
    min_capacity: float
    max_capacity: float
    fixed_usd: float
    usd_per_capacity: float
    usd_per_t: float
    # How many may stand, existing ones included. None: any number.
    most: int | None
    existing: Existing | None
    required: bool

    @property
    def name(self) -> str:
        return self.technology.name or self.technology.id

    @property
    def existing_count(self) -> int:
        return self.existing.count if self.existing else 0

    @property
    def existing_capacity(self) -> float:
        """What the existing ones have at the least."""
        if self.existing and self.existing.capacity is not None:
            return self.existing.capacity
        return self.existing_count * self.min_capacity


def settings_of(study: Study) -> NetworkSettings:
    """The settings in force: a least-cost study has no tax and no salvage."""
    settings = study.settings_as(NetworkSettings)
    return replace(settings, tax_rate=0, salvage_share=0) if settings.objective == "cost" else settings


def demand_of(study: Study) -> dict[Place, Trade]:
    """With its trend. A least-cost study earns nothing from it, and meets all of it unless a share is stated."""
    stated = defaultdict(list)
    for trend in study.rows(Trend):
        stated[trend.material].append(trend)
    factors = {material: _interpolated(rows, study.periods) for material, rows in stated.items()}
    is_least_cost = settings_of(study).objective == "cost"
    usual_share = 1 if is_least_cost else 0
    demand = {}
    for place, row in study.keyed(Demand).items():
        factor = factors[row.material][row.year] if row.material in factors else 1
        share = usual_share if row.least_share is None else row.least_share
        if tonnes := row.tonnes * factor:
            demand[place] = Trade(tonnes, share * tonnes, 0 if is_least_cost else row.usd_per_t, row.one_source)
    return demand


def supply_of(study: Study, harvest: str) -> dict[Place, Trade]:
    """In one harvest, or as the table has it if that is blank."""
    crop = study.keyed(Harvest).get(harvest)
    supply = {}
    for place, row in study.keyed(Supply).items():
        factor = crop.supply_factor if crop and crop.material == row.material else 1
        if row.tonnes:
            supply[place] = Trade(factor * row.tonnes, factor * row.tonnes * row.least_share, row.usd_per_t)
    return supply


def recipes_of(study: Study, harvest: str = "") -> dict[TechnologyId, Recipe]:
    """Of each plant, in one harvest."""
    crop = study.keyed(Harvest).get(harvest)
    plants = [technology for technology in study.keyed(Technology).values() if technology.type == "plant"]
    recipes: dict[TechnologyId, Recipe] = {plant.id: {plant.product: 1.0} if plant.product else {} for plant in plants}
    for row in study.keyed(Ingredient).values():
        richness = crop.yield_factor if crop and crop.material == row.material and row.per_t < 0 else 1
        # The checks report a row for anything but a plant.
        if row.per_t and row.technology in recipes:
            recipes[row.technology][row.material] = row.per_t / richness
    return recipes


def terms_of(study: Study) -> dict[Option, Terms]:
    """Each technology at each site where it may stand or already does, with that site's terms."""
    options, existing, required = study.keyed(SiteOption), study.keyed(Existing), study.keyed(Required)
    found = {}
    for technology in study.keyed(Technology).values():
        unlisted = SiteOption() if technology.type == "warehouse" else SiteOption(most=0)
        elsewhere = options.get((None, technology.id), unlisted)
        for site in study.sites:
            where = site, technology.id
            option = options.get(where, elsewhere)
            if option.most != 0 or where in existing:
                found[where] = _terms(technology, option, existing.get(where), where in required)
    return found


def _terms(technology: Technology, option: SiteOption, existing: Existing | None, required: bool) -> Terms:
    most = option.most
    if existing and most is not None:
        most = max(most, existing.count)
    return Terms(
        technology,
        min_capacity=_stated(option.min_capacity, technology.min_capacity),
        max_capacity=_stated(option.max_capacity, technology.max_capacity),
        fixed_usd=_stated(option.fixed_usd, technology.fixed_usd),
        usd_per_capacity=_stated(option.usd_per_capacity, technology.usd_per_capacity),
        usd_per_t=_stated(option.usd_per_t, technology.usd_per_t),
        most=most,
        existing=existing,
        required=required,
    )


def _stated(own: float | None, usual: float) -> float:
    return usual if own is None else own


class Costs:
    """The costs that differ by site or by year."""

    def __init__(self, study: Study) -> None:
        self._materials, self._by_site = study.keyed(Material), study.keyed(SiteCost)
        stated = defaultdict(list)
        for trend in study.rows(CostTrend):
            stated[trend.cost, trend.technology].append(trend)
        self._factors = {subject: _interpolated(rows, study.periods) for subject, rows in stated.items()}

    def factor(self, cost: CostKind, year: int, technology: TechnologyId | None = None) -> float:
        """How many times the tables' figure a cost is in a year."""
        factors = self._factors.get((cost, technology)) or self._factors.get((cost, None))
        return factors[year] if factors else 1

    def holding_usd_per_t(self, site: SiteId, material: MaterialId) -> float:
        """For a year."""
        own = self._by_site.get((site, material))
        return _stated(own.holding_usd_per_t if own else None, self._materials[material].holding_usd_per_t)

    def disposal_usd_per_t(self, site: SiteId, material: MaterialId) -> float | None:
        """None where the material cannot be dumped."""
        own = self._by_site.get((site, material))
        if own and own.disposal_usd_per_t is not None:
            return own.disposal_usd_per_t
        return self._materials[material].disposal_usd_per_t


def _interpolated(rows: Iterable[Trend | CostTrend], years: range) -> dict[int, float]:
    stated_years, factors = zip(*sorted((row.year, row.factor) for row in rows), strict=True)
    return dict(zip(years, np.interp(years, stated_years, factors).tolist(), strict=True))
