"""Points spread evenly along the roads of an area. Areas are in the plane of `measure`."""

import numpy as np
import shapely

from biosc.errors import InputError
from biosc.i18n import _
from biosc.places.land import at_sea
from biosc.places.measure import from_plane, plane_scale, to_plane
from biosc.roads.roadmap import RoadMap

_LEAST_MARGIN_KM = 10
_MARGIN_SHARE = 0.08
_SAMPLES_A_POINT = 12
# About a metre, as when a site is dragged.
_DECIMALS = 5


def hull(points: np.ndarray) -> shapely.Geometry:
    """The area that some places span, with a margin."""
    plane = to_plane(points)
    margin = max(_MARGIN_SHARE * np.ptp(plane, axis=0).max(), _LEAST_MARGIN_KM * plane_scale(points[:, 0].mean()))
    return shapely.multipoints(plane).convex_hull.buffer(margin)


def disc(lat: float, lon: float, km: float) -> shapely.Geometry:
    """The area within some km of a place."""
    return shapely.Point(to_plane(np.array([lat, lon]))).buffer(km * plane_scale(lat))


def points_along_roads(road_map: RoadMap, area: shapely.Geometry, count: int) -> np.ndarray:
    """As (lat, lon). A study whose distances are all straight lines gets points anywhere on land."""
    west, south, east, north = area.bounds
    step = np.sqrt(area.area / max(_SAMPLES_A_POINT * count, 2000))
    grid = np.stack(np.meshgrid(np.arange(west, east, step), np.arange(south, north, step)), axis=-1).reshape(-1, 2)
    points = from_plane(grid[shapely.contains_xy(area, *grid.T)])
    points = points[np.abs(points[:, 1]) <= 180]
    if road_map.main or road_map.local:
        on_road, access_km, _method = road_map.snap(points)
        points = on_road[np.isfinite(access_km) & shapely.contains_xy(area, *to_plane(on_road).T)]
    else:
        points = points[~at_sea(points)]
    if not len(points):
        raise InputError(_("There is no known road in that area. Widen it, or add roads."))
    return _far_apart(np.unique(points.round(_DECIMALS), axis=0), count)


def _far_apart(points: np.ndarray, count: int) -> np.ndarray:
    """From the middle on, each the farthest from those before it, so that any first few cover the area."""
    plane = to_plane(points)
    chosen = [int(np.linalg.norm(plane - plane.mean(axis=0), axis=1).argmin())]
    nearest = np.full(len(points), np.inf)
    while len(chosen) < min(count, len(points)):
        nearest = np.minimum(nearest, np.linalg.norm(plane - plane[chosen[-1]], axis=1))
        chosen.append(int(nearest.argmax()))
    return points[chosen]
