"""A study's railways and waterways. They lie among its road files, under names that start with `rail_` or `water_`."""

import threading
from dataclasses import replace

import pandas as pd
from cachetools import LRUCache

from biosc.errors import Problem
from biosc.files.disk import digest
from biosc.files.vector import is_vector
from biosc.i18n import _, current_language
from biosc.progress import Monitor, Progress
from biosc.roads.leg_lines import Lines, read_lines
from biosc.roads.leg_map import LegMap
from biosc.roads.links import refuse_many_links
from biosc.study.legs import RAIL, WATER
from biosc.study.roads import Roads
from biosc.workers.pool import run_alone

DOWNLOAD_NAME = "OpenStreetMap.geojson"

_maps: LRUCache[tuple[object, ...], tuple[LegMap, list[Problem]]] = LRUCache(maxsize=6)
_maps_lock = threading.Lock()


def line_files(roads: Roads, mode: str) -> dict[str, bytes]:
    """The files of a mode, by their names in the study."""
    names = (name for name in sorted(roads.files) if name.lower().startswith(f"{mode}_") and name not in roads.sources)
    return {name: roads.files[name] for name in names}


def shown_name(name: str) -> str:
    """A line file's name as the user gave it."""
    return name.partition("_")[2]


def with_line_file(roads: Roads, mode: str, name: str, content: bytes) -> Roads:
    """The roads with one more file of a mode, or with a newer version of one."""
    return replace(roads, files={**roads.files, f"{mode}_{name}": content})


def without_line_file(roads: Roads, name: str) -> Roads:
    """`name` is the file's name in the study."""
    return replace(roads, files={other: content for other, content in roads.files.items() if other != name})


def with_line_files_of(earlier: Roads, roads: Roads) -> Roads:
    """Other roads leave the railways and waterways as they were."""
    return replace(roads, files={**line_files(earlier, RAIL), **line_files(earlier, WATER), **roads.files})


def leg_map(roads: Roads, mode: str, monitor: Monitor) -> tuple[LegMap | None, list[Problem]]:
    """A mode's lines, ready for routing, and what the user should know of how they were read."""
    if not (files := line_files(roads, mode)):
        return None, []
    key = _key(roads, mode)
    with _maps_lock:
        if key in _maps:
            return _maps[key]
    monitor.report(Progress(_("Reading the railways and waterways")))
    parts = [_read(shown_name(name), content, mode, roads.crs, monitor) for name, content in files.items()]
    links = pd.concat([part.links for part in parts], ignore_index=True)
    refuse_many_links(len(links))
    found = LegMap(links), [Problem(text, "warning", is_note=True) for part in parts for text in part.notes]
    with _maps_lock:
        _maps[key] = found
    return found


def loaded_leg_map(roads: Roads, mode: str) -> LegMap | None:
    """The same if it is in memory. It never waits."""
    with _maps_lock:
        return _maps.get(_key(roads, mode), (None, []))[0]


def _key(roads: Roads, mode: str) -> tuple[object, ...]:
    files = [(name, digest(content)) for name, content in line_files(roads, mode).items()]
    # The notes are in one language.
    return (mode, roads.crs, current_language(), *files)


def _read(name: str, content: bytes, mode: str, crs: str, monitor: Monitor) -> Lines:
    """An extract may take a minute, so it is read in a process that can be stopped."""
    if is_vector(name):
        return read_lines(name, content, mode, crs)
    return run_alone(_read_alone, name, content, mode, crs, monitor=monitor)


def _read_alone(name: str, content: bytes, mode: str, crs: str, monitor: Monitor) -> Lines:
    return read_lines(name, content, mode, crs)
