"""Threads that take turns. Python runs one at a time: twenty that work at once all end when the last would have."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from enum import IntEnum

from biosc.session.tasks import is_a_crowd


class Rank(IntEnum):
    """What is nearest to someone's screen goes first."""

    DRAWING = 0
    CHECKING = 1
    TIDYING = 2


@dataclass(eq=False)
class _Place:
    rank: Rank
    called: threading.Event = field(default_factory=threading.Event)


class Line:
    """By rank, and then first come, first served. Work that outlasts `turn_seconds` goes on, but holds up no one."""

    def __init__(self, turn_seconds: float) -> None:
        self._turn_seconds = turn_seconds
        self._waiting: list[_Place] = []
        self._present: _Place | None = None
        self._turn_ends = -math.inf
        self._lock = threading.Lock()

    @property
    def is_busy(self) -> bool:
        """Whether anyone waits who is still to get a plan."""
        return any(place.rank < Rank.TIDYING for place in list(self._waiting))

    @contextmanager
    def turn(self, rank: Rank) -> Iterator[None]:
        place = _Place(rank)
        with self._lock:
            self._waiting.append(place)
        self._call_next()
        while not place.called.wait(self._turn_seconds / 2):
            self._call_next()
        try:
            yield
        finally:
            self._call_next(after=place)

    def _call_next(self, after: _Place | None = None) -> None:
        with self._lock:
            if after and after is self._present:
                self._turn_ends = -math.inf
            if self._waiting and time.monotonic() >= self._turn_ends:
                self._present = min(self._waiting, key=lambda place: place.rank)
                self._waiting.remove(self._present)
                self._turn_ends = time.monotonic() + self._turn_seconds
                self._present.called.set()


# For the work that is done in the dashboard's own process.
LINE = Line(turn_seconds=0.5)


def turn_in_a_crowd(rank: Rank) -> AbstractContextManager[None]:
    """One person's page, solve and analyses need not wait for each other."""
    return LINE.turn(rank) if is_a_crowd() or LINE.is_busy else nullcontext()
