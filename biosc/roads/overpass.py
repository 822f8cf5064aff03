"""Asking an Overpass server by its operator's rules (github.com/drolbr/Overpass-API/issues/791).

biosc names itself, asks one thing at a time, and pauses between requests. The turn and the pauses are kept on disk, so
that they bind every thread and process.
"""

import hashlib
import os
import sqlite3
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from importlib.metadata import version
from typing import Any, TypeVar

from biosc.errors import CancelledError, DownloadError
from biosc.i18n import _
from biosc.paths import cache_folder
from biosc.progress import Monitor, Progress
from biosc.workers.pool import run_alone

Result = TypeVar("Result")
USER_AGENT = f"biosc/{version('biosc')} (a planner of biomass supply chains)"
_POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Server:
    """An Overpass server, and how patient to be with it."""

    url: str = field(default_factory=lambda: os.environ.get("BIOSC_OVERPASS_URL", "https://overpass-api.de/api"))
    deadline_seconds: float = 1200
    # One wait for each retry of a busy server.
    waits: tuple[float, ...] = (5, 15, 45)
    # The least time from a reply to the next request: after any reply, and after a 429 or a 406.
    pause_seconds: float = 1
    refused_seconds: float = 30

    @property
    def key(self) -> str:
        """Names the server in the cache."""
        return hashlib.sha256(self.url.rstrip("/").encode()).hexdigest()[:12]


def ask(function: Callable[..., Result], *arguments: Any, monitor: Monitor, server: Server | None = None) -> Result:
    """`function(*arguments)`, which queries Overpass through OSMnx, in a process of its own.

    It is called again while the server is busy. Replies are cached for a day.
    """
    with turn(monitor):
        return run_by_deadline(_ask, server or Server(), function, arguments, monitor=monitor)


def _ask(server: Server, function: Callable[..., Result], arguments: tuple[Any, ...], monitor: Monitor) -> Result:
    # Imported here, in the worker, to keep OSMnx and its settings out of the caller's process.
    from biosc.roads.overpass_session import Session

    session = Session(server, monitor)
    session.cache_replies()
    return session.call(lambda: function(*arguments))


@contextmanager
def turn(monitor: Monitor) -> Iterator[None]:
    """Wait until no other download runs. SQLite's lock works on every system, and ends with its process."""
    with closing(sqlite3.connect(cache_folder("overpass") / "turn", timeout=_POLL_SECONDS)) as lock:
        while not _take(lock):
            monitor.report(Progress(_("Waiting for another download to finish")))
            monitor.raise_if_stopped()
        yield


def _take(lock: sqlite3.Connection) -> bool:
    try:
        lock.execute("BEGIN IMMEDIATE")
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise DownloadError(
                _("Cannot write {path}: {why}.").format(path=cache_folder("overpass"), why=error)
            ) from error
        return False
    return True


def run_by_deadline(job: Callable[..., Result], server: Server, *arguments: Any, monitor: Monitor) -> Result:
    """`job(server, *arguments, monitor)` in a process of its own, for a caller that has the `turn`."""
    ends_at = time.monotonic() + server.deadline_seconds
    watched = Monitor(monitor.report)

    def watch() -> None:
        while time.monotonic() < ends_at and not monitor.stop.is_set() and not watched.stop.wait(0.1):
            pass
        watched.stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return run_alone(job, server, *arguments, monitor=watched)
    except CancelledError:
        monitor.raise_if_stopped()
        text = _("The download ran past its deadline. Try again: it goes on from where it stopped.")
        raise DownloadError(text) from None
    finally:
        watched.stop.set()
