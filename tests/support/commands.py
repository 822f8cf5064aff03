"""The command line, as a shell would run it."""

import csv
import io
import subprocess
import sys
import warnings
from unittest.mock import patch

from biosc.cli import main


def spawn(*arguments):
    """In a process of its own, which takes seconds to start."""
    done = subprocess.run([sys.executable, "-m", "biosc", *map(str, arguments)], capture_output=True, encoding="utf-8")
    assert "Traceback" not in done.stderr
    return done


def run(*arguments):
    """In this process."""
    out, err = (io.TextIOWrapper(io.BytesIO(), write_through=True) for _ in range(2))
    with patch.multiple(sys, argv=["biosc", *map(str, arguments)], stdout=out, stderr=err), warnings.catch_warnings():
        warnings.simplefilter("default")
        try:
            main()
        except SystemExit as end:
            return subprocess.CompletedProcess(
                arguments, end.code or 0, *(one.buffer.getvalue().decode() for one in (out, err))
            )
    raise AssertionError("the command line always exits")


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))
