"""The public functions. The command line and the dashboard stand on the same code."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from biosc import launch
from biosc.errors import InputError, Problem, raise_errors
from biosc.files import disk
from biosc.geo.roadmap import MEASURES, RoadMap
from biosc.i18n import _
from biosc.models.registry import MODELS
from biosc.planning import catalogue
from biosc.planning.optimise import optimise
from biosc.planning.plan import Plan
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.routing import sources
from biosc.sitefiles import picking
from biosc.sitefiles.sites import chosen_columns, find_sites
from biosc.sitefiles.source import read_source
from biosc.study import storage
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Roads, Study
from biosc.study.validation import validate

FilePath = str | PathLike[str]
MAX_PAIRS = 5_000_000


class BioscWarning(UserWarning):
    """Something doubtful in a file that was read all the same."""


def app(port: int | None = None, host: str = "127.0.0.1", browser: bool = True) -> None:
    """Run the dashboard until it is interrupted."""
    launch.run_dashboard(port, host, browser)


def examples() -> dict[str, str]:
    """The titles of the bundled examples, by name."""
    return {name: catalogue.example(name).title for name in catalogue.example_names()}


def new(example: str, folder: FilePath) -> Path:
    """Copy an example into a new or empty folder."""
    source, target = catalogue.example_folder(example), Path(folder)
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise InputError(_("{folder} already exists and is not an empty folder.").format(folder=target))
    for file in source.iterdir():
        disk.write_bytes(target / file.name, file.read_bytes())
    return target


def blank_study(model: str) -> Study:
    """A study with no sites."""
    return catalogue.blank(model)


def open_study(source: FilePath) -> Study:
    """Open a folder, a `.zip` or an example by name."""
    study, notes = _opened(source)
    _warn(notes)
    return study


def save_study(study: Study, path: FilePath) -> None:
    """Write a `.zip`, or else a folder."""
    storage.save(study, Path(path))


def check(study: Study | FilePath, scenario: str | None = None, *, monitor: Monitor | None = None) -> list[Problem]:
    """Every error and warning about the inputs and distances; with no scenario named, those of all."""
    try:
        base, notes = _opened(study)
    except InputError as error:
        return error.problems
    monitor = monitor or Monitor()
    problems = notes + _problems(base, scenario, monitor)
    if scenario is None and all(problem.severity == "warning" for problem in problems):
        for name in base.scenarios:
            faults = [p for p in _problems(base, name, monitor) if p.severity != "warning"]
            problems += [replace(p, text=_("{text} (scenario {name})").format(text=p.text, name=name)) for p in faults]
    return problems


def _problems(base: Study, scenario: str | None, monitor: Monitor) -> list[Problem]:
    try:
        return prepare(_with_download(apply_scenario(base, scenario), monitor), monitor).problems
    except InputError as error:
        return error.problems


def solve(
    study: Study | FilePath,
    scenario: str | None = None,
    gap: float | None = None,
    time_limit: float | None = None,
    *,
    keep: Plan | None = None,
    monitor: Monitor | None = None,
) -> Plan:
    """Solve and audit. Bad input raises `InputError`; an impossible study gives an `infeasible` plan.

    With `keep`, the investments of that plan stay as they are and only the rest is solved.
    """
    base, notes = _opened(study)
    limits = {name: value for name, value in {"gap": gap, "time_limit": time_limit}.items() if value is not None}
    monitor = monitor or Monitor()
    chosen = _with_download(apply_scenario(base, scenario).with_settings(**limits), monitor)
    plan = optimise(prepare(chosen, monitor), keep and keep.tables.get("builds"), monitor)
    return replace(plan, problems=plan.problems + notes)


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
    source = read_source(Path(file).name, disk.read_bytes(Path(file)))
    kinds = [one for model in MODELS.values() for one in model.schema.kinds]
    found = find_sites(source, chosen_columns(source, columns or {}), kinds, crs, swap)
    _warn(found.notes)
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


def _opened(study: Study | FilePath) -> tuple[Study, list[Problem]]:
    return (study, []) if isinstance(study, Study) else catalogue.find(Path(study))


def _with_download(study: Study, monitor: Monitor) -> Study:
    if not sources.lacks_download(study.roads):
        return study
    raise_errors(validate(study))
    return replace(study, roads=sources.downloaded(study.roads, sources.site_points(study), monitor))


def _warn(notes: list[Problem]) -> None:
    for note in notes:
        warnings.warn(str(note), BioscWarning, stacklevel=3)
