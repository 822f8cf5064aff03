"""Routes between points, on one road network."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from biosc.places.measure import straight_km, to_plane
from biosc.progress import Monitor
from biosc.roads import links as link_table
from biosc.roads.paving import UNKNOWN, UNPAVED
from biosc.roads.trees import Graph
from biosc.roads.trucks import FERRY, Profile

# Sites snap to a part of the network this long, or this large beside the largest; the rest are loose ends.
CONNECTED_KM = 300
CONNECTED_SHARE = 0.2
_AT_A_NODE_KM = 0.00005
# What it costs to turn into roads that carry no through route: more than any way round.
_ENTRY_PENALTY = 1e9


class Circle(NamedTuple):
    """An area whose roads are closed."""

    lat: float
    lon: float
    radius_km: float


@dataclass(frozen=True)
class Snaps:
    """Where each of some points meets the road."""

    link: np.ndarray
    fraction: np.ndarray
    point: np.ndarray
    access_km: np.ndarray


@dataclass(frozen=True)
class _Junctions:
    """The nodes of the links, where the roads that carry no through route have nodes of their own.

    Each of `gateways` is an open road's node, and its twin on such roads.
    """

    nodes: np.ndarray
    points: np.ndarray
    gateways: np.ndarray


class Router:
    """Snaps points to a network's links, and finds a profile's best routes between them."""

    def __init__(self, links: pd.DataFrame, profile: Profile, connected: np.ndarray | None = None) -> None:
        self.links, self._profile = links, profile
        self._nodes, self._node_points = link_table.node_numbers(links)
        self._connected = self._find_connected() if connected is None else connected

    def _find_connected(self) -> np.ndarray:
        """Whether each link is in a large part of the network, within which a truck can go and come back."""
        # Part 0 gathers the one-way links between parts, and counts as having no length.
        part = link_table.connected_parts(self.links, self._nodes) + 1
        part_km = np.bincount(part, self.links["km"] * (part > 0))
        return part_km[part] >= min(CONNECTED_KM, CONNECTED_SHARE * part_km.max())

    def closed_at(self, closures: tuple[Circle, ...]) -> "Router":
        """A router with these circles cut out of its roads."""
        # What counted as connected still does: a site behind a closure is cut off, not moved to another road.
        links = self.links.assign(connected=self._connected)
        for closure in closures:
            links = link_table.without_circle(links, *closure)
        if not links["connected"].any():
            # Every road is closed. One link of no length at the pole keeps the arrays valid and is near nothing.
            links = self.links.head(1).assign(lat1=90.0, lat2=90.0, lon2=self.links["lon1"], connected=True)
        return Router(links, self._profile, links["connected"].to_numpy())

    @cached_property
    def _snappable(self) -> np.ndarray:
        """The links that a site may stand on. None stands on a ferry."""
        on_land = self._connected & (self.links["road_class"] != FERRY).to_numpy()
        return np.flatnonzero(on_land if on_land.any() else self._connected)

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree(link_table.plane_lines(self.links.iloc[self._snappable]))

    def snap(self, points: np.ndarray) -> Snaps:
        """The nearest point of a connected road, wherever along a link it lies."""
        link = self._snappable[self._index.nearest(shapely.points(to_plane(points)))]
        ends = self._node_points[self._nodes[link]]
        fraction = np.clip(link_table.fraction_along(ends, points), 0, 1)
        km_to_node = np.minimum(fraction, 1 - fraction) * self.links["km"].to_numpy()[link]
        fraction = np.where(km_to_node < _AT_A_NODE_KM, np.rint(fraction), fraction)
        on_road = link_table.points_along(ends, fraction)
        self._prefer_open_roads(link, fraction)
        return Snaps(link, fraction, on_road, straight_km(points, on_road))

    def _prefer_open_roads(self, link: np.ndarray, fraction: np.ndarray) -> None:
        """Put on the open road each point that lies just where a road with no through route leaves it."""
        no_through = self.links["no_through"].to_numpy()
        for point in np.flatnonzero(no_through[link] & np.isin(fraction, (0, 1))):
            node = self._nodes[link[point], int(fraction[point])]
            open_ends = np.argwhere((self._nodes == node) & (self._connected & ~no_through)[:, None])
            if len(open_ends):
                link[point], fraction[point] = open_ends[0]

    @cached_property
    def _junctions(self) -> _Junctions:
        no_through = self.links["no_through"].to_numpy()
        is_on_open_road = np.zeros(len(self._node_points), bool)
        is_on_open_road[self._nodes[~no_through]] = True
        restricted = np.unique(self._nodes[no_through])
        shared = restricted[is_on_open_road[restricted]]
        count = len(self._node_points)
        twin_of = np.arange(count, dtype=np.int32)
        twin_of[shared] = count + np.arange(len(shared))
        nodes = np.where(no_through[:, None], twin_of[self._nodes], self._nodes)
        points = np.vstack([self._node_points, self._node_points[shared]])
        return _Junctions(nodes, points, np.column_stack([shared, twin_of[shared]]))

    def _graph(self, backward: bool) -> Graph:
        """The links, then a way in and a way out at each gateway.

        Only the way in has a cost. A route to a site on such roads pays it once, by whichever gateway it comes; any
        other route goes round, if there is a way round.
        """
        km, minutes = self.links["km"].to_numpy(), self._profile.minutes(self.links)
        unpaved_km = km * (self.links["surface"] == UNPAVED).to_numpy()
        gateways = self._junctions.gateways
        count = len(gateways)
        nodes = np.vstack([self._junctions.nodes, gateways, gateways[:, ::-1]])
        oneway = np.concatenate([self.links["oneway"].to_numpy(), np.ones(2 * count, bool)])
        link_costs = self._profile.cost(km, minutes, unpaved_km)
        cost = np.concatenate([link_costs, np.full(count, _ENTRY_PENALTY), np.zeros(count)])
        measures = np.vstack([np.column_stack([km, minutes, unpaved_km]), np.zeros((2 * count, 3))])
        return Graph(nodes[:, ::-1] if backward else nodes, oneway, cost, measures)

    @cached_property
    def _forward(self) -> Graph:
        return self._graph(backward=False)

    @cached_property
    def _backward(self) -> Graph:
        return self._graph(backward=True)

    @cached_property
    def _tells_surfaces(self) -> bool:
        return bool((self.links["surface"] != UNKNOWN).any())

    def routes(self, snaps: Snaps, pairs: np.ndarray, monitor: Monitor, with_paths: bool = False) -> pd.DataFrame:
        """`road_km`, `minutes`, `unpaved_km` and `path` for each (origin, destination); NaN where there is none."""
        measures, paths = np.full((len(pairs), 3), np.nan), np.full(len(pairs), None)
        for from_destination, root, rows in _group_by_root(pairs):
            monitor.raise_if_stopped()
            if from_destination:
                graph, fraction, others = self._backward, 1 - snaps.fraction, pairs[rows, 0]
            else:
                graph, fraction, others = self._forward, snaps.fraction, pairs[rows, 1]
            reach = graph.reach(snaps.link[root], fraction[root], snaps.link[others], fraction[others])
            measures[rows] = reach.measures
            for target in np.flatnonzero(np.isfinite(reach.measures[:, 0]) & with_paths).tolist():
                middle = self._junctions.points[reach.nodes_to(target)]
                path = np.vstack([snaps.point[root], middle, snaps.point[others[target]]])
                paths[rows[target]] = path[::-1] if from_destination else path
        found = pd.DataFrame(measures, columns=["road_km", "minutes", "unpaved_km"]).assign(path=paths)
        return found if self._tells_surfaces else found.assign(unpaved_km=np.nan)


def _group_by_root(pairs: np.ndarray) -> Iterator[tuple[bool, int, np.ndarray]]:
    """Few trees for many pairs: each pair is served from its end that has more of them.

    It yields whether a tree grows from a destination, its root, and the rows of the pairs that it serves.
    """
    if not len(pairs):
        return
    origins, destinations = pairs.T
    from_destination = np.bincount(destinations)[destinations] > np.bincount(origins)[origins]
    trees = pd.DataFrame({"backward": from_destination, "root": np.where(from_destination, destinations, origins)})
    for (backward, root), rows in trees.groupby(["backward", "root"]).indices.items():
        yield bool(backward), int(root), rows
