"""Threads that take turns. Python runs one at a time, so twenty that work at once all end when the last would have."""

import math
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from biosc.progress import Monitor

_POLL_SECONDS = 0.5


class Line:
    """First come, first served. Work that outlasts `turn_seconds` goes on, but no longer holds up the next."""

    def __init__(self, turn_seconds: float) -> None:
        self._turn_seconds = turn_seconds
        # In the order they came.
        self._turn_ends: dict[object, float] = {}
        self._changed = threading.Condition()

    @contextmanager
    def turn(self, monitor: Monitor) -> Iterator[None]:
        place = object()
        try:
            with self._changed:
                self._turn_ends[place] = math.inf
                while self._next() is not place:
                    self._changed.wait(_POLL_SECONDS)
                    monitor.raise_if_stopped()
                self._turn_ends[place] = time.monotonic() + self._turn_seconds
            yield
        finally:
            with self._changed:
                del self._turn_ends[place]
                self._changed.notify_all()

    def _next(self) -> object:
        now = time.monotonic()
        return next(place for place, ends in self._turn_ends.items() if ends > now)
