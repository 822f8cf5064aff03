"""A grid over an area, its road distances to some places, and areas traced on it."""

from dataclasses import dataclass

import contourpy
import numpy as np
from scipy.ndimage import distance_transform_edt

from biosc.places.land import at_sea
from biosc.places.measure import KM_PER_DEGREE, plane_scale
from biosc.progress import Monitor
from biosc.roads.roadmap import RoadMap

_GRID_POINTS = 14_400
_WELL_INSIDE_POINTS = 3


@dataclass(frozen=True, eq=False)
class Grid:
    """Points at every one of some latitudes and longitudes. Values on it are by latitude, then longitude."""

    lat: np.ndarray
    lon: np.ndarray

    @property
    def points(self) -> np.ndarray:
        """As (lat, lon), row by row."""
        return np.stack(np.meshgrid(self.lat, self.lon, indexing="ij"), axis=-1).reshape(-1, 2)

    def between(self, values: np.ndarray, low: float, high: float) -> list[np.ndarray]:
        """The rings, as (lat, lon), of the area where a grid of values is over `low` and at most `high`."""
        tracer = contourpy.contour_generator(self.lon, self.lat, np.ma.masked_invalid(values), fill_type="OuterOffset")
        polygons = zip(*tracer.filled(low, high), strict=True)
        return [ring[:, ::-1] for points, starts in polygons for ring in np.split(points, starts[1:-1])]

    def contours(self, values: np.ndarray, level: float) -> list[np.ndarray]:
        """The lines, as (lat, lon), along which a grid of values is at a level."""
        tracer = contourpy.contour_generator(self.lon, self.lat, np.ma.masked_invalid(values), line_type="Separate")
        return [np.asarray(line)[:, ::-1] for line in tracer.lines(level)]

    def well_inside(self, area: np.ndarray) -> np.ndarray:
        """The points, as (lat, lon), of a grid of truth values that lie away from its edge."""
        depth = distance_transform_edt(np.pad(area, 1))[1:-1, 1:-1]
        rows, columns = np.nonzero(area & (depth >= _WELL_INSIDE_POINTS))
        return np.column_stack([self.lat[rows], self.lon[columns]])


@dataclass(frozen=True, eq=False)
class Surface(Grid):
    """`km` is by latitude, longitude and place; NaN at sea and where no route leads.

    `charged_km` is the same, with unpaved roads at their cost factor.
    """

    km: np.ndarray
    charged_km: np.ndarray


def road_surface(
    road_map: RoadMap,
    places: np.ndarray,
    around: np.ndarray,
    margin_km: float,
    monitor: Monitor,
    size: int = _GRID_POINTS,
    outward: bool = False,
) -> Surface:
    """The distance from each point of a grid around some points to each place, as a site there would have it.

    The grid has about `size` points. `outward` measures from the places instead.
    """
    lat, lon = _axes(around, margin_km, size)
    grid = Grid(lat, lon).points
    land = np.flatnonzero(~at_sea(grid))
    # The places are the first points, and each point on land is paired with each of them.
    pairs = np.argwhere(np.ones((len(land), len(places)), bool)) + np.array([len(places), 0])
    pairs = pairs[:, ::-1] if outward else pairs
    routes = road_map.routes(np.vstack([places, grid[land]]), pairs, monitor)

    def on_grid(measure: str) -> np.ndarray:
        values = np.full((len(grid), len(places)), np.nan)
        values[land] = routes[measure].to_numpy().reshape(len(land), len(places))
        return values.reshape(len(lat), len(lon), -1)

    km = on_grid("km")
    return Surface(lat, lon, km, road_map.profile.truck.charged_km(km, on_grid("unpaved_km")))


def _axes(around: np.ndarray, margin_km: float, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The latitudes and longitudes of a grid whose cells are about square on the ground."""
    stretch = float(plane_scale(around[:, 0].mean()))
    margin = margin_km / KM_PER_DEGREE * np.array([1, stretch])
    low = np.maximum(around.min(axis=0) - margin, [-85, -180])
    high = np.minimum(around.max(axis=0) + margin, [85, 180])
    tall, wide = (high - low) / [1, stretch]
    rows = int(np.clip(np.sqrt(size * tall / wide), 10, size / 10))
    return np.linspace(low[0], high[0], rows), np.linspace(low[1], high[1], size // rows)
