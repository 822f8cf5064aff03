"""The truck profile: which OpenStreetMap ways a truck may use, in which direction, and how fast."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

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
    "track": 15,
    "main": 65,
    "line": 50,
}
OSM_CLASSES = tuple(name for name in SPEEDS if name not in ("main", "line"))
ACCESS_KMH = 20
ESTIMATE_KMH = 40
# The most specific tag that a way has decides.
_ACCESS_TAGS = ("hgv", "motor_vehicle", "vehicle", "access")
_BARRED = {"no", "private", "emergency", "psv", "bus", "military"}
_FARM_ONLY = {"agricultural", "forestry"}
TAGS = ("highway", "area", "junction", "oneway", "oneway:hgv", "maxspeed", "maxspeed:hgv", *_ACCESS_TAGS)


@dataclass(frozen=True)
class Profile:
    by: str = "length"
    tracks: bool = False
    speeds: tuple[tuple[str, float], ...] = ()

    def minutes(self, links: pd.DataFrame) -> np.ndarray:
        kmh = links["road_class"].map(SPEEDS | dict(self.speeds)).to_numpy(float)
        return 60 * links["km"].to_numpy() / np.fmin(kmh, links["max_kmh"].to_numpy())


def road_class(tags: Mapping[str, str]) -> str | None:
    """A way's class, or None where trucks may not go. A road for farm traffic only counts as a track."""
    name = tags.get("highway", "").removesuffix("_link")
    if name not in OSM_CLASSES or tags.get("area") == "yes":
        return None
    access = set(next((tags[tag] for tag in _ACCESS_TAGS if tag in tags), "yes").replace(" ", "").split(";"))
    if access <= _BARRED:
        return None
    return "track" if access <= _BARRED | _FARM_ONLY else name


def direction(tags: Mapping[str, str]) -> int:
    """1 along the way only, -1 against it only, 0 both."""
    stated = tags.get("oneway:hgv", tags.get("oneway"))
    if stated is None:
        return int(tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular"))
    return {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1}.get(stated, 0)


def speed_limit(tags: Mapping[str, str]) -> float:
    limit = re.fullmatch(r"([1-9]\d{0,2}) ?(mph|km/h)?", tags.get("maxspeed:hgv", tags.get("maxspeed", "")))
    return int(limit[1]) * (1.609344 if limit[2] == "mph" else 1) if limit else np.nan
