"""The roads in a GIS file's layers, as links.

A layer from OpenStreetMap is read by its tags, however QGIS, Overpass Turbo, OSMnx or Geofabrik wrote them. In any
other, every line is a two-way road, unless it is called a railway, a river or the like.
"""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from biosc.errors import InputError
from biosc.files.cells import cell_text
from biosc.files.crs import UnknownCrsError, on_earth, to_degrees
from biosc.files.vector import Layer
from biosc.i18n import _
from biosc.places.measure import straight_km
from biosc.roads import tags
from biosc.roads.links import make_links, no_links, refuse_many_links
from biosc.roads.paving import UNKNOWN, plain_words, surface_named
from biosc.roads.tagged_links import BothWays, links_of_ways, with_barriers
from biosc.roads.trucks import OSM_CLASSES

_OSM_IDS = {"osm_id", "osmid", "@id", "full_id", "other_tags"}
_OSM_KINDS = {"highway", "fclass", "other_tags", "route", "railway", "waterway"}
_KEYS = (*tags.WAY_KEYS, *tags.NODE_KEYS, "fclass", "reversed")
# QGIS may write `:` as `_`, and a shapefile keeps ten letters. Of keys that come out alike, the shortest is meant.
_KEY_OF_HEADING = {
    spelling[:letters]: key
    for key in sorted(_KEYS, key=len, reverse=True)
    for spelling in (key, key.replace(":", "_"))
    for letters in (10, None)
}
_PACKED_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')
_GEOFABRIK_ONEWAY = {"F": "yes", "T": "-1", "B": "no"}

_SURFACE_HEADING = re.compile(r"surf|superf|calzada|pavim|material|rodad|rodam|carpeta|^(tipo|type|estado)\b")
# The codes of IGN Argentina's catalogue, in its column `rst`.
_IGN_SURFACES = {"1": "pavimentado", "2": "consolidado", "3": "tierra"}
_KIND_HEADINGS = {"tipo", "type", "clase", "class", "objeto", "categoria", "capa", "layer"}
_ROAD_WORDS = re.compile(r"\b(camin|ruta|vial|calle|carreter|autopista|autovia|huella|road|highway|street|route)")
# A river's word counts only alone: `Entre Ríos` and `Río Negro` are provinces.
_OTHER_WORDS = re.compile(
    r"\b(ferro(carril|via)\w*|ferreas?|ffcc|tren(es)?|rail(s|ways?|roads?)?|hidro\w*|hydro\w*|cursos?|water\w*"
    r"|drenajes?|limites?|boundar(y|ies)|borders?|curvas|contours?|electric\w*|power\w*|(?!via)\w*ductos?|pipelines?"
    r"|alambrados?|fences?)\b|^(rios?|arroyos?|canal(es|s)?|rivers?|streams?)( y \w+| and \w+)?$"
)


@dataclass
class LayerRoads:
    """A file's links, the names of the plain layers that gave them, and those of the lines that are no roads."""

    links: pd.DataFrame
    used: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


class _Segments(NamedTuple):
    ends: np.ndarray
    km: np.ndarray
    feature: np.ndarray


def roads_in(layers: list[Layer], crs: CRS | None = None) -> LayerRoads:
    """The roads of all a file's layers. `crs` is for those that state no coordinate system."""
    found = LayerRoads(no_links())
    parts = [no_links()]
    for layer in layers:
        if not (shapely.get_dimensions(layer.shapes) == 1).any():
            continue
        if _has_tags(layer):
            parts.append(_tagged_links(layer, crs))
        elif _is_no_road(layer.name):
            found.left_out.append(layer.name)
        else:
            links, other_kinds = _plain_links(layer, crs)
            parts.append(links)
            found.used.append(layer.name)
            found.left_out += other_kinds
    barriers = {place: one for layer in layers for place, one in _barriers(layer, crs).items()}
    found.links = with_barriers(pd.concat(parts, ignore_index=True), barriers)
    return found


def _in_degrees(shapes: np.ndarray, layer: Layer, given: CRS | None) -> np.ndarray:
    crs = layer.crs or given
    if not crs:
        raise UnknownCrsError(layer.name)
    shapes = to_degrees(shapes, crs)
    if not on_earth(shapes).all():
        raise InputError(_("The coordinates of {name} do not fit the system that it states.").format(name=layer.name))
    return shapes


def segments(layer: Layer, crs: CRS | None) -> _Segments:
    """The straight pieces of a layer's lines: their ends as (lat, lon), their km, and the feature of each."""
    parts, feature = shapely.get_parts(layer.shapes, return_index=True)
    is_line = (shapely.get_dimensions(parts) == 1) & ~shapely.is_empty(parts)
    refuse_many_links(shapely.get_num_coordinates(parts).sum())
    points, line = shapely.get_coordinates(_in_degrees(parts[is_line], layer, crs), return_index=True)
    first = np.flatnonzero(line[:-1] == line[1:])
    ends = np.stack([points[first, ::-1], points[first + 1, ::-1]], axis=1)
    return _Segments(ends, straight_km(ends[:, 0], ends[:, 1]), feature[is_line][line[first]])


def lowered(layer: Layer) -> pd.DataFrame:
    """Its attributes, under headings in lower case."""
    attributes = layer.attributes.rename(columns=lambda heading: str(heading).lower())
    return attributes.loc[:, ~attributes.columns.duplicated()]


