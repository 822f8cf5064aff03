"""Warnings about lanes and trucks: what they leave out of reach, carry for nothing, or do not count."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from biosc.errors import Problem
from biosc.i18n import _
from biosc.models.common.base import Distances
from biosc.models.common.checking import problem_at
from biosc.models.common.doubts import ends_of, moved_tariffs, routes_text, unreached_demand, unused_supply
from biosc.models.network.inputs import Option
from biosc.models.network.lanes import truck_rates
from biosc.models.network.network import Network
from biosc.models.network.routes import Node, terms_for
from biosc.models.network.tables.haulage import LaneTerms, Load, Truck
from biosc.models.network.tables.materials import Material
from biosc.study.legs import MODE_LABELS, RAIL, WATER, terminals_of
from biosc.study.study import Study

_Links = dict[Node, list[Node]]


def check_reach(study: Study, distances: Distances, network: Network) -> Iterator[Problem]:
    """`network` has every plant, whatever the screening says."""
    listed = study.keyed(LaneTerms).values()
    with_tariff = [lane for lane in listed if lane.usd_per_t is not None]
    yield from _empty_lanes(study)
    yield from _modes(study)
    yield from _out_of_reach(study, network)
    yield from _free_trucks(study, network)
    yield from moved_tariffs("lanes", [(lane.origin, lane.destination) for lane in with_tariff if lane.moved])
    if with_tariff:
        yield from _unmeasured(study, distances, network)


def _empty_lanes(study: Study) -> Iterator[Problem]:
    blank = [lane for lane in study.keyed(LaneTerms).values() if not lane.barred and not lane.material]
    if blank and not study.keyed(Load):
        text = _("is blank and no truck carries anything, so nothing goes by {routes}. Name the material.")
        routes = routes_text((lane.origin, lane.destination) for lane in blank)
        yield problem_at(LaneTerms.material, blank[0], text.format(routes=routes), "warning")


def _modes(study: Study) -> Iterator[Problem]:
    """Terminals with no vehicle, and vehicles with no terminal."""
    trucks = study.keyed(Truck)
    for mode in (RAIL, WATER):
        loads = [load for load in study.keyed(Load).values() if trucks[load.truck].mode == mode]
        if terminals_of(study, mode) and not loads:
            text = _(
                "{mode}: no vehicle serves the terminals. Add a row of this mode to Trucks, "
                "and its materials to What trucks carry."
            )
            yield Problem(text.format(mode=_(MODE_LABELS[mode])), "warning", "trucks")
        elif loads and not terminals_of(study, mode):
            text = _("{mode}: there is no terminal, so {truck} carries nothing.")
            truck = trucks[loads[0].truck]
            yield Problem(text.format(mode=_(MODE_LABELS[mode]), truck=truck.name or truck.id), "warning", "terminals")
        for load in loads:
            if load.from_depots:
                text = _("does not hold for a train or a barge, which loads at terminals.")
                yield problem_at(Load.from_depots, load, text, "warning")


def _unmeasured(study: Study, distances: Distances, network: Network) -> Iterator[Problem]:
    lanes = [
        lane
        for lane in network.lanes
        if not lane.is_within_site and not lane.is_leg and (lane.origin, lane.destination) not in distances
    ]
    if unknown := [(lane.origin, lane.destination) for lane in lanes]:
        text = _(
            "No distance is known for {routes}. The tariff carries the load, but its emissions are not counted, "
            "even against a carbon limit, nor its km in the mean haul. Type the distance."
        )
        yield Problem(text.format(routes=routes_text(unknown)), "warning", "lanes", sites=ends_of(unknown))
    for id in dict.fromkeys(lane.material for lane in lanes):
        if (material := study.keyed(Material)[id]).longest_haul_km is not None:
            text = _("does not hold on lanes whose distance is not known.")
            yield problem_at(Material.longest_haul_km, material, text, "warning")


def _free_trucks(study: Study, network: Network) -> Iterator[Problem]:
    listed = study.keyed(LaneTerms)
    for truck in network.trucks.values():
        rates = truck_rates(truck, km=1, charged_km=1)
        if rates.usd_per_t() or rates.capital_usd or truck.price_usd or truck.usd_per_year:
            continue
        rows = (terms_for(listed, lane.route) for lane in network.lanes if lane.truck == truck.id)
        if any(row is None or row.usd_per_t is None for row in rows):
            text = _("{truck} has no plain rate and no cost of fuel, wages or upkeep, so its haulage costs nothing.")
            yield Problem(text.format(truck=truck.name or truck.id), "warning", "trucks", truck.row)


def _out_of_reach(study: Study, network: Network) -> Iterator[Problem]:
    """Follow the materials from the supply, through lanes, depots and plants, whatever the cost."""
    onward: _Links = defaultdict(list)
    back: _Links = defaultdict(list)
    links = [(lane.start, lane.end) for lane in network.lanes]
    for site, material, gate in network.nodes:
        if gate == "intake":
            links.append(((site, material, "intake"), (site, material, "dispatch")))
    for start, end in links:
        onward[start].append(end)
        back[end].append(start)
    supply = dict.fromkeys(network.source(site, material) for site, material, _year in network.supply)
    demand: dict[Node, None] = {(site, material, "site"): None for site, material, _year in network.demand}

    def inputs(plant: Option) -> set[Node]:
        return {node for node, per_t in network.recipes[plant].items() if per_t < 0}

    waiting = {option for option in network.recipes if network.options[option].technology.type == "plant"}
    reached, uses = _spread(supply, onward), set(demand)
    while fed := {plant for plant in waiting if inputs(plant) <= reached}:
        waiting -= fed
        uses.update(*map(inputs, fed))
        reached |= _spread({node for plant in fed for node in network.recipes[plant]} - reached, onward)
    usable = _spread(uses, back)
    yield from unreached_demand(study, "demand", [node[:2] for node in demand if node not in reached])
    yield from unused_supply(study, "supply", [node[:2] for node in supply if node not in usable])


def _spread(starts: Iterable[Node], links: _Links) -> set[Node]:
    found = set(starts)
    edge = set(found)
    while edge:
        edge = {next_node for node in edge for next_node in links.get(node, ())} - found
        found |= edge
    return found
