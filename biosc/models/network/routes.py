"""Where each material arises, is used or can pass a depot, and the routes that are open between those.

A material is balanced at nodes. Most sites are a single node, whose gate is `site`. A depot adds two, `intake` and
`dispatch`, so that nothing passes without its capacity and its cost. Where passing freely through a site would dodge a
depot or a longest haul, what arises there has a node of its own too, `source`, at which nothing can arrive.

A terminal adds two as well. Trucks arrive at `loading`, a leg by rail or water runs from there to another terminal's
`landing`, and trucks leave from that. So no truck can use a terminal as a stop on its way.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import permutations, product
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from biosc.models.common.base import Pair
from biosc.models.common.shortfall_price import shortfall_price
from biosc.models.network.inputs import Option, Recipe, Terms, recipes_of, settings_of, terms_of
from biosc.models.network.tables.haulage import LaneTerms, Load, Truck
from biosc.models.network.tables.materials import Demand, Material, SiteCost, Supply
from biosc.models.network.tables.plants import TechnologyId
from biosc.places.measure import straight_km
from biosc.study.legs import ROAD, terminals_of
from biosc.study.roads import TYPED
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

Gate = Literal["site", "source", "intake", "dispatch", "loading", "landing"]
Node = tuple[SiteId, MaterialId, Gate]
# One end of a route.
_End = tuple[SiteId, Gate]
# A road can be this much shorter than the straight line between its sites, through rounding and snapping.
_STRAIGHT_SLACK = 0.98


class Route(NamedTuple):
    """A way for one material. Between two gates of one site it is free, and needs no truck."""

    origin: SiteId
    origin_gate: Gate
    destination: SiteId
    destination_gate: Gate
    material: MaterialId

    @property
    def is_leg(self) -> bool:
        """Whether it goes by rail or water."""
        return self.origin_gate == "loading"


@dataclass
class Ends:
    """The sites of one material. The dicts are sets that keep their order."""

    sources: dict[SiteId, None] = field(default_factory=dict)
    users: dict[SiteId, None] = field(default_factory=dict)
    depots: dict[SiteId, None] = field(default_factory=dict)
    # Those of a mode in which some vehicle carries it.
    terminals: dict[SiteId, None] = field(default_factory=dict)
    # Whether a site that both has and uses the material is barred from passing on what it receives.
    is_guarded: bool = False

    def source_gate(self, site: SiteId) -> Gate:
        """The gate at which the material is bought or made."""
        return "source" if self.is_guarded and site in self.sources and site in self.users else "site"

    def starts_at(self, site: SiteId) -> list[_End]:
        """Where a listed lane can leave a site."""
        starts: list[_End] = [(site, "dispatch")] if site in self.depots else []
        if site in self.sources or not starts:
            starts.append((site, self.source_gate(site)))
        return [*starts, (site, "landing")] if site in self.terminals else starts

    def stops_at(self, site: SiteId) -> list[_End]:
        """Where a listed lane can reach a site."""
        stops: list[_End] = [(site, "intake")] if site in self.depots else []
        if site in self.users or not stops:
            stops.append((site, "site"))
        return [*stops, (site, "loading")] if site in self.terminals else stops


def pairs(study: Study) -> list[Pair]:
    """The pairs that need a distance by road. Those of a lane with a tariff do too: it counts for carbon."""
    ends = dict.fromkeys((route.origin, route.destination) for route in possible_routes(study) if not route.is_leg)
    return [(origin, destination) for origin, destination in ends if origin != destination]


def roadless(study: Study) -> set[Pair]:
    """The pairs that a tariff serves even with no road."""
    return {(lane.origin, lane.destination) for lane in study.keyed(LaneTerms).values() if lane.usd_per_t is not None}


def possible_routes(study: Study) -> list[Route]:
    """For all technologies, so that overruling the screening needs no new distances."""
    recipes = recipes_of(study)
    return open_routes(study, ends_by_material(study, recipes, viable_plants(study, recipes, set(recipes))))


def terms_for(listed: dict[tuple[SiteId, SiteId, MaterialId | None], LaneTerms], route: Route) -> LaneTerms | None:
    """The row of the table of lanes that gives a route its tariff or bars it: its material's own, if there is one."""
    origin, destination = route.origin, route.destination
    if not listed or origin == destination or route.is_leg:
        return None
    return listed.get((origin, destination, route.material)) or listed.get((origin, destination, None))


