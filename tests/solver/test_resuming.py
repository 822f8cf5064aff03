"""A start saves time and never changes what is proven. Knapsacks are small enough to enumerate."""

import base64
import io
from dataclasses import replace

import numpy as np
import pytest

from biosc.solver import resuming
from biosc.solver.start import Start
from tests.support.knapsacks import ITEMS, knapsack

EDITS = {
    "gains": lambda sack, random: replace(sack, gains=sack.gains * random.uniform(0.95, 1.05, ITEMS)),
    "all gains": lambda sack, random: replace(sack, gains=random.uniform(5, 20, ITEMS)),
    "bonus": lambda sack, random: replace(sack, bonus=random.uniform(-10, 50)),
    "room": lambda sack, random: replace(sack, room=sack.room * random.uniform(0.8, 1.3, 2)),
    "most": lambda sack, random: replace(sack, most=random.integers(0, 4, ITEMS)),
    "weights": lambda sack, random: replace(sack, weights=sack.weights * random.uniform(0.7, 1.1, (2, ITEMS))),
}


@pytest.mark.parametrize("seed", range(6))
def test_no_run_of_edits_carries_a_false_bound(seed):
    random = np.random.default_rng(seed)
    sack = knapsack(random)
    start = sack.start()
    for edit in random.permutation([*EDITS] * 3):
        sack, gap = EDITS[edit](sack, random), random.choice([0, 0.03, 0.1])
        program, best = sack.resumed(gap, start), sack.best()
        search = program.search
        assert search.bound >= best - 1e-6, edit
        program.branch()
        assert search.status == "optimal"
        assert search.bound + 1e-6 >= best >= search.objective - 1e-6 >= best / (1 + gap) - 1e-5, edit
        start = Start.from_text(search.start_for_later().to_text())


def test_a_bound_is_carried_to_new_costs_and_narrower_limits_only():
    sack = knapsack(np.random.default_rng(0))
    start = sack.start()
    dearer = replace(sack, gains=sack.gains * np.linspace(1, 1.001, ITEMS))
    assert dearer.resumed(0).search.bound > 1.02 * dearer.best()
    assert dearer.resumed(0, start).search.bound == pytest.approx(dearer.best(), rel=0.003)
    assert replace(sack, room=sack.room - 0.001).resumed(0, start).search.status == "optimal"
    wider = replace(sack, room=sack.room + 0.001)
    assert wider.resumed(0, start).search.bound == pytest.approx(wider.resumed(0).search.bound)


def test_a_large_model_hands_on_only_its_choices(monkeypatch):
    monkeypatch.setattr(resuming, "MOST_ROWS_AND_COLUMNS", ITEMS)
    sack = knapsack(np.random.default_rng(0))
    start = sack.start()
    assert (start.digest, start.costs.size, start.lower.size, start.basis.size) == ("", 0, 0, 0)
    search = sack.resumed(0, start).search
    assert (search.status, search.objective) == ("feasible", pytest.approx(sack.best()))


def test_a_damaged_or_huge_start_is_passed_over():
    start = knapsack(np.random.default_rng(0)).start()
    unknown = io.BytesIO()
    np.savez(unknown, colour=np.zeros(3))
    texts = ["", "not a start", start.to_text()[:-40], base64.b64encode(unknown.getvalue()).decode()]
    texts += [
        replace(start, **wrong).to_text() for wrong in ({"choices": np.zeros(99)}, {"costs": np.zeros(2 * 10**6)})
    ]
    assert [Start.from_text(text) for text in texts] == [None] * 6
