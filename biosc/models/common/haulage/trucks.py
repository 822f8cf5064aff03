"""Whole trips, by weight and by volume, and whole trucks, from cycle time and season length."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from biosc.errors import Problem
from biosc.i18n import _, listed
from biosc.models.common.columns import DUST_T
from biosc.models.common.haulage.outputs import TripCount, TruckCount
from biosc.models.common.haulage.tables import SeasonSettings, Truck, TruckId
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

# From, to and material.
Haul = tuple[SiteId, SiteId, MaterialId]
_ROUNDING_SEASONS = 1e-6


@dataclass(frozen=True)
class Trip:
    """One round trip of a type of truck."""

    load_t: float
    # The share of a truck's season that it takes.
    seasons: float


def possible_trips(study: Study, km: float, density_t_per_m3: float) -> dict[TruckId, Trip]:
    """By type of truck, leaving out any that cannot make one in a season."""
    settings = study.settings_as(SeasonSettings)
    season_hours = settings.season_days * settings.truck_hours
    found = {}
    for truck in study.keyed(Truck).values():
        cycle_hours = 2 * km / truck.kmh + truck.loading_hours
        load_t = truck.payload_t
        if truck.volume_m3:
            load_t = min(load_t, truck.volume_m3 * density_t_per_m3)
        if cycle_hours <= season_hours:
            found[truck.id] = Trip(load_t, cycle_hours / season_hours)
    return found


def count_trips(
    haul: Haul, tonnes: float, possible: Mapping[TruckId, Trip], allowed: Mapping[TruckId, int]
) -> Iterator[TripCount]:
    """A haul shared among the trips allowed for it, the largest loads first."""
    origin, destination, material = haul
    for truck in sorted(possible, key=lambda truck: -possible[truck].load_t):
        trip = possible[truck]
        carried_t = min(tonnes, allowed[truck] * trip.load_t)
        if carried_t > DUST_T:
            trips = max(math.ceil((carried_t - DUST_T) / trip.load_t), 1)
            yield TripCount(
                origin=origin,
                destination=destination,
                material=material,
                truck=truck,
                tonnes=carried_t,
                trips=trips,
                truck_seasons=trips * trip.seasons,
            )
        tonnes -= carried_t


def count_trucks(trips: list[TripCount], truck: Truck) -> TruckCount:
    """The whole trucks of one type that its trips take."""
    own = [route for route in trips if route.truck == truck.id]
    in_use = math.ceil(sum(route.truck_seasons for route in own) - _ROUNDING_SEASONS)
    return TruckCount(
        truck=truck.id,
        trips=sum(route.trips for route in own),
        trucks=in_use,
        at_hand=truck.count,
        to_buy=max(in_use - truck.count, 0),
    )


def no_truck_for(sites: list[str]) -> Problem:
    """Why a study has no plan, when no truck can serve these sites."""
    text = _("The fleet is too small: it has no truck that can make a trip from {sites} within the season.")
    return Problem(text.format(sites=listed(sites)), "impossible", "fleet", sites=tuple(sites))
