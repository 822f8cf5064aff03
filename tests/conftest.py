import os
from pathlib import Path

import pytest
from hypothesis import settings

import biosc
from tests.support.examples import plan_of
from tests.support.overpass import NOBODY_HOME, StandIn

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Before `-m` chooses among them."""
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent / "browser"):
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session", autouse=True)
def _own_folders_and_no_internet(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BIOSC_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("BIOSC_OVERPASS_URL", NOBODY_HOME)
        patch.setenv("BIOSC_NOMINATIM_URL", NOBODY_HOME)
        patch.setenv("BIOSC_FRESH_EXAMPLES", "1")
        patch.setenv("no_proxy", "127.0.0.1")
        yield


@pytest.fixture(scope="session")
def outside():
    if not (folder := os.environ.get("BIOSC_OUTSIDE")):
        pytest.skip("BIOSC_OUTSIDE does not name the folder of other people's files")
    return Path(folder)


@pytest.fixture(scope="session")
def example():
    return biosc.open_study("entre-rios-prices")


@pytest.fixture(scope="session")
def example_plan():
    return plan_of("entre-rios-prices")


@pytest.fixture
def folder(tmp_path):
    return biosc.new("entre-rios-prices", tmp_path / "study")


@pytest.fixture
def overpass(tmp_path, monkeypatch):
    with StandIn() as server:
        monkeypatch.setenv("BIOSC_HOME", str(tmp_path / "home"))
        monkeypatch.setenv("BIOSC_OVERPASS_URL", server.url)
        yield server
