"""Choosing, among some spots, the few that lie nearest to the tonnes: a p-median, by greed and then by small moves."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from biosc.places.measure import KM_PER_DEGREE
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
    sources, spots = _in_space(sources), _in_space(spots)
    index = KDTree(spots)
    standing_km = KDTree(_in_space(standing)).query(sources)[0] if len(standing) else np.full(len(sources), np.inf)
    chosen = _greedy(sources, tonnes, index, count, standing_km, monitor)
    if not chosen:
        return np.zeros(0, int), np.zeros(0)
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


def _in_space(points: np.ndarray) -> np.ndarray:
    """As (x, y, z) in km. Within a region the chord is as good as the arc."""
    lat, lon = np.radians(points).T
    return np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]) * np.degrees(
        KM_PER_DEGREE
    )


def _greedy(
    sources: np.ndarray, tonnes: np.ndarray, spots: KDTree, count: int, standing_km: np.ndarray, monitor: Monitor
) -> list[int]:
    """One by one, the spot that saves the most t·km, among those nearest to some source."""
    choices = np.unique(spots.query(sources)[1])
    choices = choices[:: len(choices) // _MOST_FIRST_CHOICES + 1]
    km = cdist(spots.data[choices], sources).astype(np.float32)
    haul_km = np.minimum(standing_km, km.max() + 1).astype(np.float32)
    chosen: list[int] = []
    while len(chosen) < count:
        monitor.raise_if_stopped()
        saved_t_km = np.maximum(haul_km - km, 0) @ tonnes.astype(np.float32)
        best = saved_t_km.argmax()
        if saved_t_km[best] <= _LEAST_SAVING_KM * tonnes[km[best] < haul_km].sum():
            break
        chosen.append(int(choices[best]))
        haul_km = np.minimum(haul_km, km[best])
    return chosen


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
