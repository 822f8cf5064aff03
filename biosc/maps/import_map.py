"""What the import preview draws: a file's sites, and rings of road distance."""

from itertools import cycle

import numpy as np
import pandas as pd

from biosc.i18n import _, number
from biosc.maps.scene import Scene, rings_of, rounded
from biosc.palette import CATEGORIES, GREY
from biosc.progress import Monitor
from biosc.roads.distance_grid import road_surface
from biosc.roads.roadmap import RoadMap
from biosc.study.common import MAX_SITES
from biosc.study.schema import Row

_MOST_DOTS = 4000


def ring_areas(road_map: RoadMap, centre: tuple[float, float], rings_km: list[float], monitor: Monitor) -> list[Row]:
    """The areas within each road distance of a point, the widest first."""
    place = np.array([centre])
    surface = road_surface(road_map, place, place, 1.05 * max(rings_km), monitor)
    return [
        {
            "rings": list(map(rounded, surface.between(surface.km[..., 0], -1, km))),
            "colour": colour,
            "opacity": 0.13,
            "outlined": True,
            "label": f"{km:g} km",
        }
        for km, colour in zip(sorted(rings_km, reverse=True), cycle(CATEGORIES))
    ]


def add_candidates(scene: Scene, sites: pd.DataFrame, picked: pd.Index) -> None:
    """A file's sites as dots, with the outlines of the picked ones. Of very many, a sample of the rest is drawn."""
    rest = sites.drop(picked)
    for rows, colour in (
        (rest.iloc[:: len(rest) // _MOST_DOTS + 1], GREY),
        (sites.loc[picked[:MAX_SITES]], CATEGORIES[5]),
    ):
        for site in rows.itertuples():
            tip = [site.name or site.id] + ([f"{number(site.area_ha, 1)} ha"] if site.area_ha > 0 else [])
            scene.dots.append({"lat": site.lat, "lon": site.lon, "fill": colour, "faint": colour == GREY, "tip": tip})
    scene.outlines += [rings_of(shape) for shape in sites.loc[picked[:_MOST_DOTS], "shape"] if shape.area]
    items = [{"shape": "circle", "colour": CATEGORIES[5], "label": _("To add")}]
    scene.add_legend(
        _("From the file"), items + [{"shape": "circle", "colour": GREY, "label": _("Left out")}] * bool(len(rest))
    )
