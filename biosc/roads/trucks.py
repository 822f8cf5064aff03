"""A study's truck: which links it may use, how fast it goes, and which routes it prefers."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from biosc.roads.paving import UNPAVED
from biosc.study.roads import RoadSettings

TRACK, FERRY = "track", "ferry"
# Assumed speeds of a loaded truck, km/h. `main` is a bundled main road; `line` is one from a line layer.
SPEEDS = {
    "motorway": 80,
    "trunk": 75,
    "primary": 65,
    "secondary": 55,
    "tertiary": 45,
    "unclassified": 35,
    "residential": 25,
    "road": 25,
    "living_street": 10,
    "service": 15,
    TRACK: 15,
    FERRY: 10,
    "main": 65,
    "line": 50,
}
# The values of OpenStreetMap's `highway` tag that are roads.
OSM_CLASSES = tuple(name for name in SPEEDS if name not in (FERRY, "main", "line"))
ACCESS_KMH = 20
ESTIMATE_KMH = 40
# For paved roads only, a km of dirt outweighs any detour, and yet is better than no route.
_UNPAVED_KM_PENALTY = 1e5


@dataclass(frozen=True)
class Truck:
    """A study's `RoadSettings`, in a form that can be part of a cache's key."""

    weight_t: float
    height_m: float
    unpaved_kmh: float
    unpaved_cost_factor: float
    paved_only: bool

    @classmethod
    def of(cls, settings: RoadSettings) -> "Truck":
        """The truck that the settings describe."""
        return cls(
            float(settings.truck_weight_t),
            float(settings.truck_height_m),
            float(settings.unpaved_kmh),
            float(settings.unpaved_cost_factor),
            settings.paved_only,
        )

    def charged_km(self, km: np.ndarray, unpaved_km: np.ndarray) -> np.ndarray:
        """The km that haulage is paid for."""
        return np.asarray(km + (self.unpaved_cost_factor - 1) * np.nan_to_num(unpaved_km))


USUAL_TRUCK = Truck.of(RoadSettings())


@dataclass(frozen=True)
class Profile:
    """All that decides a route, but for the roads themselves. `speeds` overrule `SPEEDS`."""

    by: str = "length"
    tracks: bool = False
    speeds: tuple[tuple[str, float], ...] = ()
    truck: Truck = USUAL_TRUCK

    def may_use(self, links: pd.DataFrame) -> pd.Series:
        """Whether each link is open to this truck."""
        too_heavy = links["max_t"] < self.truck.weight_t
        too_tall = links["max_m"] < self.truck.height_m
        unwanted_track = (links["road_class"] == TRACK) & (not self.tracks)
        return ~(too_heavy | too_tall | unwanted_track)

    def minutes(self, links: pd.DataFrame) -> np.ndarray:
        """The time on each link, at the least of the speeds of its class, its signs and its surface."""
        class_kmh = links["road_class"].map(SPEEDS | dict(self.speeds)).to_numpy(float)
        surface_kmh = np.where(links["surface"] == UNPAVED, self.truck.unpaved_kmh, np.inf)
        kmh = np.fmin.reduce([class_kmh, links["max_kmh"].to_numpy(), surface_kmh])
        return np.asarray(60 * links["km"].to_numpy() / kmh)

    def cost(self, km: np.ndarray, minutes: np.ndarray, unpaved_km: np.ndarray) -> np.ndarray:
        """What a route has least of, link by link."""
        cost = minutes if self.by == "time" else self.truck.charged_km(km, unpaved_km)
        if self.truck.paved_only:
            return np.asarray(cost + _UNPAVED_KM_PENALTY * unpaved_km)
        return cost
