"""The bundled base map, and what it says of sea, rivers and borders."""

import threading
from functools import cache

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import shapely

from biosc.i18n import fold
from biosc.paths import LAYERS
from biosc.places.measure import KM_PER_DEGREE

# The coast is drawn to about this accuracy, so nearer water proves nothing.
_COAST_KM = 3
# GEOS indexes a prepared polygon as it is used, and two threads at once corrupt memory (libgeos/geos#825).
_prepared_lock = threading.Lock()


@cache
def _ground() -> pd.DataFrame:
    stored = pq.ParquetFile(LAYERS / "ground.parquet").read().to_pandas()
    return stored.assign(geometry=shapely.from_wkb(stored["geometry"]))


def base_layer(name: str) -> pd.DataFrame:
    """Its shapes as `geometry`, each with any `name` and the `min_zoom` from which it is worth drawing."""
    return _ground()[_ground()["layer"] == name]


@cache
def _index(*layers: str) -> shapely.STRtree:
    parts = shapely.get_parts(np.concatenate([base_layer(name)["geometry"] for name in layers]))
    shapely.prepare(parts)
    return shapely.STRtree(parts)


def _within(index: shapely.STRtree, points: np.ndarray) -> np.ndarray:
    """For each point, a polygon that holds it, or -1."""
    found = np.full(len(points), -1)
    point, polygon = index.query(shapely.points(points[:, ::-1]))
    with _prepared_lock:
        inside = shapely.intersects_xy(index.geometries[polygon], points[point, 1], points[point, 0])
    found[point[inside]] = polygon[inside]
    return found


def province_at(lat: float, lon: float, name: str = "") -> shapely.Geometry | None:
    """The province of Argentina or Cuba that a point lies in or beside. On a border, the name decides."""
    (provinces, names), point = _provinces(), shapely.Point(lon, lat)
    near = provinces.query(point, "dwithin", 5 * _COAST_KM / KM_PER_DEGREE)
    best = min(near, key=lambda i: (names[i] != fold(name), provinces.geometries[i].distance(point)), default=None)
    return None if best is None else provinces.geometries[best]


@cache
def _provinces() -> tuple[shapely.STRtree, list[str]]:
    areas = base_layer("province_areas")
    return shapely.STRtree(areas["geometry"]), [fold(name) for name in areas["name"]]


def at_sea(points: np.ndarray) -> np.ndarray:
    """Whether each (lat, lon) lies farther from land than the coast may be drawn wrong."""
    land = _index("land")
    wet = _within(land, points) < 0
    offshore = np.flatnonzero(wet)
    near = land.query(shapely.points(points[offshore, ::-1]), "dwithin", _COAST_KM / KM_PER_DEGREE)[0]
    wet[offshore[near]] = False
    return wet


def land_within(south: float, west: float, north: float, east: float) -> shapely.Geometry:
    """The land in a box, in (lon, lat)."""
    land = _index("land")
    parts = land.geometries[land.query(shapely.box(west, south, east, north))]
    return shapely.union_all(shapely.make_valid(shapely.clip_by_rect(parts, west, south, east, north)))


def crosses_sea(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Whether each straight line between two (lat, lon) passes over the sea."""
    shares = np.linspace(0, 1, 9)[:, None, None]
    wet = at_sea((starts + shares * (ends - starts)).reshape(-1, 2))
    return np.asarray(wet.reshape(len(shares), -1).any(axis=0))


def crosses_barrier(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Whether each straight line crosses the sea, a border or a great river: a detour may then be real."""
    return crosses_sea(starts, ends) | _crosses(_index("rivers", "borders"), starts, ends)


def crosses_border(starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """Whether each straight line crosses from one country to another."""
    return _crosses(_index("borders"), starts, ends)


def near_border(points: np.ndarray, km: np.ndarray) -> np.ndarray:
    """Whether each (lat, lon) may have a border within its km."""
    near = np.zeros(len(points), bool)
    degrees = km / KM_PER_DEGREE / np.cos(np.radians(points[:, 0]))
    near[_index("borders").query(shapely.points(points[:, ::-1]), "dwithin", degrees)[0]] = True
    return near


def _crosses(index: shapely.STRtree, starts: np.ndarray, ends: np.ndarray) -> np.ndarray:
    crosses = np.zeros(len(starts), bool)
    lines = shapely.linestrings(np.stack([starts[:, ::-1], ends[:, ::-1]], axis=1))
    crosses[index.query(lines, "intersects")[0]] = True
    return crosses
