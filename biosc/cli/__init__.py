"""The command line. Results go to standard output; progress and warnings to standard error."""

import os
import sys
import threading
import warnings
from importlib import import_module
from itertools import pairwise
from typing import Any

from typer import TyperException

from biosc.cli.commands import SUMMARIES
from biosc.cli.messages import BAD_INPUT, INTERRUPTED, NO_PLAN, line, tell
from biosc.cli.usage import usage_error
from biosc.errors import BioscError, InputError, Problem

_MODULES = ("studies", "importing", "proposing", "analyses", "answers", "exporting", "places")


def main() -> None:
    try:
        _run()
    except KeyboardInterrupt:
        _leave(INTERRUPTED)
    except SystemExit as ending:
        _leave(ending.code)


def _leave(code: Any) -> None:
    """Python would wait for a search that HiGHS has not yet heard is over, which can take minutes."""
    is_own_process = sys.stdout is sys.__stdout__
    if is_own_process and any(thread.name.startswith("highs") for thread in threading.enumerate()):
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(code or 0)
    sys.exit(code)


def _run() -> None:
    # Windows would otherwise write redirected output in a code page that lacks most names.
    streams: tuple[Any, ...] = (sys.stdout, sys.stderr)
    for stream in streams:
        stream.reconfigure(encoding="utf-8", errors="replace")
    # The commands' help is translated as they are imported, so the language is read first.
    words = [part for word in sys.argv[1:] for part in word.split("=", 1)]
    for flag, value in pairwise(words):
        if flag == "--lang":
            os.environ["BIOSC_LANG"] = value
    from biosc.cli.dashboard import cli

    # All but `app` load the solver and the GIS libraries, which takes seconds.
    if set(words) & (SUMMARIES.keys() - {"app"}):
        for module in _MODULES:
            import_module(f"biosc.cli.{module}")

    def show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
        tell(line(Problem(str(message), "warning")))

    warnings.showwarning = show_warning
    try:
        sys.exit(cli(prog_name="biosc", standalone_mode=False))
    except TyperException as error:
        tell(usage_error(error))
        sys.exit(BAD_INPUT)
    except InputError as error:
        tell("\n".join(map(line, error.problems)))
        sys.exit(BAD_INPUT)
    except BioscError as error:
        tell(line(Problem(str(error))))
        sys.exit(NO_PLAN)
