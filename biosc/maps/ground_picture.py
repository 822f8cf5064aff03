"""The ground of a saved picture. A mark is an SVG element as plain data, as in assets/drawing."""

from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
import shapely

from biosc.maps import ground
from biosc.maps.ground import DETAIL_FROM_ZOOM, Look, Stratum
from biosc.maps.scene import Scene
from biosc.maps.window import Window
from biosc.roads.links import ends_of
from biosc.roads.main_roads import read_main_roads
from biosc.study.schema import Cells

_MOST_NAMES = 200
_TOLERANCE_PX = 0.4


def land_marks(window: Window) -> Iterator[Cells]:
    """What lies beneath a scene's areas."""
    yield {"tag": "rect", "attributes": {"width": window.width, "height": window.height, "fill": ground.SEA}}
    strata = ground.coarse_ground() if window.zoom < DETAIL_FROM_ZOOM else ground.detailed_ground()
    yield from (_stratum_mark(window, stratum) for stratum in strata)


def road_marks(window: Window, scene: Scene) -> Iterator[Cells]:
    """What lies above a scene's areas, and beneath the rest of it: roads, and the user's layers."""
    if window.zoom >= DETAIL_FROM_ZOOM:
        yield _links_mark(window, _main_road_ends(), ground.MAIN_ROADS)
        if scene.own_roads:
            yield _links_mark(window, ends_of(scene.own_roads[1]), ground.OWN_ROADS)
    for overlay in scene.overlays:
        yield from (_stratum_mark(window, stratum) for stratum in overlay.strata)


def towns_in(window: Window, scene: Scene) -> list[list[Any]]:
    """The names that the ground offers, as [name, lat, lon, ink], the most wanted first."""
    (south, west), (north, east) = window.bounds
    names = pd.concat([*(overlay.names for overlay in scene.overlays), ground.place_names()])
    in_view = names["lat"].between(south, north) & names["lon"].between(west, east)
    shown = names.loc[in_view & (names["from_zoom"] <= window.zoom), ["name", "lat", "lon", "ink"]]
    return list(shown.head(_MOST_NAMES).to_numpy().tolist())


@cache
def _main_road_ends() -> np.ndarray:
    return ends_of(read_main_roads()).astype(np.float32)


def _links_mark(window: Window, ends: np.ndarray, look: Look) -> Cells:
    low, high = window.bounds
    in_view = np.all((ends.max(axis=1) >= low) & (ends.min(axis=1) <= high), axis=1)
    # Local roads have a great many links that are shorter than a pixel, and fall together at this rounding.
    pixels = np.unique(np.round(2 * window.pixels(ends[in_view])) / 2, axis=0)
    return _path(pixels[(pixels[:, 0] != pixels[:, 1]).any(axis=1)], look)


def _stratum_mark(window: Window, stratum: Stratum) -> Cells:
    (south, west), (north, east) = window.bounds
    left, bottom, right, top = shapely.bounds(stratum.paths).T
    shown = (right >= west) & (left <= east) & (top >= south) & (bottom <= north) & (stratum.from_zoom <= window.zoom)
    lines = [window.pixels(shapely.get_coordinates(path)[:, ::-1]) for path in stratum.paths[shown]]
    return _path((_thinned(window, line) for line in lines), stratum.look)


def _thinned(window: Window, line: np.ndarray) -> np.ndarray:
    """Without the points that would not show: those that add no detail, and those amid a run beyond one edge."""
    beyond = np.column_stack([line < -10, line > [window.width + 10, window.height + 10]])
    needed = np.ones(len(line), bool)
    # Judged by the first edge that a point is beyond, so that a run never cuts a corner of the window.
    edge = np.where(beyond.any(axis=1), beyond.argmax(axis=1), -1)
    needed[1:-1] = (edge[1:-1] < 0) | (edge[1:-1] != edge[:-2]) | (edge[1:-1] != edge[2:])
    if needed.sum() <= 2:
        return np.asarray(line[needed])
    return shapely.get_coordinates(shapely.LineString(line[needed]).simplify(_TOLERANCE_PX))


def _path(lines: Iterable[np.ndarray], look: Look) -> Cells:
    attributes = {
        "d": "".join("M" + "L".join(f"{x:.1f} {y:.1f}" for x, y in line) for line in lines),
        "fill": look.fill,
        "fill-opacity": look.opacity,
        "stroke": look.stroke,
        "stroke-width": look.width,
        "stroke-dasharray": " ".join(map(str, look.dashes)) or "none",
        "stroke-linecap": "butt" if look.dashes else "round",
    }
    return {"tag": "path", "attributes": attributes}
