import threading

import pytest

from biosc.errors import CancelledError, InputError
from biosc.session import tasks
from biosc.session.tasks import Task
from biosc.ui.widgets.polling import is_crowded


@pytest.mark.parametrize("error", [None, CancelledError("Cancelled."), InputError("No.")])
def test_a_crowd_counts_before_anyone_queues_and_is_gone_however_its_work_ends(monkeypatch, error):
    monkeypatch.setattr(tasks, "_under_way", set())
    may_end = threading.Event()

    def work(monitor):
        may_end.wait()
        if error:
            raise error

    crowd = [Task(work, "")]
    assert not is_crowded()
    crowd += [Task(work, "") for _ in range(19)]
    assert is_crowded()
    may_end.set()
    assert all(task.wait(10) for task in crowd)
    assert not is_crowded()
