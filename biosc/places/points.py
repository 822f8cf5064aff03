"""Positions that look wrong, and the size and middle of an outline."""

import numpy as np
import shapely

from biosc.places.land import at_sea
from biosc.places.measure import EARTH, straight_km

# Far from the rest: this many times the usual distance from the middle, and at least this far.
_FAR_TIMES = 10
_FAR_KM = 500
_ANTARCTICA_LAT = -60


def is_unlikely(points: np.ndarray) -> np.ndarray:
    """Off the globe, at sea or in Antarctica, which is where Cuba lands when its coordinates are swapped."""
    unlikely = ~(np.abs(points) <= [90, 180]).all(axis=1) | (points[:, 0] < _ANTARCTICA_LAT)
    unlikely[~unlikely] = at_sea(points[~unlikely])
    return unlikely


def is_far(points: np.ndarray, rest: np.ndarray) -> np.ndarray:
    """Whether each (lat, lon) lies too far from the middle of the `rest` to be one of them."""
    if len(rest) < 3:
        return np.zeros(len(points), bool)
    middle = np.median(rest, axis=0)
    return straight_km(points, middle) > max(_FAR_TIMES * np.median(straight_km(rest, middle)), _FAR_KM)


def look_swapped(points: np.ndarray) -> np.ndarray:
    """The points that make no sense as they are, and fit in once latitude and longitude change places."""
    unlikely = is_unlikely(points)
    rest = points[~unlikely]
    swapped = unlikely | is_far(points, rest)
    other_way = points[swapped, ::-1]
    swapped[swapped] = ~is_unlikely(other_way) & ~is_far(other_way, rest)
    return swapped


def anchors(shapes: np.ndarray) -> np.ndarray:
    """The (lat, lon) that stands for each shape: its centre, or a point inside where the centre is not."""
    centres = shapely.centroid(shapes)
    outside = ~shapely.intersects(shapes, centres)
    centres[outside] = shapely.point_on_surface(shapes[outside])
    return shapely.get_coordinates(centres)[:, ::-1]


def area_ha(outline: shapely.Geometry) -> float:
    """Of an outline in degrees, on the ellipsoid."""
    return float(EARTH.geometry_area_perimeter(shapely.orient_polygons(outline))[0]) / 10_000


def mended(outlines: np.ndarray) -> np.ndarray:
    """Polygons that cross themselves, as a hand draws them, made valid."""
    broken = ~shapely.is_valid(outlines)
    outlines = outlines.copy()
    outlines[broken] = shapely.make_valid(outlines[broken], method="structure", keep_collapsed=False)
    return outlines


def outline_values(outline: shapely.Geometry) -> dict[str, object]:
    """What a site with this outline holds."""
    lat, lon = anchors(np.array([outline]))[0].round(6).tolist()
    return {"lat": lat, "lon": lon, "area_ha": round(area_ha(outline), 2), "outline": shapely.to_wkt(outline, 6)}
