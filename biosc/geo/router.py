"""Routes between points, on one road network."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from biosc.geo import links as link_table
from biosc.geo.measure import straight_km, to_plane
from biosc.geo.trees import Graph
from biosc.geo.trucks import Profile
from biosc.progress import Monitor

# Sites snap to a part of the network this long, or this large beside the largest; the rest are loose ends.
CONNECTED_KM = 300
CONNECTED_SHARE = 0.2
_AT_A_NODE_KM = 0.00005

Closure = tuple[float, float, float]  # lat, lon, radius in km


@dataclass(frozen=True)
class Snaps:
    """Where each of some points meets the road."""

    link: np.ndarray
    fraction: np.ndarray
    point: np.ndarray
    access_km: np.ndarray


class Router:
    def __init__(self, links: pd.DataFrame, profile: Profile, connected: np.ndarray | None = None) -> None:
        self.links, self._profile = links, profile
        self._nodes, self._node_points = link_table.node_numbers(links)
        self._connected = self._find_connected() if connected is None else connected

    def _find_connected(self) -> np.ndarray:
        parts = link_table.connected_parts(self.links, self._nodes) + 1
        km = np.bincount(parts, self.links["km"] * (parts > 0))
        return km[parts] >= min(CONNECTED_KM, CONNECTED_SHARE * km.max())

    def closed_at(self, closures: tuple[Closure, ...]) -> "Router":
        # What counted as connected still does: a site behind a closure is cut off, not moved to another road.
        links = self.links.assign(connected=self._connected)
        for closure in closures:
            links = link_table.without_circle(links, *closure)
        if not links["connected"].any():
            # Every road is closed. One link of no length at the pole keeps the arrays valid and is near nothing.
            links = self.links.head(1).assign(lat1=90.0, lat2=90.0, lon2=self.links["lon1"], connected=True)
        return Router(links, self._profile, links["connected"].to_numpy())

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree(link_table.plane_lines(self.links[self._connected]))

    def snap(self, points: np.ndarray) -> Snaps:
        """The nearest point of a connected road, wherever along a link it lies."""
        link = np.flatnonzero(self._connected)[self._index.nearest(shapely.points(to_plane(points)))]
        ends, km = self._node_points[self._nodes[link]], self.links["km"].to_numpy()[link]
        fraction = np.clip(link_table.fraction_along(ends, points), 0, 1)
        fraction = np.where(np.minimum(fraction, 1 - fraction) * km < _AT_A_NODE_KM, np.rint(fraction), fraction)
        on_road = link_table.points_along(ends, fraction)
        return Snaps(link, fraction, on_road, straight_km(points, on_road))

    def _graph(self, nodes: np.ndarray) -> Graph:
        km, minutes = self.links["km"].to_numpy(), self._profile.minutes(self.links)
        cost, other = (minutes, km) if self._profile.by == "time" else (km, minutes)
        return Graph(nodes, self.links["oneway"].to_numpy(), cost, other)

    @cached_property
    def _forward(self) -> Graph:
        return self._graph(self._nodes)

    @cached_property
    def _backward(self) -> Graph:
        return self._graph(self._nodes[:, ::-1])

    def routes(self, snaps: Snaps, pairs: np.ndarray, monitor: Monitor, with_paths: bool = False) -> pd.DataFrame:
        """`road_km`, `minutes` and `path` on the road for each (origin, destination); NaN where there is none."""
        found, paths = np.full((len(pairs), 2), np.nan), np.full(len(pairs), None)
        for side, root, rows in _group_by_root(pairs):
            monitor.raise_if_stopped()
            graph, fraction = (self._backward, 1 - snaps.fraction) if side else (self._forward, snaps.fraction)
            others = pairs[rows, 1 - side]
            reach = graph.reach(snaps.link[root], fraction[root], snaps.link[others], fraction[others])
            found[rows] = np.column_stack([reach.cost, reach.other])
            for target in np.flatnonzero(np.isfinite(reach.cost) & with_paths).tolist():
                middle = self._node_points[reach.nodes_to(target)]
                path = np.vstack([snaps.point[root], middle, snaps.point[others[target]]])
                paths[rows[target]] = path[::-1] if side else path
        found[np.isinf(found)] = np.nan
        km, minutes = found.T[::-1] if self._profile.by == "time" else found.T
        return pd.DataFrame({"road_km": km, "minutes": minutes, "path": paths})


def _group_by_root(pairs: np.ndarray) -> Iterator[tuple[int, int, np.ndarray]]:
    """Few trees for many pairs: each pair is served from its end that has more of them."""
    if not len(pairs):
        return
    origins, destinations = pairs.T
    side = (np.bincount(destinations)[destinations] > np.bincount(origins)[origins]).astype(int)
    roots = pd.DataFrame({"side": side, "root": pairs[np.arange(len(pairs)), side]})
    for (one_side, root), rows in roots.groupby(["side", "root"]).indices.items():
        yield int(one_side), int(root), rows
