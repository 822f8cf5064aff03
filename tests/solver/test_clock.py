"""The time limit, a stop and Ctrl+C reach into every stretch of a solve."""

import signal
import threading
from types import SimpleNamespace

import highspy
import numpy as np
import pytest
from scipy import sparse

import biosc
from biosc.models.registry import MODELS
from biosc.solver import clock, margins
from biosc.solver.clock import Clock
from biosc.solver.highs import Status, loaded, make_whole, run_lp, run_mip
from biosc.solver.program import Program
from tests.support.networks import small
from tests.support.parks import one_park
from tests.support.studies import clicked_together, solved


def packing(size):
    """At 6,000 rows and columns its simplex takes minutes."""
    random, lp = np.random.default_rng(0), highspy.HighsLp()
    matrix = sparse.random_array((size, size), density=20 / size, format="csc", rng=random)
    lp.num_col_ = lp.num_row_ = size
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = -random.uniform(1, 2, size), np.zeros(size), np.full(size, 9.0)
    lp.row_lower_, lp.row_upper_ = np.full(size, -np.inf), np.full(size, 10.0)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    return loaded(lp)


def test_the_search_leaves_time_to_finish_and_to_read(monkeypatch):
    now = SimpleNamespace(seconds=0)
    monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: now.seconds))
    timer = Clock(100, threading.Event(), started=-10)
    assert (timer.to_search, timer.to_finish) == pytest.approx((90, 97))
    timer.allow_for_reading(20)
    assert (timer.to_search, timer.to_finish) == pytest.approx((57, 77))
    timer.stop.set()
    assert (timer.to_search, timer.to_finish) == pytest.approx((0, 0.6))
    now.seconds = 1
    assert timer.to_finish == 0


def test_a_stop_ends_a_long_relaxation():
    highs, timer = packing(6000), Clock(600, threading.Event())
    highs.cbSimplexInterrupt.subscribe(lambda _event: timer.stop.set())
    assert not run_lp(highs, lambda: timer.to_search)
    assert highs.getModelStatus() == Status.kInterrupt


def test_a_relaxation_that_gets_stuck_is_solved_again_from_nothing():
    class Stuck(highspy.Highs):
        is_stuck = True

        def clearSolver(self):
            self.is_stuck = False
            return super().clearSolver()

        def getModelStatus(self):
            return Status.kUnknown if self.is_stuck else super().getModelStatus()

    highs = Stuck()
    highs.silent()
    highs.passModel(packing(30).getLp())
    assert run_lp(highs, lambda: 600)


def test_ctrl_c_ends_a_long_relaxation():
    highs = packing(6000)
    highs.cbSimplexInterrupt.subscribe(lambda _event: signal.raise_signal(signal.SIGINT))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            run_lp(highs, lambda: 600)
    finally:
        signal.signal(signal.SIGINT, before)


def test_a_search_that_does_not_listen_is_left_behind_with_its_best_plan():
    highs, plans, is_deaf, wakes = packing(60), [], threading.Event(), threading.Event()
    make_whole(highs, np.arange(60, dtype=np.int32))
    highs.cbMipInterrupt.subscribe(lambda _event: plans and (is_deaf.set(), wakes.wait(60)))
    ending = run_mip(highs, lambda: 0 if is_deaf.is_set() else 600, lambda cost, _values: plans.append(cost))
    wakes.set()
    assert (ending.status, ending.objective, len(ending.values)) == (Status.kInterrupt, plans[-1], 60)


def test_a_search_that_fails_proves_nothing_and_a_fault_in_a_listener_is_raised():
    failing, sound = packing(60), packing(60)
    for highs in (failing, sound):
        make_whole(highs, np.arange(60, dtype=np.int32))
    failing.cbMipInterrupt.subscribe(lambda _event: 1 / 0)
    assert run_mip(failing, lambda: 60).bound == -np.inf
    with pytest.raises(ZeroDivisionError):
        run_mip(sound, lambda: 60, lambda _cost, _values: 1 / 0)


@pytest.mark.parametrize("name", MODELS)
def test_a_stop_while_the_model_is_built_ends_the_building(name, monkeypatch):
    built, compile = [], Program.__init__
    monkeypatch.setattr(Program, "__init__", lambda *parts: (compile(*parts), built.append(parts[1].name))[0])
    monitor = biosc.Monitor(lambda progress: progress.stage == "Building the model" and monitor.stop.set())
    plan = biosc.solve(clicked_together(name), monitor=monitor)
    assert (plan.status, set(built) - {"screening"}) == ("no_plan", set())
    assert "stopped" in plan.problems[0].text


@pytest.mark.parametrize("study", [small(), one_park()], ids=["network", "plantation"])
def test_prices_for_which_there_is_no_time_are_left_out_and_never_made_up(study, monkeypatch):
    whole = solved(study).tables["prices"]
    monkeypatch.setattr(margins._Optimum, "uncertain", lambda _optimum, rows: [{row: 1} for row in rows])
    monkeypatch.setattr(margins, "run_lp", lambda *_arguments: False)
    plan = solved(study)
    assert any("Some prices are left out" in problem.text for problem in plan.problems)
    assert whole["price"].any()
    assert not plan.tables["prices"]["price"].dropna().any()
