"""Edits to a study's roads: their sources, and their closures."""

from dataclasses import replace
from pathlib import PureWindowsPath

import numpy as np

from biosc.distance.sources import MAIN, OSM, STRAIGHT, file_names, study_road_map
from biosc.errors import InputError
from biosc.i18n import _
from biosc.progress import Monitor
from biosc.roads.roadmap import LOCAL_REACH_KM
from biosc.study.roads import CLOSURES, Closure, Roads
from biosc.study.rows import cells_of
from biosc.study.study import Study

# Wide enough for both carriageways, which the main roads draw far apart.
_CLOSURE_RADIUS_M = {"main": 600, "osm": 30, "own": 50}


def close_road(study: Study, lat: float, lon: float) -> Study:
    """Close the road nearest to a point."""
    (point,), (km,), (method,) = study_road_map(study, Monitor()).snap(np.array([[lat, lon]]))
    if not km <= LOCAL_REACH_KM:
        raise InputError(_("There is no road within {km} km of that point.").format(km=LOCAL_REACH_KM))
    name = _("Closure {number}").format(number=len(study.tables[CLOSURES.name]) + 1)
    lat, lon = point.round(6)
    closure = Closure(name=name, lat=lat, lon=lon, radius_m=_CLOSURE_RADIUS_M[method])
    return study.with_rows(CLOSURES.name, [cells_of(closure)])


def file_name_in_study(path: str) -> str:
    """A road file's name among a study's sources: with no folder, not hidden, and unlike a built-in source."""
    name = PureWindowsPath(path).name.lstrip(".~")
    return f"{name}.file" if name in (MAIN, OSM, STRAIGHT, "") else name


def with_road_file(roads: Roads, name: str, content: bytes) -> Roads:
    """The roads with one more file, or with a newer version of one."""
    name = file_name_in_study(name)
    others = [source for source in roads.sources if source != name]
    return replace(roads, sources=(name, *others), files={**roads.files, name: content})


def without_source(roads: Roads, source: str) -> Roads:
    """With no source left, the main roads serve."""
    others = tuple(other for other in roads.sources if other != source)
    rest = replace(roads, sources=others or (MAIN,))
    removed = set(file_names(roads)) - set(file_names(rest))
    return replace(rest, files={name: content for name, content in roads.files.items() if name not in removed})
