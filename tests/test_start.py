import subprocess
import sys

import pytest

from biosc.cli.commands import SUMMARIES
from biosc.cli.dashboard import cli
from tests.support.commands import run

HEAVY = {"pyomo", "highspy", "geopandas", "shapely", "pyproj", "osmnx", "pandas", "numpy", "streamlit"}


@pytest.mark.parametrize(
    ("typed", "told"),
    [("--help", "Solve a study."), ("app --help", "--no-browser"), ("slove", "Did you mean 'solve'?")],
)
def test_help_loads_no_solver_or_gis_library(typed, told):
    command = [sys.executable, "-X", "importtime", "-m", "biosc", *typed.split()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert told in done.stdout + done.stderr
    assert loaded & {"typer", *HEAVY} == {"typer"}


def test_the_help_lists_the_commands_that_there_are():
    assert "Ctrl+C stops the search" in run("solve", "--help").stdout
    assert {one.name or one.callback.__name__.replace("_", "-") for one in cli.registered_commands} == set(SUMMARIES)