def viable_plants(
    study: Study, recipes: dict[TechnologyId, Recipe], allowed: set[TechnologyId], kept: Collection[Option] = ()
) -> dict[Option, Terms]:
    """The plants and depots that exist, are kept, or are allowed and could get their inputs."""
    plants = {}
    for option, terms in terms_of(study).items():
        if terms.technology.type == "depot" or terms.technology.id in allowed:
            plants[option] = terms
        elif terms.technology.type == "plant" and terms.existing:
            plants[option] = replace(terms, most=terms.existing_count)
    mobile = {load.material for load in study.keyed(Load).values()}
    mobile |= {lane.material for lane in study.keyed(LaneTerms).values() if lane.material}
    while True:
        ends = ends_by_material(study, recipes, plants)
        viable = {
            option: terms
            for option, terms in plants.items()
            if terms.existing or option in kept or _can_be_fed(option[0], inputs_of(terms, recipes), ends, mobile)
        }
        if len(viable) == len(plants):
            return plants
        plants = viable


def inputs_of(terms: Terms, recipes: dict[TechnologyId, Recipe]) -> list[MaterialId]:
    """What a plant or depot takes in."""
    if terms.technology.type == "depot":
        return [terms.technology.product] if terms.technology.product else []
    return [material for material, per_t in recipes[terms.technology.id].items() if per_t < 0]


def _can_be_fed(site: SiteId, inputs: list[MaterialId], ends: dict[MaterialId, Ends], mobile: set[MaterialId]) -> bool:
    return all(site in ends[material].sources or (material in mobile and ends[material].sources) for material in inputs)


def ends_by_material(
    study: Study, recipes: dict[TechnologyId, Recipe], plants: dict[Option, Terms]
) -> dict[MaterialId, Ends]:
    """Where each material can come from, be used, and pass a depot or a terminal."""
    ends = {material: Ends() for material in study.keyed(Material)}
    for (site, technology), terms in plants.items():
        if terms.technology.type == "depot" and terms.technology.product:
            ends[terms.technology.product].depots[site] = None
        for material, per_t in recipes.get(technology, {}).items():
            sites = ends[material].sources if per_t > 0 else ends[material].users
            sites[site] = None
    for supply in study.keyed(Supply).values():
        # Where shortfalls have a price, a failed harvest does not rule out the plants that it would have fed.
        if supply.tonnes or shortfall_price(study) is not None:
            ends[supply.material].sources[supply.site] = None
    for demand in study.keyed(Demand).values():
        if demand.tonnes:
            ends[demand.material].users[demand.site] = None
    for tip in study.keyed(SiteCost).values():
        if tip.disposal_usd_per_t is not None:
            ends[tip.material].users[tip.site] = None
    for load in study.keyed(Load).values():
        ends[load.material].terminals |= dict.fromkeys(terminals_of(study, study.keyed(Truck)[load.truck].mode))
    may_relay = settings_of(study).lanes == "all"
    for id, rules in study.keyed(Material).items():
        is_short_haul = rules.longest_haul_km is not None and not may_relay
        ends[id].is_guarded = bool(ends[id].depots) or rules.via_depot or is_short_haul
    return ends


def open_routes(study: Study, ends: dict[MaterialId, Ends]) -> list[Route]:
    """Each route that the setting `lanes`, the table of lanes and the materials' own rules leave open."""
    listed, mode = study.keyed(LaneTerms), settings_of(study).lanes
    trucks = study.keyed(Truck)
    carried = dict.fromkeys(load.material for load in study.keyed(Load).values() if trucks[load.truck].mode == ROAD)
    listed_pairs = defaultdict(list)
    for lane in listed.values():
        for material_id in [lane.material] if lane.material else carried:
            listed_pairs[material_id].append((lane.origin, lane.destination))
    routes = []
    for material in study.keyed(Material).values():
        own = ends[material.id]
        ways = [
            way
            for start, stop in listed_pairs[material.id]
            for way in product(own.starts_at(start), own.stops_at(stop))
        ]
        if material.id in carried and mode != "listed":
            for starts, stops in _usual_ways(study, material, own):
                ways += _within_reach(study, starts, stops, material.longest_haul_km)
        ways += [((start, "loading"), (stop, "landing")) for start, stop in permutations(own.terminals, 2)]
        between_sites = [(start, stop) for start, stop in ways if start[0] != stop[0]]
        for start, stop in dict.fromkeys([*between_sites, *_within_sites(own)]):
            if not (material.via_depot and _skips_the_depot(own, start, stop)):
                routes.append(Route(*start, *stop, material.id))
    return [route for route in routes if not ((terms := terms_for(listed, route)) and terms.barred)]


