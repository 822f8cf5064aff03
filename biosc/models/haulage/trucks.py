"""Whole trips, by weight and by volume, and whole trucks, from cycle time and season length."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from biosc.errors import Problem
from biosc.i18n import _, listed
from biosc.models.columns import DUST_T
from biosc.study.schema import Row
from biosc.study.study import Study

Haul = tuple[str, str, str]  # from, to, material


@dataclass(frozen=True)
class Trip:
    """One round trip of a type of truck."""

    load_t: float
    # The share of a truck's season that it takes.
    seasons: float


def possible_trips(study: Study, km: float, density_t_per_m3: float) -> dict[str, Trip]:
    """By type of truck, leaving out any that cannot make one in a season."""
    hours = study.settings["season_days"] * study.settings["truck_hours"]
    found = {}
    for id, truck in study.keyed("fleet").items():
        cycle = 2 * km / truck["kmh"] + truck["loading_hours"]
        if cycle <= hours:
            found[id] = Trip(
                min(truck["payload_t"], (truck["volume_m3"] or math.inf) * density_t_per_m3), cycle / hours
            )
    return found


def trip_rows(haul: Haul, tonnes: float, possible: Mapping[str, Trip], allowed: Mapping[str, int]) -> list[Row]:
    """A haul shared among the trips allowed for it, the largest loads first."""
    rows = []
    for id in sorted(possible, key=lambda id: -possible[id].load_t):
        trip = possible[id]
        share = min(tonnes, allowed[id] * trip.load_t)
        if share > DUST_T:
            trips = max(math.ceil((share - DUST_T) / trip.load_t), 1)
            where = dict(zip(("from", "to", "material"), haul, strict=True))
            rows.append(where | {"truck": id, "tonnes": share, "trips": trips, "truck_seasons": trips * trip.seasons})
        tonnes -= share
    return rows


def truck_rows(trips: list[Row], fleet: Mapping[str, Row]) -> list[Row]:
    rows = []
    for id, truck in fleet.items():
        own = [row for row in trips if row["truck"] == id]
        trucks = math.ceil(sum(row["truck_seasons"] for row in own) - 1e-6)
        made = sum(row["trips"] for row in own)
        rows.append(
            {
                "truck": id,
                "trips": made,
                "trucks": trucks,
                "at_hand": truck["count"],
                "to_buy": max(trucks - truck["count"], 0),
            }
        )
    return rows


def no_truck_for(sites: list[str]) -> Problem:
    text = _("The fleet is too small: it has no truck that can make a trip from {sites} within the season.")
    return Problem(text.format(sites=listed(sites)), "impossible", "fleet", sites=tuple(sites))
