"""Choosing, among some spots, the few that lie nearest to the tonnes: a p-median, by greed, swaps and small moves."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from biosc.places.measure import to_space
from biosc.progress import Monitor

# These bound the time and the memory for thousands of suppliers.
_MOST_FIRST_CHOICES = 1000
_TRIED_IN_A_MOVE = 100
_MOST_ROUNDS = 30
# A centre must bring its own tonnes this much nearer, or it is as good as one that stands already.
_LEAST_SAVING_KM = 0.1


def centres(
    sources: np.ndarray, tonnes: np.ndarray, spots: np.ndarray, count: int, standing: np.ndarray, monitor: Monitor
) -> tuple[np.ndarray, np.ndarray]:
    """The spots that bring the tonnes nearest, in straight lines, beside the centres that are `standing` already.

    Args:
        sources: The (lat, lon) of the tonnes. `spots` and `standing` are (lat, lon) too.
        count: How many to choose. Fewer come where no further spot would shorten any haul.

    Returns:
        Their rows in `spots`, and the tonnes to which each is the nearest centre.
    """
    sources, spots = to_space(sources), to_space(spots)
    index = KDTree(spots)
    standing_km = KDTree(to_space(standing)).query(sources)[0] if len(standing) else np.full(len(sources), np.inf)
    choices = _first_choices(sources, index)
    km = cdist(spots[choices], sources).astype(np.float32)
    # With no centre yet, any spot is a saving.
    otherwise_km = np.minimum(standing_km, km.max() + 1).astype(np.float32)
    if not (picked := _greedy(km, tonnes, otherwise_km, count, monitor)):
        return np.zeros(0, int), np.zeros(0)
    chosen = choices[_swapped(km, tonnes, otherwise_km, picked, monitor)].tolist()
    for _round in range(_MOST_ROUNDS):
        monitor.raise_if_stopped()
        served_by = _nearest(sources, spots[chosen], standing_km)
        moved = [_best_for(sources[served_by == n], tonnes[served_by == n], index, at) for n, at in enumerate(chosen)]
        if moved == chosen:
            break
        chosen = moved
    served_by = _nearest(sources, spots[chosen], standing_km)
    gathered = np.array([tonnes[served_by == n].sum() for n in range(len(chosen))])
    return np.array(chosen)[gathered > 0], gathered[gathered > 0]


def _first_choices(sources: np.ndarray, spots: KDTree) -> np.ndarray:
    """Of many spots, some of those that are nearest to a source."""
    if spots.n <= _MOST_FIRST_CHOICES:
        return np.arange(spots.n)
    nearest = np.unique(spots.query(sources)[1])
    return nearest[:: len(nearest) // _MOST_FIRST_CHOICES + 1]


def _greedy(km: np.ndarray, tonnes: np.ndarray, haul_km: np.ndarray, count: int, monitor: Monitor) -> list[int]:
    """One by one, the row of `km`, by spot and source, that saves the most t·km."""
    picked: list[int] = []
    while len(picked) < count:
        monitor.raise_if_stopped()
        saved_t_km = np.maximum(haul_km - km, 0) @ tonnes.astype(np.float32)
        best = int(saved_t_km.argmax())
        if saved_t_km[best] <= _LEAST_SAVING_KM * tonnes[km[best] < haul_km].sum():
            break
        picked.append(best)
        haul_km = np.minimum(haul_km, km[best])
    return picked


def _swapped(
    km: np.ndarray, tonnes: np.ndarray, otherwise_km: np.ndarray, picked: list[int], monitor: Monitor
) -> list[int]:
    """Again and again, the exchange of one picked row for another that saves the most t·km (Whitaker, 1983)."""
    picked, weights = list(picked), tonnes.astype(np.float32)
    for _round in range(_MOST_ROUNDS):
        monitor.raise_if_stopped()
        hauls = np.vstack([km[picked], otherwise_km])
        nearest_km, second_km = np.sort(hauls, axis=0)[:2]
        is_served_by = hauls.argmin(axis=0)[:, None] == np.arange(len(picked))
        gained = np.maximum(nearest_km - km, 0) @ weights
        # The sources of the one that goes turn to the new one, or to their second nearest.
        lost = (np.clip(km, nearest_km, second_km) - nearest_km) @ (weights[:, None] * is_served_by)
        comes, goes = np.unravel_index((gained[:, None] - lost).argmax(), lost.shape)
        if gained[comes] - lost[comes, goes] <= _LEAST_SAVING_KM * weights[is_served_by[:, goes]].sum():
            break
        picked[goes] = int(comes)
    return picked


def _nearest(sources: np.ndarray, chosen: np.ndarray, standing_km: np.ndarray) -> np.ndarray:
    """For each source, the nearest of the chosen, or -1 where a standing centre is nearer."""
    km, nearest = KDTree(chosen).query(sources)
    return np.where(km < standing_km, nearest, -1)


def _best_for(sources: np.ndarray, tonnes: np.ndarray, spots: KDTree, present: int) -> int:
    """The spot with the fewest t·km from these sources: the present one, or one near their middle or one of them."""
    if not len(sources):
        return present
    middle = np.average(sources, axis=0, weights=tonnes)
    near_the_middle = np.ravel(spots.query(middle, min(_TRIED_IN_A_MOVE, spots.n))[1])
    near_the_largest = spots.query(sources[np.argsort(-tonnes)[:_TRIED_IN_A_MOVE]])[1]
    tried = np.concatenate([[present], near_the_middle, near_the_largest])
    return int(tried[(cdist(spots.data[tried], sources) @ tonnes).argmin()])
