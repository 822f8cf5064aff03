"""OpenStreetMap data as links, through OSMnx.

This sets OSMnx's global settings, so it runs in a worker process of its own.
"""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import networkx as nx
import osmium
import osmnx as ox
import pandas as pd

from biosc.errors import InputError
from biosc.geo import trucks
from biosc.geo.links import make_links, refuse_many_links
from biosc.i18n import _

# OSMnx holds about 1.5 kB for each.
MAX_OSM_SEGMENTS = 1_000_000


def keep_ways_as_drawn() -> None:
    """Have OSMnx give each way once, with its own tags, and leave the judging to the truck profile."""
    ox.settings.all_oneway = True
    ox.settings.useful_tags_way = list(trucks.TAGS)
    ox.settings.useful_tags_node = []


def links_of(graph: nx.MultiDiGraph) -> pd.DataFrame:
    """The links that trucks may use, from an unsimplified graph made under `keep_ways_as_drawn`."""
    judged: dict[int, tuple[str | None, int, float]] = {}
    ends, rest = [], []
    for tail, head, tags in graph.edges(data=True):
        if tags["osmid"] not in judged:
            judged[tags["osmid"]] = trucks.road_class(tags), trucks.direction(tags), trucks.speed_limit(tags)
        road_class, direction, limit = judged[tags["osmid"]]
        if road_class:
            # OSMnx has already turned round the ways that are plainly tagged as running backwards.
            turned = tags.get("oneway") in ("-1", "reverse", "T")
            a, b = (graph.nodes[n] for n in ((head, tail) if (direction < 0) != turned else (tail, head)))
            ends.append((a["y"], a["x"], b["y"], b["x"]))
            rest.append((tags["length"] / 1000, road_class, direction != 0, limit))
    km, road_classes, oneway, limits = pd.DataFrame(rest, columns=range(4)).T.to_numpy()
    return make_links(ends, km, road_classes, "osm", oneway, limits)


def read_osm(name: str, path: Path) -> pd.DataFrame:
    """An `.osm` or `.osm.pbf` file. OSMnx reads only XML and filters nothing, so osmium goes first."""
    with tempfile.TemporaryDirectory() as folder:
        roads = Path(folder) / "roads.osm"
        try:
            found = _write_roads(path, roads)
        except (RuntimeError, ValueError) as error:
            raise InputError(_("{name} is not an OpenStreetMap file, or is damaged.").format(name=name)) from error
        if not found:
            return make_links([], [], [], "osm")
        keep_ways_as_drawn()
        return links_of(ox.graph_from_xml(roads, simplify=False, retain_all=True))


def _write_roads(source: Path, target: Path) -> bool:
    ways: list[tuple[list[int], Mapping[str, str]]] = []
    segments = 0
    for way in _entities(source, osmium.osm.WAY, osmium.filter.KeyFilter("highway")):
        tags = {tag: way.tags[tag] for tag in trucks.TAGS if tag in way.tags}
        if trucks.road_class(tags):
            ways.append(([node.ref for node in way.nodes], tags))
            segments += len(way.nodes) - 1
            refuse_many_links(segments, MAX_OSM_SEGMENTS)
    wanted = {node for nodes, _tags in ways for node in nodes}
    # An editor gives new nodes negative ids, which osmium's own filter cannot hold.
    filters = [osmium.filter.IdFilter(wanted)] if min(wanted, default=0) >= 0 else []
    present = set()
    with osmium.SimpleWriter(target) as writer:
        for node in _entities(source, osmium.osm.NODE, *filters):
            if node.id in wanted and node.location.valid():
                present.add(node.id)
                writer.add_node(osmium.osm.mutable.Node(id=node.id, location=node.location))
        pieces = [(run, tags) for nodes, tags in ways for run in _runs(nodes, present)]
        for number, (run, run_tags) in enumerate(pieces, 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=run, tags=run_tags))
    return bool(pieces)


def _entities(source: Path, kind: Any, *filters: Any) -> Any:
    reader = osmium.FileProcessor(source, kind)
    for one in filters:
        reader = reader.with_filter(one)
    return reader


def _runs(nodes: list[int], present: set[int]) -> list[list[int]]:
    """The stretches of a way whose nodes are in the file. An extract cuts the ways that leave it."""
    runs: list[list[int]] = [[]]
    for node in nodes:
        if node in present:
            runs[-1].append(node)
        else:
            runs.append([])
    return [run for run in runs if len(set(run)) > 1]
