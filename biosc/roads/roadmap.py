"""Distances from several sources, each labelled with the method that gave it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from biosc.i18n import N_
from biosc.places.land import crosses_barrier, crosses_sea
from biosc.places.measure import straight_km
from biosc.progress import Monitor
from biosc.roads.main_roads import main_router
from biosc.roads.router import Circle, Router, Snaps
from biosc.roads.trucks import ACCESS_KMH, ESTIMATE_KMH, Profile

METHODS = {
    "typed": N_("typed"),
    "own": N_("own network"),
    "osm": N_("OpenStreetMap"),
    "main": N_("main roads"),
    "estimate": N_("estimate"),
    "none": N_("no route"),
}
# An estimate is the straight line times this, a usual ratio for rural roads.
CIRCUITY = 1.3
# The main roads lack a local link where they go this far round between sites this near.
MISSING_LINK_DETOUR = 1.9
MISSING_LINK_WITHIN_KM = 100
# A site farther than this from any road is stranded.
MAX_ACCESS_KM = 100
MAX_LOCAL_ACCESS_KM = 25
# With the main roads behind it, a local network serves only the sites this near to it.
LOCAL_REACH_KM = 5
MEASURES = ["km", "road_km", "access_km", "minutes"]


@dataclass(frozen=True, eq=False)
class RoadMap:
    """A pair is served by the first source that joins it: the local network, the main roads, a straight line."""

    profile: Profile
    local: Router | None = None
    main: bool = True
    straight: bool = False
    closures: tuple[Circle, ...] = ()

    @cached_property
    def _closed_local(self) -> Router | None:
        if self.local and self.closures:
            return self.local.closed_at(self.closures)
        return self.local

    @property
    def _local_reach_km(self) -> float:
        has_another_source = self.main or self.straight
        return LOCAL_REACH_KM if has_another_source else MAX_LOCAL_ACCESS_KM

    def routes(
        self, points: np.ndarray, pairs: np.ndarray, monitor: Monitor | None = None, with_paths: bool = False
    ) -> pd.DataFrame:
        """The measures, `unpaved_km`, `method` and `path` of each (origin, destination), given as rows of `points`."""
        request = _Request(points, pairs, monitor or Monitor(), with_paths)
        found = {name: np.full(len(pairs), np.nan) for name in (*MEASURES, "unpaved_km")}
        found |= {"method": np.full(len(pairs), "none", object), "path": np.full(len(pairs), None)}
        waiting = np.ones(len(pairs), bool)

        def settle(routes: pd.DataFrame) -> None:
            for name, column in found.items():
                column[routes.index] = routes[name].to_numpy()
            waiting[routes.index] = False

        if self.local and self._closed_local and len(pairs):
            reach = self._local_reach_km
            routes = request.along(self.local, waiting, reach).dropna(subset="km")
            settle(request.after_closures(routes, self.local, self._closed_local, reach))
        if self.main and waiting.any() and (router := main_router(points, self.profile)):
            routes = request.along(router, waiting, MAX_ACCESS_KM)
            lacking = request.lacks_link(routes)
            if lacking.any():
                settle(request.estimates(routes.index[lacking]))
            closed = main_router(points, self.profile, self.closures) or router
            settle(request.after_closures(routes[~lacking].dropna(subset="km"), router, closed, MAX_ACCESS_KM))
        if self.straight:
            settle(request.estimates(pd.Index(np.flatnonzero(waiting))))
        return pd.DataFrame(found).astype({"method": str})

    def snap(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """For each point: where it meets a road, its access leg in km (NaN if stranded), and the road's method."""
        on_road = points.astype(float)
        km = np.full(len(points), np.nan)
        method = np.full(len(points), "none", object)
        main = main_router(points, self.profile) if self.main else None
        # The local network comes last, so that it overwrites the main roads.
        for router, reach in ((main, MAX_ACCESS_KM), (self.local, self._local_reach_km)):
            if router and len(points):
                snaps = router.snap(points)
                near = _reaches_road(points, snaps, reach)
                on_road[near], km[near] = snaps.point[near], snaps.access_km[near]
                method[near] = router.links["method"].iloc[snaps.link[near]].to_numpy()
        return on_road, km, method


