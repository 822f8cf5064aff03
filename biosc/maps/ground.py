"""What lies beneath every scene, for the live map and the saved picture alike: how it looks, and what it names."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pandas as pd
import shapely

from biosc.places.land import base_layer
from biosc.places.towns import towns

CREDIT = "© OpenStreetMap contributors (ODbL), Natural Earth, GeoNames"
SEA = "#cfe3ef"
# Below this zoom the ground is drawn coarsely, and without roads.
DETAIL_FROM_ZOOM = 5.5
NAME_COLUMNS = ["name", "lat", "lon", "ink", "from_zoom"]
_LAND, _RIVER, _RIVER_INK = "#f6f4ee", "#a3c8df", "#4a7fa3"
# About a pixel at the closest zoom that has the coarse ground.
_COARSE_DEGREES = 0.035
# Natural Earth's zooms suit a map that shows nothing else at first; a planner wants the rivers sooner.
_ZOOMS_SOONER = 1.5
_GREAT_RIVERS_UP_TO_ZOOM = 5
_RIVER_NAME_EVERY_DEGREES = 0.5
# A town is named from zoom 3 if it has this many people, and each further zoom names those so many times smaller.
_POPULATION_AT_ZOOM_3, _SMALLER_EACH_ZOOM = 2_500_000, 3.2
_LEAST_POPULATION = 400


@dataclass(frozen=True)
class Look:
    """How lines or areas are drawn. `width` is in pixels, and `opacity` is the fill's."""

    stroke: str
    width: float = 1
    dashes: tuple[float, ...] = ()
    fill: str = "none"
    opacity: float = 1


MAIN_ROADS = Look("#c9bda8", 1)
OWN_ROADS = Look("#8f8a80", 0.6)


@dataclass(frozen=True, eq=False)
class Stratum:
    """Paths of one look: lines, or rings that turn one way round an area and the other way round its holes."""

    look: Look
    paths: np.ndarray
    from_zoom: np.ndarray


def stratum(look: Look, shapes: Iterable[shapely.Geometry], from_zoom: np.ndarray | float = 0) -> Stratum:
    """From polygons, if the look has a fill, or else from lines."""
    shapes = np.asarray(shapes, object)
    paths, owners = shapely.get_parts(shapes, return_index=True)
    if look.fill != "none":
        paths, polygons = shapely.get_rings(shapely.orient_polygons(paths), return_index=True)
        owners = owners[polygons]
    return Stratum(look, paths, np.broadcast_to(from_zoom, len(shapes))[owners])


@cache
def detailed_ground() -> list[Stratum]:
    """From the bottom up. Areas are edged in their own colour, which hides the seams between their pieces."""
    rivers = base_layer("rivers")
    is_great = rivers["min_zoom"] <= _GREAT_RIVERS_UP_TO_ZOOM
    layers = [
        (Look(_LAND, fill=_LAND), base_layer("land")),
        (Look("#c6bfd0", dashes=(4, 3)), base_layer("provinces").assign(min_zoom=5)),
        (Look(_RIVER, 1.2), rivers[~is_great]),
        (Look(_RIVER, 2.2), rivers[is_great]),
        (Look(SEA, fill=SEA), base_layer("lakes")),
        (Look("#a197b0", 1), base_layer("borders")),
    ]
    return [stratum(look, rows["geometry"], _from_zoom(rows)) for look, rows in layers]


def _from_zoom(rows: pd.DataFrame) -> np.ndarray:
    return np.maximum(rows["min_zoom"].to_numpy() - _ZOOMS_SOONER, 0)


@cache
def coarse_ground() -> list[Stratum]:
    return [_coarsened(one) for one in detailed_ground()]


def _coarsened(detailed: Stratum) -> Stratum:
    shown = detailed.from_zoom < DETAIL_FROM_ZOOM
    if detailed.look.fill != "none":
        shown &= shapely.length(detailed.paths) > 6 * _COARSE_DEGREES
    paths = shapely.simplify(detailed.paths[shown], _COARSE_DEGREES, preserve_topology=False)
    return replace(detailed, paths=paths, from_zoom=detailed.from_zoom[shown])


@cache
def place_names() -> pd.DataFrame:
    """Towns and rivers, in the order in which they appear as the map zooms in.

    A town has no `ink`. A river is listed at many points, to be named at one that has room.
    """
    known = towns()
    smallness = _POPULATION_AT_ZOOM_3 / known["population"].clip(lower=_LEAST_POPULATION)
    named_towns = known.assign(ink="", from_zoom=3 + np.log(smallness) / np.log(_SMALLER_EACH_ZOOM))
    names = pd.concat([named_towns[NAME_COLUMNS], pd.DataFrame(_river_names(), columns=NAME_COLUMNS)])
    return names.sort_values("from_zoom", kind="stable", ignore_index=True)


def _river_names() -> Iterator[tuple[str, float, float, str, float]]:
    rivers = base_layer("rivers").dropna(subset="name")
    for name, min_zoom, line in rivers[["name", "min_zoom", "geometry"]].itertuples(index=False):
        # Without it, the Paraguay would pass for the country and the Paraná for the city.
        label = name if name.startswith(("Río ", "Rio ")) else f"R. {name}"
        along = np.arange(_RIVER_NAME_EVERY_DEGREES / 2, line.length, _RIVER_NAME_EVERY_DEGREES)
        for lon, lat in shapely.get_coordinates(shapely.line_interpolate_point(line, along)).tolist():
            yield label, lat, lon, _RIVER_INK, max(min_zoom, DETAIL_FROM_ZOOM + 0.5)
