"""Lanes coupled to the plants at their ends: shipped ≤ the most that the other end can give or take × the plants.

That adds no rule, but without it a sliver of a plant beside every supplier makes the relaxation far too hopeful. It
holds where plants or depots are all that can take the load at a lane's end, or all that can give it at its start.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from biosc.models.network.search.lane_table import LaneTable


@dataclass(frozen=True)
class Coupling:
    """For the starts of all lanes, or for their ends."""

    # For each lane, its node on this side, and that on the other.
    node: np.ndarray
    other_node: np.ndarray
    # For each node, whether nothing but new plants can give, or take, a load there.
    needs_plant: np.ndarray
    # By node and option: one where the option is such a plant.
    plants: sparse.csr_array
    # By node and year: the most that a lane can carry when that node is at its other end.
    most_t: np.ndarray

    def is_shut(self, most_units: np.ndarray) -> np.ndarray:
        """By lane and year, whether it can carry nothing, given the most units by option and year."""
        can_stand = self.plants @ (most_units > 0) > 0
        return (self.needs_plant[:, None] & ~can_stand)[self.node]


@dataclass
class _Side:
    """What can give a load at each node, or what can take one."""

    # By node and year.
    most_t: np.ndarray
    # By node: something other than a new plant can.
    has_others: np.ndarray
    # The node and the option of each plant that can.
    plants: list[tuple[int, int]]


def couplings(table: LaneTable) -> tuple[Coupling, Coupling]:
    """At the lanes' starts, and at their ends."""
    giving, taking = _sides(table)
    shape = len(table.network.nodes), len(table.network.options)

    def coupling(node: np.ndarray, other_node: np.ndarray, side: _Side, other_side: _Side) -> Coupling:
        nodes, options = np.array(side.plants, int).reshape(-1, 2).T
        plants = sparse.csr_array((np.ones(len(nodes)), (nodes, options)), shape=shape)
        return Coupling(node, other_node, ~side.has_others, plants, other_side.most_t)

    return coupling(table.start, table.end, giving, taking), coupling(table.end, table.start, taking, giving)


def _sides(table: LaneTable) -> tuple[_Side, _Side]:
    network, number = table.network, table.node_number
    shape = len(network.nodes), len(network.years)
    giving, taking = (_Side(np.zeros(shape), np.zeros(len(network.nodes), bool), []) for _side in range(2))
    for (site, material, year), supply in network.supply.items():
        if (node := number.get(network.source(site, material))) is not None:
            giving.most_t[node, year - 1] += supply.tonnes
            giving.has_others[node] = True
    for (site, material, year), demand in network.demand.items():
        node = number[site, material, "site"]
        taking.most_t[node, year - 1] += demand.tonnes
        taking.has_others[node] = True
    for position, (option, terms) in enumerate(network.options.items()):
        for at, per_t in network.recipes.get(option, {}).items():
            side = giving if per_t > 0 else taking
            side.most_t[number[at]] += abs(per_t) * _most_capacity(table, option)
            side.has_others[number[at]] |= terms.existing is not None
            side.plants.append((number[at], position))
    stocked = [number[node] for node in network.nodes if network.warehouses(node)]
    dumps = [number[node] for node in network.nodes if network.disposal_usd_per_t(node) is not None]
    for side, unlimited in (
        (giving, [*stocked, *np.unique(table.end)]),
        (taking, [*stocked, *dumps, *np.unique(table.start)]),
    ):
        side.most_t[unlimited] = math.inf
        side.has_others[unlimited] = True
    return giving, taking


def _most_capacity(table: LaneTable, option: tuple[str, str]) -> float:
    network = table.network
    terms = network.options[option]
    counts = [count for count in (terms.most, terms.technology.most_built) if count is not None]
    return network.sunk_capacity(option) + min(counts) * terms.max_capacity if counts else math.inf
