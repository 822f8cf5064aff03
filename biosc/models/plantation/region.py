"""The study as the formulation sees it: plantings with their harvests, and technologies by process."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from biosc.models.common.base import Distances, Pair
from biosc.models.common.physics import discount_factors, dried
from biosc.models.plantation.tables import HOURS_A_YEAR, PELLETS
from biosc.solver.modelling import HEADROOM
from biosc.study.schema import Row
from biosc.study.study import Study

Lot = tuple[str, str, int]  # supplier, material, year
_PER_TONNE = (
    "product",
    "power_efficiency",
    "heat_efficiency",
    "pellet_yield",
    "moisture_limit",
    "drying_mwh_per_t",
    "power_mwh_per_t",
    "variable_usd",
)


@dataclass(frozen=True, eq=False)
class Planting:
    """A stand under a regime from a year, and all that follows from it within the horizon."""

    stand: str
    regime: Row
    year: int
    area_ha: float
    dry_t: dict[int, float]
    upkeep_years: range

    def costs(self) -> list[tuple[int, str, float]]:
        """Year, item and USD."""
        upkeep = [(year, "upkeep", self.area_ha * self.regime["upkeep_usd_per_ha"]) for year in self.upkeep_years]
        harvest = [(year, "harvest", t * self.regime["harvest_usd_per_t"]) for year, t in self.dry_t.items()]
        return [(self.year, "planting", self.area_ha * self.regime["planting_usd_per_ha"]), *upkeep, *harvest]

    def __str__(self) -> str:
        return f"{self.stand},{self.regime['id']},{self.year}"


@dataclass(frozen=True, eq=False)
class Process:
    """Technologies that differ only in size and fixed costs. At a site they are fed as one."""

    technologies: list[Row]
    product: str
    variable_usd: float
    # For each wet tonne, by what and material: `heat`, `power`, `pellets`, `own heat`, `own power`.
    per_t: dict[str, dict[str, float]]

    def most_per_output(self, what: str) -> float:
        return max(
            (self.per_t[what][material] / rate for material, rate in self.per_t[self.product].items()), default=0
        )

    def __str__(self) -> str:
        return str(self.technologies[0]["id"])


@dataclass(frozen=True)
class Region:
    years: range
    discount: dict[int, float]
    materials: dict[str, Row]
    biomass: list[str]
    pellets: str
    supply: dict[Lot, Row]
    plantings: list[Planting]
    sites: list[str]
    technologies: dict[str, Row]
    processes: list[Process]
    must_plant: set[str]
    choices: dict[tuple[str, str | None], Row]
    energy: dict[tuple[str, int], Row]
    markets: dict[tuple[str, int], Row]
    km: Distances

    def wet_t(self, planting: Planting, year: int) -> float:
        return float(planting.dry_t[year] / (1 - self.materials[planting.regime["material"]]["moisture_wet"]))

    @cached_property
    def most_t(self) -> dict[Lot, float]:
        """A little over the most that each lot could hold."""
        most = {lot: HEADROOM * row["tonnes"] for lot, row in self.supply.items()}
        for one in self.plantings:
            for year in one.dry_t:
                lot = one.stand, one.regime["material"], year
                most[lot] = max(most.get(lot, 0), HEADROOM * self.wet_t(one, year))
        return most

    @cached_property
    def _most_by_year(self) -> dict[tuple[str, int], float]:
        most: dict[tuple[str, int], float] = defaultdict(float)
        for (_supplier, material, year), tonnes in self.most_t.items():
            most[material, year] += tonnes
        return most

    def most_output(self, process: Process, year: int) -> float:
        """From all the biomass that there could be, and a tonne more."""
        return sum(
            rate * (1 + self._most_by_year[material, year]) for material, rate in process.per_t[process.product].items()
        )

    def haul_usd_per_t(self, start: str, end: str, material: str) -> float:
        return float(self.materials[material]["haul_usd_per_t_km"] * self.km.charged(start, end))


def is_forbidden(choices: dict[tuple[str, str | None], Row], site: str, technology: str) -> bool:
    choice = choices.get((site, technology)) or choices.get((site, None))
    return choice is not None and choice["decision"] == "forbid"


def yearly_capacity(technology: Row) -> float:
    return float(technology["capacity"] * HOURS_A_YEAR * technology["availability"])


def pairs(study: Study) -> list[Pair]:
    sites = study.site_ids("plant_site")
    supplying = [(supplier, site) for supplier in study.site_ids("sawmill", "stand") for site in sites]
    return supplying + [(site, market) for site in sites for market in study.site_ids("market")]


def read_region(study: Study, distances: Distances) -> Region:
    materials, technologies = study.keyed("materials"), study.keyed("technologies")
    biomass = [id for id, material in materials.items() if material["type"] != PELLETS]
    alike = defaultdict(list)
    for technology in technologies.values():
        alike[tuple(technology[name] for name in _PER_TONNE)].append(technology)
    return Region(
        years=study.periods,
        discount=discount_factors(study),
        materials=materials,
        biomass=biomass,
        pellets=next(id for id in materials if id not in biomass),
        supply=study.keyed("supply"),
        plantings=[planting for stand in study.site_ids("stand") for planting in plantings_of(study, stand)],
        sites=study.site_ids("plant_site"),
        technologies=technologies,
        processes=[_process(group, {id: materials[id] for id in biomass}) for group in alike.values()],
        choices=study.keyed("choices"),
        must_plant={stand for stand, row in study.keyed("stands").items() if row["must_plant"]},
        energy=study.keyed("energy"),
        markets=study.keyed("markets"),
        km=distances,
    )


def plantings_of(study: Study, stand: str) -> list[Planting]:
    """(14)–(17): cut n falls n rotations after planting. A planting with no cut in the horizon is left out."""
    area, last = study.sites[stand]["area_ha"] or 0, study.periods[-1]
    limits, found = study.keyed("stands").get(stand, study.schema.table("stands").defaults), []
    for regime in study.keyed("regimes").values():
        first_t, rotation = area * regime["dry_t_per_ha"] * limits["yield_factor"], regime["rotation_years"]
        if first_t and limits["regime"] in (None, regime["id"]):
            for year in range(1, last - rotation + 1):
                cuts = {
                    year + n * rotation: first_t * max(1 - regime["loss_per_cut"] * (n - 1), 0)
                    for n in range(1, regime["cuts"] + 1)
                }
                upkeep = range(year, min(max(cuts), last + 1))
                found.append(
                    Planting(
                        stand, regime, year, area, {t: dry for t, dry in cuts.items() if t <= last and dry}, upkeep
                    )
                )
    return found


def _process(technologies: list[Row], biomass: dict[str, Row]) -> Process:
    """(22)–(24), with output = efficiency × input."""
    first = technologies[0]
    makes_pellets, per_t = first["product"] == PELLETS, defaultdict[str, dict[str, float]](dict)
    for id, material in biomass.items():
        left, mwh = dried(material, first["moisture_limit"])
        per_t["heat"][id] = 0 if makes_pellets else mwh * first["heat_efficiency"]
        per_t["power"][id] = 0 if makes_pellets else mwh * first["power_efficiency"]
        per_t[PELLETS][id] = left * first["pellet_yield"] if makes_pellets else 0
        per_t["own heat"][id] = (1 - left) * first["drying_mwh_per_t"]
        per_t["own power"][id] = first["power_mwh_per_t"]
    return Process(technologies, first["product"], first["variable_usd"], per_t)
