"""The study as the formulation sees it: plantings with their harvests, and technologies by process."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from biosc.i18n import N_
from biosc.models.common.base import Distances, Pair
from biosc.models.common.finance import discount_factors
from biosc.models.common.fuel import dried
from biosc.models.plantation.tables import (
    HOURS_A_YEAR,
    MARKET,
    PLANT_SITE,
    SAWMILL,
    STAND,
    Choice,
    Energy,
    EnergyTerms,
    Market,
    Material,
    Product,
    Regime,
    Stand,
    Supply,
    Technology,
    TechnologyId,
)
from biosc.solver.modelling import HEADROOM
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

# Supplier, material and year.
Lot = tuple[SiteId, MaterialId, int]
# So much for each wet tonne fed, by material.
Rates = dict[MaterialId, float]
Choices = Mapping[tuple[SiteId, TechnologyId | None], Choice]
GROWING_COSTS = PLANTING, UPKEEP, HARVEST = N_("planting"), N_("upkeep"), N_("harvest")


@dataclass(frozen=True, eq=False)
class Planting:
    """A stand under a regime from a year, and all that follows from it within the horizon."""

    stand: SiteId
    regime: Regime
    year: int
    area_ha: float
    # By the year of each cut.
    dry_t: dict[int, float]
    upkeep_years: range

    def costs(self) -> Iterator[tuple[int, str, float]]:
        """(4), (5): year, item and USD."""
        yield self.year, PLANTING, self.area_ha * self.regime.planting_usd_per_ha
        for year in self.upkeep_years:
            yield year, UPKEEP, self.area_ha * self.regime.upkeep_usd_per_ha
        for year, dry_t in self.dry_t.items():
            yield year, HARVEST, dry_t * self.regime.harvest_usd_per_t

    def __str__(self) -> str:
        return f"{self.stand},{self.regime.id},{self.year}"

    # It labels a planting from one solve to the next, so it leaves out what an edit changes.
    __repr__ = __str__


@dataclass(frozen=True, eq=False)
class Process:
    """Technologies that differ only in size and fixed costs. At a site they are fed as one."""

    technologies: list[Technology]
    # What its capacity and variable cost refer to.
    product: Product
    variable_usd: float
    makes: dict[Product, Rates]
    uses: dict[Energy, Rates]

    def most_per_output(self, rates: Rates) -> float:
        """The most of something that goes with a unit of its product, whichever material is fed."""
        return max((rates[material] / output for material, output in self.makes[self.product].items()), default=0)

    def __str__(self) -> str:
        return self.technologies[0].id


@dataclass(frozen=True)
class Region:
    """The suppliers, the candidate sites and the markets, over the years of the plan."""

    years: range
    discount: dict[int, float]
    materials: dict[MaterialId, Material]
    biomass: list[MaterialId]
    pellets: MaterialId
    # The sawmills' lots. Those of stands follow from the plantings.
    supply: dict[Lot, Supply]
    stands: list[SiteId]
    plantings: list[Planting]
    must_plant: list[SiteId]
    sites: list[SiteId]
    technologies: dict[TechnologyId, Technology]
    processes: list[Process]
    choices: Choices
    energy: dict[tuple[SiteId, int], EnergyTerms]
    markets: dict[tuple[SiteId, int], Market]
    km: Distances

    def wet_t(self, planting: Planting, year: int) -> float:
        """A cut as it is hauled."""
        return planting.dry_t[year] / (1 - self.materials[planting.regime.material].moisture_wet)

    @cached_property
    def most_t(self) -> dict[Lot, float]:
        """A little over the most that each lot could hold."""
        most_t = {lot: HEADROOM * supply.tonnes for lot, supply in self.supply.items()}
        for planting in self.plantings:
            for year in planting.dry_t:
                lot = planting.stand, planting.regime.material, year
                most_t[lot] = max(most_t.get(lot, 0), HEADROOM * self.wet_t(planting, year))
        return most_t

    @cached_property
    def _most_by_year(self) -> dict[tuple[MaterialId, int], float]:
        most_t: dict[tuple[MaterialId, int], float] = defaultdict(float)
        for (_supplier, material, year), tonnes in self.most_t.items():
            most_t[material, year] += tonnes
        return most_t

    def most_output(self, process: Process, year: int) -> float:
        """From all the biomass that there could be, and a tonne more."""
        rates = process.makes[process.product]
        return sum(rate * (1 + self._most_by_year[material, year]) for material, rate in rates.items())

    def price_usd_per_t(self, lot: Lot) -> float:
        """A stand's wood has no price: its planting pays for it."""
        return self.supply[lot].usd_per_t if lot in self.supply else 0

    def haul_usd_per_t(self, origin: SiteId, destination: SiteId, material: MaterialId) -> float:
        return self.materials[material].haul_usd_per_t_km * self.km.charged(origin, destination)


