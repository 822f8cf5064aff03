"""What the import preview draws: a file's sites, and rings of road distance."""

from collections import Counter
from itertools import cycle

import numpy as np
import pandas as pd

from biosc.i18n import _, number
from biosc.importing.report import Arrival
from biosc.maps.parts import Area, Dot, Key
from biosc.maps.scene import Scene, rings_of, rounded
from biosc.palette import CATEGORIES, DARK, GREY
from biosc.places.towns import Town
from biosc.progress import Monitor
from biosc.roads.distance_grid import road_surface
from biosc.roads.roadmap import RoadMap
from biosc.study.outlines import outline_of
from biosc.study.study import Study

_MOST_DOTS = 4000
_MOST_NAMED = 60


def ring_areas(road_map: RoadMap, centre: tuple[float, float], rings_km: list[float], monitor: Monitor) -> list[Area]:
    """The areas within each road distance of a point, the widest first."""
    place = np.array([centre])
    surface = road_surface(road_map, place, place, 1.05 * max(rings_km), monitor)
    return [
        {
            "rings": list(map(rounded, surface.between(surface.km[..., 0], -1, km))),
            "colour": colour,
            "opacity": 0.13,
            "outlined": True,
        }
        for km, colour in zip(sorted(rings_km, reverse=True), cycle(CATEGORIES))
    ]


def add_arrivals(scene: Scene, study: Study, sites: list[Arrival]) -> None:
    """A file's sites as dots, coloured by kind. Of very many, a sample is drawn."""
    colours = dict(zip((kind.name for kind in study.schema.kinds), cycle(CATEGORIES), strict=False))
    counts = Counter(site.kind for site in sites)
    # The few buyers are drawn last, or their suppliers in the same town would hide them.
    shown = sorted(sites[:: len(sites) // _MOST_DOTS + 1], key=lambda site: -counts[site.kind])
    for site in shown:
        tip = [site.name, _(study.schema.kind(site.kind).label)] + [_("Placed at its town")] * site.is_approximate
        lat, lon = site.point
        dot = Dot(lat=lat, lon=lon, fill=colours[site.kind], large=len(sites) < 200, tip=tip)
        if len(sites) <= _MOST_NAMED:
            dot["label"] = site.name
        scene.dots.append(dot)
    outlines = (outline_of(study.sites[site.id]) for site in shown if site.id in study.sites)
    scene.outlines += [rings_of(outline) for outline in outlines if outline]
    items: list[Key] = [
        {"shape": "circle", "colour": colours[kind], "label": f"{_(study.schema.kind(kind).label)} ({number(count)})"}
        for kind, count in counts.items()
    ]
    scene.add_legend(_("From the file"), items)


def add_passed_over(scene: Scene, sites: pd.DataFrame) -> None:
    """The file's sites that were not picked."""
    for site in sites.iloc[:: len(sites) // _MOST_DOTS + 1].itertuples():
        tip = [site.name] + ([f"{number(site.area_ha, 1)} ha"] if site.area_ha > 0 else [])
        scene.dots.append({"lat": site.lat, "lon": site.lon, "fill": GREY, "faint": True, "tip": tip})


def add_town_options(scene: Scene, towns: list[Town]) -> None:
    """Numbered dots to choose among. Each has its position for an id."""
    for position, town in enumerate(towns, 1):
        id, label = f"{town.lat} {town.lon}", f"{position} · {town.name}"
        scene.dots.append(Dot(lat=town.lat, lon=town.lon, fill=DARK, large=True, tip=[town.label], id=id, label=label))
