"""GIS files as layers: GeoJSON, GeoPackage, zipped shapefiles, KML, KMZ and GPX.

GDAL picks its driver from a file's content, and some formats make it open other files and addresses.
So it sees only files that are proven to be a plain GeoPackage or shapefile; the text formats are parsed here.
"""

import json
import re
import sqlite3
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS
from shapely.geometry import shape

from biosc.errors import InputError
from biosc.files.archives import files_within
from biosc.files.crs import WGS84, parse_crs
from biosc.files.disk import read_bytes
from biosc.files.gpx import read_gpx
from biosc.files.kml import read_kml
from biosc.files.text import decode
from biosc.i18n import _, number

VECTOR_SUFFIXES = ("geojson", "json", "gpkg", "zip", "kml", "kmz", "gpx")
MAX_FEATURES = 300_000
_MOST_ATTRIBUTES = 300
_SHAPEFILE_MARK = b"\x00\x00\x27\x0a"


@dataclass(frozen=True, eq=False)
class Layer:
    """Shapes in the file's own coordinates, with a row of `attributes` each. `crs` is None if none is stated."""

    name: str
    attributes: pd.DataFrame
    shapes: np.ndarray
    crs: CRS | None


def is_vector(name: str) -> bool:
    """Whether a name is that of a GIS file or a zip."""
    return name.lower().rpartition(".")[2] in (*VECTOR_SUFFIXES, "shp")


def read_layers(name: str, content: bytes) -> list[Layer]:
    """Every layer of a file that has any features."""
    suffix = name.lower().rpartition(".")[2]
    if suffix == "shp":
        raise InputError(_("A shapefile is several files. Zip {name} with its .dbf, .shx and .prj.").format(name=name))
    # People rename a KMZ as KML, and the other way round.
    zipped = content.startswith(b"PK") if suffix in ("kml", "kmz") else suffix == "zip"
    try:
        layers = list(_archive(name, content) if zipped else _single(name, content))
    except (DataSourceError, DataLayerError, sqlite3.Error, shapely.errors.ShapelyError, UnicodeError) as error:
        raise _damaged(name) from error
    refuse_many_features(name, sum(len(layer.shapes) for layer in layers))
    return [layer for layer in layers if len(layer.shapes)]


def read_with_edits(path: Path) -> bytes:
    """A file's content. While QGIS has a GeoPackage open, its saved edits lie in a -wal file beside it."""
    content, log = read_bytes(path), path.with_name(f"{path.name}-wal")
    if path.suffix.lower() != ".gpkg" or not log.is_file():
        return content
    return _with_log(path.name, content, read_bytes(log))


