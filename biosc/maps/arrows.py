"""Who supplies whom: an arrow for each pair of sites and colour, and the side to which it bends."""

import math
from collections import defaultdict
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

from biosc.analysis.shipments import ENDS, pair_tonnes
from biosc.maps.parts import Flow
from biosc.maps.scene import Scene
from biosc.places.measure import to_plane
from biosc.planning.plan import Plan
from biosc.words.names import material_names

# As in assets/drawing/arrows.js.
_BEND = 0.2
# An arrow is in a marker's way within this share of the map's breadth.
_NEAR_SHARE = 0.035
# One side is the better where the other puts this share more of a buyer's tonnes in someone's way.
_CLEARLY_BETTER = 0.3
# The shares of its way at which an arrow is looked at. Near its ends it has no choice.
_ALONG = np.linspace(0.15, 0.8, 30)[:, None, None]
# By plan and buyers. Each period, selection and choice of colours draws the same plan again.
_sides: WeakKeyDictionary[Plan, dict[tuple[str, ...], set[str]]] = WeakKeyDictionary()


def add_arrows(scene: Scene, plan: Plan, flows: pd.DataFrame, buyers: list[str]) -> None:
    """`flows` have a `colour`. The arrows of the `buyers` keep out of each other's way."""
    names = material_names(plan.study)
    loads: dict[tuple[str, str, str], dict[str, float]] = defaultdict(lambda: defaultdict(float))
    trips = {}
    # Plain lists, since pandas takes several times as long over thousands of groups.
    columns = (flows[name].tolist() for name in (*ENDS, "colour", "material", "tonnes", "km", "method"))
    for start, end, colour, material, tonnes, km, method in zip(*columns, strict=True):
        loads[start, end, colour][names[material]] += tonnes
        trips[start, end] = km, method
    sides = _sides.setdefault(plan, {})
    if tuple(buyers) not in sides:
        sides[tuple(buyers)] = _bending_left(plan, buyers)
    bending_left = sides[tuple(buyers)]
    for (start, end, colour), load in sorted(loads.items()):
        km, method = trips[start, end]
        arrow: Flow = {
            "from": start,
            "to": end,
            "tonnes": float(f"{sum(load.values()):.7g}"),
            "colour": colour,
            "what": ", ".join(sorted(load)),
            "km": None if math.isnan(km) else round(km, 1),
            "method": method,
            "bends_left": end in bending_left,
        }
        scene.flows.append(arrow)


def _bending_left(plan: Plan, buyers: list[str]) -> set[str]:
    """The buyers whose arrows bend to the left: the side on which they pass farther from the other buyers."""
    pairs = pair_tonnes(plan.tables["flows"])
    starts, ends = (to_plane(plan.study.positions(pd.Series(sites))) for sites in zip(*pairs, strict=True))
    receivers, tonnes = np.array([end for _start, end in pairs], object), np.array(list(pairs.values()))
    near = _NEAR_SHARE * np.ptp(np.vstack([starts, ends]), axis=0).max()
    places = to_plane(plan.study.positions(pd.Series(buyers)))
    is_left: list[bool] = []
    for position, buyer in enumerate(buyers):
        own = receivers == buyer
        shares = tonnes[own] / tonnes[own].sum()
        others = np.delete(places, position, axis=0)
        right, left = (
            shares[_gaps(starts[own], places[position], bend, others) < near].sum() for bend in (_BEND, -_BEND)
        )
        neighbours = np.flatnonzero(np.linalg.norm(places[:position] - places[position], axis=1) < near)
        if len(neighbours):
            # On the same side, its arrows would lie on its neighbour's.
            is_left.append(not is_left[neighbours[-1]])
        elif abs(right - left) > _CLEARLY_BETTER:
            is_left.append(left < right)
        else:
            # Buyers take turns, which parts their arrows where sites lie along one road.
            is_left.append(position % 2 == 1)
    return {buyer for buyer, bends_left in zip(buyers, is_left, strict=True) if bends_left}


def _gaps(starts: np.ndarray, end: np.ndarray, bend: float, others: np.ndarray) -> np.ndarray:
    """How near the arrow from each start to the end comes to any of some other points."""
    runs = end - starts
    rightward = runs[:, ::-1] * [1, -1]
    curves = starts + _ALONG * runs + 4 * bend * _ALONG * (1 - _ALONG) * rightward
    gaps = cdist(curves.reshape(-1, 2), others).min(axis=1, initial=np.inf)
    return np.asarray(gaps.reshape(curves.shape[:2]).min(axis=0))
