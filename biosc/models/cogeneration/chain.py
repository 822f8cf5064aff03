"""The study as the formulation sees it."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from biosc.models.cogeneration.tables import (
    BIO_POWER,
    FIELD,
    MILL,
    TRIBUTARY,
    Conversion,
    Crop,
    Depot,
    DepotId,
    DesignSettings,
    Lives,
    Material,
    MaterialType,
    Mill,
    Role,
    Technology,
    TechnologyId,
    Truck,
)
from biosc.models.common.base import Distances, Pair
from biosc.models.common.finance import Discounting, annuity
from biosc.models.common.fuel import heating_mwh_per_t
from biosc.models.common.haulage.tables import SeasonSettings, TruckId
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.haulage.trucks import Haul, Trip, possible_trips
from biosc.solver.modelling import HEADROOM
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study


@dataclass(frozen=True)
class Plant:
    """A technology at a mill."""

    mill: Mill
    technology: Technology

    @property
    def power_mw(self) -> float:
        if self.technology.power_mw is None:
            return self.mill.installed_mw
        return self.technology.power_mw

    @property
    def investment_usd(self) -> float:
        return 1000 * self.power_mw * self.technology.investment_usd_per_kw

    @property
    def is_bio_power(self) -> bool:
        return self.technology.role == BIO_POWER

    @property
    def is_a_build(self) -> bool:
        """A tributary that keeps what it has builds nothing."""
        return self.is_bio_power or self.investment_usd > 0


class Treatment(NamedTuple):
    """One thing that a depot can make, at a mill in one of its roles."""

    mill: SiteId
    role: Role
    depot: DepotId
    input: MaterialId
    output: MaterialId


@dataclass(frozen=True)
class Chain:
    """The fields, what each mill may become, and the hauls between them that a truck can make."""

    settings: DesignSettings
    season: SeasonSettings
    # The share of an investment that is paid each year: for plants and depots, and for trucks.
    annuity: float
    truck_annuity: float
    materials: dict[MaterialId, Material]
    bagasse: MaterialId
    fuels: list[MaterialId]
    supply: dict[tuple[SiteId, MaterialId], Crop]
    mills: dict[SiteId, Mill]
    # What each mill may have.
    plants: dict[tuple[SiteId, TechnologyId], Plant]
    depots: dict[tuple[SiteId, DepotId], Depot]
    # Each mill with each role that it may take.
    roles: list[tuple[SiteId, Role]]
    # Tonnes out for each tonne in.
    yields: dict[Treatment, float]
    tariffs: dict[Haul, float]
    trips: dict[Haul, dict[TruckId, Trip]]
    fleet: dict[TruckId, Truck]

    @property
    def power_usd_per_mwh(self) -> float:
        """Power is worth the fuel that it saves the grid."""
        return self.season.fuel_t_per_mwh * self.season.fuel_usd_per_t

    def bagasse_per_t(self, cane: MaterialId) -> float:
        return self.materials[cane].fibre / (1 - self.materials[self.bagasse].moisture_wet)

    def of_type(self, type: MaterialType) -> list[MaterialId]:
        return [material.id for material in self.materials.values() if material.type == type]

    def crops(self, type: MaterialType) -> list[Crop]:
        """Those of one type of which there is any."""
        return [crop for crop in self.supply.values() if crop.tonnes and self.materials[crop.material].type == type]

    @cached_property
    def most_bagasse_per_t(self) -> float:
        return HEADROOM * max(map(self.bagasse_per_t, self.of_type("cane")), default=0)

    def most_input_t(self, mill: SiteId, material: MaterialId) -> float:
        """The most of the surplus bagasse, or of a straw, that a mill could have."""
        if material != self.bagasse:
            return HEADROOM * sum(crop.tonnes for crop in self.supply.values() if crop.material == material)
        boilers = [plant.technology for plant in self.plants.values() if plant.mill.site == mill]
        best_steam_per_t = max(boiler.steam_per_t_bagasse for boiler in boilers)
        surplus_per_t = self.most_bagasse_per_t - self.mills[mill].steam_per_t_cane / best_steam_per_t
        return self.mills[mill].cane_capacity_t * max(surplus_per_t, 0)

    def most_offseason_steam_t(self, plant: Plant) -> float:
        """What both the turbine and the boiler can take, over the off-season."""
        mwh_per_t = plant.technology.offseason_kwh_per_t_steam / 1000
        t_per_h = plant.power_mw / mwh_per_t if mwh_per_t else 0
        if plant.technology.steam_t_per_h is not None:
            t_per_h = min(t_per_h, plant.technology.steam_t_per_h)
        return t_per_h * 24 * self.settings.offseason_days

    def steam_per_t(self, technology: Technology, fuel: MaterialId) -> float:
        """Fuels raise steam in proportion to their heating value."""
        relative = heating_mwh_per_t(self.materials[fuel]) / heating_mwh_per_t(self.materials[self.bagasse])
        return technology.steam_per_t_bagasse * relative


def pairs(study: Study) -> list[Pair]:
    """Any field or mill may ship to any other mill."""
    mills = study.site_ids(MILL)
    return [(start, mill) for start in (*study.site_ids(FIELD), *mills) for mill in mills if start != mill]


def allowed_technologies(study: Study, mill: Mill) -> list[Technology]:
    """Those that fit any choice already made for the mill."""
    technologies = study.keyed(Technology).values()
    return [one for one in technologies if mill.technology in (None, one.id) and mill.role in (None, one.role)]


def read_chain(study: Study, distances: Distances) -> Chain:
    """The study must have no errors."""
    materials, mills = study.keyed(Material), study.keyed(Mill)
    plants = {
        (site, technology.id): Plant(mill, technology)
        for site, mill in mills.items()
        for technology in allowed_technologies(study, mill)
    }
    depots = {
        (site, depot.id): depot
        for depot in study.rows(Depot)
        for site, mill in mills.items()
        if mill.depot in (None, depot.id)
    }
    roles = list(dict.fromkeys((plant.mill.site, plant.technology.role) for plant in plants.values()))
    conversions = study.rows(Conversion)
    yields = {
        Treatment(site, role, one.depot, one.input, one.output): _wet_yield(one, materials)
        for site, role in roles
        for one in conversions
        if (site, one.depot) in depots
    }
    trips = _possible_trips(study, distances, roles, list(yields))
    tariffs = Tariffs(study)
    rate, lives = study.settings_as(Discounting).discount_rate, study.settings_as(Lives)
    return Chain(
        settings=study.settings_as(DesignSettings),
        season=study.settings_as(SeasonSettings),
        annuity=annuity(rate, lives.life_years),
        truck_annuity=annuity(rate, lives.truck_life_years),
        materials=materials,
        bagasse=next(material.id for material in materials.values() if material.type == "bagasse"),
        fuels=list(dict.fromkeys(conversion.output for conversion in conversions)),
        supply=study.keyed(Crop),
        mills=mills,
        plants=plants,
        depots=depots,
        roles=roles,
        yields=yields,
        tariffs={(start, end, what): tariffs.usd_per_t((start, end), distances, what) for start, end, what in trips},
        trips=trips,
        fleet=study.keyed(Truck),
    )


def _wet_yield(conversion: Conversion, materials: dict[MaterialId, Material]) -> float:
    solids_in = 1 - materials[conversion.input].moisture_wet
    solids_out = 1 - materials[conversion.output].moisture_wet
    return conversion.dry_yield * solids_in / solids_out


def _possible_trips(
    study: Study, distances: Distances, roles: list[tuple[SiteId, Role]], treatments: list[Treatment]
) -> dict[Haul, dict[TruckId, Trip]]:
    """Crops go to any mill, and a tributary's fuels to any bio-power plant."""
    crops = [crop for crop in study.keyed(Crop).values() if crop.tonnes]
    hauls = [(crop.site, mill, crop.material) for crop in crops for mill in study.keyed(Mill)]
    made = dict.fromkeys((one.mill, one.output) for one in treatments if one.role == TRIBUTARY)
    hauls += [(tributary, mill, fuel) for tributary, fuel in made for mill, role in roles if role == BIO_POWER]
    trips = {}
    for origin, destination, material in hauls:
        if (origin, destination) not in distances:
            continue
        density = study.keyed(Material)[material].density_t_per_m3
        if possible := possible_trips(study, distances[origin, destination], density):
            trips[origin, destination, material] = possible
    return trips
