"""Which roads to download for some sites: all those near them, and the greater ones between."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from biosc.errors import InputError
from biosc.i18n import _
from biosc.places.measure import KM_PER_DEGREE, plane_scale
from biosc.roads.trucks import OSM_CLASSES

NEAR_SITES_KM = 8
AROUND_ALL_KM = 20
# Over this size the area counts as a country, and only major roads are taken between the sites.
COUNTRY_KM2 = 50_000
MAX_CELLS = 300
# More would make a reply too large for a laptop's memory where roads are dense.
CELLS_A_REQUEST = 16
_LOCAL = tuple(name for name in OSM_CLASSES if name != "track")
# For each level, its classes and the side of its cells in degrees. A fixed grid lets studies share a cache.
_LEVELS = {
    "tracks": (OSM_CLASSES, 0.25),
    "local": (_LOCAL, 0.25),
    "regional": (OSM_CLASSES[:5], 1.0),
    "major": (OSM_CLASSES[:3], 2.0),
}


@dataclass(frozen=True)
class Cell:
    """The roads of a level in one square of its grid."""

    level: str
    column: int
    row: int

    @property
    def is_local(self) -> bool:
        """Whether it has the smallest roads too."""
        return self.level in ("local", "tracks")

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east, north."""
        side = _LEVELS[self.level][1]
        return self.column * side, self.row * side, (self.column + 1) * side, (self.row + 1) * side

    @property
    def km2(self) -> float:
        """Its area."""
        west, south, east, north = self.bounds
        return float((east - west) * (north - south) * KM_PER_DEGREE**2 / plane_scale((south + north) / 2))

    @property
    def overpass_filter(self) -> str:
        """Its classes of road, in Overpass QL."""
        # Access is judged afterwards, by the truck profile: `hgv=yes` can overrule `access=no`.
        return f'["highway"~"^({"|".join(_LEVELS[self.level][0])})(_link)?$"]'


def cells_for(points: np.ndarray, tracks: bool = False) -> list[Cell]:
    """The cells to download for sites at some (lat, lon). Raises `InputError` if they are too many."""
    if not len(points):
        raise InputError(_("There are no sites to download roads for."))
    near = _boxes(points, NEAR_SITES_KM)
    local = _cover("tracks" if tracks else "local", near)
    hull = shapely.multipolygons(_boxes(points, AROUND_ALL_KM)).convex_hull
    hull_km2 = hull.area * KM_PER_DEGREE**2 / plane_scale(hull.centroid.y)
    cells = local + _cover("major" if hull_km2 > COUNTRY_KM2 else "regional", np.array([hull]))
    if len(cells) > MAX_CELLS:
        text = _("These sites need {count} map squares, over the limit of {limit}. Use an .osm.pbf extract instead.")
        raise InputError(text.format(count=len(cells), limit=MAX_CELLS))
    return cells


def in_requests(cells: list[Cell]) -> list[list[Cell]]:
    """The cells in as few requests as will do. A request is of one level, so that its reply can be shared out."""
    requests = []
    for level in _LEVELS:
        alike = [cell for cell in cells if cell.level == level]
        requests += [alike[start : start + CELLS_A_REQUEST] for start in range(0, len(alike), CELLS_A_REQUEST)]
    return requests


def _boxes(points: np.ndarray, margin_km: float) -> np.ndarray:
    lat, lon = points.T
    tall = margin_km / KM_PER_DEGREE
    wide = tall * plane_scale(lat)
    return shapely.clip_by_rect(shapely.box(lon - wide, lat - tall, lon + wide, lat + tall), -180, -90, 180, 90)


def _cover(level: str, areas: np.ndarray) -> list[Cell]:
    side = _LEVELS[level][1]
    cells = {
        Cell(level, column, row)
        for area in areas
        for column in range(math.floor(area.bounds[0] / side), math.ceil(area.bounds[2] / side))
        for row in range(math.floor(area.bounds[1] / side), math.ceil(area.bounds[3] / side))
        if area.intersects(shapely.box(*Cell(level, column, row).bounds))
    }
    return sorted(cells, key=lambda cell: (cell.row, cell.column))
