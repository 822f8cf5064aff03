"""What becomes of a browser's search when a scripted first pool cuts it short."""

from dataclasses import replace

import pytest

import biosc
from biosc.errors import CancelledError, WorkerLostError
from biosc.planning.prepare import prepare
from biosc.progress import Monitor, Progress
from biosc.session.turns import Turns
from biosc.workers.sharing import SharedPool
from tests.support.examples import plan_of
from tests.support.markets import hand_case


@pytest.fixture(scope="module")
def best():
    return biosc.solve(hand_case())


@pytest.fixture
def solve(best, tmp_path, monkeypatch):
    monkeypatch.setenv("BIOSC_HOME", str(tmp_path))

    def solve(first, later):
        pool = SharedPool(2, background_size=1, turn_seconds=60)
        for one, act in ((pool, first), (pool.background, later)):
            one.run = lambda *_job, monitor, ticket, act=act: act(monitor, ticket)
        return Turns(pool).solve(prepare(best.study, Monitor()), None, Monitor())

    return solve


def unproven(plan, dearer_by):
    return replace(plan, status="feasible", objective=plan.objective + dearer_by)


def gives_way_with(plan):
    def act(monitor, ticket):
        ticket.gave_way = True
        return plan

    return act


def fails_with(error):
    def act(monitor, ticket):
        raise error

    return act


def test_a_search_that_gave_way_is_proven_in_the_background(solve, best):
    assert solve(gives_way_with(unproven(best, 5)), lambda *_: best).summary() == best.summary()


def test_a_search_that_ended_as_it_gave_way_is_not_repeated(solve, best):
    assert solve(gives_way_with(best), fails_with(AssertionError())).status == "optimal"


def test_a_search_that_gave_way_before_it_had_all_its_prices_goes_on(solve, best):
    assert solve(gives_way_with(replace(best, notes=["No prices"])), lambda *_: best).notes == []


def test_a_stop_in_the_background_keeps_the_best_plan(solve, best):
    for later in (fails_with(CancelledError()), lambda *_: unproven(best, 9)):
        assert solve(gives_way_with(unproven(best, 5)), later).objective == best.objective + 5


def test_a_search_that_its_user_stopped_does_not_go_on(solve, best):
    def stopped(monitor, ticket):
        monitor.report(Progress("Solving", plan=unproven(best, 5)))
        monitor.stop.set()
        return gives_way_with(unproven(best, 5))(monitor, ticket)

    assert solve(stopped, fails_with(AssertionError())).status == "feasible"


def test_a_lost_worker_costs_only_time_but_a_second_one_is_told(solve, best):
    with pytest.raises(WorkerLostError):
        solve(fails_with(WorkerLostError()), fails_with(WorkerLostError()))
    assert solve(fails_with(WorkerLostError()), lambda *_: best).summary() == best.summary()


def test_in_a_busy_room_a_search_ends_at_its_first_plan_and_is_proven_in_the_background(tmp_path, monkeypatch):
    monkeypatch.setenv("BIOSC_HOME", str(tmp_path))
    monkeypatch.setattr(SharedPool, "is_busy", True)
    before, pool, ends = plan_of("argentina-ethanol"), SharedPool(2, background_size=1, turn_seconds=60), []

    def run_here(function, *arguments, monitor, ticket):
        ends.append(function(*arguments, monitor))
        return ends[-1]

    pool.run = pool.background.run = run_here
    plan = Turns(pool).solve(prepare(before.study.with_site("TUC", lat=-27), Monitor()), before, Monitor())
    assert [(one.status, one.bound is None, one.violations) for one in ends] == [
        ("feasible", True, []),
        ("optimal", False, []),
    ]
    assert (plan.status, plan.is_cut_short) == ("optimal", False)
