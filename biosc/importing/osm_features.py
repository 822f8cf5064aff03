"""OpenStreetMap's features through OSMnx, from Overpass or from an extract. It runs in a worker process."""

import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import geopandas as gpd
import osmium
import osmnx as ox
import shapely

from biosc.errors import InputError
from biosc.i18n import _
from biosc.importing.osm_sites import Box, Feature, Tags, category_of
from biosc.roads.road_files import unpacked

# All that is held of an extract at once. Each takes about 300 bytes.
MOST_NODES = 3_000_000
_USEFUL_TAGS = ("name", "operator", "craft", "industrial", "man_made", "product", "power", "plant:source", "landuse")


def features_online(view: Box, tags: Tags) -> list[Feature]:
    return _features(lambda: ox.features_from_bbox(tuple(view), dict(tags)))  # type: ignore[arg-type]


def features_in_extract(name: str, content: bytes, view: Box | None, tags: Tags) -> list[Feature]:
    """OSMnx reads only XML, and holds all of it, so osmium first takes out what is wanted."""
    content = unpacked(name, content)
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / ("extract.osm.pbf" if b"OSMHeader" in content[:30] else "extract.osm")
        source.write_bytes(content)
        wanted = Path(folder) / "wanted.osm"
        try:
            _write_wanted(source, wanted, tags)
        except (RuntimeError, ValueError) as error:
            raise InputError(_("{name} is not an OpenStreetMap file, or is damaged.").format(name=name)) from error
        features = _features(lambda: ox.features_from_xml(wanted, tags=dict(tags)))
    if view is None:
        return features
    in_view = shapely.box(*view)
    return [feature for feature in features if in_view.intersects(feature.shape)]


def _features(read: Callable[[], gpd.GeoDataFrame]) -> list[Feature]:
    try:
        frame = read()
    except ValueError as error:
        if "No matching features" in str(error):
            return []
        raise
    features = []
    for (element, id), row in frame.filter([*_USEFUL_TAGS, "geometry"]).to_dict("index").items():
        tags = {key: value for key, value in row.items() if isinstance(value, str)}
        features.append(Feature(f"{element}/{id}", tags, _without_strays(row["geometry"])))
    return features


def _without_strays(shape: shapely.Geometry) -> shapely.Geometry:
    """OSMnx mends an outline that crosses itself, which may leave lines beside its polygons."""
    if shape.geom_type != "GeometryCollection" or not shape.area:
        return shape
    return shapely.union_all([part for part in shape.geoms if part.area])


def _write_wanted(source: Path, target: Path, tags: Tags) -> None:
    """The elements with one of these tags, and the ways and nodes that they are made of."""
    has_a_tag = osmium.filter.TagFilter(*tags.items())
    relations = {
        relation.id: ([(member.type, member.ref, member.role) for member in relation.members], _tags(relation))
        for relation in _elements(source, osmium.osm.RELATION, has_a_tag)
        if category_of(_tags(relation))
    }
    members = {ref for parts, _its_tags in relations.values() for kind, ref, _role in parts if kind == "w"}

    ways, corners = {}, set()
    for way in _tagged_or_among(source, osmium.osm.WAY, has_a_tag, members):
        nodes = [node.ref for node in way.nodes]
        if nodes:
            ways[way.id] = nodes, _tags(way)
        corners.update(nodes)
        if len(corners) > MOST_NODES:
            raise InputError(_("That extract holds too much to search. Use one of a smaller region."))

    points = {
        node.id: ((node.lon, node.lat), _tags(node))
        for node in _tagged_or_among(source, osmium.osm.NODE, has_a_tag, corners)
        if node.location.valid()
    }
    with osmium.SimpleWriter(target) as writer:
        for id, (location, its_tags) in points.items():
            writer.add_node(osmium.osm.mutable.Node(id=id, location=location, tags=its_tags))
        for id, (nodes, its_tags) in ways.items():
            writer.add_way(osmium.osm.mutable.Way(id=id, nodes=nodes, tags=its_tags))
        for id, (parts, its_tags) in relations.items():
            writer.add_relation(osmium.osm.mutable.Relation(id=id, members=parts, tags=its_tags))


def _tagged_or_among(source: Path, kind: Any, has_a_tag: Any, ids: set[int]) -> Iterator[Any]:
    yield from (one for one in _elements(source, kind, has_a_tag) if category_of(_tags(one)))
    if not ids:
        return
    # An editor gives new elements negative ids, which osmium's own filter cannot hold.
    filters = [osmium.filter.IdFilter(ids)] if min(ids) >= 0 else []
    yield from (one for one in _elements(source, kind, *filters) if one.id in ids)


def _elements(source: Path, kind: Any, *filters: Any) -> Any:
    reader = osmium.FileProcessor(source, kind)
    for one in filters:
        reader = reader.with_filter(one)
    return reader


def _tags(element: Any) -> dict[str, str]:
    """`type` and `area` tell OSMnx what is a polygon."""
    return {key: element.tags[key] for key in (*_USEFUL_TAGS, "type", "area") if key in element.tags}
