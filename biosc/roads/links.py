"""A road network as a table of straight links, which meet where their ends share coordinates."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from scipy.sparse import coo_array, csgraph

from biosc.errors import InputError
from biosc.i18n import _, number
from biosc.places.measure import from_plane, plane_scale, to_plane
from biosc.roads.paving import UNKNOWN

MAX_LINKS = 3_000_000
ENDS = ["lat1", "lon1", "lat2", "lon2"]
# What a link has where its source does not say. A one-way link runs from its first end.
USUAL: dict[str, Any] = {
    "oneway": False,
    "surface": UNKNOWN,
    # Trucks may reach a site on it, but not pass through.
    "no_through": False,
    "max_kmh": np.nan,
    "max_t": np.nan,
    "max_m": np.nan,
}
_TYPES = {"km": float, "road_class": str, "method": str} | {name: type(value) for name, value in USUAL.items()}
COLUMNS = [*ENDS, *_TYPES]
# Part of the keys of cached links: raise it whenever a reader would give other links.
READER_VERSION = 2


def make_links(ends: Any, km: Any, road_class: Any, method: str, oneway: Any = False, **others: Any) -> pd.DataFrame:
    """Links from rows of (lat1, lon1, lat2, lon2). `others` are any of the columns in `USUAL`."""
    links = pd.DataFrame(np.reshape(ends, (-1, 4)), columns=ENDS, dtype=float)
    columns = USUAL | others | {"km": km, "road_class": road_class, "method": method, "oneway": oneway}
    return links.assign(**columns).astype(_TYPES)[COLUMNS]


def no_links() -> pd.DataFrame:
    """An empty table of links."""
    return make_links([], [], [], "own")


def refuse_many_links(count: int, limit: int = MAX_LINKS) -> None:
    """Raise `InputError` for a network that is too large to hold."""
    if count > limit:
        text = _("The roads have more than {limit} segments. Cut them down to the area of the study.")
        raise InputError(text.format(limit=number(limit)))


def ends_of(links: pd.DataFrame) -> np.ndarray:
    """An array by link, end and (lat, lon)."""
    return links[ENDS].to_numpy().reshape(-1, 2, 2)


def node_numbers(links: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The node at each end of each link, and each node's (lat, lon)."""
    ends = ends_of(links).reshape(-1, 2)
    _keys, first, numbers = np.unique(node_keys(ends), return_index=True, return_inverse=True)
    return numbers.reshape(-1, 2).astype(np.int32), ends[first]


def node_keys(points: np.ndarray) -> np.ndarray:
    """A number for each (lat, lon), the same for points that are one node."""
    # A ten-millionth of a degree is OpenStreetMap's own precision.
    lat, lon = np.rint((points + np.array([90, 180])) * 1e7).astype(np.uint64).T
    # Numbered along a Z-order curve, neighbours lie close in memory, which makes Dijkstra twice as fast.
    return np.asarray(_spread_bits(lat) << np.uint64(1) | _spread_bits(lon))


def _spread_bits(values: np.ndarray) -> np.ndarray:
    """32-bit numbers with a zero put before each bit."""
    for shift in (16, 8, 4, 2, 1):
        mask = (2**64 - 1) // (2**shift + 1)
        values = (values | values << np.uint64(shift)) & np.uint64(mask)
    return values


def connected_parts(links: pd.DataFrame, nodes: np.ndarray) -> np.ndarray:
    """For each link, the part within which a truck can go and come back; -1 for a one-way link between parts."""
    arcs = np.concatenate([nodes, nodes[~links["oneway"].to_numpy(), ::-1]])
    graph = coo_array((np.ones(len(arcs), bool), arcs.T), shape=(nodes.max() + 1,) * 2)
    parts = csgraph.connected_components(graph, connection="strong")[1][nodes]
    return np.where(parts[:, 0] == parts[:, 1], parts[:, 0], -1)


def plane_lines(links: pd.DataFrame) -> np.ndarray:
    """The links as Shapely lines, in the plane of `measure`."""
    return shapely.linestrings(to_plane(ends_of(links)))


def points_along(ends: np.ndarray, fraction: np.ndarray) -> np.ndarray:
    """The (lat, lon) at a fraction of each link. The ends come back exactly, so that they still meet."""
    plane, share = to_plane(ends), fraction[:, None]
    inner = from_plane(plane[:, 0] + share * (plane[:, 1] - plane[:, 0]))
    return np.where(share <= 0, ends[:, 0], np.where(share >= 1, ends[:, 1], inner))


def fraction_along(ends: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Where each point falls along its link's line: 0 at the first end, 1 at the second."""
    plane = to_plane(ends)
    along = plane[:, 1] - plane[:, 0]
    return ((to_plane(points) - plane[:, 0]) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-30)


def without_circle(links: pd.DataFrame, lat: float, lon: float, radius_km: float) -> pd.DataFrame:
    """The links with all that lies within a circle cut out. Cut links stay as dead ends."""
    ends, centre = ends_of(links), np.array([[lat, lon]])
    plane, radius = to_plane(ends), radius_km * plane_scale(lat)
    along = plane[:, 1] - plane[:, 0]
    # Each link's line passes the centre at `foot`, and is in the circle for half a chord on either side of that.
    foot = fraction_along(ends, centre)
    gap = np.linalg.norm(plane[:, 0] + foot[:, None] * along - to_plane(centre), axis=1)
    half_chord = np.sqrt(np.maximum(radius**2 - gap**2, 0)) / np.maximum(np.linalg.norm(along, axis=1), 1e-15)
    enter, leave = foot - half_chord, foot + half_chord
    is_cut = (gap < radius) & (enter < 1) & (leave > 0)

    starts_outside = is_cut & (enter > 0)
    before = links[starts_outside].copy()
    before[ENDS[2:]] = points_along(ends[starts_outside], enter[starts_outside])
    before["km"] *= enter[starts_outside]

    ends_outside = is_cut & (leave < 1)
    after = links[ends_outside].copy()
    after[ENDS[:2]] = points_along(ends[ends_outside], leave[ends_outside])
    after["km"] *= 1 - leave[ends_outside]
    return pd.concat([links[~is_cut], before, after], ignore_index=True)
