"""What a study's roads say of its sites and of some pairs of them, whatever was typed."""

import threading
from typing import NamedTuple

import numpy as np
import pandas as pd
from cachetools import LRUCache

from biosc.distance.pairs import ENDS, Pair, Pairs, pair_frame
from biosc.distance.sources import lacks_download, roads_digest, site_points, study_road_map
from biosc.distance.stored import present_positions
from biosc.files.disk import MB
from biosc.places.land import crosses_border
from biosc.progress import Monitor
from biosc.study.study import Study
from biosc.study.unplaced import placed_sites, unplaced_sites


class AccessLeg(NamedTuple):
    """`km` is NaN for a site that is stranded."""

    km: float
    crosses_border: bool


_NO_PATH = np.empty((0, 2))
_ENTRY_BYTES = 500
# Paths by their roads and their two ends, shared by all studies.
_paths: LRUCache[tuple[object, ...], np.ndarray] = LRUCache(64 * MB, lambda path: path.nbytes + _ENTRY_BYTES)
# Access legs by their roads and their site's position.
_access_legs: LRUCache[tuple[object, ...], AccessLeg] = LRUCache(100_000)
_lock = threading.Lock()


def routes(study: Study, pairs: pd.DataFrame, monitor: Monitor, with_paths: bool = False) -> pd.DataFrame:
    """Each pair's `from` and `to`, with the columns of `RoadMap.routes`."""
    ends = pairs[ENDS].reset_index(drop=True)
    # No road leads to a site that has no position.
    placed = ends[~ends.isin(unplaced_sites(study)).any(axis=1)]
    numbers, ids = pd.factorize(placed.to_numpy().ravel())
    points = study.positions(pd.Series(ids, dtype=str))
    found = study_road_map(study, monitor).routes(points, numbers.reshape(-1, 2), monitor, with_paths)
    return ends.join(found.set_axis(placed.index)).fillna({"method": "none"})


def paths(study: Study, pairs: Pairs, monitor: Monitor) -> dict[Pair, np.ndarray]:
    """As (lat, lon) from site to site, for those pairs that the roads join. After a move, only its own are sought."""
    if not pairs or lacks_download(study.roads):
        return {}
    roads, positions = roads_digest(study), present_positions(study, pair_frame(pairs)).tolist()
    keys = {pair: (roads, *ends) for pair, ends in zip(pairs, positions, strict=True)}
    with _lock:
        found = {pair: _paths[key] for pair, key in keys.items() if key in _paths}
    if missing := [pair for pair in keys if pair not in found]:
        traced = routes(study, pair_frame(missing), monitor, with_paths=True)["path"]
        with _lock:
            for pair, path in zip(missing, traced, strict=True):
                found[pair] = _paths[keys[pair]] = path if isinstance(path, np.ndarray) else _NO_PATH
    # An estimate's path is its two ends alone.
    return {pair: found[pair] for pair in keys if len(found[pair]) > 2}


def access_legs(study: Study, monitor: Monitor) -> dict[str, AccessLeg]:
    """From each site that is on to its road. After a move, only its own is sought."""
    roads, points = roads_digest(study), site_points(study)
    keys = [(roads, *point) for point in points.tolist()]
    with _lock:
        found = {key: _access_legs[key] for key in keys if key in _access_legs}
    if missing := [row for row, key in enumerate(keys) if key not in found]:
        on_road, km, _method = study_road_map(study, monitor).snap(points[missing])
        legs = map(AccessLeg, km.tolist(), crosses_border(points[missing], on_road).tolist())
        with _lock:
            for row, leg in zip(missing, legs, strict=True):
                found[keys[row]] = _access_legs[keys[row]] = leg
    return {site: found[key] for site, key in zip(placed_sites(study), keys, strict=True)}
