"""The study as the formulation sees it."""

from dataclasses import dataclass

from biosc.models.bagasse.tables import BAGASSE, MILLS
from biosc.models.bagasse.technologies import Technology, read_technologies
from biosc.models.base import Distances, Pair
from biosc.models.haulage.tariffs import Tariffs
from biosc.models.haulage.trucks import Haul, Trip, possible_trips
from biosc.study.schema import Row
from biosc.study.study import Study


@dataclass(frozen=True)
class Province:
    surplus_t: dict[str, float]
    # Those that have a surplus.
    tributaries: list[str]
    # By plant.
    demand_t: dict[str, float]
    # By plant and name, for the plants that have a choice.
    technologies: dict[str, dict[str, Technology]]
    tariffs: dict[Haul, float]
    trips: dict[Haul, dict[str, Trip]]
    fleet: dict[str, Row]
    penalty_usd_per_t: float
    ships_all: bool


def pairs(study: Study) -> list[Pair]:
    plants = study.site_ids("bio_power")
    return [(tributary, plant) for tributary in study.site_ids("tributary") for plant in plants]


def surplus_per_t_cane(study: Study) -> float:
    """(B.10), corrected: the bagasse made, less that burnt for process steam."""
    settings = study.settings
    return float(settings["bagasse_per_t_cane"] - settings["steam_per_t_cane"] / settings["steam_per_t_bagasse"])


def read_province(study: Study, distances: Distances) -> Province:
    settings, mills, plants, fleet = study.settings, study.keyed("mills"), study.keyed("plants"), study.keyed("fleet")
    surplus = {
        site: mills[site]["cane_t"] * surplus_per_t_cane(study) if site in mills else 0
        for site in study.site_ids(*MILLS)
    }
    tariffs, fixed = Tariffs(study), {site: row["to"] for site, row in study.keyed("assignments").items()}
    hauls = [
        (start, end, BAGASSE)
        for start, end in pairs(study)
        if (start, end) in distances and surplus[start] > 0 and fixed.get(start, end) == end
    ]
    able = {haul: possible_trips(study, distances[haul[:2]], settings["density_t_per_m3"]) for haul in hauls}
    return Province(
        surplus_t=surplus,
        tributaries=[site for site in study.site_ids("tributary") if surplus[site] > 0],
        demand_t={site: plants[site]["demand_t"] if site in plants else 0 for site in study.site_ids("bio_power")},
        technologies=read_technologies(study),
        tariffs={haul: tariffs.usd_per_t(haul[:2], distances) for haul in hauls if able[haul]},
        trips={haul: able[haul] for haul in hauls if able[haul]},
        fleet=fleet,
        penalty_usd_per_t=settings["mwh_per_t_bagasse"] * settings["fuel_t_per_mwh"] * settings["fuel_usd_per_t"],
        ships_all=settings["ship"] == "all",
    )
