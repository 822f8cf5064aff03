import threading

from biosc.session.line import Line
from biosc.session.tasks import Task


def joining(line, work):
    def in_turn(monitor):
        with line.turn(monitor):
            return work()

    return Task(in_turn, "")


def holding(line):
    """A task that has the turn, and what ends it."""
    began, may_end = threading.Event(), threading.Event()
    task = joining(line, lambda: began.set() or may_end.wait())
    assert began.wait(10)
    return task, may_end


def test_they_go_in_the_order_they_came_and_one_that_is_stopped_leaves():
    line, served, waiting = Line(turn_seconds=600), [], []
    _first, may_end = holding(line)
    for name in "abc":
        waiting.append(joining(line, lambda name=name: served.append(name)))
        assert not waiting[-1].wait(0.2)
    waiting[1].stop()
    assert waiting[1].wait(10)
    assert (waiting[1].cancelled, served) == (True, [])
    may_end.set()
    assert waiting[2].wait(10)
    assert served == ["a", "c"]


def test_long_work_goes_on_but_holds_up_nobody():
    line = Line(turn_seconds=0.1)
    long, may_end = holding(line)
    assert joining(line, list).wait(10)
    assert not long.finished
    may_end.set()
    assert long.wait(10)
