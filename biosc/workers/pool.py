"""A pool of warm worker processes, and the queue for them."""

import math
import os
import pickle
import threading
import time
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from queue import Empty
from typing import Any, Protocol, TypeVar

from biosc.errors import CancelledError, WorkerLostError
from biosc.i18n import _, current_wording
from biosc.progress import Monitor, Progress
from biosc.workers.process import Worker

Result = TypeVar("Result")
_POLL_SECONDS = 0.05


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 2


class Workers(Protocol):
    """The local pool, or a cluster."""

    size: int

    def run(self, function: Callable[..., Result], *arguments: Any, monitor: Monitor) -> Result: ...

    def close(self) -> None: ...


@dataclass(eq=False)
class Ticket:
    """A job's place in a pool. The jobs of one `owner` never hold all the workers of a pool that has several.

    With `first_plan_seconds`, the job gives way to one that waits as soon as it has reported a plan, or has used
    that much processor time. It is then stopped without its monitor's knowing, and `gave_way` is set.
    """

    owner: object = None
    first_plan_seconds: float | None = None
    gave_way: bool = False
    is_leaving: bool = False


class Pool:
    """Runs jobs in the order they come, at most `size` at once. Any thread may call `run`.

    A job that is stopped has `grace_seconds` to return what it has; then its process is killed. One that has
    run for `turn_seconds` is stopped as soon as another needs its worker.
    """

    def __init__(
        self,
        size: int = 0,
        preload: tuple[str, ...] = (),
        grace_seconds: float = 6,
        turn_seconds: float = math.inf,
        is_background: bool = False,
    ) -> None:
        self.size = size or max(2, cores())
        self._preload, self._is_background = preload, is_background
        self._grace_seconds, self._turn_seconds = grace_seconds, turn_seconds
        self._idle: list[Worker] = []
        self._running: set[Ticket] = set()
        self._queue: list[Ticket] = []
        self._changed = threading.Condition()

    @property
    def waiting(self) -> int:
        return len(self._queue)

    @property
    def is_busy(self) -> bool:
        """Whether a new job would have to wait."""
        return len(self._running) >= self.size

    def warm(self, count: int = 1) -> None:
        """Start workers ahead of their jobs, until there are so many."""
        with self._changed:
            while len(self._idle) + len(self._running) < min(count, self.size):
                self._idle.append(Worker(self._preload, self._is_background))

    def close(self) -> None:
        with self._changed:
            while self._idle:
                self._idle.pop().kill()

    def run(
        self, function: Callable[..., Result], *arguments: Any, monitor: Monitor, ticket: Ticket | None = None
    ) -> Result:
        """`function(*arguments, monitor)`, in a worker."""
        ticket = ticket or Ticket()
        order = pickle.dumps((function, arguments, current_wording()))
        worker = self._take(ticket, monitor)
        reusable = False
        try:
            worker.send(order)
            kind, value = self._await_end(worker, ticket, monitor)
            reusable = True
        finally:
            self._give_back(worker, ticket, reusable)
        if kind == "error":
            raise value
        return value

    def _await_end(self, worker: Worker, ticket: Ticket, monitor: Monitor) -> tuple[str, Any]:
        if ticket.first_plan_seconds is None:
            clock, turn_seconds = time.monotonic, self._turn_seconds
        else:
            # By the wall clock, a busy machine would make every search look slow.
            clock, turn_seconds = worker.cpu_seconds, ticket.first_plan_seconds
        turn_ends, kill_at = clock() + turn_seconds, math.inf
        while time.monotonic() < kill_at:
            turn_is_over = bool(self._queue) and clock() >= turn_ends
            if not ticket.is_leaving and self._must_leave(ticket, monitor, turn_is_over):
                worker.send(None)
                kill_at = time.monotonic() + self._grace_seconds
            try:
                kind, value = worker.replies.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if kind == "died":
                raise WorkerLostError
            if kind != "progress":
                return kind, value
            if value.plan and ticket.first_plan_seconds is not None:
                turn_ends = -math.inf
            monitor.report(value)
        raise CancelledError(_("Cancelled."))

    def _must_leave(self, ticket: Ticket, monitor: Monitor, turn_is_over: bool) -> bool:
        with self._changed:
            staying = [one for one in self._running if not one.is_leaving]
            if turn_is_over and len(staying) + len(self._eligible()) > self.size:
                if ticket.first_plan_seconds is None:
                    monitor.stop.set()
                else:
                    ticket.gave_way = True
            ticket.is_leaving = monitor.stop.is_set() or ticket.gave_way
            return ticket.is_leaving

    def _eligible(self) -> list[Ticket]:
        """Those in the queue whose owner may have another worker."""
        held, share = Counter(one.owner for one in self._running), max(self.size - 1, 1)
        eligible = []
        for ticket in self._queue:
            held[ticket.owner] += 1
            if ticket.owner is None or held[ticket.owner] <= share:
                eligible.append(ticket)
        return eligible

    def _take(self, ticket: Ticket, monitor: Monitor) -> Worker:
        with self._changed:
            self._queue.append(ticket)
            try:
                while len(self._running) >= self.size or self._eligible()[:1] != [ticket]:
                    place = self._queue.index(ticket) + 1
                    monitor.report(Progress(_("Waiting: place {place} in the queue").format(place=place)))
                    self._changed.wait(4 * _POLL_SECONDS)
                    monitor.raise_if_stopped()
            finally:
                self._queue.remove(ticket)
                self._changed.notify_all()
            self._idle = [worker for worker in self._idle if worker.process.poll() is None]
            worker = self._idle.pop() if self._idle else Worker(self._preload, self._is_background)
            self._running.add(ticket)
            return worker

    def _give_back(self, worker: Worker, ticket: Ticket, reusable: bool) -> None:
        if not reusable:
            worker.kill()
        with self._changed:
            self._running.remove(ticket)
            if reusable:
                self._idle.append(worker)
            self._changed.notify_all()


def run_alone(function: Callable[..., Result], *arguments: Any, monitor: Monitor) -> Result:
    """Run in a process of its own, which is killed at once on a stop and shares no global settings."""
    pool = Pool(size=1, grace_seconds=0)
    try:
        return pool.run(function, *arguments, monitor=monitor)
    finally:
        pool.close()
