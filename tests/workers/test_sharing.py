import time
from contextlib import closing

import psutil
import pytest

from biosc.progress import Monitor
from biosc.session.tasks import Task
from biosc.workers.sharing import Share, SharedPool
from tests.support import jobs


@pytest.fixture(scope="module")
def pool():
    with closing(SharedPool(2, background_size=1, turn_seconds=600)) as pool:
        yield pool


@pytest.fixture
def begin():
    tasks = []

    def begin(share, job, stage="started"):
        tasks.append(task := Task(lambda monitor: share.run(job, monitor=monitor), ""))
        assert any(task.progress.stage.startswith(stage) or time.sleep(0.02) for _ in range(3000))
        return task

    yield begin
    for task in tasks:
        task.stop()
    assert all(task.wait(60) for task in tasks)


def test_a_first_plan_displaces_one_proof_and_no_search_that_has_no_plan_yet(pool, begin):
    searching, proving = Share(pool, "Ana", 600), Share(pool, "Luis", 600)
    search, proof = begin(searching, jobs.until_stopped), begin(proving, jobs.plans_then_proves)
    assert not proof.wait(0.2)
    assert Share(pool, "Eva", 600).run(jobs.process_id, monitor=Monitor())
    assert proof.wait(60)
    assert (proving.gave_way, proof.stopping, proof.result, search.finished) == (True, False, True, False)


def test_a_search_that_finds_no_plan_in_time_gives_way_too(pool, begin):
    slow = Share(pool, "Ana", 0)
    search = begin(slow, jobs.until_stopped)
    begin(Share(pool, "Luis", 600), jobs.until_stopped)
    assert Share(pool, "Eva", 600).run(jobs.process_id, monitor=Monitor())
    assert search.wait(60)
    assert slow.gave_way


def test_no_owner_holds_all_the_workers(pool, begin):
    first = begin(Share(pool, "Ana"), jobs.until_stopped)
    second = begin(Share(pool, "Ana"), jobs.process_id, "Waiting")
    assert Share(pool, "Luis").run(jobs.process_id, monitor=Monitor())
    assert not second.finished
    first.stop()
    assert second.wait(60)
    assert second.result


def test_the_background_has_a_lower_priority(pool):
    ahead, behind = (psutil.Process(one.run(jobs.process_id, monitor=Monitor())) for one in (pool, pool.background))
    assert ahead.nice() == psutil.Process().nice() != behind.nice()
