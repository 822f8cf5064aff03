import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest

from biosc.errors import BioscError, CancelledError, InputError
from biosc.progress import Monitor
from biosc.workers.pool import Pool
from tests.support import jobs


@pytest.fixture
def pool(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    pool = Pool(size=2, grace_seconds=1)
    yield pool
    pool.close()


def stops_at_first_report():
    monitor = Monitor(lambda progress: monitor.stop.set())
    return monitor


def test_a_worker_is_another_process_and_is_kept_warm(pool):
    first, second = (pool.run(jobs.process_id, monitor=Monitor()) for _ in range(2))
    assert first == second != os.getpid()


def test_two_jobs_run_at_once(pool, tmp_path):
    a, b = tmp_path / "a", tmp_path / "b"
    with ThreadPoolExecutor() as threads:
        met = threads.map(lambda files: pool.run(jobs.meet, *files, monitor=Monitor()), [(a, b), (b, a)])
        assert list(met) == [True, True]


def test_a_stopped_job_returns_what_it_has(pool):
    assert pool.run(jobs.until_stopped, monitor=stops_at_first_report()) is True


def test_a_job_that_ignores_the_stop_is_killed_and_replaced(pool):
    before = pool.run(jobs.process_id, monitor=Monitor())
    with pytest.raises(CancelledError):
        pool.run(jobs.deaf, monitor=stops_at_first_report())
    assert pool.run(jobs.process_id, monitor=Monitor()) != before


def test_a_waiting_job_knows_its_place_and_can_leave(pool):
    pool.size, started, stages = 1, Event(), []
    running = Monitor(lambda progress: started.set())
    waiting = Monitor(lambda progress: (stages.append(progress.stage), waiting.stop.set()))
    with ThreadPoolExecutor() as threads:
        threads.submit(pool.run, jobs.until_stopped, monitor=running)
        assert started.wait(60)
        with pytest.raises(CancelledError):
            pool.run(jobs.process_id, monitor=waiting)
        running.stop.set()
    assert stages == ["Waiting: place 1 in the queue"]


def test_failures_reach_the_caller_and_the_pool_goes_on(pool):
    with pytest.raises(InputError, match="Bad cell"):
        pool.run(jobs.refuse, monitor=Monitor())
    with pytest.raises(BioscError, match="ended unexpectedly"):
        pool.run(jobs.crash, monitor=Monitor())
    assert pool.run(jobs.process_id, monitor=Monitor())
