"""Lanes: each open route by each truck that is worth taking on it, with what a tonne costs."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from biosc.models.common.base import Distances
from biosc.models.network.inputs import Costs
from biosc.models.network.routes import Gate, Node, Route, terms_for
from biosc.models.network.tables.haulage import LaneTerms, Load, Truck, TruckId
from biosc.models.network.tables.materials import Material
from biosc.study.legs import ROAD, Terminal
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

NO_TRUCK = ""


class Lane(NamedTuple):
    """A route by one truck. There is none within a site, or under a tariff for what no truck carries."""

    origin: SiteId
    origin_gate: Gate
    destination: SiteId
    destination_gate: Gate
    material: MaterialId
    truck: TruckId

    @property
    def route(self) -> Route:
        return Route(self.origin, self.origin_gate, self.destination, self.destination_gate, self.material)

    @property
    def start(self) -> Node:
        return self.origin, self.material, self.origin_gate

    @property
    def end(self) -> Node:
        return self.destination, self.material, self.destination_gate

    @property
    def is_within_site(self) -> bool:
        return self.origin == self.destination

    @property
    def is_leg(self) -> bool:
        """Whether its `truck` is a train or a barge."""
        return self.origin_gate == "loading"


class Rates(NamedTuple):
    """For each tonne on a lane, at the prices in the tables."""

    # Zero where a tariff's distance is not known.
    km: float = 0
    # A tariff, or the plain rate and upkeep: what no trend changes.
    steady_usd: float = 0
    fuel_usd: float = 0
    wages_usd: float = 0
    capital_usd: float = 0
    # Of the study's own fleet.
    hours: float = 0
    # At both terminals of a leg.
    transfer_usd: float = 0

    def usd_per_t(self, fuel_factor: float = 1, wage_factor: float = 1) -> float:
        return self.steady_usd + self.transfer_usd + fuel_factor * self.fuel_usd + wage_factor * self.wages_usd


def truck_rates(truck: Truck, km: float, charged_km: float) -> Rates:
    """(31)–(33), (39): the plain rate, and the fuel, wages and upkeep of the round trip over the payload."""
    # The checks see to it that a truck with no payload has no costs by the trip.
    trips = 1 / (truck.payload_t or math.inf)
    driven_km = 2 * charged_km * trips
    loading_hours = truck.loading_hours * trips
    return Rates(
        km,
        truck.usd_per_t_km * charged_km + truck.upkeep_usd_per_km * driven_km,
        truck.fuel_usd_per_l * driven_km / truck.km_per_l,
        truck.wage_usd_per_h * (driven_km / truck.kmh + loading_hours),
        truck.capital_usd_per_t_km * charged_km,
        2 * km * trips / truck.kmh + loading_hours if truck.hours_per_year else 0,
    )


def has_link_limits(truck: Truck) -> bool:
    """Whether its links need binaries."""
    return bool(truck.link_min_t) or truck.link_max_t is not None


def lanes_on(study: Study, distances: Distances, routes: Iterable[Route]) -> dict[Lane, Rates]:
    """A route has no lane if it is too long, or has neither a tariff nor a road and a truck."""
    listed, trucks, costs = study.keyed(LaneTerms), study.keyed(Truck), Costs(study)
    longest_km = {id: material.longest_haul_km for id, material in study.keyed(Material).items()}
    price_levels = {(costs.factor("fuel", year), costs.factor("wages", year)) for year in study.periods}
    carriers = _carriers(study)
    lanes = {}
    for route in routes:
        origin, origin_gate, destination, _gate, material = route
        if origin == destination:
            lanes[Lane(*route, NO_TRUCK)] = Rates()
            continue
        if route.is_leg:
            lanes |= _leg_lanes(study, distances, route)
            continue
        km, longest = distances.get((origin, destination)), longest_km[material]
        if km is not None and longest is not None and km > longest:
            continue
        terms, able = terms_for(listed, route), carriers[material, origin_gate == "dispatch"]
        if terms and terms.usd_per_t is not None:
            offers = dict.fromkeys(able or [NO_TRUCK], Rates(km or 0, terms.usd_per_t))
        elif km is not None:
            offers = {id: truck_rates(trucks[id], km, distances.charged(origin, destination)) for id in able}
        else:
            continue
        for id, rates in offers.items():
            if len(offers) == 1 or not _is_outdone(id, offers, trucks, price_levels):
                lanes[Lane(*route, id)] = rates
    return lanes


def _leg_lanes(study: Study, distances: Distances, route: Route) -> dict[Lane, Rates]:
    """By each train or barge that carries the material, where its mode has this leg."""
    terminals, lanes = study.keyed(Terminal), {}
    for load in study.keyed(Load).values():
        vehicle = study.keyed(Truck)[load.truck]
        km = distances.legs.get((route.origin, route.destination, vehicle.mode))
        if load.material == route.material and km is not None:
            transfer_usd = sum(
                terminals[site, vehicle.mode].transfer_usd_per_t for site in (route.origin, route.destination)
            )
            lanes[Lane(*route, vehicle.id)] = truck_rates(vehicle, km, km)._replace(transfer_usd=transfer_usd)
    return lanes


def _carriers(study: Study) -> dict[tuple[MaterialId, bool], list[TruckId]]:
    """Road trucks by material, and by whether the load starts at a depot."""
    carriers = defaultdict(list)
    for load in study.keyed(Load).values():
        if study.keyed(Truck)[load.truck].mode != ROAD:
            continue
        carriers[load.material, True].append(load.truck)
        if not load.from_depots:
            carriers[load.material, False].append(load.truck)
    return carriers


def _is_outdone(
    id: TruckId, offers: dict[TruckId, Rates], trucks: dict[TruckId, Truck], price_levels: set[tuple[float, float]]
) -> bool:
    """Whether another truck, with no limits on its links or its hours, is as cheap in every year. Ids break ties."""
    own = offers[id]
    return any(
        rival.capital_usd <= own.capital_usd
        and all((rival.usd_per_t(*level), other) < (own.usd_per_t(*level), id) for level in price_levels)
        for other, rival in offers.items()
        if not has_link_limits(trucks[other]) and not rival.hours
    )
