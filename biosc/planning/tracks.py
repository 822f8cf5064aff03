"""Where a plan's trucks go: each pair's route, and the stretches of road that pairs share."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, partial
from itertools import groupby, pairwise

import pandas as pd
import shapely

from biosc.distance.legs import legs_of
from biosc.distance.pairs import pairs_of
from biosc.distance.routes import paths
from biosc.models.common.base import Pair
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.study.legs import ROAD, legs_in, modes_of
from biosc.study.study import Study

_SIMPLIFY_DEGREES = 5e-5
# About a metre.
_DECIMALS = 5

Point = tuple[float, float]


@dataclass(frozen=True)
class Stretch:
    """A piece of road that the same pairs of sites use from end to end."""

    path: list[Point]
    pairs: tuple[Pair, ...]
    # Or, for a leg, on its line.
    on_road: bool
    mode: str = ROAD


@dataclass(frozen=True)
class Tracks:
    stretches: list[Stretch]
    # From a site to its road.
    access_legs: dict[str, tuple[Point, Point]]
    # From site to site, for the pairs that the roads join.
    routes: dict[Pair, list[Point]]


# Arrows alone need no tracks, so a map asks for them only when it draws some.
TracksOnDemand = Callable[[], Tracks]


def tracks_on_demand(plan: Plan, monitor: Monitor) -> TracksOnDemand:
    return cache(partial(plan_tracks, plan, monitor))


def plan_tracks(plan: Plan, monitor: Monitor) -> Tracks:
    """Where a plan's flows go."""
    return flow_tracks(plan.study, plan.tables.get("flows", pd.DataFrame(columns=["from", "to"])), monitor)


def flow_tracks(study: Study, flows: pd.DataFrame, monitor: Monitor) -> Tracks:
    """The trucks' tracks, then a stretch for each leg. One that no line joins is drawn straight."""
    by_road = dict.fromkeys(pairs_of(flows[modes_of(flows) == ROAD]))
    tracks = find_tracks(study, list(by_road), monitor)
    if legs := dict.fromkeys(legs_in(flows).values()):
        along_lines = legs_of(study, monitor).paths
        for leg in legs:
            path = along_lines.get(leg, study.positions(pd.Series(leg[:2])))
            line = shapely.LineString(path.round(_DECIMALS)).simplify(_SIMPLIFY_DEGREES)
            tracks.stretches.append(Stretch(list(line.coords), (leg[:2],), leg in along_lines, leg[2]))
    return tracks


def find_tracks(study: Study, pairs: list[Pair], monitor: Monitor) -> Tracks:
    """Where these pairs' trucks go. A pair that the roads do not join is drawn straight."""
    found = paths(study, pairs, monitor)
    on_road, stretches = {}, []
    legs: dict[str, tuple[Point, Point]] = {}
    for pair in pairs:
        if (path := found.get(pair)) is not None:
            points: list[Point] = [point for point, _same in groupby(map(tuple, path.round(_DECIMALS).tolist()))]
            on_road[pair] = points
            legs |= {pair[0]: (tuple(path[0]), tuple(path[1])), pair[1]: (tuple(path[-1]), tuple(path[-2]))}
        else:
            stretches.append(Stretch([(study.sites[s]["lat"], study.sites[s]["lon"]) for s in pair], (pair,), False))
    return Tracks(_shared_stretches(on_road) + stretches, legs, on_road)


def _shared_stretches(routes: Mapping[Pair, list[Point]]) -> list[Stretch]:
    users = defaultdict(list)
    for pair, path in routes.items():
        for step in pairwise(path):
            users[step].append(pair)
    stretches = []
    for pair, path in routes.items():
        for pairs, steps in groupby(pairwise(path), key=users.__getitem__):
            if pairs[0] == pair:
                starts, ends = zip(*steps, strict=True)
                line = shapely.LineString([starts[0], *ends]).simplify(_SIMPLIFY_DEGREES)
                stretches.append(Stretch(list(line.coords), tuple(pairs), True))
    return stretches
