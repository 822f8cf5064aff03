"""Routes between terminals, along railways or waterways."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from biosc.progress import Monitor
from biosc.roads.leg_lines import ANY_GAUGE
from biosc.roads.lines import joined_up
from biosc.roads.links import connected_parts, ends_of, node_numbers
from biosc.roads.router import Router
from biosc.roads.trucks import Profile

# A terminal this near a line is on it. The middle of a great river may be some km from its port.
REACH_KM = 10
# A shorter piece of line is a stray siding, unless there is no longer one.
_CONNECTED_KM = 10
# A terminal stands on its nearest line, and on those of other gauges that are at most this much farther.
_SAME_YARD_KM = 2
_DRAWN_WITHIN_DEGREES = 0.002


class Way(NamedTuple):
    """From one terminal to another, its two access legs included. `method` is `own` or `osm`."""

    km: float
    method: str
    path: np.ndarray


class LegMap:
    """The lines of one mode. No train changes gauge, so each gauge is a network of its own."""

    def __init__(self, links: pd.DataFrame) -> None:
        self._links = links
        gauges_of = {text: set(text.split(";")) for text in links["gauge"].unique()}
        self._routers = []
        for gauge in sorted(set().union(*gauges_of.values()) - {ANY_GAUGE}) or [ANY_GAUGE]:
            fitting = [text for text, gauges in gauges_of.items() if gauges & {gauge, ANY_GAUGE}]
            own = links[links["gauge"].isin(fitting)].drop(columns="gauge").reset_index(drop=True)
            self._routers.append(_router(joined_up(own)))

    def access_km(self, points: np.ndarray) -> np.ndarray:
        """From each (lat, lon) to its nearest line."""
        return np.asarray(np.min([router.snap(points).access_km for router in self._routers], axis=0))

    def ways(self, points: np.ndarray, monitor: Monitor) -> dict[tuple[int, int], Way]:
        """The shortest way between each two points that the lines join, by their rows."""
        reach_km = np.minimum(self.access_km(points) + _SAME_YARD_KM, REACH_KM)
        found: dict[tuple[int, int], Way] = {}
        for router in self._routers:
            snaps = router.snap(points)
            near = snaps.access_km <= reach_km
            pairs = np.argwhere(np.triu(near[:, None] & near, 1))
            routes = router.routes(snaps, pairs, monitor, with_paths=True)
            for (start, end), line_km, line in zip(pairs.tolist(), routes["road_km"], routes["path"], strict=True):
                km = round(float(line_km + snaps.access_km[start] + snaps.access_km[end]), 3)
                if km < (found[start, end].km if (start, end) in found else np.inf):
                    method = router.links["method"].iloc[snaps.link[start]]
                    path = np.vstack([points[start], line, points[end]])
                    found[start, end], found[end, start] = Way(km, method, path), Way(km, method, path[::-1])
        return found

    @cached_property
    def outline(self) -> list[list[list[float]]]:
        """The lines as paths of (lat, lon), simplified for a map."""
        merged = shapely.line_merge(shapely.multilinestrings(shapely.linestrings(ends_of(self._links))))
        parts = shapely.simplify(shapely.get_parts(merged), _DRAWN_WITHIN_DEGREES)
        return [shapely.get_coordinates(part).round(4).tolist() for part in parts]


def _router(links: pd.DataFrame) -> Router:
    part = connected_parts(links, node_numbers(links)[0])
    part_km = np.bincount(part, links["km"])
    return Router(links, Profile(), part_km[part] >= min(_CONNECTED_KM, part_km.max()))
