"""A pool of warm worker processes."""

import contextlib
import math
import os
import pickle
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Any, Protocol, TypeVar

from biosc.errors import CancelledError, WorkerLostError
from biosc.i18n import _, current_wording
from biosc.progress import Monitor, Progress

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


class _Worker:
    def __init__(self, preload: tuple[str, ...]) -> None:
        # -P keeps a stray biosc.py or csv.py in the user's folder from being imported.
        command = [sys.executable, "-P", "-m", "biosc.workers", *preload]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.replies: SimpleQueue[tuple[str, Any]] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream, contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self.replies.put(pickle.load(stream))
        self.replies.put(("died", None))

    def send(self, order: bytes | None) -> None:
        """Send a job, or None to stop the present one. A dead worker shows up in its replies."""
        assert self.process.stdin
        with contextlib.suppress(OSError):
            pickle.dump(order, self.process.stdin)
            self.process.stdin.flush()

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self.process.stdin.close()


class Pool:
    """Runs jobs in the order they come, at most `size` at once. Any thread may call `run`.

    A job that is stopped has `grace_seconds` to return what it has; then its process is killed. One that has
    run for `turn_seconds` is stopped as soon as another needs its worker.
    """

    def __init__(
        self, size: int = 0, preload: tuple[str, ...] = (), grace_seconds: float = 6, turn_seconds: float = math.inf
    ) -> None:
        self.size = size or max(2, cores())
        self._preload, self._grace_seconds = preload, grace_seconds
        self._turn_seconds = turn_seconds
        self._idle: list[_Worker] = []
        self._running = 0
        self._leaving: set[_Worker] = set()
        self._queue: deque[object] = deque()
        self._changed = threading.Condition()

    @property
    def waiting(self) -> int:
        return len(self._queue)

    def warm(self, count: int = 1) -> None:
        with self._changed:
            while len(self._idle) + self._running < min(count, self.size):
                self._idle.append(_Worker(self._preload))

    def close(self) -> None:
        with self._changed:
            while self._idle:
                self._idle.pop().kill()

    def run(self, function: Callable[..., Result], *arguments: Any, monitor: Monitor) -> Result:
        """`function(*arguments, monitor)`, in a worker."""
        order = pickle.dumps((function, arguments, current_wording()))
        worker = self._take(monitor)
        reusable = False
        try:
            worker.send(order)
            kind, value = self._await_end(worker, monitor)
            reusable = True
        finally:
            self._give_back(worker, reusable)
        if kind == "error":
            raise value
        return value

    def _await_end(self, worker: _Worker, monitor: Monitor) -> tuple[str, Any]:
        kill_at, turn_ends = None, time.monotonic() + self._turn_seconds
        while True:
            with self._changed:
                unserved = len(self._queue) - len(self._leaving) - (self.size - self._running)
                if unserved > 0 and time.monotonic() > turn_ends:
                    monitor.stop.set()
                if monitor.stop.is_set():
                    self._leaving.add(worker)
            if kill_at is None and monitor.stop.is_set():
                worker.send(None)
                kill_at = time.monotonic() + self._grace_seconds
            if kill_at is not None and time.monotonic() >= kill_at:
                raise CancelledError(_("Cancelled."))
            try:
                kind, value = worker.replies.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if kind == "died":
                raise WorkerLostError
            if kind != "progress":
                return kind, value
            monitor.report(value)

    def _take(self, monitor: Monitor) -> _Worker:
        ticket = object()
        with self._changed:
            self._queue.append(ticket)
            try:
                while self._queue[0] is not ticket or self._running >= self.size:
                    monitor.raise_if_stopped()
                    place = self._queue.index(ticket) + 1
                    monitor.report(Progress(_("Waiting: place {place} in the queue").format(place=place)))
                    self._changed.wait(2 * _POLL_SECONDS)
            finally:
                self._queue.remove(ticket)
                self._changed.notify_all()
            self._idle = [worker for worker in self._idle if worker.process.poll() is None]
            worker = self._idle.pop() if self._idle else _Worker(self._preload)
            self._running += 1
            return worker

    def _give_back(self, worker: _Worker, reusable: bool) -> None:
        if not reusable:
            worker.kill()
        with self._changed:
            self._running -= 1
            self._leaving.discard(worker)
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
