"""Sites from users' files, and the distances between them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from biosc.api.studies import FilePath, open_study
from biosc.distance import sources
from biosc.distance.edits import file_name_in_study
from biosc.distance.leg_files import with_line_files_of
from biosc.errors import InputError, Problem, raise_errors, warn
from biosc.files.vector import read_with_edits
from biosc.i18n import _
from biosc.importing import picking
from biosc.importing.sites import chosen_columns, find_sites
from biosc.importing.source import read_source
from biosc.models.registry import MODELS
from biosc.progress import Monitor
from biosc.roads.roadmap import MEASURES, RoadMap
from biosc.roads.trucks import USUAL_TRUCK, Profile, Truck
from biosc.study.roads import Roads, RoadSettings
from biosc.study.rows import table_of
from biosc.study.study import Study
from biosc.study.validation import fault_in, validate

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
        points = np.vstack([picked[["lat", "lon"]], centre])
        road_map = _road_map(_chosen_roads(roads, "length", False, crs), USUAL_TRUCK, points, monitor)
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
    **settings: float | bool | None,
) -> pd.DataFrame:
    """Road distances from each site of one file to each site of another, or between all the sites of one.

    Args:
        origins, destinations: Site files, as `sites` reads them.
        roads, by, tracks: As for `with_roads`.
        crs: The coordinate system of any of the files that states none.
        settings: Any of a study's settings `truck_weight_t`, `truck_height_m`, `unpaved_kmh`,
            `unpaved_cost_factor` and `paved_only`.

    Returns:
        A row for each pair: `from, to, km, road_km, access_km, minutes, method, unpaved_km`.

    Example:
        >>> biosc.distances("mills.csv", "plants.csv", roads="cuba.osm.pbf", paved_only=True)
    """
    truck = _truck(settings)
    monitor = monitor or Monitor()
    chosen = _chosen_roads(roads, by, tracks, crs)
    starts = _sites_beside(chosen, origins)
    ends = starts if destinations is None else _sites_beside(chosen, destinations)
    if len(starts) * len(ends) > MAX_PAIRS:
        raise InputError(_("That is more than {limit} million pairs.").format(limit=MAX_PAIRS // 1_000_000))
    places = starts if destinations is None else pd.concat([starts, ends])
    pairs = np.argwhere(np.ones((len(starts), len(ends)), bool)) + np.array([0, len(places) - len(ends)])
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    points, ids = places[["lat", "lon"]].to_numpy(float), places["id"].to_numpy()
    road_map = _road_map(chosen, truck, points, monitor)
    found = road_map.routes(points, pairs, monitor).round(3)
    named = pd.DataFrame({"from": ids[pairs[:, 0]], "to": ids[pairs[:, 1]]})
    return named.join(found[[*MEASURES, "method", "unpaved_km"]])


def with_roads(
    study: Study | FilePath,
    roads: FilePath | Sequence[FilePath],
    by: Literal["length", "time"] = "length",
    tracks: bool = False,
    *,
    crs: str | None = None,
    monitor: Monitor | None = None,
) -> Study:
    """A study on other roads. Its typed distances stay, and the rest are found again when it is solved.

    Args:
        study: A study, a path or an example's name.
        roads: One or more of `"main"`, `"osm"`, `"straight"` and road files. The study carries the files with it.
            `"osm"` downloads the roads around its sites, unless it already has a download.
        by: The shortest routes, or the fastest.
        tracks: Whether trucks use farm and forest tracks.
        crs: The coordinate system of any layer that states none, such as `"EPSG:32721"`.

    Example:
        >>> study = biosc.with_roads("entre-rios-prices", ["caminos.zip", "main"])
        >>> biosc.solve(study.with_settings(paved_only=True))
    """
    monitor = monitor or Monitor()
    opened = open_study(study)
    chosen = _chosen_roads(roads, by, tracks, crs)
    if sources.lacks_download(chosen):
        download = opened.roads.files.get(sources.DOWNLOAD_FILE)
        if download is None or (tracks and not opened.roads.tracks):
            raise_errors(validate(opened))
            download = sources.download_for(sources.site_points(opened), tracks, monitor)
        chosen = sources.with_download(chosen, download)
    # Reading the files here makes a bad one fail where it was named.
    sources.road_map(chosen, monitor)
    warn(sources.notes_on_files(chosen, monitor))
    return replace(opened, roads=with_line_files_of(opened.roads, chosen))


def _chosen_roads(
    given: FilePath | Sequence[FilePath], by: Literal["length", "time"], tracks: bool, crs: str | None
) -> Roads:
    if by not in ("length", "time"):
        raise InputError(_("Routes go by length or by time."))
    names = [given] if isinstance(given, str | PathLike) else given
    chosen, files = [], {}
    for name in dict.fromkeys(map(str, names)):
        if name not in (sources.MAIN, sources.OSM, sources.STRAIGHT):
            content = read_with_edits(Path(name))
            name = file_name_in_study(name)
            # Files of two folders may share a name.
            while name in files:
                name = f"_{name}"
            files[name] = content
        chosen.append(name)
    return Roads(tuple(chosen) or Roads.sources, by, tracks, files, crs or "")


def _sites_beside(roads: Roads, file: FilePath) -> pd.DataFrame:
    """A file's sites. A coordinate system that they do not fit may be meant for a road file alone."""
    try:
        return sites(file, crs=roads.crs or None)
    except InputError:
        if roads.crs and roads.files:
            with suppress(InputError):
                return sites(file)
        raise


def _truck(settings: Mapping[str, Any]) -> Truck:
    declared = {column.name: column for column in table_of(RoadSettings).columns}
    if unknown := settings.keys() - declared.keys():
        raise TypeError(f"distances() got an unexpected keyword argument {min(unknown)!r}")
    given = {name: value for name, value in settings.items() if value is not None}
    faults = {name: fault_in(declared[name], value) for name, value in given.items()}
    raise_errors(Problem(f"{declared[name].heading}: {fault}") for name, fault in faults.items() if fault)
    return Truck.of(RoadSettings(**given))


def _road_map(roads: Roads, truck: Truck, points: np.ndarray, monitor: Monitor) -> RoadMap:
    if sources.lacks_download(roads):
        roads = sources.downloaded(roads, points, monitor)
    road_map = sources.road_map(roads, monitor, Profile(roads.by, roads.tracks, truck=truck))
    warn(sources.notes_on_files(roads, monitor))
    return road_map
