"""The workspaces in memory: who is here, and whose tabs have all closed."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from biosc.errors import BioscError
from biosc.i18n import _
from biosc.paths import data_folder
from biosc.session.store import Quota, StudyStore, clear_out
from biosc.session.workspace import Workspace
from biosc.workers.pool import Pool

MOST_PRESENT = 60
# Long enough for a refresh.
GRACE_SECONDS = 5
# Until then, a browser that comes back still has its undo.
_REMEMBERED_SECONDS = 3600


@dataclass
class _Seat:
    space: Workspace
    tabs: set[str] = field(default_factory=set)
    seen: float = field(default_factory=time.monotonic)


class Room:
    """A `shared` one keeps its workspaces apart from those of the machine's own user, and within a quota."""

    def __init__(self, pool: Pool, shared: bool, is_open: Callable[[str], bool]) -> None:
        self._pool, self._is_open = pool, is_open
        self._folder = data_folder("room" if shared else "workspaces")
        self._quota = Quota() if shared else None
        self._seats: dict[str, _Seat] = {}
        self._lock = threading.Lock()
        clear_out(self._folder, self._quota)
        threading.Thread(target=self._watch, daemon=True).start()

    def enter(self, token: str, tab: str) -> Workspace:
        with self._lock:
            if token not in self._seats:
                self._make_room()
                self._seats[token] = _Seat(Workspace(StudyStore(self._folder / token, self._quota), self._pool))
            seat = self._seats[token]
            seat.tabs.add(tab)
            seat.seen = time.monotonic()
        seat.space.resume()
        return seat.space

    def _make_room(self) -> None:
        if len(self._seats) < MOST_PRESENT:
            return
        gone = [token for token, seat in self._seats.items() if not seat.tabs]
        if not gone:
            raise BioscError(
                _("The room is full: {count} browsers are open. Try again when one has closed.").format(
                    count=MOST_PRESENT
                )
            )
        self._seats.pop(min(gone, key=lambda token: self._seats[token].seen)).space.pause()

    def _watch(self) -> None:
        while True:
            time.sleep(1)
            try:
                self.look_round(time.monotonic())
            except Exception:
                logging.getLogger("biosc").exception("Looking for closed tabs failed")

    def look_round(self, now: float) -> None:
        """Free the solvers of those who have left."""
        with self._lock:
            for token, seat in list(self._seats.items()):
                seat.tabs = set(filter(self._is_open, seat.tabs))
                seat.seen = now if seat.tabs else seat.seen
                if now - seat.seen > GRACE_SECONDS:
                    seat.space.pause()
                if now - seat.seen > _REMEMBERED_SECONDS:
                    del self._seats[token]
