"""The bundled main roads of the world."""

from dataclasses import replace
from functools import cache, lru_cache

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

from biosc.paths import LAYERS
from biosc.roads.links import ENDS, connected_parts, make_links, node_numbers
from biosc.roads.router import Circle, Router
from biosc.roads.trucks import USUAL_TRUCK, Profile

# Anything shorter is a loose fragment, or an island too small to plan on with these roads.
_CONNECTED_KM = 150
_NEAR_DEGREES = 2


def read_main_roads() -> pd.DataFrame:
    """The bundled links. The file holds thousandths of a degree, and metres."""
    stored = pq.read_table(LAYERS / "main_roads.parquet").to_pandas()
    return make_links(stored[ENDS].to_numpy() / 1000, stored["km"] / 1000, "main", "main")


@cache
def _networks() -> tuple[pd.DataFrame, pd.DataFrame]:
    """The links with the landmass of each as `part`, and the box of each landmass."""
    links = read_main_roads()
    links["part"] = connected_parts(links, node_numbers(links)[0])
    boxes = links.groupby("part").agg(
        km=("km", "sum"), south=("lat1", "min"), north=("lat1", "max"), west=("lon1", "min"), east=("lon1", "max")
    )
    return links, boxes[boxes["km"] >= _CONNECTED_KM]


def main_router(points: np.ndarray, profile: Profile, closures: tuple[Circle, ...] = ()) -> Router | None:
    """A router over each whole landmass near the points, so that no route is cut short by a box."""
    # These roads tell no limits and no surfaces, so one router serves every truck.
    profile = replace(profile, truck=USUAL_TRUCK)
    parts = _parts_near(points)
    return _router(parts, profile, closures) if parts else None


def _parts_near(points: np.ndarray) -> tuple[int, ...]:
    boxes = _networks()[1]
    lat, lon = points[:, :1], points[:, 1:]
    south, north, west, east = (boxes[side].to_numpy() for side in ("south", "north", "west", "east"))
    degrees_off = np.maximum.reduce([south - lat, lat - north, west - lon, lon - east])
    return tuple(boxes.index[(degrees_off < _NEAR_DEGREES).any(axis=0)].tolist())


@lru_cache(maxsize=8)
def _router(parts: tuple[int, ...], profile: Profile, closures: tuple[Circle, ...]) -> Router:
    if closures:
        return _router(parts, profile, ()).closed_at(closures)
    links = _networks()[0]
    links = links[links["part"].isin(parts)]
    return Router(links, profile, np.ones(len(links), bool))
