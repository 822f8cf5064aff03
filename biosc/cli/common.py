"""What the commands share: options, progress and messages."""

import math
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

from biosc.cli.messages import tell
from biosc.errors import InputError
from biosc.files.numbers import parse_number
from biosc.i18n import _, money
from biosc.progress import Monitor, Progress
from biosc.study.manifest import MANIFEST
from biosc.words.plans import percent


def number_option(help: str, least: float = -math.inf) -> Any:
    """An option whose number may be written 0.5 or 0,5."""

    def parse(given: str | float) -> float:
        try:
            value = typed_value(given) if isinstance(given, str) else given
        except ValueError as error:
            raise typer.BadParameter(str(error)) from error
        if value < least:
            raise typer.BadParameter(_("Input should be greater than or equal to {limit}").format(limit=least))
        return value

    return typer.Option(parser=parse, metavar="FLOAT", help=help)


def typed_value(text: str) -> float:
    """A point is always the decimal mark, as in scripts. So is a comma, unless it may group thousands: 1,500."""
    try:
        return float(text)
    except ValueError:
        return parse_number(text, set())


StudyArgument = Annotated[
    Path, typer.Argument(metavar="STUDY", help=_("An example's name, a folder, a .zip or an .xlsx."))
]
ScenarioOption = Annotated[str | None, typer.Option(metavar="NAME", help=_("A scenario of the study."))]
GapOption = Annotated[float | None, number_option(_("As a fraction: 0.001 is 0.1%."))]
TimeOption = Annotated[float | None, number_option(_("In seconds, for each solve."))]
JsonOption = Annotated[bool, typer.Option("--json", help=_("Print the result as JSON."))]


def assignments(texts: list[str] | None) -> dict[str, list[str]]:
    """The values given to each name in options such as `NAME=VALUE`."""
    values: dict[str, list[str]] = {}
    for text in texts or []:
        # The rows that an input names, in brackets, have signs of their own.
        head, bracket, rest = text.rpartition("]=")
        name, sign, value = (
            (head + "]", "=", rest) if bracket and "[" in head.partition("=")[0] else text.partition("=")
        )
        if not sign:
            raise InputError(_("“{text}” must be written as NAME=VALUE.").format(text=text))
        values.setdefault(name, []).append(value)
    return values


def progress_monitor() -> Monitor:
    """Progress for work that takes a while, a line every two seconds at most."""
    last = time.monotonic()

    def report(progress: Progress) -> None:
        nonlocal last
        if time.monotonic() - last > 2:
            last = time.monotonic()
            best = "" if progress.objective is None else f": {money(progress.objective)}"
            gap = "" if progress.gap is None else ", " + _("gap {gap}").format(gap=percent(progress.gap))
            tell(progress.stage + best + gap)

    return Monitor(report)


@contextmanager
def stopping_monitor() -> Iterator[Monitor]:
    """One that Ctrl+C stops."""
    monitor = progress_monitor()
    previous = signal.signal(signal.SIGINT, lambda *_signal: monitor.stop.set())
    try:
        yield monitor
    finally:
        signal.signal(signal.SIGINT, previous)


def refuse_study_folder(out: Path | None) -> None:
    """Raise `InputError` where results would be written over a study's own tables."""
    if out and (out / MANIFEST).exists():
        raise InputError(_("{folder} holds a study, whose tables the plan could overwrite.").format(folder=out))
