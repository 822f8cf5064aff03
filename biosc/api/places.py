"""Sites from users' files, and the distances between them."""

from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from biosc.api.studies import FilePath
from biosc.errors import InputError, warn
from biosc.files import disk
from biosc.files.vector import read_with_edits
from biosc.geo.roadmap import MEASURES, RoadMap
from biosc.i18n import _
from biosc.importing import picking
from biosc.importing.sites import chosen_columns, find_sites
from biosc.importing.source import read_source
from biosc.models.registry import MODELS
from biosc.progress import Monitor
from biosc.routing import sources
from biosc.study.roads import Roads

MAX_PAIRS = 5_000_000


def sites(
    file: FilePath,
    *,
    columns: Mapping[str, str] | None = None,
    crs: str | None = None,
    swap: bool | None = None,
    kind: str | None = None,
    min_ha: float | None = None,
    max_ha: float | None = None,
    where: Mapping[str, str | Sequence[str]] | None = None,
    near: str | tuple[float, float] | None = None,
    within_km: float | None = None,
    roads: FilePath | Sequence[FilePath] = "main",
    monitor: Monitor | None = None,
) -> pd.DataFrame:
    """Any site file as `id, name, kind, lat, lon`, with `area_ha` for polygons and `km` if picked by distance."""
    if (near is None) != (within_km is None):
        raise InputError(_("To pick by distance, give both the place and the distance."))
    source = read_source(Path(file).name, read_with_edits(Path(file)))
    kinds = [one for model in MODELS.values() for one in model.schema.kinds]
    found = find_sites(source, chosen_columns(source, columns or {}), kinds, crs, swap)
    warn(found.notes)
    wanted = {column: [values] if isinstance(values, str) else values for column, values in (where or {}).items()}
    picked = picking.pick(found, min_ha, max_ha, wanted)
    if near is not None and within_km is not None:
        monitor, centre = monitor or Monitor(), picking.find_place(near) if isinstance(near, str) else near
        picked = picking.in_straight_reach(picked, centre, within_km)
        road_map = _road_map(roads, "length", False, np.vstack([picked[["lat", "lon"]], centre]), monitor)
        picked = picking.within(picked, centre, within_km, road_map, monitor)
    picking.refuse_many_sites(len(picked))
    unused = ["shape"] if found.sites["area_ha"].notna().any() else ["shape", "area_ha"]
    return picked.drop(columns=unused).assign(**{"kind": kind} if kind else {}).reset_index(drop=True)


def distances(
    origins: FilePath,
    destinations: FilePath | None = None,
    roads: FilePath | Sequence[FilePath] = "main",
    by: Literal["length", "time"] = "length",
    tracks: bool = False,
    *,
    crs: str | None = None,
    monitor: Monitor | None = None,
) -> pd.DataFrame:
    """From each site of one file to each site of another, or between all the sites of one."""
    if by not in ("length", "time"):
        raise InputError(_("Routes go by length or by time."))
    monitor = monitor or Monitor()
    starts = sites(origins, crs=crs)
    ends = starts if destinations is None else sites(destinations, crs=crs)
    if len(starts) * len(ends) > MAX_PAIRS:
        raise InputError(_("That is more than {limit} million pairs.").format(limit=MAX_PAIRS // 1_000_000))
    places = starts if destinations is None else pd.concat([starts, ends])
    pairs = np.argwhere(np.ones((len(starts), len(ends)), bool)) + np.array([0, len(places) - len(ends)])
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    points, ids = places[["lat", "lon"]].to_numpy(float), places["id"].to_numpy()
    found = _road_map(roads, by, tracks, points, monitor).routes(points, pairs, monitor).round(3)
    return pd.DataFrame({"from": ids[pairs[:, 0]], "to": ids[pairs[:, 1]]}).join(found[[*MEASURES, "method"]])


def _road_map(
    given: FilePath | Sequence[FilePath],
    by: Literal["length", "time"],
    tracks: bool,
    points: np.ndarray,
    monitor: Monitor,
) -> RoadMap:
    names = tuple(map(str, [given] if isinstance(given, str | PathLike) else given)) or Roads.sources
    paths = [name for name in names if name not in (sources.MAIN, sources.OSM, sources.STRAIGHT)]
    roads = Roads(names, by, tracks, {name: disk.read_bytes(Path(name)) for name in paths})
    return sources.road_map(
        sources.downloaded(roads, points, monitor) if sources.lacks_download(roads) else roads, monitor
    )
