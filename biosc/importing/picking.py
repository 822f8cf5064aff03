"""Picking sites from a large layer, and adding them to a study."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from biosc.errors import InputError
from biosc.files.cells import cell_text
from biosc.files.coordinates import parse_pair
from biosc.files.kml import FOLDER, FOLDER_SEPARATOR, FOLDERS
from biosc.i18n import _, fold, number
from biosc.importing.sites import Found, find_column
from biosc.places.measure import straight_km
from biosc.places.towns import find_towns, likeliest_towns
from biosc.progress import Monitor
from biosc.roads.roadmap import RoadMap
from biosc.study.common import MAX_SITES

Point = tuple[float, float]
# A road along the same ground can measure a little under the geodesic, as OSMnx takes the Earth for a sphere.
_STRAIGHT_SLACK = 1.01
_MOST_OPTIONS = 6
# The columns that biosc adds to a GIS file's own.
_SPANISH_COLUMNS = {"carpeta": FOLDER, "capa": "layer"}


def pick(
    found: Found,
    min_ha: float | None = None,
    max_ha: float | None = None,
    where: Mapping[str, Sequence[str]] | None = None,
) -> pd.DataFrame:
    """The sites of an area in range, whose columns each have one of the listed values."""
    keep = pd.Series(True, found.sites.index)
    if min_ha is not None or max_ha is not None:
        if found.sites["area_ha"].isna().all():
            raise InputError(_("The file has no polygons, so its sites have no area to pick by."))
        keep &= found.sites["area_ha"].between(min_ha or 0, math.inf if max_ha is None else max_ha)
    for heading, values in (where or {}).items():
        keep &= _has_value(found.cells, heading, set(map(_comparable, values)))
    return found.sites[keep]


def _has_value(cells: pd.DataFrame, heading: str, wanted: set[str]) -> pd.Series:
    own = {fold(one) for one in cells}
    column = find_column(cells, heading if fold(heading) in own else _SPANISH_COLUMNS.get(fold(heading), heading))
    has = cells[column].map(cell_text).map(_comparable).isin(wanted)
    if column == FOLDER and FOLDERS in cells:
        # A folder holds what the folders inside it do.
        has |= cells[FOLDERS].map(lambda path: not wanted.isdisjoint(map(_comparable, path.split(FOLDER_SEPARATOR))))
    return has


def _comparable(text: str) -> str:
    # Folding would make one number of 1.5, -15 and 15.
    return text.strip().casefold() if any(c.isdigit() for c in text) else fold(text)


def in_straight_reach(sites: pd.DataFrame, centre: Point, km: float) -> pd.DataFrame:
    """The sites that are near enough in a straight line, which no road can beat."""
    return sites[straight_km(sites[["lat", "lon"]].to_numpy(), centre) <= _STRAIGHT_SLACK * km]


def within(sites: pd.DataFrame, centre: Point, km: float, road_map: RoadMap, monitor: Monitor) -> pd.DataFrame:
    """The sites from which a point is at most so far by road, with their `km` and its `method`."""
    sites = in_straight_reach(sites, centre, km)
    points = np.vstack([sites[["lat", "lon"]].to_numpy(), centre])
    pairs = np.column_stack([np.arange(len(sites)), np.full(len(sites), len(sites))])
    routes = road_map.routes(points, pairs, monitor).set_axis(sites.index)
    return sites.assign(km=routes["km"].round(3), method=routes["method"])[routes["km"] <= km]


def find_place(text: str) -> Point:
    """A position as typed, or a town by name."""
    try:
        lat, lon, _proven = parse_pair(text)
    except ValueError:
        return _find_town(text)
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError(_("“{text}” is neither a position nor a known town.").format(text=text))
    return lat, lon


def _find_town(text: str) -> Point:
    towns = likeliest_towns(text)
    if len(towns) == 1:
        return towns[0].lat, towns[0].lon
    options = [town.label for town in towns[:_MOST_OPTIONS]]
    if len(set(options)) < len(options):
        options = [f"{town.label} ({town.lat:.2f}, {town.lon:.2f})" for town in towns[:_MOST_OPTIONS]]
    options = options or list(find_towns(text, _MOST_OPTIONS)["label"])
    if not options:
        raise InputError(_("“{text}” is neither a position nor a known town.").format(text=text))
    raise InputError(_("Which town is “{text}”? {options}").format(text=text, options="; ".join(options)))


def refuse_many_sites(count: int) -> None:
    """Raise `InputError` for more sites than a study can hold."""
    if count > MAX_SITES:
        text = _("That is {count} sites, over the limit of {limit}. Pick fewer by area, attribute or distance.")
        raise InputError(text.format(count=number(count), limit=number(MAX_SITES)))
