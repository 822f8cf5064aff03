"""Shortest-path trees on a sparse matrix, grown from a point partway along a link."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph, csr_array


@dataclass(frozen=True)
class Reach:
    """The best way from one point to each of several. `measures` has a row for each, NaN where there is no way.

    `last` is the last node on the way, or the tree's root where the way stays on one link.
    """

    measures: np.ndarray
    last: np.ndarray
    parents: np.ndarray

    def nodes_to(self, target: int) -> list[int]:
        """The nodes on the way to one of the points, in order."""
        nodes, node = [], self.last[target]
        while node != len(self.parents) - 1:
            nodes.append(node)
            node = self.parents[node]
        return nodes[::-1]


class Graph:
    """Links as arcs. `cost` is minimised; the columns of `measures` are summed along the same paths."""

    def __init__(self, nodes: np.ndarray, oneway: np.ndarray, cost: np.ndarray, measures: np.ndarray) -> None:
        self._nodes, self._oneway, self._cost, self._measures = nodes, oneway, cost, measures
        self._root = int(nodes.max()) + 1
        # Every link is an arc, and a two-way link is a second arc as well.
        link = np.concatenate([np.arange(len(nodes)), np.flatnonzero(~oneway)])
        tail, head = np.concatenate([nodes, nodes[~oneway, ::-1]]).T
        keys = self._arc_key(tail, head)
        order = np.lexsort((cost[link], keys))
        # Of parallel links only the cheapest counts; a sparse matrix would add them up.
        is_cheapest = np.diff(keys[order], prepend=-1) != 0
        order = order[is_cheapest]
        self._arc_keys, self._arc_heads = keys[order], head[order]
        self._arc_links, self._arc_costs = link[order], cost[link[order]]
        self._starts = np.searchsorted(tail[order], np.arange(self._root + 1)).astype(np.int32)

    def _arc_key(self, tail: np.ndarray, head: np.ndarray) -> np.ndarray:
        return np.asarray(tail.astype(np.int64) * self._root + head)

    def reach(self, link: int, fraction: float, links: np.ndarray, fractions: np.ndarray) -> Reach:
        """From a point on one link to points on others."""
        leaving = self._shares(np.array([link]), np.array([fraction]), against=0)[0]
        node_costs, parents = self._grow(link, leaving)

        # A point is reached through whichever end of its link is cheaper.
        arriving = self._shares(links, fractions, against=1)
        cost_by_end = node_costs[self._nodes[links]] + _times(arriving, self._cost[links, None])
        rows, end = np.arange(len(links)), cost_by_end.argmin(axis=1)
        cost = cost_by_end[rows, end]
        share = arriving[rows, end]
        last = self._nodes[links, end]

        # One on the starting link may be nearer along that link alone.
        stretch = np.abs(fractions - fraction)
        stretch_cost = stretch * self._cost[link]
        is_ahead = (fractions >= fraction) | ~self._oneway[link]
        stays = (links == link) & is_ahead & (stretch_cost <= cost)
        cost[stays], share[stays] = stretch_cost[stays], stretch[stays]

        last[stays | np.isinf(cost)] = self._root
        share[np.isinf(cost)] = np.nan
        measures = self._sum_measures(parents, last, link, leaving) + share[:, None] * self._measures[links]
        return Reach(measures, last, parents)

    def _shares(self, links: np.ndarray, fractions: np.ndarray, against: int) -> np.ndarray:
        """The share of each link between its point and each end; infinite against a one-way link."""
        shares = np.column_stack([fractions, 1 - fractions])
        shares[self._oneway[links] & (shares[:, against] > 0), against] = np.inf
        return shares

    def _grow(self, link: int, leaving: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Dijkstra from an extra node, the root, joined to the ends of the link."""
        usable = np.isfinite(leaving)
        matrix = csr_array(
            (
                np.concatenate([self._arc_costs, leaving[usable] * self._cost[link]]),
                np.concatenate([self._arc_heads, self._nodes[link, usable]]),
                np.append(self._starts, np.int32(self._starts[-1] + usable.sum())),
            ),
            shape=(self._root + 1,) * 2,
        )
        return csgraph.dijkstra(matrix, indices=self._root, return_predecessors=True)

    def _on_paths(self, parents: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """Whether each node is on the way from the root to any of the targets."""
        on_path = np.zeros(self._root + 1, bool)
        on_path[self._root] = True
        front = targets[~on_path[targets]]
        while front.size:
            on_path[front] = True
            front = parents[front]
            front = front[~on_path[front]]
        return on_path

    def _sum_measures(self, parents: np.ndarray, targets: np.ndarray, link: int, leaving: np.ndarray) -> np.ndarray:
        """The measures from the root to each target, worked out on their paths alone."""
        on_path = self._on_paths(parents, targets)
        nodes = np.flatnonzero(on_path)
        # First each node gets the measures of the one arc that leads to it. The root is last, and is its own parent.
        above = np.append(parents[nodes[:-1]], self._root)
        inner = above != self._root
        total = np.zeros((len(nodes), self._measures.shape[1]))
        arcs = np.searchsorted(self._arc_keys, self._arc_key(above[inner], nodes[inner]))
        total[inner] = self._measures[self._arc_links[arcs]]
        for node, share in zip(self._nodes[link], leaving, strict=True):
            if on_path[node] and parents[node] == self._root and np.isfinite(share):
                total[np.searchsorted(nodes, node)] = share * self._measures[link]
        # Pointer jumping: each round doubles the stretch of path that is summed.
        up = np.searchsorted(nodes, above)
        while (up != len(nodes) - 1).any():
            total, up = total + total[up], up[up]
        return total[np.searchsorted(nodes, targets)]


def _times(shares: np.ndarray, measure: np.ndarray) -> np.ndarray:
    """Shares of a measure. A barred share stays infinite even on a link of no length."""
    return np.where(np.isinf(shares), np.inf, np.nan_to_num(shares, posinf=0) * measure)
