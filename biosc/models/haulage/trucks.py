"""Whole trips, by weight and by volume, and whole trucks, from cycle time and season length."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from biosc.models.columns import DUST_T
from biosc.study.schema import Row
from biosc.study.study import Study

Haul = tuple[str, str, str]  # from, to, material


@dataclass(frozen=True)
class Duty:
    """What one truck of a type can do on one haul in a season."""

    load_t: float
    trips: int

    @property
    def season_t(self) -> float:
        return self.load_t * self.trips


def duties(study: Study, fleet: Mapping[str, Row], km: float, density_t_per_m3: float) -> dict[str, Duty]:
    """By type of truck, leaving out any that cannot make one trip in a season."""
    hours = study.settings["season_days"] * study.settings["truck_hours"]
    found = {}
    for id, truck in fleet.items():
        load = min(truck["payload_t"], (truck["volume_m3"] or math.inf) * density_t_per_m3)
        if trips := math.floor(hours / (2 * km / truck["kmh"] + truck["loading_hours"]) + 1e-9):
            found[id] = Duty(load, trips)
    return found


def trip_rows(haul: Haul, tonnes: float, able: Mapping[str, Duty], trucks: Mapping[str, int]) -> list[Row]:
    """A haul shared among its trucks, the largest loads first."""
    rows = []
    for id in sorted((id for id in able if trucks[id]), key=lambda id: -able[id].load_t):
        duty = able[id]
        share = min(tonnes, trucks[id] * duty.season_t)
        if share > DUST_T:
            trips = max(math.ceil((share - DUST_T) / duty.load_t), 1)
            where = dict(zip(("from", "to", "material"), haul, strict=True))
            rows.append(where | {"truck": id, "tonnes": share, "trips": trips, "trucks": math.ceil(trips / duty.trips)})
        tonnes -= share
    return rows