def _reaches_road(points: np.ndarray, snaps: Snaps, reach_km: float) -> np.ndarray:
    """Whether each point is within reach of its road, with no sea between."""
    near = snaps.access_km <= reach_km
    far = near & (snaps.access_km > LOCAL_REACH_KM)
    if far.any():
        near[far] = ~crosses_sea(points[far], snaps.point[far])
    return near


@dataclass(frozen=True)
class _Request:
    """One call of `RoadMap.routes`, to be put to each source in turn. Its answers are indexed by the pair's row."""

    points: np.ndarray
    pairs: np.ndarray
    monitor: Monitor
    with_paths: bool

    def _ends(self, rows: pd.Index) -> tuple[np.ndarray, np.ndarray]:
        return self.points[self.pairs[rows, 0]], self.points[self.pairs[rows, 1]]

    def along(self, router: Router, wanted: np.ndarray, reach_km: float) -> pd.DataFrame:
        """Routes on one network, access legs included, for the wanted pairs whose sites both reach it."""
        snaps = router.snap(self.points)
        rows = np.flatnonzero(wanted & _reaches_road(self.points, snaps, reach_km)[self.pairs].all(axis=1))
        pairs = self.pairs[rows]
        routes = router.routes(snaps, pairs, self.monitor, self.with_paths).set_axis(rows)
        starts, ends = self._ends(routes.index)
        # Two sites on one spot share a yard, and need no road.
        access = snaps.access_km[pairs].sum(axis=1) * (starts != ends).any(axis=1)
        routes["access_km"] = np.where(routes["road_km"].isna(), np.nan, access)
        routes["km"] = routes["road_km"] + routes["access_km"]
        routes["minutes"] += 60 * routes["access_km"] / ACCESS_KMH
        method_at_ends = router.links["method"].iloc[snaps.link].to_numpy()[pairs]
        method = np.where((method_at_ends == "own").any(axis=1), "own", method_at_ends[:, 0])
        routes["method"] = np.where(routes["km"].isna(), "none", method)
        if self.with_paths:
            paths = zip(starts, routes["path"], ends, strict=True)
            whole = [None if path is None else np.vstack([start, path, end]) for start, path, end in paths]
            routes["path"] = pd.Series(whole, rows, object)
        return routes

    def after_closures(self, routes: pd.DataFrame, router: Router, closed: Router, reach_km: float) -> pd.DataFrame:
        """The same pairs with roads closed. One that is cut off has no route, and no other source takes it."""
        if closed is router:
            return routes
        wanted = np.isin(np.arange(len(self.pairs)), routes.index)
        return self.along(closed, wanted, reach_km).reindex(routes.index).fillna({"method": "none"})

    def lacks_link(self, routes: pd.DataFrame) -> np.ndarray:
        """Whether each route is a detour that no sea, border or great river explains."""
        starts, ends = self._ends(routes.index)
        straight = straight_km(starts, ends)
        is_detour = routes["km"].to_numpy() > MISSING_LINK_DETOUR * straight
        lacks = is_detour & (straight <= MISSING_LINK_WITHIN_KM)
        if lacks.any():
            lacks[lacks] = ~crosses_barrier(starts[lacks], ends[lacks])
        return lacks

    def estimates(self, rows: pd.Index) -> pd.DataFrame:
        """Distances from the straight line."""
        starts, ends = self._ends(rows)
        km = CIRCUITY * straight_km(starts, ends)
        paths = pd.Series(list(np.stack([starts, ends], axis=1)), rows, object) if self.with_paths else None
        measures = {"km": km, "road_km": km, "access_km": 0.0, "minutes": 60 * km / ESTIMATE_KMH}
        return pd.DataFrame({**measures, "unpaved_km": np.nan, "method": "estimate", "path": paths}, rows)
