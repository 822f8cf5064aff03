"""How long work reports its progress and learns that it should stop."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Any

from biosc.errors import CancelledError
from biosc.i18n import _


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float | None = None
    objective: float | None = None
    gap: float | None = None
    # An audited plan to look at while the search for a better one goes on.
    plan: Any = None
    # What an analysis has found so far.
    partial: Any = None


@dataclass(frozen=True)
class Monitor:
    report: Callable[[Progress], None] = lambda progress: None
    stop: Event = field(default_factory=Event)

    def raise_if_stopped(self) -> None:
        if self.stop.is_set():
            raise CancelledError(_("Cancelled."))
