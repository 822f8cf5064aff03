"""What can go wrong, in words that name the cause."""

import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from biosc.i18n import _


@dataclass(frozen=True)
class Problem:
    """One finding about a study.

    An `error` is bad input; `impossible` is sound input that no plan can meet; a `warning` stops
    nothing, and one that `is_note` asks for no action either. `row` counts as a spreadsheet does, with the header
    in row 1.
    """

    text: str
    severity: Literal["error", "impossible", "warning"] = "error"
    table: str = ""
    row: int | None = None
    column: str = ""
    sites: tuple[str, ...] = ()
    is_note: bool = False

    def __str__(self) -> str:
        place = [
            self.table,
            _("row {row}").format(row=self.row) if self.row else "",
            _("column {column}").format(column=self.column) if self.column else "",
        ]
        where = ", ".join(part for part in place if part)
        return f"{where}: {self.text}" if where else self.text


class BioscError(Exception):
    """A failure whose message is meant for the user."""


class InputError(BioscError):
    """Input that cannot be used. `problems` lists every fault found."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = [Problem(problems)] if isinstance(problems, str) else list(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class BioscWarning(UserWarning):
    """Something doubtful in an input that was read all the same."""


def warn(notes: Iterable[Problem]) -> None:
    for note in notes:
        warnings.warn(str(note), BioscWarning, stacklevel=3)


class NotAStudyError(InputError):
    """A file that may be sound, but is no saved study."""


class DownloadError(BioscError):
    """A road download that failed or came back incomplete."""


class WorkerLostError(BioscError):
    """A worker process that ended in the middle of a job."""

    def __str__(self) -> str:
        return _("The worker process ended unexpectedly. It may have run out of memory.")


class WorkersGoneError(BioscError):
    """A cluster that can take no more jobs."""


class CancelledError(BioscError):
    """Work that the user stopped before it had a result."""


def errors_in(problems: Iterable[Problem]) -> list[Problem]:
    return [problem for problem in problems if problem.severity == "error"]


def raise_errors(problems: Iterable[Problem]) -> None:
    if errors := errors_in(problems):
        raise InputError(errors)
