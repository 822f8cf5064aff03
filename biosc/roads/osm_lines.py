"""OpenStreetMap's railways and waterways: from an extract, or downloaded for the land between some terminals."""

import tempfile
from itertools import groupby
from pathlib import Path

import numpy as np
import osmium
import pandas as pd
import shapely

from biosc.errors import DownloadError, InputError
from biosc.files.crs import WGS84
from biosc.files.vector import Layer
from biosc.i18n import _, number
from biosc.places.measure import KM_PER_DEGREE
from biosc.places.points import area_ha
from biosc.progress import Monitor
from biosc.roads import overpass
from biosc.roads.road_files import unpacked

MOST_KM2 = 1_000_000
# A railway strays from the straight line between its terminals: by this share of the way, and at least so far.
_STRAYS_SHARE, _STRAYS_KM = 0.2, 30


def lines_in_extract(name: str, content: bytes, key: str, values: tuple[str, ...]) -> Layer:
    """The ways whose tag `key` has one of the `values`. An extract cuts those that leave it."""
    content = unpacked(name, content)
    rows, shapes = [], []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / ("lines.osm.pbf" if b"OSMHeader" in content[:30] else "lines.osm")
        path.write_bytes(content)
        try:
            wanted = osmium.filter.TagFilter(*((key, value) for value in values))
            reader = osmium.FileProcessor(path, osmium.osm.WAY).with_filter(wanted)
            ways = [([node.ref for node in way.nodes], dict(way.tags)) for way in reader if way.visible]  # type: ignore[union-attr]
            positions = _positions(path, {node for nodes, _tags in ways for node in nodes})
        except (RuntimeError, ValueError) as error:
            raise InputError(_("{name} is not an OpenStreetMap file, or is damaged.").format(name=name)) from error
    for nodes, tags in ways:
        for is_present, run in groupby(nodes, positions.__contains__):
            if is_present and len(points := [positions[node] for node in run]) > 1:
                rows.append({"osm_id": "", key: tags[key], "gauge": tags.get("gauge")})
                shapes.append(shapely.LineString(points))
    return Layer(name, pd.DataFrame(rows), np.array(shapes, object), WGS84)


def _positions(path: Path, wanted: set[int]) -> dict[int, tuple[float, float]]:
    # An editor gives new nodes negative ids, which osmium's own filter cannot hold.
    reader = osmium.FileProcessor(path, osmium.osm.NODE)
    if min(wanted, default=0) >= 0:
        reader = reader.with_filter(osmium.filter.IdFilter(wanted))
    return {node.id: (node.lon, node.lat) for node in reader if node.id in wanted and node.location.valid()}  # type: ignore[union-attr]


def download_area(terminals: np.ndarray) -> shapely.Polygon:
    """Where to look for the railways between some (lat, lon). Raises `InputError` if it is too large."""
    if len(terminals) < 2:
        raise InputError(_("Add two rail terminals first. The railways between them are then downloaded."))
    hull = shapely.MultiPoint(terminals[:, ::-1]).convex_hull
    across_degrees = 2 * shapely.minimum_bounding_radius(hull)
    area = hull.buffer(max(_STRAYS_SHARE * across_degrees, _STRAYS_KM / KM_PER_DEGREE), quad_segs=2)
    area = shapely.clip_by_rect(area, -180, -85, 180, 85)
    if (km2 := area_ha(area) / 100) > MOST_KM2:
        text = _(
            "These terminals need {km2} km² of railways, over the limit of {most}. Use an .osm.pbf extract instead."
        )
        raise InputError(text.format(km2=number(km2), most=number(MOST_KM2)))
    return area


def download_railways(terminals: np.ndarray, values: tuple[str, ...], monitor: Monitor) -> bytes:
    """As GeoJSON with OpenStreetMap's tags, in one request."""
    if not (content := overpass.ask(_railways_in, download_area(terminals), values, monitor=monitor)):
        raise DownloadError(_("OpenStreetMap has no railways around these terminals."))
    return content


def _railways_in(area: shapely.Polygon, values: tuple[str, ...]) -> bytes:
    # Imported here, in the worker, to keep OSMnx and its settings out of the caller's process.
    import osmnx as ox

    try:
        found = ox.features_from_polygon(area, {"railway": list(values)})
    except ValueError as error:
        if "No matching features" in str(error):
            return b""
        raise
    lines = found[found.geom_type == "LineString"].reset_index().rename(columns={"id": "osm_id"})
    return (
        lines.filter(["osm_id", "railway", "gauge", "geometry"]).to_json(drop_id=True).encode() if len(lines) else b""
    )
