"""Workers that a room shares, so that everyone's first plan comes before anyone's proof."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from biosc.progress import Monitor
from biosc.workers.pool import Pool, Ticket

Result = TypeVar("Result")


class SharedPool(Pool):
    """A pool for first plans, with a `background` pool for proofs and batches.

    The system gives the background's processes only the time that the others leave, so a search that has moved there
    need not be stopped for the next first plan. They start when they are first needed.
    """

    def __init__(self, size: int, preload: tuple[str, ...] = (), *, background_size: int, turn_seconds: float) -> None:
        super().__init__(size, preload, turn_seconds=turn_seconds)
        self.background = Pool(background_size, preload, turn_seconds=turn_seconds, is_background=True)

    @property
    def waiting(self) -> int:
        return super().waiting + self.background.waiting

    def close(self) -> None:
        super().close()
        self.background.close()


@dataclass
class Share:
    """One owner's use of a pool, as `Workers`. `first_plan_seconds` and `gave_way` are as in `Ticket`."""

    pool: Pool
    owner: object
    first_plan_seconds: float | None = None
    gave_way: bool = False
    # A batch takes one place in the queue at a time, like anyone's solve.
    size: int = 1

    def run(self, function: Callable[..., Result], *arguments: Any, monitor: Monitor) -> Result:
        ticket = Ticket(self.owner, self.first_plan_seconds)
        try:
            return self.pool.run(function, *arguments, monitor=monitor, ticket=ticket)
        finally:
            self.gave_way = ticket.gave_way

    def close(self) -> None:
        """The pool is others' too, and stays open."""
