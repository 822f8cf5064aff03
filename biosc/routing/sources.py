"""A study's road settings as a road map."""

import hashlib
import threading
from collections import OrderedDict
from dataclasses import replace

import numpy as np
import pandas as pd

from biosc.errors import InputError, Problem
from biosc.geo.download import download, to_parquet
from biosc.geo.download_area import cells_for
from biosc.geo.links import refuse_many_links
from biosc.geo.road_files import digest, read_road_file
from biosc.geo.roadmap import RoadMap
from biosc.geo.router import Closure, Router
from biosc.geo.trucks import Profile
from biosc.i18n import _
from biosc.progress import Monitor
from biosc.study.study import Roads, Study

MAIN, OSM, STRAIGHT = "main", "osm", "straight"
# A study carries its download among its road files, so that it routes anywhere with no internet.
DOWNLOAD_FILE = "openstreetmap.parquet"
_ROUTERS_KEPT = 3

_routers: OrderedDict[object, Router] = OrderedDict()
_routers_lock = threading.Lock()


def file_names(roads: Roads) -> list[str]:
    return [DOWNLOAD_FILE if source == OSM else source for source in roads.sources if source not in (MAIN, STRAIGHT)]


def lacks_download(roads: Roads) -> bool:
    return OSM in roads.sources and DOWNLOAD_FILE not in roads.files


def downloaded(roads: Roads, points: np.ndarray, monitor: Monitor) -> Roads:
    """The roads with a download for the area of these points, ahead of the other sources."""
    links = download(cells_for(points, roads.tracks), monitor)
    sources = roads.sources if OSM in roads.sources else (OSM, *roads.sources)
    return replace(roads, sources=sources, files={**roads.files, DOWNLOAD_FILE: to_parquet(links)})


def site_points(study: Study) -> np.ndarray:
    return np.array([(site["lat"], site["lon"]) for site in study.sites.values()], float).reshape(-1, 2)


def roads_digest(study: Study) -> str:
    """Changes whenever computed distances could."""
    roads = study.roads
    files = [digest(roads.files.get(name, b"")) for name in file_names(roads)]
    profile = _profile(study)
    facts = (sorted(roads.sources), sorted(files), profile.by, profile.tracks, profile.speeds, _closures(study))
    # The letter keeps a spreadsheet from taking it for a number.
    return "r" + hashlib.sha256(repr(facts).encode()).hexdigest()[:8]


def study_road_map(study: Study, monitor: Monitor) -> RoadMap:
    return road_map(study.roads, monitor, _profile(study), _closures(study))


def _profile(study: Study) -> Profile:
    speeds = sorted((row["road_class"], row["kmh"]) for row in study.rows("speeds"))
    return Profile(study.roads.by, study.roads.tracks, tuple(speeds))


def _closures(study: Study) -> tuple[Closure, ...]:
    return tuple((row["lat"], row["lon"], row["radius_m"] / 1000) for row in study.rows("closures"))


def road_map(roads: Roads, monitor: Monitor, profile: Profile | None = None, closures: tuple[Closure, ...] = ()) -> RoadMap:
    profile = profile or Profile(roads.by, roads.tracks)
    for name in file_names(roads):
        if name == DOWNLOAD_FILE and lacks_download(roads):
            raise InputError(_("This study uses OpenStreetMap roads. Download them on the Roads page."))
        if name not in roads.files:
            text = _("roads.sources names “{name}”, which is not main, osm, straight or a file in the roads folder.")
            raise InputError([Problem(text.format(name=name), table="study.toml")])
    files = {name: roads.files[name] for name in file_names(roads)}
    local = _local_router(files, profile, monitor) if files else None
    return RoadMap(profile, local, MAIN in roads.sources, STRAIGHT in roads.sources, closures)


def _local_router(files: dict[str, bytes], profile: Profile, monitor: Monitor) -> Router:
    key = (tuple(map(digest, files.values())), profile)
    with _routers_lock:
        if key in _routers:
            _routers.move_to_end(key)
            return _routers[key]
    links = pd.concat([read_road_file(name, content, monitor) for name, content in files.items()], ignore_index=True)
    refuse_many_links(len(links))
    if not profile.tracks:
        links = links[links["road_class"] != "track"]
    if links.empty:
        raise InputError(_("These roads are all tracks. Allow tracks to use them."))
    router = Router(links, profile)
    with _routers_lock:
        _routers[key] = router
        while len(_routers) > _ROUTERS_KEPT:
            _routers.popitem(last=False)
    return router