def _with_log(name: str, content: bytes, log: bytes) -> bytes:
    """Worked on a copy, so that the user's own files stay as they are."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        path.write_bytes(content)
        Path(folder, "layers.gpkg-wal").write_bytes(log)
        try:
            with closing(sqlite3.connect(path)) as database:
                database.execute("PRAGMA journal_mode = DELETE")
        except sqlite3.Error as error:
            raise _damaged(name) from error
        return path.read_bytes()


def _damaged(name: str) -> InputError:
    return InputError(_("{name} is damaged, or is not the kind of file that its name says.").format(name=name))


def refuse_many_features(name: str, count: int) -> None:
    """Raise `InputError` for a file past the limit on features."""
    if count > MAX_FEATURES:
        raise InputError(
            _("{name} is over the limit of {limit} features.").format(name=name, limit=number(MAX_FEATURES))
        )


def _single(name: str, content: bytes) -> Iterator[Layer]:
    suffix = PurePosixPath(name).suffix.lower()
    if suffix == ".gpkg":
        yield from _geopackage(name, content)
    elif suffix in (".kml", ".kmz") and not content.startswith(b"PK"):
        refuse_many_features(name, content.count(b"</Placemark>"))
        # Every KMZ calls its document doc.kml.
        yield _layer(re.sub(r"(?i)(?<=\.kmz)/doc\.kml$", "", name), read_kml(name, content), WGS84)
    elif suffix == ".gpx":
        refuse_many_features(name, content.count(b"<wpt"))
        points, lines = read_gpx(name, content)
        yield _layer(name, points, WGS84)
        yield _layer("tracks", lines, WGS84)
    elif suffix in (".geojson", ".json"):
        refuse_many_features(name, content.count(b'"Feature"'))
        yield _geojson(name, content)


def _archive(name: str, content: bytes) -> Iterator[Layer]:
    files = files_within(name, content)
    lowered = {path.lower(): data for path, data in files.items()}
    features = 0
    for path, data in files.items():
        stem, _dot, suffix = path.lower().rpartition(".")
        parts = {part: lowered.get(f"{stem}.{part}", b"") for part in ("shp", "shx", "dbf", "prj", "cpg")}
        if suffix == "gpkg" and (log := lowered.get(f"{stem}.gpkg-wal")):
            data = _with_log(path, data, log)
        for layer in [_shapefile(path, parts)] if suffix == "shp" else _single(path, data):
            refuse_many_features(name, features := features + len(layer.shapes))
            yield layer


def _layer(name: str, features: Iterable[tuple[dict[str, Any], Any]], crs: CRS | None) -> Layer:
    pairs = list(features)
    columns = list(dict.fromkeys(key for attributes, _shape in pairs for key in attributes))[:_MOST_ATTRIBUTES]
    attributes = pd.DataFrame([attributes for attributes, _shape in pairs], range(len(pairs)), columns, object)
    return Layer(PurePosixPath(name).stem, attributes, np.array([one for _attributes, one in pairs], object), crs)


def _geojson(name: str, content: bytes) -> Layer:
    try:
        document = json.loads(decode(name, content)[0])
        features = document["features"] if document["type"] == "FeatureCollection" else [document]
        features = [one if one["type"].lower() == "feature" else {"geometry": one} for one in features]
        refuse_many_features(name, len(features))
        pairs = [
            (
                ({"id": one["id"]} if "id" in one else {}) | (one.get("properties") or {}),
                shape(one["geometry"]) if one.get("geometry") else None,
            )
            for one in features
        ]
        # A system given as a link is not fetched, and so counts as not stated.
        stated = (document.get("crs") or {"properties": {"name": "CRS84"}})["properties"].get("name")
        return _layer(name, pairs, parse_crs(stated) if stated else None)
    except json.JSONDecodeError as error:
        text = _("{name} is damaged near line {line}, or is not GeoJSON.")
        raise InputError(text.format(name=name, line=error.lineno)) from error
    except (ValueError, KeyError, TypeError, AttributeError, IndexError, RecursionError, OverflowError) as error:
        raise _damaged(name) from error


def _shapefile(name: str, parts: dict[str, bytes]) -> Layer:
    if not parts["shp"].startswith(_SHAPEFILE_MARK):
        raise _damaged(name)
    if not parts["shx"]:
        raise InputError(_("{name} has no .shx file beside it. Zip all the files of the shapefile.").format(name=name))
    refuse_many_features(name, (len(parts["shx"]) - 100) // 8)
    crs = parse_crs(decode(name, parts["prj"])[0]) if parts["prj"].strip() else None
    with tempfile.TemporaryDirectory() as folder:
        for part in ("shp", "shx", "dbf", "cpg"):
            if parts[part]:
                Path(folder, f"layer.{part}").write_bytes(parts[part])
        try:
            # Without a .cpg GDAL takes Latin-1, though many such files are UTF-8.
            return _from_gdal(name, Path(folder, "layer.shp"), crs, encoding=None if parts["cpg"] else "utf-8")
        except UnicodeError:
            return _from_gdal(name, Path(folder, "layer.shp"), crs, encoding="cp1252")


def _geopackage(name: str, content: bytes) -> Iterator[Layer]:
    if not content.startswith(b"SQLite format 3\x00"):
        raise _damaged(name)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "layers.gpkg")
        path.write_bytes(content)
        for table in _plain_feature_tables(name, path):
            info = pyogrio.read_info(path, layer=table, force_feature_count=True)
            refuse_many_features(name, info["features"])
            stated = info["crs"] and "undefined" not in info["crs"].lower()[:40]
            yield _from_gdal(table, path, parse_crs(info["crs"]) if stated else None, layer=table)


def _plain_feature_tables(name: str, path: Path) -> list[str]:
    """Views and virtual tables run code that can read other files. Only the spatial index is let through."""
    with closing(sqlite3.connect(path)) as database:
        objects = database.execute("SELECT type, lower(name), rootpage, sql FROM sqlite_master").fetchall()
        plain = {one for kind, one, page, _sql in objects if kind == "table" and page}
        index = re.compile(r'CREATE VIRTUAL TABLE "?rtree_[^"(*]+"? USING rtree\([\w ,]+\)', re.IGNORECASE)
        for kind, one, page, sql in objects:
            if (kind == "view" and one.startswith(("gpkg", "rtree"))) or (
                kind == "table" and not page and not index.fullmatch(sql)
            ):
                raise InputError(
                    _("{name} has virtual tables or views. Export its layers to a new file.").format(name=name)
                )
        # SQLite lowers no accented letter, so Python must not do the lowering.
        query = "SELECT table_name, lower(table_name) FROM gpkg_contents WHERE data_type = 'features'"
        return [table for table, lowered in database.execute(query) if lowered in plain]


def _from_gdal(name: str, path: Path, crs: CRS | None, **options: Any) -> Layer:
    frame = gpd.read_file(path, engine="pyogrio", on_invalid="fix", **options)
    return Layer(
        PurePosixPath(name).stem, pd.DataFrame(frame.drop(columns=frame.geometry.name)), frame.geometry.to_numpy(), crs
    )
