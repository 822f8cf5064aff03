import threading
import time

import pytest

from biosc.session.line import Line, Rank
from biosc.session.tasks import Task


def joining(line, work, rank=Rank.CHECKING):
    def in_turn(_monitor):
        with line.turn(rank):
            return work()

    return Task(in_turn, "")


def holding(line):
    """A task that has the turn, and what ends it."""
    began, may_end = threading.Event(), threading.Event()
    task = joining(line, lambda: began.set() or may_end.wait())
    assert began.wait(10)
    return task, may_end


def test_they_go_by_rank_and_then_in_the_order_they_came():
    line, served, waiting = Line(turn_seconds=600), [], []
    _first, may_end = holding(line)
    for name, rank in {"save": Rank.TIDYING, "a": Rank.CHECKING, "b": Rank.CHECKING, "page": Rank.DRAWING}.items():
        waiting.append(joining(line, lambda name=name: served.append(name), rank))
        while len(line._waiting) < len(waiting):
            time.sleep(0.01)
        assert (served, line.is_busy) == ([], name != "save")
    may_end.set()
    assert all(task.wait(10) for task in waiting)
    assert (served, line.is_busy) == (["page", "a", "b", "save"], False)


def test_long_work_goes_on_but_holds_up_nobody():
    line = Line(turn_seconds=0.1)
    long, may_end = holding(line)
    assert joining(line, list).wait(10)
    assert not long.finished
    may_end.set()
    assert long.wait(10)


def test_work_that_fails_gives_up_its_turn():
    line = Line(turn_seconds=600)
    with pytest.raises(ZeroDivisionError), line.turn(Rank.DRAWING):
        raise ZeroDivisionError
    assert joining(line, list).wait(10)
