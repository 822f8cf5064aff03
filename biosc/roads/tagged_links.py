"""Links from tagged ways and nodes, whichever kind of file they came in."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from biosc.roads.links import ENDS, ends_of, make_links, node_keys, points_along
from biosc.roads.tags import Access, Barrier, Passage
from biosc.roads.trucks import TRACK

# A way's passage along its line, and against it.
BothWays = tuple[Passage | None, Passage | None]
# A barrier is a stretch of road this long on each side of its node, so that the rest of the road stays in use.
_BARRIER_KM = 0.002


def links_of_ways(
    ends: np.ndarray, km: np.ndarray, way: np.ndarray, passages: Iterable[BothWays], method: str = "osm"
) -> pd.DataFrame:
    """Links from segments: the `ends` and `km` of each, and its `way` as a position in `passages`.

    A way that differs between its directions gives a one-way link for each.
    """
    rows = []
    for number, (forward, backward) in enumerate(passages):
        # Tuples compare NaN by identity, and every missing limit is `math.nan` itself.
        if forward and forward == backward:
            rows.append((number, False, False, *forward))
            continue
        if forward:
            rows.append((number, True, False, *forward))
        if backward:
            rows.append((number, True, True, *backward))
    ways = pd.DataFrame(rows, columns=["way", "oneway", "turned", *Passage._fields]).astype({"way": int})
    found = pd.DataFrame({"way": way, "segment": np.arange(len(way))}, dtype=int).merge(ways, on="way")
    segment, turned = found["segment"].to_numpy(), found["turned"].to_numpy(bool)
    link_ends = np.reshape(ends, (-1, 2, 2))[segment]
    link_ends[turned] = link_ends[turned, ::-1]
    columns = {name: found[name] for name in ("oneway", *Passage._fields)}
    return make_links(link_ends, km[segment], method=method, **columns)


def with_barriers(links: pd.DataFrame, barriers: dict[tuple[float, float], Barrier]) -> pd.DataFrame:
    """The links with the barriers that stand on their ends, given by (lat, lon)."""
    if not barriers or links.empty:
        return links
    table = pd.DataFrame(list(barriers.values()), node_keys(np.array(list(barriers))))
    table = table[~table.index.duplicated()]
    for end in (0, 1):
        links = _with_barriers_at(links, table, end)
    return links


def _with_barriers_at(links: pd.DataFrame, barriers: pd.DataFrame, end: int) -> pd.DataFrame:
    """Cut a short piece off one end of each link that has a barrier there, and give it the barrier's rules."""
    position = barriers.index.get_indexer(pd.Index(node_keys(ends_of(links)[:, end])))
    is_met = position >= 0
    rest, piece = links[is_met].copy(), links[is_met].copy()
    met = barriers.iloc[position[is_met]].set_axis(piece.index)

    share = _BARRIER_KM / np.maximum(rest["km"].to_numpy(), 3 * _BARRIER_KM)
    cut = points_along(ends_of(rest), 1 - share if end else share)
    near, far = (ENDS[2:], ENDS[:2]) if end else (ENDS[:2], ENDS[2:])
    rest[near], piece[far] = cut, cut
    rest["km"] *= 1 - share
    piece["km"] *= share

    piece["max_t"] = np.fmin(piece["max_t"], met["max_t"])
    piece["max_m"] = np.fmin(piece["max_m"], met["max_m"])
    piece["no_through"] |= met["access"] == Access.NO_THROUGH
    piece.loc[met["access"] == Access.FARM_ONLY, "road_class"] = TRACK
    return pd.concat([links[~is_met], rest, piece[met["access"] != Access.BARRED]], ignore_index=True)
