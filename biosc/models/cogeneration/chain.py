"""The study as the formulation sees it."""

from dataclasses import dataclass
from functools import cached_property

from biosc.models.cogeneration.tables import BIO_POWER, TRIBUTARY, Truck
from biosc.models.common.base import Distances, Pair
from biosc.models.common.haulage.tariffs import Tariffs
from biosc.models.common.haulage.trucks import Haul, Trip, possible_trips
from biosc.models.common.physics import annuity, heating_mwh_per_t
from biosc.solver.modelling import HEADROOM
from biosc.study.schema import Row
from biosc.study.study import Study

Option = tuple[str, str]  # a mill, and a technology or a depot
Treatment = tuple[str, str, str, str, str]  # mill, role, depot, input, output


@dataclass(frozen=True)
class Chain:
    settings: Row
    materials: dict[str, Row]
    bagasse: str
    fuels: list[str]
    supply: dict[tuple[str, str], Row]
    mills: dict[str, Row]
    # What each mill may have, with `power_mw`, `investment_usd` and `bio_power` filled in.
    plants: dict[Option, Row]
    depots: dict[Option, Row]
    # Each mill with each role that it may take.
    roles: list[tuple[str, str]]
    # Tonnes out for each tonne in.
    yields: dict[Treatment, float]
    tariffs: dict[Haul, float]
    trips: dict[Haul, dict[str, Trip]]
    fleet: dict[str, Truck]

    @property
    def power_usd_per_mwh(self) -> float:
        return float(self.settings["fuel_t_per_mwh"] * self.settings["fuel_usd_per_t"])

    def yearly_share(self, life: str) -> float:
        return annuity(self.settings["discount_rate"], self.settings[life])

    def bagasse_per_t(self, cane: str) -> float:
        return float(self.materials[cane]["fibre"] / (1 - self.materials[self.bagasse]["moisture_wet"]))

    def of_type(self, type: str) -> list[str]:
        return [id for id, material in self.materials.items() if material["type"] == type]

    @cached_property
    def most_bagasse_per_t(self) -> float:
        return HEADROOM * max(map(self.bagasse_per_t, self.of_type("cane")), default=0)

    def most_input_t(self, mill: str, material: str) -> float:
        """The most of the surplus bagasse, or of a straw, that a mill could have."""
        if material != self.bagasse:
            return HEADROOM * float(
                sum(row["tonnes"] for (_field, crop), row in self.supply.items() if crop == material)
            )
        best = max(plant["steam_per_t_bagasse"] for (site, _id), plant in self.plants.items() if site == mill)
        surplus_per_t = self.most_bagasse_per_t - self.mills[mill]["steam_per_t_cane"] / best
        return float(self.mills[mill]["cane_capacity_t"] * max(surplus_per_t, 0))

    def steam_per_t(self, plant: Row, fuel: str) -> float:
        relative = heating_mwh_per_t(self.materials[fuel]) / heating_mwh_per_t(self.materials[self.bagasse])
        return float(plant["steam_per_t_bagasse"] * relative)


def pairs(study: Study) -> list[Pair]:
    mills = study.site_ids("mill")
    return [(start, mill) for start in (*study.site_ids("field"), *mills) for mill in mills if start != mill]


def allowed_technologies(mill: Row, technologies: dict[str, Row]) -> list[Row]:
    return [
        one
        for one in technologies.values()
        if mill["technology"] in (None, one["id"]) and mill["role"] in (None, one["role"])
    ]


def read_chain(study: Study, distances: Distances) -> Chain:
    materials, mills, supply = (study.keyed(name) for name in ("materials", "mills", "supply"))
    technologies, conversions = study.keyed("technologies"), study.rows("conversions")
    plants = {
        (site, one["id"]): plant_at(mill, one)
        for site, mill in mills.items()
        for one in allowed_technologies(mill, technologies)
    }
    depots = {
        (site, one["id"]): one
        for one in study.rows("depots")
        for site, mill in mills.items()
        if mill["depot"] in (None, one["id"])
    }
    solids = {id: 1 - material["moisture_wet"] for id, material in materials.items()}
    roles = list(dict.fromkeys((site, plant["role"]) for (site, _id), plant in plants.items()))
    yields = {
        (site, role, row["depot"], row["input"], row["output"]): row["dry_yield"]
        * solids[row["input"]]
        / solids[row["output"]]
        for site, role in roles
        for row in conversions
        if (site, row["depot"]) in depots
    }
    fuels = list(dict.fromkeys(row["output"] for row in conversions))
    made = dict.fromkeys((site, output) for site, role, _depot, _input, output in yields if role == TRIBUTARY)
    hauls = [(field, mill, material) for (field, material), row in supply.items() if row["tonnes"] for mill in mills]
    hauls += [(start, end, fuel) for start, fuel in made for end, role in roles if role == BIO_POWER]
    able = {
        haul: possible_trips(study, distances[haul[:2]], materials[haul[2]]["density_t_per_m3"])
        for haul in hauls
        if haul[:2] in distances
    }
    tariffs = Tariffs(study)
    return Chain(
        settings=study.settings,
        materials=materials,
        bagasse=next(id for id, material in materials.items() if material["type"] == "bagasse"),
        fuels=fuels,
        supply=supply,
        mills=mills,
        plants=plants,
        depots=depots,
        roles=roles,
        yields=yields,
        tariffs={haul: tariffs.usd_per_t(haul[:2], distances, haul[2]) for haul in able if able[haul]},
        trips={haul: able[haul] for haul in able if able[haul]},
        fleet=study.keyed(Truck),
    )


def is_a_build(plant: Row) -> bool:
    """A tributary that keeps what it has builds nothing."""
    return bool(plant["bio_power"] or plant["investment_usd"])


def plant_at(mill: Row, technology: Row) -> Row:
    power = mill["installed_mw"] if technology["power_mw"] is None else technology["power_mw"]
    investment = 1000 * power * technology["investment_usd_per_kw"]
    return technology | {"power_mw": power, "investment_usd": investment, "bio_power": technology["role"] == BIO_POWER}
