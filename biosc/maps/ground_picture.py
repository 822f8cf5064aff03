"""The base map of a saved picture: land, rivers, borders, roads and towns."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
import shapely

from biosc.maps.base_layers import outlines
from biosc.maps.window import Window
from biosc.places.towns import towns
from biosc.roads.links import ends_of
from biosc.roads.main_roads import read_main_roads
from biosc.study.schema import Cells

CREDIT = "© OpenStreetMap contributors (ODbL), Natural Earth, GeoNames"
_SEA = "#d5e6f0"
_ROADS_FROM_ZOOM = 5.5
_MOST_TOWNS = 200
_STYLES: dict[str, Cells] = {
    "land": {"fill": "#f6f4ee", "stroke": "#f6f4ee"},
    "rivers": {"stroke": "#a9cbe0", "stroke-width": 2.2},
    "provinces": {"stroke": "#cfc9d6", "stroke-dasharray": "4 3"},
    "borders": {"stroke": "#a89fb5"},
}


def land_marks(window: Window) -> Iterator[Cells]:
    """What lies beneath a scene's areas. A mark is an SVG element as plain data, as in assets/drawing."""
    yield {"tag": "rect", "attributes": {"width": window.width, "height": window.height, "fill": _SEA}}
    (south, west), (north, east) = window.bounds
    for name, shapes in outlines().items():
        parts = shapely.get_parts(shapely.get_parts(shapely.clip_by_rect(shapes, west, south, east, north)))
        groups = [shapely.get_rings(part) for part in parts] if name == "land" else [parts]
        for lines in groups:
            yield _path((_simplified(window, line) for line in lines), _STYLES[name])


def road_marks(window: Window) -> Iterator[Cells]:
    """What lies above a scene's areas, and beneath the rest of it."""
    if window.zoom < _ROADS_FROM_ZOOM:
        return
    low, high = window.bounds
    ends = _road_ends()
    in_view = np.all((ends.max(axis=1) >= low) & (ends.min(axis=1) <= high), axis=1)
    yield _path(window.pixels(ends[in_view]), {"stroke": "#c4b8a3", "stroke-width": 0.8})


def towns_in(window: Window) -> list[list[Any]]:
    """As [name, lat, lon], the largest first."""
    (south, west), (north, east) = window.bounds
    known = towns()
    in_view = known[known["lat"].between(south, north) & known["lon"].between(west, east)]
    return in_view.nlargest(_MOST_TOWNS, "population")[["name", "lat", "lon"]].to_numpy().tolist()


@cache
def _road_ends() -> np.ndarray:
    return ends_of(read_main_roads()).astype(np.float32)


def _simplified(window: Window, line: shapely.Geometry) -> np.ndarray:
    pixels = window.pixels(shapely.get_coordinates(line)[:, ::-1])
    return shapely.get_coordinates(shapely.LineString(pixels).simplify(0.4)) if len(pixels) > 2 else pixels


def _path(lines: Iterable[np.ndarray], style: Cells) -> Cells:
    steps = "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in lines if len(line))
    return {"tag": "path", "attributes": {"d": steps, "fill": "none", "fill-rule": "evenodd", **style}}