def is_forbidden(choices: Choices, site: SiteId, technology: TechnologyId) -> bool:
    """A technology's own row goes before the site's general one."""
    choice = choices.get((site, technology)) or choices.get((site, None))
    return choice is not None and choice.decision == "forbid"


def yearly_capacity(technology: Technology) -> float:
    """In MWh, or in tonnes of pellets."""
    return technology.capacity * HOURS_A_YEAR * technology.availability


def pairs(study: Study) -> list[Pair]:
    """Any supplier may ship to any candidate site, and that to any market."""
    sites = study.site_ids(PLANT_SITE)
    supplying = [(supplier, site) for supplier in study.site_ids(SAWMILL, STAND) for site in sites]
    selling = [(site, market) for site in sites for market in study.site_ids(MARKET)]
    return supplying + selling


def read_region(study: Study, distances: Distances) -> Region:
    """The study must have passed `checks.check`."""
    materials = study.keyed(Material)
    biomass = [material for material in materials.values() if material.type == "biomass"]
    alike = defaultdict(list)
    for technology in study.keyed(Technology).values():
        alike[_terms_per_tonne(technology)].append(technology)
    stands = study.site_ids(STAND)
    return Region(
        years=study.periods,
        discount=discount_factors(study),
        materials=materials,
        biomass=[material.id for material in biomass],
        pellets=next(material.id for material in materials.values() if material.type == "pellets"),
        supply=study.keyed(Supply),
        stands=stands,
        plantings=[planting for stand in stands for planting in plantings_of(study, stand)],
        must_plant=sorted(stand.site for stand in study.keyed(Stand).values() if stand.must_plant),
        sites=study.site_ids(PLANT_SITE),
        technologies=study.keyed(Technology),
        processes=[_process(technologies, biomass) for technologies in alike.values()],
        choices=study.keyed(Choice),
        energy=study.keyed(EnergyTerms),
        markets=study.keyed(Market),
        km=distances,
    )


def plantings_of(study: Study, stand: SiteId) -> list[Planting]:
    """(14)–(17): cut n falls n rotations after planting. A planting with no cut in the horizon is left out."""
    area_ha, last_year = study.site(stand).area_ha or 0, study.periods[-1]
    limits = study.keyed(Stand).get(stand, Stand(site=stand))
    plantings = []
    for regime in study.keyed(Regime).values():
        first_cut_t = area_ha * regime.dry_t_per_ha * limits.yield_factor
        if not first_cut_t or limits.regime not in (None, regime.id):
            continue
        for planted in range(1, last_year - regime.rotation_years + 1):
            cuts_t = {
                planted + n * regime.rotation_years: first_cut_t * (1 - regime.loss_per_cut * (n - 1))
                for n in range(1, regime.cuts + 1)
            }
            dry_t = {year: tonnes for year, tonnes in cuts_t.items() if year <= last_year and tonnes > 0}
            upkeep_years = range(planted, min(max(cuts_t), last_year + 1))
            plantings.append(Planting(stand, regime, planted, area_ha, dry_t, upkeep_years))
    return plantings


def _terms_per_tonne(technology: Technology) -> tuple[object, ...]:
    return (
        technology.product,
        technology.power_efficiency,
        technology.heat_efficiency,
        technology.pellet_yield,
        technology.moisture_limit,
        technology.drying_mwh_per_t,
        technology.power_mwh_per_t,
        technology.variable_usd,
    )


def _process(technologies: list[Technology], biomass: list[Material]) -> Process:
    """(22)–(24), with output = efficiency × input."""
    terms = technologies[0]
    makes: dict[Product, Rates] = {"heat": {}, "power": {}, "pellets": {}}
    uses: dict[Energy, Rates] = {"heat": {}, "power": {}}
    for material in biomass:
        dry = dried(material, terms.moisture_limit)
        pressed_t, burnt_mwh = (dry.tonnes, 0.0) if terms.product == "pellets" else (0.0, dry.fuel_mwh)
        makes["heat"][material.id] = burnt_mwh * terms.heat_efficiency
        makes["power"][material.id] = burnt_mwh * terms.power_efficiency
        makes["pellets"][material.id] = pressed_t * terms.pellet_yield
        uses["heat"][material.id] = (1 - dry.tonnes) * terms.drying_mwh_per_t
        uses["power"][material.id] = terms.power_mwh_per_t
    return Process(technologies, terms.product, terms.variable_usd, makes, uses)
