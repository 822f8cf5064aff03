"""The study as the formulation sees it: what can stand where, and what can move where."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from biosc.models.common.base import Distances, Pair
from biosc.models.common.physics import discount_factors
from biosc.models.network.inputs import Option, Place, demand_of, existing_capacity, recipes_of, supply_of, terms_of
from biosc.models.network.limits import most_made_t
from biosc.models.network.tables import PLANT
from biosc.study.schema import Row
from biosc.study.study import Study

Route = tuple[str, str, str]  # from, to, material
Lane = tuple[str, str, str, str]  # from, to, material, truck; the truck is empty on a lane with a tariff and none


class Rates(NamedTuple):
    usd_per_t: float
    capital_usd_per_t: float


@dataclass(frozen=True)
class Network:
    settings: Row
    years: range
    discount: dict[int, float]
    materials: dict[str, Row]
    demand: dict[Place, Row]
    supply: dict[Place, Row]
    recipes: dict[str, dict[str, float]]
    # The warehouses that can hold each material.
    stores: dict[str, list[str]]
    options: dict[Option, Row]
    # The most that each plant could make in a year from its own site's crops.
    most_made_t: dict[Option, float]
    # The (site, material) pairs at which anything can happen.
    places: list[tuple[str, str]]
    lanes: dict[Lane, Rates]
    trucks: dict[str, Row]

    @cached_property
    def sunk(self) -> bool:
        return bool(self.settings["existing"] == "sunk")

    def sunk_count(self, site: str, technology: str) -> int:
        """How many stand without being paid for."""
        standing = self.options[site, technology]["existing"]
        return int(standing["count"]) if self.sunk and standing else 0

    def sunk_capacity(self, site: str, technology: str) -> float:
        return existing_capacity(self.options[site, technology]) if self.sunk else 0

    def capital_cash(self, year: int) -> list[tuple[int, str, float]]:
        """(23)–(26), (34): what one USD invested in a year does to the cash of each year."""
        spread, last, salvage = self.settings["investment"] == "spread", self.years[-1], self.settings["salvage_share"]
        over = self.years if spread else range(year, last + 1)
        paid = [(t, "investment", -1 / last) for t in over] if spread else [(year, "investment", -1.0)]
        return [
            *paid,
            *((t, "tax", self.settings["tax_rate"] * (1 - salvage) / len(over)) for t in over),
            (last, "salvage", salvage),
        ]


def truck_usd_per_t(truck: Row, km: float) -> float:
    """(31)–(33): fuel, wages and upkeep of the round trip, over the payload."""
    by_km = (
        truck["fuel_usd_per_l"] / truck["km_per_l"]
        + truck["upkeep_usd_per_km"]
        + truck["wage_usd_per_h"] / truck["kmh"]
    )
    return float((2 * km * by_km + truck["wage_usd_per_h"] * truck["loading_hours"]) / truck["payload_t"])


def has_link_limits(truck: Row) -> bool:
    return bool(truck["link_min_t"]) or truck["link_max_t"] is not None


def pairs(study: Study) -> list[Pair]:
    """Those of a lane with a tariff too: its distance counts for carbon."""
    return list(dict.fromkeys(route[:2] for route in possible_routes(study)))


def roadless(study: Study) -> set[Pair]:
    return {(row["from"], row["to"]) for row in study.rows("lanes") if row["usd_per_t"] is not None}


def possible_routes(study: Study) -> list[Route]:
    """For all technologies, so that overruling the screening needs no new distances."""
    recipes = recipes_of(study, "")
    return _routes(study, _ends(study, recipes, viable_plants(study, recipes, set(recipes))))


def tariff_of(study: Study, route: Route) -> float | None:
    return _listed(study.keyed("lanes"), route).get("usd_per_t")


def read_network(study: Study, distances: Distances, allowed: set[str], kept: Collection[Option] = ()) -> Network:
    """What is `kept` has its place in the network even where it is of no use."""
    recipes, supply, trucks = (
        recipes_of(study, study.settings["harvest"]),
        supply_of(study, study.settings["harvest"]),
        study.keyed("trucks"),
    )
    plants = viable_plants(study, recipes, allowed, kept)
    ends = _ends(study, recipes, plants)
    carriers, stores = defaultdict(list), defaultdict(list)
    for truck, material in study.keyed("loads"):
        carriers[material].append(truck)
    for warehouse, material in study.keyed("storage"):
        stores[material].append(warehouse)
    lanes: dict[Lane, Rates] = {}
    for route in _routes(study, ends):
        tariff, km = tariff_of(study, route), distances.get(route[:2])
        if tariff is None and km is not None:
            km = distances.charged(*route[:2])
            rates = {
                id: Rates(truck_usd_per_t(trucks[id], km), trucks[id]["capital_usd_per_t_km"] * km)
                for id in carriers[route[2]]
            }
        else:
            rates = dict.fromkeys(carriers[route[2]] or [""], Rates(tariff, 0)) if tariff is not None else {}
        lanes |= {(*route, id): rate for id, rate in rates.items() if not _is_outdone(id, rates, trucks)}
    places = dict.fromkeys([*ends[0], *ends[1], *(end for lane in lanes for end in (lane[::2], lane[1:3]))])
    holding = {(site, id) for site, material in places for id in stores.get(material, ())}
    warehouses = {
        key: terms
        for key, terms in terms_of(study).items()
        if terms["type"] != PLANT and (key in holding or key in kept or terms["existing"])
    }
    most = most_made_t(plants, recipes, supply, {lane[1:3] for lane in lanes}, set(stores))
    return Network(
        study.settings,
        study.periods,
        discount_factors(study),
        study.keyed("materials"),
        demand_of(study),
        supply,
        recipes,
        dict(stores),
        plants | warehouses,
        most,
        list(places),
        lanes,
        trucks,
    )


def _is_outdone(id: str, rates: dict[str, Rates], trucks: dict[str, Row]) -> bool:
    """Whether another truck with no limits on its links is at least as cheap."""
    free = (other for other in rates if other != id and not has_link_limits(trucks[other]))
    return any(
        rates[other].capital_usd_per_t <= rates[id].capital_usd_per_t
        and (rates[other].usd_per_t, other) < (rates[id].usd_per_t, id)
        for other in free
    )


def viable_plants(
    study: Study, recipes: dict[str, dict[str, float]], allowed: set[str], kept: Collection[Option] = ()
) -> dict[Option, Row]:
    """The plants that exist, or are allowed and are either kept or could get their inputs."""
    plants = {
        key: terms if key[1] in allowed else terms | {"most": terms["existing"]["count"]}
        for key, terms in terms_of(study).items()
        if terms["type"] == PLANT and (key[1] in allowed or terms["existing"])
    }
    mobile = {row["material"] for row in study.rows("loads") + study.rows("lanes")}
    while True:
        sources = _ends(study, recipes, plants)[0]
        anywhere = {material for _site, material in sources} & mobile
        viable = {
            (site, id): terms
            for (site, id), terms in plants.items()
            if terms["existing"]
            or (site, id) in kept
            or all(k in anywhere or (site, k) in sources for k, t in recipes[id].items() if t < 0)
        }
        if len(viable) == len(plants):
            return plants
        plants = viable


def _ends(
    study: Study, recipes: dict[str, dict[str, float]], plants: dict[Option, Row]
) -> tuple[dict[tuple[str, str], None], ...]:
    """Where each material can come from, and where it can be used."""
    flows = [((site, material), per_t) for site, id in plants for material, per_t in recipes[id].items()]
    flows += [
        ((row["site"], row["material"]), sign * row["tonnes"])
        for table, sign in (("supply", 1), ("demand", -1))
        for row in study.rows(table)
    ]
    return tuple(dict.fromkeys(place for place, tonnes in flows if sign * tonnes > 0) for sign in (1, -1))


def _listed(lanes: dict[tuple[str, str, str | None], Row], route: Route) -> Row:
    return lanes.get(route) or lanes.get((*route[:2], None)) or {}


def _routes(study: Study, ends: tuple[dict[tuple[str, str], None], ...]) -> list[Route]:
    """Each (from, to, material) that the setting `lanes` and the table of lanes leave open."""
    lanes, mode = study.keyed("lanes"), study.settings["lanes"]
    carried = list(dict.fromkeys(row["material"] for row in study.rows("loads")))
    routes = [(a, b, k) for a, b, material in lanes for k in ([material] if material else carried)]
    for material in carried if mode != "listed" else ():
        starts, stops = (
            list(study.sites) if mode == "all" else [site for site, k in places if k == material] for places in ends
        )
        routes += [(a, b, material) for a in starts for b in stops]
    return [
        route for route in dict.fromkeys(routes) if route[0] != route[1] and not _listed(lanes, route).get("barred")
    ]
