"""A graph that OSMnx saved, as links."""

from pathlib import Path
from typing import Any, NamedTuple
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import shapely
from pyproj import CRS

from biosc.errors import InputError
from biosc.files.crs import on_earth, parse_crs, to_degrees
from biosc.i18n import _
from biosc.places.measure import straight_km
from biosc.roads import tags
from biosc.roads.links import refuse_many_links
from biosc.roads.tagged_links import links_of_ways, with_barriers

_LONGEST_EDGE_M = 1e7


class _Edge(NamedTuple):
    line: shapely.LineString
    km: float
    forward: tags.Passage
    backward: tags.Passage | None


def read_graphml(name: str, path: Path) -> pd.DataFrame:
    """The links that trucks may use, at the graph's own lengths."""
    try:
        graph = ox.load_graphml(path, edge_dtypes={"oneway": str, "reversed": str})
        crs = parse_crs(str(graph.graph["crs"]))
        edges = _truck_edges(graph)
        lines = to_degrees(np.array([edge.line for edge in edges], object), crs)
        if not on_earth(lines).all():
            raise ValueError
        barriers = _barriers(graph, crs)
    except (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError, shapely.errors.ShapelyError) as error:
        raise InputError(_("{name} is not a GraphML file from OSMnx, or is damaged.").format(name=name)) from error
    points, line = shapely.get_coordinates(lines, return_index=True)
    refuse_many_links(len(points))
    first = np.flatnonzero(line[:-1] == line[1:])
    start, end, edge_of = points[first, ::-1], points[first + 1, ::-1], line[first]
    # The edge's own length is shared out among its segments.
    drawn_km = straight_km(start, end) + 1e-12
    share = drawn_km / np.bincount(edge_of, drawn_km)[edge_of]
    km = np.array([edge.km for edge in edges])[edge_of] * share
    links = links_of_ways(np.hstack([start, end]), km, edge_of, [(edge.forward, edge.backward) for edge in edges])
    return with_barriers(links, barriers)


def _truck_edges(graph: nx.MultiDiGraph) -> list[_Edge]:
    """An edge and its twin the other way become one."""
    found: dict[tuple[Any, ...], _Edge] = {}
    for tail, head, data in graph.edges(data=True):
        if not (passage := _passage(data)):
            continue
        if not 0 <= data["length"] < _LONGEST_EDGE_M:
            raise ValueError
        length = round(data["length"], 2)
        if twin := found.get((head, tail, length)):
            found[head, tail, length] = twin._replace(backward=passage)
            continue
        straight = [(graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (tail, head)]
        line = data.get("geometry") or shapely.LineString(straight)
        backward = None if graph.is_directed() else passage
        found[tail, head, length] = _Edge(line, data["length"] / 1000, passage, backward)
    return list(found.values())


def _passage(edge: dict[str, Any]) -> tags.Passage | None:
    values = {"highway": "road"} | {key: edge[key] for key in tags.WAY_KEYS if key in edge}
    # OSMnx has already made an edge for each direction that `oneway` allows.
    values["oneway"] = "no"
    side = tags.BACKWARD if edge.get("reversed") == "True" else tags.FORWARD
    return tags.passage_over_all(tags.unmerged(values), side)


def _barriers(graph: nx.MultiDiGraph, crs: CRS) -> dict[tuple[float, float], tags.Barrier]:
    found = {}
    for node in graph.nodes.values():
        if barrier := tags.barrier({key: str(node[key]) for key in tags.NODE_KEYS if key in node}):
            (point,) = to_degrees(np.array([shapely.Point(node["x"], node["y"])]), crs)
            found[point.y, point.x] = barrier
    return found
