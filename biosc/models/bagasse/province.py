"""The study as the formulation sees it."""

from dataclasses import dataclass

from biosc.models.bagasse.tables import BAGASSE, BIO_POWER, MILLS, TRIBUTARY, Assignment, BagasseSettings, Mill, Plant
from biosc.models.bagasse.technologies import Technology, read_technologies
from biosc.models.common.base import Distances, Pair
from biosc.models.common.haulage.tables import SeasonSettings, Truck, TruckId
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.haulage.trucks import Haul, Trip, possible_trips
from biosc.study.rows import SiteId
from biosc.study.study import Study


@dataclass(frozen=True)
class Province:
    """The mills, and the hauls between them that a truck can make."""

    surplus_t: dict[SiteId, float]
    # Those that have a surplus.
    tributaries: list[SiteId]
    # By plant.
    demand_t: dict[SiteId, float]
    # By plant and name, for the plants that have a choice.
    technologies: dict[SiteId, dict[str, Technology]]
    tariffs: dict[Haul, float]
    trips: dict[Haul, dict[TruckId, Trip]]
    fleet: dict[TruckId, Truck]
    penalty_usd_per_t: float
    ships_all: bool

    def lacking_t(self, plant: SiteId) -> float:
        """What a plant's own surplus leaves of its demand."""
        return max(self.demand_t[plant] - self.surplus_t[plant], 0)


def pairs(study: Study) -> list[Pair]:
    """Any tributary may ship to any plant."""
    plants = study.site_ids(BIO_POWER)
    return [(tributary, plant) for tributary in study.site_ids(TRIBUTARY) for plant in plants]


def is_allowed(study: Study, tributary: SiteId, plant: SiteId) -> bool:
    """Whether the tributary is free to choose, or is assigned to this plant."""
    assignment = study.keyed(Assignment).get(tributary)
    return assignment is None or assignment.destination == plant


def surplus_per_t_cane(study: Study) -> float:
    """(B.10), corrected: the bagasse made, less that burnt for process steam."""
    settings = study.settings_as(BagasseSettings)
    return settings.bagasse_per_t_cane - settings.steam_per_t_cane / settings.steam_per_t_bagasse


def read_province(study: Study, distances: Distances) -> Province:
    """A mill or a plant with no row has no surplus, or no demand."""
    settings, grid = study.settings_as(BagasseSettings), study.settings_as(SeasonSettings)
    surplus_t = dict.fromkeys(study.site_ids(*MILLS), 0.0)
    surplus_t |= {mill.site: mill.cane_t * surplus_per_t_cane(study) for mill in study.keyed(Mill).values()}
    demand_t = dict.fromkeys(study.site_ids(BIO_POWER), 0.0)
    demand_t |= {plant.site: plant.demand_t for plant in study.keyed(Plant).values()}
    tariffs = Tariffs(study)
    trips, usd_per_t = {}, {}
    for pair in pairs(study):
        tributary, plant = pair
        if pair not in distances or surplus_t[tributary] <= 0 or not is_allowed(study, tributary, plant):
            continue
        if possible := possible_trips(study, distances[pair], settings.density_t_per_m3):
            trips[tributary, plant, BAGASSE] = possible
            usd_per_t[tributary, plant, BAGASSE] = tariffs.usd_per_t(pair, distances)
    return Province(
        surplus_t=surplus_t,
        tributaries=[site for site in study.site_ids(TRIBUTARY) if surplus_t[site] > 0],
        demand_t=demand_t,
        technologies=read_technologies(study),
        tariffs=usd_per_t,
        trips=trips,
        fleet=study.keyed(Truck),
        penalty_usd_per_t=settings.mwh_per_t_bagasse * grid.fuel_t_per_mwh * grid.fuel_usd_per_t,
        ships_all=settings.ship == "all",
    )
