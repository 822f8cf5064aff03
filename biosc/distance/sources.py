"""A study's road settings as a road map."""

import hashlib
import threading
from dataclasses import astuple, replace

import numpy as np
import pandas as pd
from cachetools import LRUCache

from biosc.errors import InputError, Problem
from biosc.files.disk import digest
from biosc.i18n import _
from biosc.progress import Monitor
from biosc.roads.download import download, to_parquet
from biosc.roads.download_area import cells_for
from biosc.roads.lines import joined_up
from biosc.roads.links import READER_VERSION, refuse_many_links
from biosc.roads.road_files import notes_on_file, read_road_file
from biosc.roads.roadmap import RoadMap
from biosc.roads.router import Circle, Router
from biosc.roads.trucks import TRACK, Profile, Truck
from biosc.study.roads import Closure, Roads, RoadSettings, Speed
from biosc.study.study import Study
from biosc.study.unplaced import placed_sites

MAIN, OSM, STRAIGHT = "main", "osm", "straight"
# A study carries its download among its road files, so that it routes anywhere with no internet.
DOWNLOAD_FILE = "openstreetmap.parquet"

_routers: LRUCache[tuple[tuple[str, ...], Profile], Router] = LRUCache(maxsize=4)
_routers_lock = threading.Lock()


def file_names(roads: Roads) -> list[str]:
    """The names of the files that the sources stand for."""
    return [DOWNLOAD_FILE if source == OSM else source for source in roads.sources if source not in (MAIN, STRAIGHT)]


def lacks_download(roads: Roads) -> bool:
    """Whether OpenStreetMap is a source, but has not been downloaded."""
    return OSM in roads.sources and DOWNLOAD_FILE not in roads.files


def download_for(points: np.ndarray, tracks: bool, monitor: Monitor) -> bytes:
    """The roads around some (lat, lon), as the file that a study carries."""
    return to_parquet(download(cells_for(points, tracks), monitor))


def with_download(roads: Roads, content: bytes) -> Roads:
    """The roads with OpenStreetMap as a source, and this download of it."""
    sources = roads.sources
    if OSM not in sources:
        sources = (OSM, *sources)
    return replace(roads, sources=sources, files={**roads.files, DOWNLOAD_FILE: content})


def downloaded(roads: Roads, points: np.ndarray, monitor: Monitor) -> Roads:
    """The roads with a fresh download for some (lat, lon)."""
    return with_download(roads, download_for(points, roads.tracks, monitor))


def site_points(study: Study) -> np.ndarray:
    """The (lat, lon) of each of the `placed_sites`."""
    return np.array([(study.sites[id]["lat"], study.sites[id]["lon"]) for id in placed_sites(study)], float).reshape(
        -1, 2
    )


def roads_digest(study: Study) -> str:
    """Changes whenever computed distances could."""
    roads = study.roads
    files = [digest(roads.files.get(name, b"")) for name in file_names(roads)]
    profile = _profile(study)
    # Saved studies carry the digest of these facts as plain tuples. Any other spelling would route them all again.
    closures = tuple(map(tuple, _closures(study)))
    facts = [sorted(roads.sources), sorted(files), profile.by, profile.tracks, profile.speeds, closures]
    # The truck and the reading of files make no difference to the main roads.
    if files:
        facts += [astuple(profile.truck), roads.crs, READER_VERSION]
    # The letter keeps a spreadsheet from taking it for a number.
    return "r" + hashlib.sha256(repr(tuple(facts)).encode()).hexdigest()[:8]


def study_road_map(study: Study, monitor: Monitor) -> RoadMap:
    """The study's roads, for its truck and with its closures."""
    return road_map(study.roads, monitor, _profile(study), _closures(study))


def _profile(study: Study) -> Profile:
    speeds = sorted((speed.road_class, speed.kmh) for speed in study.rows(Speed))
    return Profile(study.roads.by, study.roads.tracks, tuple(speeds), Truck.of(study.settings_as(RoadSettings)))


def _closures(study: Study) -> tuple[Circle, ...]:
    return tuple(Circle(closure.lat, closure.lon, closure.radius_m / 1000) for closure in study.rows(Closure))


def road_map(
    roads: Roads, monitor: Monitor, profile: Profile | None = None, closures: tuple[Circle, ...] = ()
) -> RoadMap:
    """Some roads, read and ready for routing. With no profile, they are for the usual truck."""
    profile = profile or Profile(roads.by, roads.tracks)
    for name in file_names(roads):
        if name == DOWNLOAD_FILE and lacks_download(roads):
            raise InputError(_("This study uses OpenStreetMap roads. Download them on the Roads page."))
        if name not in roads.files:
            text = _("roads.sources names “{name}”, which is not main, osm, straight or a file in the roads folder.")
            raise InputError([Problem(text.format(name=name), table="study.toml")])
    local = _local_router(roads, profile, monitor) if file_names(roads) else None
    return RoadMap(profile, local, MAIN in roads.sources, STRAIGHT in roads.sources, closures)


def notes_on_files(roads: Roads, monitor: Monitor) -> list[Problem]:
    """What the user should know of how the road files are read."""
    at_hand = [name for name in file_names(roads) if name in roads.files]
    return [note for name in at_hand for note in notes_on_file(name, roads.files[name], monitor, roads.crs)]


def loaded_local_roads(study: Study) -> tuple[str, pd.DataFrame] | None:
    """A name for the study's own roads, and their links, if they are in memory. It never waits for them."""
    files, tracks = _files_key(study.roads), study.roads.tracks
    with _routers_lock:
        loaded = list(_routers.items())
    # The study may not be valid yet, so its truck is not read: the roads that were loaded last are shown.
    for (loaded_files, profile), router in reversed(loaded):
        if (loaded_files, profile.tracks) == (files, tracks):
            return digest(repr((files, tracks, profile.truck)).encode()), router.links
    return None


def _files_key(roads: Roads) -> tuple[str, ...]:
    return (roads.crs, *(digest(roads.files.get(name, b"")) for name in file_names(roads)))


def _local_router(roads: Roads, profile: Profile, monitor: Monitor) -> Router:
    key = _files_key(roads), profile
    with _routers_lock:
        if key in _routers:
            return _routers[key]
    parts = [read_road_file(name, roads.files[name], monitor, roads.crs) for name in file_names(roads)]
    links = pd.concat(parts, ignore_index=True)
    refuse_many_links(len(links))
    if not profile.tracks and (links["road_class"] == TRACK).all():
        raise InputError(_("These roads are all tracks. Allow tracks to use them."))
    links = links[profile.may_use(links)]
    if links.empty:
        raise InputError(_("The truck is too heavy or too tall for all these roads."))
    router = Router(joined_up(links), profile)
    with _routers_lock:
        _routers[key] = router
    return router
