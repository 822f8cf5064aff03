"""The command line, in a process of its own."""

import csv
import io
import subprocess
import sys


def run(*arguments, **options):
    command = [sys.executable, "-m", "biosc", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr
    return done


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))
