"""A graph that OSMnx saved, as links."""

from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import shapely

from biosc.errors import InputError
from biosc.files.crs import on_earth, parse_crs, to_degrees
from biosc.geo import trucks
from biosc.geo.links import make_links, refuse_many_links
from biosc.geo.measure import straight_km
from biosc.i18n import _


def read_graphml(name: str, path: Path) -> pd.DataFrame:
    try:
        graph = ox.load_graphml(path, edge_dtypes={"oneway": str, "reversed": str})
        edges = _truck_edges(graph)
        lines = to_degrees(np.array([edge[0] for edge in edges], object), parse_crs(str(graph.graph["crs"])))
        if not on_earth(lines).all():
            raise ValueError
    except (ParseError, nx.NetworkXError, ValueError, KeyError, TypeError, shapely.errors.ShapelyError) as error:
        raise InputError(_("{name} is not a GraphML file from OSMnx, or is damaged.").format(name=name)) from error
    points, edge = shapely.get_coordinates(lines, return_index=True)
    refuse_many_links(len(points))
    joined = np.flatnonzero(edge[:-1] == edge[1:])
    start, end = points[joined, ::-1], points[joined + 1, ::-1]
    rows = pd.DataFrame([one[1:] for one in edges], columns=["km", "class", "oneway", "limit"]).iloc[edge[joined]]
    # The edge's own length is shared out among its segments.
    drawn = straight_km(start, end) + 1e-12
    km = rows["km"].to_numpy(float) * drawn / np.bincount(edge[joined], drawn)[edge[joined]]
    return make_links(
        np.hstack([start, end]),
        km,
        rows["class"].to_numpy(),
        "osm",
        rows["oneway"].to_numpy(),
        rows["limit"].to_numpy(),
    )


def _truck_edges(graph: nx.MultiDiGraph) -> list[tuple[shapely.LineString, float, str, bool, float]]:
    """Line, km, class, whether one-way and speed limit. An edge and its twin the other way become one."""
    found: dict[tuple[Any, ...], tuple[shapely.LineString, float, str, bool, float]] = {}
    for tail, head, data in graph.edges(data=True):
        ways = _ways(data)
        classes = [trucks.road_class(tags) for tags in ways]
        if None in classes:
            continue
        if not 0 <= data["length"] < 1e7:
            raise ValueError
        length = round(data["length"], 2)
        if twin := found.get((head, tail, length)):
            found[head, tail, length] = (*twin[:3], False, twin[4])
            continue
        a, b = ((graph.nodes[node]["x"], graph.nodes[node]["y"]) for node in (tail, head))
        line = data.get("geometry") or shapely.LineString([a, b])
        slowest = min(map(str, classes), key=lambda name: (name != "track", trucks.SPEEDS[name]))
        limit = np.fmin.reduce([trucks.speed_limit(tags) for tags in ways])
        found[tail, head, length] = line, data["length"] / 1000, slowest, graph.is_directed(), limit
    return list(found.values())


def _ways(data: dict[str, Any]) -> list[dict[str, str]]:
    """A simplified edge lists the values of all the ways in it. Each of them must let a truck through."""
    values = {tag: data[tag] if isinstance(data[tag], list) else [data[tag]] for tag in trucks.TAGS if tag in data}
    values.setdefault("highway", ["road"])
    count = max(map(len, values.values()))
    return [{tag: str(each[n % len(each)]) for tag, each in values.items()} for n in range(count)]