def _usual_ways(study: Study, material: Material, ends: Ends) -> Iterator[tuple[list[_End], list[_End]]]:
    """Groups of starts and stops that are joined without being listed."""
    may_relay = settings_of(study).lanes == "all"
    loadings: list[_End] = [(site, "loading") for site in ends.terminals]
    landings: list[_End] = [(site, "landing") for site in ends.terminals]
    if may_relay and not ends.is_guarded:
        everywhere: list[_End] = [(site, "site") for site in study.sites]
        yield everywhere + landings, everywhere + loadings
        return
    sources: list[_End] = [(site, ends.source_gate(site)) for site in ends.sources]
    users: list[_End] = [(site, "site") for site in ends.users]
    intakes: list[_End] = [(site, "intake") for site in ends.depots]
    dispatches: list[_End] = [(site, "dispatch") for site in ends.depots]
    if not material.via_depot:
        yield sources, users + loadings
    yield sources, intakes
    yield dispatches, users + loadings
    yield landings, users + intakes
    if may_relay:
        yield dispatches, intakes
        yield landings, loadings


def _within_sites(ends: Ends) -> Iterator[tuple[_End, _End]]:
    for site in ends.sources:
        if ends.source_gate(site) == "source":
            yield (site, "source"), (site, "site")
        if site in ends.depots:
            yield (site, ends.source_gate(site)), (site, "intake")
    for site in ends.depots:
        if site in ends.users:
            yield (site, "dispatch"), (site, "site")
    for site in ends.terminals:
        # A change between train and barge.
        yield (site, "landing"), (site, "loading")
        if site in ends.sources:
            yield (site, ends.source_gate(site)), (site, "loading")
        if site in ends.users:
            yield (site, "landing"), (site, "site")
        if site in ends.depots:
            yield (site, "dispatch"), (site, "loading")
            yield (site, "landing"), (site, "intake")


def _skips_the_depot(ends: Ends, start: _End, stop: _End) -> bool:
    (origin, origin_gate), (_destination, destination_gate) = start, stop
    return origin in ends.sources and origin_gate in ("site", "source") and destination_gate != "intake"


def _within_reach(
    study: Study, starts: list[_End], stops: list[_End], longest_km: float | None
) -> Iterable[tuple[_End, _End]]:
    """Leave out, before any road is searched, the ways that are too long even in a straight line.

    A typed distance may be shorter than that, so its way stays.
    """
    if longest_km is None or not starts or not stops:
        return product(starts, stops)
    here, there = (study.positions(pd.Series([site for site, _gate in ends], dtype=str)) for ends in (starts, stops))
    km = straight_km(np.repeat(here, len(stops), axis=0), np.tile(there, (len(starts), 1)))
    too_far = (_STRAIGHT_SLACK * km > longest_km).tolist()
    typed = _typed_short_pairs(study, longest_km)
    return [
        (start, stop)
        for (start, stop), is_too_far in zip(product(starts, stops), too_far, strict=True)
        if not is_too_far or (start[0], stop[0]) in typed
    ]


def _typed_short_pairs(study: Study, longest_km: float) -> set[Pair]:
    """Both ways, since a typed distance serves the way back too."""
    rows = study.tables["distances"]
    is_overwritten = rows["km"] < rows["road_km"].fillna(np.inf)
    rows = rows[(rows["km"] <= longest_km) & (rows["method"].isin(["", TYPED]) | is_overwritten)]
    return {*zip(rows["from"], rows["to"], strict=True), *zip(rows["to"], rows["from"], strict=True)}