def is_from_osm(layer: Layer) -> bool:
    """Whether its features bear OpenStreetMap's ids."""
    attributes = lowered(layer)
    is_from_turbo = "id" in attributes and attributes["id"].astype(str).str.startswith("way/").any()
    return bool(is_from_turbo or _OSM_IDS & set(attributes))


def _has_tags(layer: Layer) -> bool:
    attributes = lowered(layer)
    if is_from_osm(layer) and _OSM_KINDS & set(attributes):
        return True
    return "highway" in attributes and bool(attributes["highway"].astype(str).isin(OSM_CLASSES).any())


def _tagged_links(layer: Layer, crs: CRS | None) -> pd.DataFrame:
    """Lines that bear tags but no ids may have been drawn by hand, so they are `own`, and get joined up."""
    features = _tag_columns(layer).to_dict("records")
    method = "osm" if is_from_osm(layer) else "own"
    return links_of_ways(*segments(layer, crs), map(_both_ways, features), method)


def _tag_columns(layer: Layer) -> pd.DataFrame:
    attributes = lowered(layer)
    return attributes[[heading for heading in attributes if heading in _KEY_OF_HEADING or heading == "other_tags"]]


def _both_ways(attributes: Mapping[Any, object]) -> BothWays:
    values = _tags_of(attributes)
    ways = tags.unmerged(values)
    forward, backward = (tags.passage_over_all(ways, side) for side in (tags.FORWARD, tags.BACKWARD))
    # OSMnx draws the second edge of a two-way street against the way whose tags it bears.
    is_reversed, is_two_way = _is_true(values.get("reversed")), not _is_true(values.get("oneway"))
    return (backward, forward) if is_reversed and is_two_way else (forward, backward)


def _is_true(value: object) -> bool:
    return str(value).lower() in ("true", "yes", "1")


def packed_tags(attributes: Mapping[Any, object]) -> dict[str, str]:
    """Those that QGIS packs into a feature's `other_tags`."""
    return {key: value.replace('\\"', '"') for key, value in _PACKED_TAG.findall(str(attributes.get("other_tags")))}


def _tags_of(attributes: Mapping[Any, object]) -> dict[str, object]:
    """A feature's tags. Where OSMnx merged several ways, a value is a list."""
    found: dict[str, object] = {**packed_tags(attributes)}
    for heading, cell in attributes.items():
        if heading in _KEY_OF_HEADING and (value := _tag_value(cell)):
            found[_KEY_OF_HEADING[heading]] = value
    if "fclass" in found:
        road_class, _grade, grade = str(found["fclass"]).partition("_grade")
        found.setdefault("highway", road_class)
        if grade:
            found.setdefault("tracktype", f"grade{grade}")
    if oneway := _GEOFABRIK_ONEWAY.get(str(found.get("oneway"))):
        found["oneway"] = oneway
    return found


def _tag_value(cell: object) -> str | list[str]:
    if isinstance(cell, str) and cell.startswith("["):
        with suppress(ValueError, SyntaxError, MemoryError, RecursionError):
            cell = ast.literal_eval(cell)
    if isinstance(cell, list | np.ndarray):
        return [str(value) for value in cell]
    return cell_text(cell) if pd.api.types.is_scalar(cell) else ""


def _barriers(layer: Layer, crs: CRS | None) -> dict[tuple[float, float], tags.Barrier]:
    is_point = (shapely.get_type_id(layer.shapes) == shapely.GeometryType.POINT) & ~shapely.is_empty(layer.shapes)
    if not is_point.any() or "barrier" not in lowered(layer):
        return {}
    places = shapely.get_coordinates(_in_degrees(layer.shapes[is_point], layer, crs)).tolist()
    nodes = [tags.unmerged(_tags_of(one))[0] for one in _tag_columns(layer)[is_point].to_dict("records")]
    return {(lat, lon): one for (lon, lat), node in zip(places, nodes, strict=True) if (one := tags.barrier(node))}


def _is_no_road(name: str) -> bool:
    words = plain_words(name)
    return bool(_OTHER_WORDS.search(words)) and not _ROAD_WORDS.search(words)


def _plain_links(layer: Layer, crs: CRS | None) -> tuple[pd.DataFrame, list[str]]:
    """The links, and the kinds of line that a column such as `tipo` shows to be no roads."""
    attributes = lowered(layer)
    is_road = np.ones(len(attributes), bool)
    other_kinds: list[str] = []
    for heading in sorted(_KIND_HEADINGS & set(attributes)):
        kinds = attributes[heading].astype(object).map(str)
        others = [kind for kind in kinds.unique() if _is_no_road(kind)]
        is_road &= ~kinds.isin(others).to_numpy()
        other_kinds += others
    ends, km, feature = segments(layer, crs)
    links = make_links(ends, km, "line", "own", surface=_surfaces(attributes)[feature])
    return links[is_road[feature]], other_kinds


def _surfaces(attributes: pd.DataFrame) -> np.ndarray:
    """Each feature's surface, from the first column that tells it."""
    surfaces = np.full(len(attributes), UNKNOWN, object)
    for heading in attributes:
        if heading == "rst":
            words = attributes[heading].map(lambda cell: _IGN_SURFACES.get(str(cell).removesuffix(".0"), ""))
        elif _SURFACE_HEADING.search(plain_words(str(heading))):
            words = attributes[heading].astype(object).map(str)
        else:
            continue
        surfaces = np.where(surfaces == UNKNOWN, words.map(surface_named).to_numpy(object), surfaces)
    return surfaces
