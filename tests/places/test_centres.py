from itertools import combinations

import numpy as np
import pytest

from biosc.places.centres import centres
from biosc.places.measure import straight_km
from biosc.progress import Monitor

NONE = np.zeros((0, 2))


@pytest.mark.parametrize("seed", range(5))
def test_the_chosen_spots_are_the_best_by_enumeration_of_all_that_differ_in_one(seed):
    draw = np.random.default_rng(seed)
    sources, spots = draw.uniform((-33, -61), (-31, -59), (2, 25, 2))
    tonnes = draw.uniform(1, 100, len(sources))
    km = np.array([straight_km(sources, spot) for spot in spots])
    chosen, gathered = centres(sources, tonnes, spots, 3, NONE, Monitor())
    neighbours = [[*two, other] for two in combinations(chosen, 2) for other in range(len(spots))]
    assert km[chosen].min(axis=0) @ tonnes <= 1.005 * min(km[three].min(axis=0) @ tonnes for three in neighbours)
    assert gathered == pytest.approx(np.bincount(km[chosen].argmin(axis=0), tonnes))


def test_a_standing_centre_sends_the_next_elsewhere_and_none_is_chosen_for_nothing():
    sources, tonnes = np.array([(-31.0, -60.0), (-33.0, -60.0)]), np.array([900.0, 100.0])
    assert centres(sources, tonnes, sources, 1, NONE, Monitor())[0].tolist() == [0]
    chosen, gathered = centres(sources, tonnes, sources, 5, sources[:1], Monitor())
    assert (chosen.tolist(), gathered.tolist()) == ([1], [100])
