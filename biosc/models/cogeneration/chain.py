"""The study as the formulation sees it."""

from dataclasses import dataclass

from biosc.models.base import Distances, Pair
from biosc.models.cogeneration.tables import BIO_POWER
from biosc.models.haulage.tariffs import Tariffs
from biosc.models.haulage.trucks import Duty, Haul, duties
from biosc.models.physics import annuity, heating_mwh_per_t
from biosc.study.schema import Row
from biosc.study.study import Study

Option = tuple[str, str]  # a mill, and a technology or a depot
Treatment = tuple[str, str, str, str]  # mill, depot, input, output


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
    # Tonnes out for each tonne in.
    yields: dict[Treatment, float]
    tariffs: dict[Haul, float]
    duties: dict[Haul, dict[str, Duty]]
    fleet: dict[str, Row]

    @property
    def power_usd_per_mwh(self) -> float:
        return float(self.settings["fuel_t_per_mwh"] * self.settings["fuel_usd_per_t"])

    def yearly_share(self, life: str) -> float:
        return annuity(self.settings["discount_rate"], self.settings[life])

    def bagasse_per_t(self, cane: str) -> float:
        return float(self.materials[cane]["fibre"] / (1 - self.materials[self.bagasse]["moisture_wet"]))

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
    materials, mills, supply, fleet = (study.keyed(name) for name in ("materials", "mills", "supply", "fleet"))
    technologies, conversions = study.keyed("technologies"), study.rows("conversions")
    plants = {
        (site, one["id"]): _plant(mill, one)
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
    yields = {
        (site, depot, row["input"], row["output"]): row["dry_yield"] * solids[row["input"]] / solids[row["output"]]
        for site, depot in depots
        for row in conversions
        if row["depot"] == depot
    }
    fuels = list(dict.fromkeys(row["output"] for row in conversions))
    senders, takers = (
        {site for (site, _id), plant in plants.items() if plant["bio_power"] == role} for role in (False, True)
    )
    made = {(site, output) for site, _depot, _input, output in yields}
    hauls = [(field, mill, material) for (field, material), row in supply.items() if row["tonnes"] for mill in mills]
    hauls += [
        (a, b, fuel) for a in mills if a in senders for b in mills if b in takers for fuel in fuels if (a, fuel) in made
    ]
    able = {
        haul: duties(study, fleet, distances[haul[:2]], materials[haul[2]]["density_t_per_m3"])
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
        yields=yields,
        tariffs={haul: tariffs.usd_per_t(haul[:2], distances[haul[:2]], haul[2]) for haul in able if able[haul]},
        duties={haul: able[haul] for haul in able if able[haul]},
        fleet=fleet,
    )


def _plant(mill: Row, technology: Row) -> Row:
    power = mill["installed_mw"] if technology["power_mw"] is None else technology["power_mw"]
    investment = 1000 * power * technology["investment_usd_per_kw"]
    return technology | {"power_mw": power, "investment_usd": investment, "bio_power": technology["role"] == BIO_POWER}
