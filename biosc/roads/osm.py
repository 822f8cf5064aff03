"""OpenStreetMap data as links, through OSMnx.

This sets OSMnx's global settings, so it runs in a worker process of its own.
"""

import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple
from xml.parsers import expat

import networkx as nx
import numpy as np
import osmium
import osmnx as ox
import pandas as pd

from biosc.errors import InputError
from biosc.i18n import _
from biosc.roads import tags
from biosc.roads.links import no_links, refuse_many_links
from biosc.roads.tagged_links import BothWays, links_of_ways, with_barriers

# OSMnx holds about 1.5 kB for each.
MAX_OSM_SEGMENTS = 1_000_000
_WAY_KEYS = frozenset(tags.WAY_KEYS)


class _Way(NamedTuple):
    nodes: list[int]
    tags: tags.Tags


class _Node(NamedTuple):
    lon_lat: tuple[float, float]
    tags: tags.Tags


def keep_ways_as_drawn() -> None:
    """Have OSMnx give each way once, with its own tags, and leave the judging to `tags`."""
    ox.settings.all_oneway = True
    ox.settings.useful_tags_way = list(tags.WAY_KEYS)
    ox.settings.useful_tags_node = list(tags.NODE_KEYS)


def links_of(graph: nx.MultiDiGraph) -> pd.DataFrame:
    """The links that trucks may use, from an unsimplified graph made under `keep_ways_as_drawn`."""
    position_of: dict[int, int] = {}
    passages: list[BothWays] = []
    ends, metres, ways = [], [], []
    for tail, head, way in graph.edges(data=True):
        if way["osmid"] not in position_of:
            position_of[way["osmid"]] = len(passages)
            passages.append(_both_ways(way))
        start, end = graph.nodes[tail], graph.nodes[head]
        ends.append((start["y"], start["x"], end["y"], end["x"]))
        metres.append(way["length"])
        ways.append(position_of[way["osmid"]])
    links = links_of_ways(np.array(ends), np.array(metres) / 1000, np.array(ways), passages)
    # Most nodes have only their position and their count of streets.
    tagged = (node for node in graph.nodes.values() if not node.keys().isdisjoint(tags.NODE_KEYS))
    return with_barriers(links, {(node["y"], node["x"]): one for node in tagged if (one := tags.barrier(node))})


def _both_ways(way: tags.Tags) -> BothWays:
    forward, backward = tags.passage(way, tags.FORWARD), tags.passage(way, tags.BACKWARD)
    # OSMnx has already turned round the ways that are plainly tagged as running backwards.
    if way.get("oneway") in ("-1", "reverse", "T"):
        return backward, forward
    return forward, backward


def read_osm(name: str, path: Path) -> pd.DataFrame:
    """An `.osm` or `.osm.pbf` file. OSMnx reads only XML and filters nothing, so osmium goes first."""
    try:
        deleted = _deleted_in(name, path)
        ways, nodes = _read_ways(path, deleted["way"])
        nodes |= _read_nodes(path, {node for way in ways for node in way.nodes} - deleted["node"])
    except (RuntimeError, ValueError, expat.ExpatError, osmium.InvalidLocationError) as error:
        raise InputError(_("{name} is not an OpenStreetMap file, or is damaged.").format(name=name)) from error
    pieces = [_Way(run, way.tags) for way in ways for run in _runs(way.nodes, nodes)]
    if not pieces:
        return no_links()
    with tempfile.TemporaryDirectory() as folder:
        roads = Path(folder) / "roads.osm"
        _write(roads, nodes, pieces)
        keep_ways_as_drawn()
        return links_of(ox.graph_from_xml(roads, simplify=False, retain_all=True))


def _deleted_in(name: str, path: Path) -> dict[str, set[int]]:
    """The ids, by kind, of what JOSM marks as deleted. It also refuses a reply that Overpass cut short.

    osmium passes over both marks, which only XML has.
    """
    deleted: dict[str, set[int]] = defaultdict(set)
    content = b"" if path.suffix == ".pbf" else path.read_bytes()
    if b"delete" not in content and b"<remark" not in content:
        return deleted

    def start(kind: str, attributes: dict[str, str]) -> None:
        if kind == "remark":
            text = _("{name} is incomplete: the Overpass server cut its reply short. Export a smaller area.")
            raise InputError(text.format(name=name))
        if attributes.get("action") == "delete":
            deleted[kind].add(int(attributes.get("id", "")))

    def refuse_entity(*_declaration: object) -> None:
        raise ValueError

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EntityDeclHandler = start, refuse_entity
    parser.Parse(content, True)
    return deleted


def _read_ways(path: Path, deleted: set[int]) -> tuple[list[_Way], dict[int, _Node]]:
    """The ways that trucks may use, and the nodes whose positions stand within them, as after `out geom`."""
    ways, nodes, segments = [], {}, 0
    for way in _entities(path, osmium.osm.WAY, osmium.filter.KeyFilter("highway", "route")):
        way_tags = {key: value for key, value in way.tags if key in _WAY_KEYS}
        if not way.visible or way.id in deleted or not any(_both_ways(way_tags)):
            continue
        ids = []
        for node in way.nodes:
            ids.append(node.ref)
            if node.ref and node.location.valid():
                nodes[node.ref] = _Node((node.lon, node.lat), {})
        ways.append(_Way(ids, way_tags))
        segments += len(ids) - 1
        refuse_many_links(segments, MAX_OSM_SEGMENTS)
    return ways, nodes


def _read_nodes(path: Path, wanted: set[int]) -> dict[int, _Node]:
    # An editor gives new nodes negative ids, which osmium's own filter cannot hold.
    filters = [osmium.filter.IdFilter(wanted)] if min(wanted, default=0) >= 0 else []
    return {
        node.id: _Node((node.lon, node.lat), dict(node.tags) if node.tags else {})
        for node in _entities(path, osmium.osm.NODE, *filters)
        if node.id in wanted and node.visible and node.location.valid()
    }


def _write(path: Path, nodes: dict[int, _Node], ways: list[_Way]) -> None:
    with osmium.SimpleWriter(path) as writer:
        for number, node in nodes.items():
            writer.add_node(osmium.osm.mutable.Node(id=number, location=node.lon_lat, tags=node.tags))
        for number, way in enumerate(ways, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=way.nodes, tags=way.tags))


def _entities(source: Path, kind: Any, *filters: Any) -> Any:
    reader = osmium.FileProcessor(source, kind)
    for one in filters:
        reader = reader.with_filter(one)
    return reader


def _runs(nodes: list[int], present: dict[int, _Node]) -> list[list[int]]:
    """The stretches of a way whose nodes are in the file. An extract cuts the ways that leave it."""
    runs: list[list[int]] = [[]]
    for node in nodes:
        if node in present:
            runs[-1].append(node)
        else:
            runs.append([])
    return [run for run in runs if len(set(run)) > 1]
