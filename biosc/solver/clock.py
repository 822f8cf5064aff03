"""The time that a solve may take, and the stop that cuts it short."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

# A solve may take its time limit and a tenth more. It aims lower, since the time for reading its plan is an estimate.
_OVERTIME = 0.07
# The least share of the limit that the search leaves for finishing its plan.
_FINISHING_SHARE = 0.05
_SECONDS_AFTER_A_STOP = 0.6
_must_give_up: ContextVar[Callable[[], bool] | None] = ContextVar("must_give_up", default=None)


class OutOfTimeError(Exception):
    """The time ran out, or a stop came, while a model was being built."""


@contextmanager
def building_until(must_give_up: Callable[[], bool]) -> Iterator[None]:
    """Within this, formulations raise `OutOfTimeError` once the function says so. They need no clock of their own."""
    before = _must_give_up.set(must_give_up)
    try:
        yield
    finally:
        _must_give_up.reset(before)


def check_building_time() -> None:
    """Called between the steps of building a model."""
    if (must_give_up := _must_give_up.get()) and must_give_up():
        raise OutOfTimeError


class Clock:
    """A solve has three stretches: searching, finishing the best plan, and reading and auditing it."""

    def __init__(self, limit: float, stop: Event, started: float | None = None) -> None:
        """`limit` is in seconds from `started`, a reading of `time.monotonic` that is by default the present one."""
        self.started = time.monotonic() if started is None else started
        self.stop = stop
        self._limit = limit
        self._reading_seconds = 0.0
        self._stopped_at = math.inf

    def allow_for_reading(self, seconds: float) -> None:
        """End the other two stretches early enough for this."""
        self._reading_seconds = seconds

    @property
    def seconds(self) -> float:
        """Since the start."""
        return time.monotonic() - self.started

    @property
    def to_search(self) -> float:
        """The seconds that are left for looking for plans and bounds. None are after a stop."""
        if self._is_stopped():
            return 0
        finishing = max(_FINISHING_SHARE * self._limit, self._reading_seconds)
        return max(min(self._limit - self.seconds, self.to_finish - finishing), 0)

    @property
    def to_finish(self) -> float:
        """The seconds that are left for making a plan exact, breaking its ties and finding its prices."""
        left = (1 + _OVERTIME) * self._limit - self._reading_seconds - self.seconds
        if self._is_stopped():
            left = min(left, self._stopped_at + _SECONDS_AFTER_A_STOP - time.monotonic())
        return max(left, 0)

    def _is_stopped(self) -> bool:
        if not self.stop.is_set():
            return False
        self._stopped_at = min(self._stopped_at, time.monotonic())
        return True
