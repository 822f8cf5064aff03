"""Work on a background thread, so that the page stays alive."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Generic, TypeVar

from biosc.errors import BioscError, CancelledError, InputError, Problem
from biosc.i18n import _, in_this_language
from biosc.progress import Monitor, Progress

Result = TypeVar("Result")
_under_way: set[object] = set()
# More than one person's solve and analyses come to.
_CROWD_OF_TASKS = 5


def is_a_crowd() -> bool:
    """Whether so much is under way, in all browsers, that it must be several people's."""
    return len(_under_way) >= _CROWD_OF_TASKS


class Task(Generic[Result]):
    """Once `finished`, it has a `result`, or `problems`, or was `cancelled`."""

    def __init__(
        self,
        work: Callable[[Monitor], Result],
        stage: str,
        inputs: object = None,
        is_batch: bool = False,
        outlives_the_tab: bool = False,
        afterwards: Callable[[Result], None] | None = None,
    ) -> None:
        """`afterwards` gets the result once the task counts as `finished`. Only `wait` waits for it."""
        self.inputs, self.is_batch, self.outlives_the_tab = inputs, is_batch, outlives_the_tab
        self.progress = Progress(stage)
        self.result: Result | None = None
        self.problems: list[Problem] = []
        self.cancelled = self.finished = False
        self._afterwards = afterwards
        self._monitor = Monitor(self._note)
        self._started, self._ended = time.monotonic(), threading.Event()
        _under_way.add(self)
        threading.Thread(target=in_this_language(self._run), args=(work,), daemon=True).start()

    def _note(self, progress: Progress) -> None:
        self.progress = replace(progress, partial=progress.partial or self.progress.partial)

    def _run(self, work: Callable[[Monitor], Result]) -> None:
        try:
            self.result = work(self._monitor)
        except CancelledError:
            self.cancelled = True
        except BioscError as error:
            self.problems = problems_of(error)
        except Exception:
            logging.getLogger("biosc").exception("A task failed")
            self.problems = [unexpected_failure()]
        finally:
            _under_way.discard(self)
            self.finished = True
        try:
            if self._afterwards and self.result is not None:
                self._afterwards(self.result)
        except Exception:
            logging.getLogger("biosc").exception("What follows a task failed")
        self._ended.set()

    @property
    def age_seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def stopping(self) -> bool:
        return self._monitor.stop.is_set()

    def wait(self, seconds: float | None = None) -> bool:
        return self._ended.wait(seconds)

    def stop(self) -> None:
        self._monitor.stop.set()


def problems_of(error: BioscError) -> list[Problem]:
    return error.problems if isinstance(error, InputError) else [Problem(str(error))]


def unexpected_failure() -> Problem:
    return Problem(_("Something went wrong inside biosc; its terminal has the details. Your study is kept. Try Undo."))
