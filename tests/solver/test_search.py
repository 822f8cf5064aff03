import math

import numpy as np
import pytest

import biosc
from biosc.progress import Monitor
from biosc.solver.program import Program
from biosc.solver.search import Search, Solution
from tests.support.markets import hand_case


@pytest.mark.parametrize(
    ("cost", "floor", "maximise", "expected"),
    [
        (100, 99.5, False, ("optimal", 100, 99.5, 0.005)),
        (100, 90, False, ("feasible", 100, 90, 0.1)),
        (-100, -110, True, ("feasible", 100, 110, 0.1)),
        (0, -5, True, ("feasible", 0, 5, None)),
        (100, -math.inf, False, ("feasible", 100, None, None)),
        (None, 90, False, ("no_plan", None, 90, None)),
        (None, math.inf, False, ("infeasible", None, None, None)),
    ],
)
def test_status_objective_bound_and_gap(cost, floor, maximise, expected):
    search = Search(0.01, 60, Monitor(), maximise)
    search.offer(None if cost is None else Solution(cost, np.zeros(0)))
    search.prove(floor)
    assert (search.status, search.objective, search.bound, search.gap) == expected


def test_a_stop_keeps_the_best_plan_and_its_true_gap():
    monitor = Monitor(lambda progress: progress.plan and monitor.stop.set())
    plan = biosc.solve(hand_case(), monitor=monitor)
    assert (plan.status, plan.violations) == ("feasible", [])
    assert plan.bound == pytest.approx(3750)
    assert plan.objective >= 4170 - 1e-6


def test_no_time_gives_no_plan_and_says_why(example):
    plan = biosc.solve(example, time_limit=0.001)
    assert (plan.status, plan.objective, plan.tables) == ("no_plan", None, {})
    assert "time limit" in plan.problems[0].text


def test_a_plan_comes_from_rounding_when_highs_completes_none(monkeypatch):
    monkeypatch.setattr(Program, "branch", lambda *_, **__: None)
    plan = biosc.solve("entre-rios-plantations", gap=0.05)
    assert (plan.status, plan.violations) == ("optimal", [])
