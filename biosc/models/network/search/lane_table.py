"""Every lane of a network as arrays, so that hundreds of thousands can be weighed at once."""

from copy import copy

import numpy as np

from biosc.models.network.formulation.haulage import are_plain
from biosc.models.network.lanes import Rates
from biosc.models.network.network import Network


class LaneTable:
    """Lanes and nodes go by their positions in the network, and years count from zero."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.lanes = list(network.lanes)
        self.node_number = number = {node: position for position, node in enumerate(network.nodes)}
        self.start = np.array([number[lane.start] for lane in self.lanes], np.int32)
        self.end = np.array([number[lane.end] for lane in self.lanes], np.int32)
        self.is_plain = np.array(are_plain(network), bool)
        self._rates = np.array(list(network.lanes.values()), float).reshape(-1, len(Rates._fields))
        # What a tonne adds to the objective, by lane and year.
        self.cost = self._costs_in(network)

    def of(self, network: Network) -> "LaneTable":
        """The table of another network that has the same lanes and nodes."""
        table = copy(self)
        table.network, table.cost = network, self._costs_in(network)
        return table

    def rate(self, name: str) -> np.ndarray:
        """One of the `Rates`, for every lane."""
        return self._rates[:, Rates._fields.index(name)]

    def _costs_in(self, network: Network) -> np.ndarray:
        rates = Rates(*self._rates.T)
        by_year = [
            network.running_weight(year) * network.haul_usd_per_t(rates, year)
            + network.capital_weight(year) * rates.capital_usd
            for year in network.years
        ]
        return np.column_stack(by_year)

    def least_at_each_end(self, scores: np.ndarray, count: int, among: np.ndarray | None = None) -> np.ndarray:
        """The lanes that are among the `count` of least score out of their start, or into their end."""
        lanes = np.arange(len(scores)) if among is None else among
        lanes = lanes[np.argsort(scores[lanes], kind="stable")]
        return np.union1d(*(lanes[_ranks(nodes[lanes]) < count] for nodes in (self.start, self.end)))


def _ranks(groups: np.ndarray) -> np.ndarray:
    """For each item, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty(len(groups), int)
    ranks[order] = np.arange(len(groups)) - np.searchsorted(groups[order], groups[order])
    return ranks
