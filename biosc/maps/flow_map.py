"""Flows along their roads. Those that share a stretch of road are added up on it, material by material."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import groupby, pairwise

import pandas as pd
import shapely

from biosc.distance.routes import paths
from biosc.i18n import _, number
from biosc.maps.scene import Scene, rounded
from biosc.models.common.base import Pair
from biosc.palette import DARK, material_colours
from biosc.places.measure import straight_km
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.roads.roadmap import METHODS
from biosc.study.study import Study
from biosc.words.names import material_names

_WIDEST_PX = 16
_THINNEST_PX = 1.5
_MOST_TIP_LINES = 8
_SIMPLIFY_DEGREES = 5e-5
_SHORTEST_LEG_KM = 0.05

Point = tuple[float, float]


@dataclass(frozen=True)
class Stretch:
    """A piece of road that the same pairs of sites use from end to end."""

    path: list[Point]
    pairs: tuple[Pair, ...]
    on_road: bool


@dataclass(frozen=True)
class Tracks:
    stretches: list[Stretch]
    # From a site to its road.
    access_legs: dict[str, tuple[Point, Point]]


def plan_tracks(plan: Plan, monitor: Monitor) -> Tracks:
    flows = plan.tables.get("flows", pd.DataFrame(columns=["from", "to"]))
    return find_tracks(
        plan.study, list(flows[["from", "to"]].drop_duplicates().itertuples(index=False, name=None)), monitor
    )


def find_tracks(study: Study, pairs: list[Pair], monitor: Monitor) -> Tracks:
    """Where these pairs' trucks go. A pair that the roads do not join is drawn straight."""
    found = paths(study, pairs, monitor)
    on_road, stretches = {}, []
    legs: dict[str, tuple[Point, Point]] = {}
    for pair in pairs:
        if (path := found.get(pair)) is not None:
            points: list[Point] = [point for point, _same in groupby(map(tuple, rounded(path)))]
            on_road[pair] = points
            legs |= {pair[0]: (tuple(path[0]), tuple(path[1])), pair[1]: (tuple(path[-1]), tuple(path[-2]))}
        else:
            stretches.append(Stretch([(study.sites[s]["lat"], study.sites[s]["lon"]) for s in pair], (pair,), False))
    return Tracks(_shared_stretches(on_road) + stretches, legs)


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


def add_flows(scene: Scene, plan: Plan, tracks: Tracks, period: int | None = None, material: str | None = None) -> None:
    flows = plan.tables["flows"]
    flows = flows[(flows["period"] == period) | (period is None)]
    flows = flows[(flows["material"] == material) | (material is None)]
    if flows.empty:
        return
    colours, names = material_colours(plan.study), material_names(plan.study)
    carried: dict[Pair, dict[str, float]] = defaultdict(dict)
    for (start, end, what), tonnes in flows.groupby(["from", "to", "material"])["tonnes"].sum().items():
        carried[start, end][what] = tonnes
    trips = flows.groupby(["from", "to"])[["km", "method"]].first().to_dict("index")
    loads = [(stretch, _sum(carried.get(pair, {}) for pair in stretch.pairs)) for stretch in tracks.stretches]
    most = max(sum(load.values()) for _stretch, load in loads)
    for stretch, load in loads:
        if load:
            shown = [what for what in colours if what in load]
            bands = [{"colour": colours[what], "width": band_width(load[what], most)} for what in shown]
            pairs = sorted((p for p in stretch.pairs if p in trips), key=lambda p: -sum(carried[p].values()))
            tip = [" · ".join(f"{names[what]}: {number(load[what])} t" for what in shown[:4])]
            tip += more_lines([_trip_line(pair, sum(carried[pair].values()), **trips[pair]) for pair in pairs])
            scene.stretches.append({"path": stretch.path, "bands": bands, "tip": tip, "dashed": not stretch.on_road})
    for site in scene.sites:
        for end, text in (("from", _("Ships {tonnes} t")), ("to", _("Receives {tonnes} t"))):
            if tonnes := sum(sum(load.values()) for pair, load in carried.items() if pair[end == "to"] == site["id"]):
                site["tip"].append(text.format(tonnes=number(tonnes)))
    add_access_legs(scene, tracks, {site for pair in trips for site in pair})
    used = set(flows["material"])
    scene.add_legend(
        _("Flows"),
        [{"colour": colours[what], "label": names[what]} for what in colours if what in used] + width_key(scene, most),
    )


def add_access_legs(scene: Scene, tracks: Tracks, sites: set[str]) -> None:
    for site, leg in tracks.access_legs.items():
        if site in sites and (km := straight_km(*leg)[0]) >= _SHORTEST_LEG_KM:
            tip = [_("{site}: {km} km to the road, counted as a straight line").format(site=site, km=number(km, 1))]
            scene.access_legs.append({"path": rounded(leg), "tip": tip})


def access_key(scene: Scene) -> list[dict[str, object]]:
    return [{"colour": DARK, "style": "dotted", "label": _("Access leg")}] if scene.access_legs else []


def more_lines(lines: list[str]) -> list[str]:
    """As many as fit in a tooltip."""
    rest = len(lines) - _MOST_TIP_LINES
    return lines if rest <= 0 else [*lines[:_MOST_TIP_LINES], _("and {count} more").format(count=rest)]


def _sum(loads: Iterable[dict[str, float]]) -> dict[str, float]:
    total: dict[str, float] = defaultdict(float)
    for load in loads:
        for material, tonnes in load.items():
            total[material] += tonnes
    return total


def band_width(tonnes: float, most: float) -> float:
    return round(max(_WIDEST_PX * tonnes / most, _THINNEST_PX), 1)


def _trip_line(pair: Pair, tonnes: float, km: float, method: str) -> str:
    distance = _("by its own tariff") if pd.isna(km) else f"{number(km, 1)} km ({_(METHODS[method])})"
    return f"{pair[0]} → {pair[1]}: {number(tonnes)} t, {distance}"


def width_key(scene: Scene, most: float) -> list[dict[str, object]]:
    power = 10 ** math.floor(math.log10(most))
    sample = max(step * power for step in (1, 2, 5) if step * power <= most * (1 + 1e-9))
    items = [
        {"colour": DARK, "width": band_width(sample, most), "label": f"{number(sample, 0 if sample >= 1 else 3)} t"}
    ]
    items += access_key(scene)
    if any(stretch["dashed"] for stretch in scene.stretches):
        items.append({"colour": DARK, "style": "dashed", "label": _("Off the known roads")})
    return items
