"""Drawn lines joined into a road network: split where they cross, with small gaps closed."""

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array, csgraph

from biosc.places.measure import from_plane, plane_scale, straight_km, to_plane
from biosc.roads.links import (
    ENDS,
    ends_of,
    fraction_along,
    make_links,
    node_numbers,
    plane_lines,
    points_along,
    refuse_many_links,
)

GAP_KM = 0.05
_BATCH = 2000


def joined_up(links: pd.DataFrame) -> pd.DataFrame:
    """Join drawn lines to all that they cross or nearly reach. OpenStreetMap's bridges stay bridges."""
    drawn = np.flatnonzero(links["method"] == "own")
    if not drawn.size:
        return links
    nodes, places = node_numbers(links)
    tree = shapely.STRtree(plane_lines(links))
    crossed, crossings = _crossings(tree, nodes, drawn)
    reached, feet, dead_ends = _gaps(tree, links, nodes, places, drawn)
    bridges = make_links(np.hstack([dead_ends, feet]), straight_km(dead_ends, feet), "line", "own")
    pieces = _split(links, np.concatenate([crossed, reached]), np.vstack([crossings, feet]))
    return pd.concat([pieces, bridges], ignore_index=True)


def _crossings(tree: shapely.STRtree, nodes: np.ndarray, drawn: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each link that is crossed, and where. Both links get the very same point."""
    lines, crossed, points, count = tree.geometries, [], [], 0
    for batch in np.array_split(drawn, len(drawn) // _BATCH + 1):
        first, second = tree.query(lines[batch], "intersects")
        first = batch[first]
        share_no_node = (nodes[first, :, None] != nodes[second, None, :]).all(axis=(1, 2))
        first, second = first[share_no_node], second[share_no_node]
        count += len(first)
        refuse_many_links(count)
        at, pair = shapely.get_coordinates(shapely.intersection(lines[first], lines[second]), return_index=True)
        crossed += [first[pair], second[pair]]
        points += [from_plane(at)] * 2
    return np.concatenate(crossed), np.vstack(points)


def _gaps(
    tree: shapely.STRtree, links: pd.DataFrame, nodes: np.ndarray, places: np.ndarray, drawn: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each dead end and each other road that passes close by: that road's link, its nearest point, the end."""
    degree = np.bincount(nodes.ravel())
    own, side = np.nonzero(degree[nodes[drawn]] == 1)
    own = drawn[own]
    dead_ends = places[nodes[own, side]]
    end, near = tree.query(shapely.points(to_plane(dead_ends)), "dwithin", GAP_KM * plane_scale(dead_ends[:, 0]))
    ends = ends_of(links)[near]
    feet = points_along(ends, fraction_along(ends, dead_ends[end]))
    road = _roads(nodes, degree)
    found = pd.DataFrame({"end": end, "road": road[near], "km": straight_km(dead_ends[end], feet)})
    is_another_road = road[near] != road[own[end]]
    best = found[is_another_road].sort_values("km").drop_duplicates(["end", "road"]).index
    return near[best], feet[best], dead_ends[end[best]]


def _roads(nodes: np.ndarray, degree: np.ndarray) -> np.ndarray:
    """A number for each link, shared by the links between one junction and the next."""
    link, side = np.nonzero(degree[nodes] == 2)
    size = len(nodes) + len(degree)
    graph = coo_array((np.ones(len(link), bool), (link, len(nodes) + nodes[link, side])), shape=(size, size))
    return csgraph.connected_components(graph, directed=False)[1][: len(nodes)]


def _split(links: pd.DataFrame, cut: np.ndarray, at: np.ndarray) -> pd.DataFrame:
    """The links, with each of those numbered in `cut` parted at its point in `at`."""
    ends, whole = ends_of(links), np.unique(cut)
    link = np.concatenate([whole, cut, whole])
    along = np.concatenate([np.zeros(len(whole)), np.clip(fraction_along(ends[cut], at), 0, 1), np.ones(len(whole))])
    # The sort is stable, so a link's own ends stay first and last.
    order = np.lexsort((along, link))
    link, along, points = link[order], along[order], np.vstack([ends[whole, 0], at, ends[whole, 1]])[order]
    start = np.flatnonzero(link[:-1] == link[1:])
    pieces = links.iloc[link[start]].reset_index(drop=True)
    pieces[ENDS] = np.hstack([points[start], points[start + 1]])
    pieces["km"] *= along[start + 1] - along[start]
    return pd.concat([links.drop(links.index[whole]), pieces])
