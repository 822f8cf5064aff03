"""The user's own GIS layers, which a study keeps to show on its maps."""

import json
import re
from dataclasses import dataclass, replace
from pathlib import PureWindowsPath

import numpy as np
import pandas as pd
import shapely

from biosc.errors import InputError, Problem
from biosc.files.cells import cell_text
from biosc.files.crs import WGS84, on_earth, to_degrees
from biosc.files.vector import Layer, read_layers
from biosc.i18n import _, fold, number
from biosc.study.study import MAX_NAME_LENGTH, Study

MAX_LAYERS = 6
MAX_POINTS = 300_000
_METRES_PER_DEGREE = 111_195
# Tried in turn, until a layer has few enough points.
_TOLERANCES_M = (10, 40, 150, 600)
_DECIMALS = 5
# Headings of a column of names, the likeliest first. The national mapping agency of Argentina uses nam and fna.
_NAME_HEADINGS = ("name", "nombre", "nam", "fna", "nom", "label", "etiqueta")
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*\x00-\x1f]')


@dataclass(frozen=True, eq=False)
class Features:
    """Shapes in degrees, and the name of each, which may be empty."""

    shapes: np.ndarray
    names: list[str]


def with_reference_layers(study: Study, file: str, content: bytes) -> tuple[Study, list[Problem]]:
    """The study with each layer of a GIS file. One with the name of an earlier layer replaces it."""
    layers, notes = _read(file, content), []
    added: dict[str, bytes] = {}
    stem = PureWindowsPath(file).stem
    for position, layer in enumerate(layers, 1):
        title = _as_file_name(stem if len(layers) == 1 else layer.name)
        title = f"{title} {position}" if _file_of(title).casefold() in map(str.casefold, added) else title
        features = _features_of(file, layer)
        if left_out := len(layer.shapes) - len(features.shapes):
            text = _("“{layer}” has rows with no shape, which are left out: {count}.")
            notes.append(Problem(text.format(layer=title, count=number(left_out)), "warning"))
        features, tolerance_m = _lightened(title, features)
        if tolerance_m:
            text = _("“{layer}” is very detailed, so it is drawn to within {metres} m.")
            notes.append(Problem(text.format(layer=title, metres=tolerance_m), "warning", is_note=True))
        added[_file_of(title)] = _as_geojson(features)
    replaced = set(map(str.casefold, added))
    others = {name: saved for name, saved in study.reference_layers.items() if name.casefold() not in replaced}
    if len(others) + len(added) > MAX_LAYERS:
        text = _("A study shows at most {limit} layers, and {name} would make {count}.")
        raise InputError(text.format(limit=MAX_LAYERS, name=file, count=len(others) + len(added)))
    return replace(study, reference_layers=others | added), notes


def without_reference_layer(study: Study, file: str) -> Study:
    """The study without one layer, by its file's name."""
    others = {name: saved for name, saved in study.reference_layers.items() if name != file}
    return replace(study, reference_layers=others)


def title_of(file: str) -> str:
    """A layer's name as people read it: its file's, without folder or ending."""
    return PureWindowsPath(file).stem


def read_features(file: str, content: bytes) -> Features:
    """From a file that a study holds. It may have been put in the study's folder by hand, in any format."""
    parts = [_features_of(file, layer) for layer in _read(file, content)]
    whole = Features(np.concatenate([part.shapes for part in parts]), [name for part in parts for name in part.names])
    return _lightened(title_of(file), whole)[0]


def _read(file: str, content: bytes) -> list[Layer]:
    if layers := [layer for layer in read_layers(file, content) if _has_shape(layer).any()]:
        return layers
    raise InputError(_("{name} has no points, lines or polygons.").format(name=file))


def _has_shape(layer: Layer) -> np.ndarray:
    return np.asarray(shapely.get_num_coordinates(layer.shapes) > 0)


def _features_of(file: str, layer: Layer) -> Features:
    drawn = _has_shape(layer)
    shapes = to_degrees(layer.shapes[drawn], layer.crs or WGS84)
    if not on_earth(shapes).all():
        text = _(
            "{name} does not say its coordinate system rightly. Zip a shapefile with its .prj, "
            "or save the layer from QGIS as a GeoPackage."
        )
        raise InputError(text.format(name=file))
    return Features(shapes, _names_in(layer.attributes[drawn]))


def _names_in(attributes: pd.DataFrame) -> list[str]:
    headings = {fold(str(heading)): heading for heading in attributes}
    exact = [headings[usual] for usual in _NAME_HEADINGS if usual in headings]
    similar = [heading for folded, heading in headings.items() if folded.startswith(("name", "nom"))]
    for heading in exact + similar:
        names = [cell_text(cell).strip() for cell in attributes[heading]]
        if any(names):
            return names
    return [""] * len(attributes)


def _lightened(title: str, features: Features) -> tuple[Features, int]:
    """With no more than `MAX_POINTS` points, and how many metres its lines may have moved for that."""
    if shapely.get_num_coordinates(features.shapes).sum() <= MAX_POINTS:
        return features, 0
    for tolerance_m in _TOLERANCES_M:
        shapes = shapely.simplify(features.shapes, tolerance_m / _METRES_PER_DEGREE, preserve_topology=False)
        # A shape smaller than the tolerance would vanish.
        shapes = np.where(shapely.is_empty(shapes), shapely.centroid(features.shapes), shapes)
        if shapely.get_num_coordinates(shapes).sum() <= MAX_POINTS:
            return replace(features, shapes=shapes), tolerance_m
    text = _("“{layer}” has over {limit} points, even when simplified. Cut it to the study's region.")
    raise InputError(text.format(layer=title, limit=number(MAX_POINTS)))


def _as_geojson(features: Features) -> bytes:
    shapes = shapely.transform(features.shapes, lambda xy: xy.round(_DECIMALS))
    listed = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shape.__geo_interface__}
        for name, shape in zip(features.names, shapes, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed}, separators=(",", ":")).encode()


def _as_file_name(title: str) -> str:
    """One that Windows takes, and that is not hidden."""
    title = _NOT_IN_A_FILE_NAME.sub(" ", title)[:MAX_NAME_LENGTH].strip(" .~") or _("Layer")
    return f"{title}_" if PureWindowsPath(title).is_reserved() else title


def _file_of(title: str) -> str:
    return f"{title}.geojson"
