"""The search by priority against enumeration, and the relaxation that gives up at a cost."""

import math

import numpy as np
import pytest

from biosc.solver import priority
from biosc.solver.priority import search_by_priority
from tests.support.knapsacks import knapsack


@pytest.mark.parametrize("most_bases", [0, 1000])
@pytest.mark.parametrize("seed", range(12))
def test_it_proves_the_enumerated_best(seed, most_bases, monkeypatch):
    monkeypatch.setattr(priority, "_MOST_BASES", most_bases)
    sack = knapsack(np.random.default_rng(seed))
    program, best = sack.program(gap=0), sack.best()
    tiers = [(columns, np.ones(3)) for columns in np.split(program.integers, 2)]
    for _plan in search_by_priority(program, tiers):
        assert program.search.bound >= best - 1e-6
    assert (program.search.status, program.search.objective) == ("optimal", pytest.approx(best))


def test_a_relaxation_that_gives_up_proves_no_more_than_is_true():
    sack = knapsack(np.random.default_rng(0))
    program = sack.program(gap=0)
    root = program.relax()
    taken = np.flatnonzero(root.values).astype(np.int32)
    program.restrict(taken, 0, 0)
    assert program.relax_below(root.cost + 0.001) is None
    assert (program.last_floor, program.was_infeasible) == (root.cost + 0.001, False)
    assert program.relax_below(math.inf).cost == program.last_floor > root.cost + 0.001
    program.restrict(program.integers, 2, 2)
    assert (program.relax_below(math.inf), program.last_floor) == (None, math.inf)
