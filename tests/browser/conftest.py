import os
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.support.dashboard import Visitor, chromium, chromium_path, server


@pytest.fixture(scope="module")
def browser():
    if not chromium_path():
        report = pytest.fail if os.environ.get("BIOSC_REQUIRE_BROWSER") else pytest.skip
        report("no Chromium found: install it, or set BIOSC_CHROMIUM")
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="session")
def pause_flag(tmp_path_factory):
    return tmp_path_factory.mktemp("pause") / "flag"


@pytest.fixture(scope="session")
def url(pause_flag):
    paths = [str(Path(__file__).parents[1] / "support" / "pausing"), os.environ.get("PYTHONPATH")]
    pausing = {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "PAUSE_FLAG": str(pause_flag)}
    with server(env=os.environ | pausing) as running:
        yield running.url


@pytest.fixture
def paused_at_the_first_result(pause_flag):
    @contextmanager
    def paused():
        pause_flag.touch()
        try:
            yield
        finally:
            pause_flag.unlink()

    return paused


@pytest.fixture
def visit(browser, request, tmp_path):
    visitors = []

    def visit(path="", at=None, **options):
        visitors.append(Visitor(browser, f"{at or request.getfixturevalue('url')}/{path}", **options))
        return visitors[-1]

    yield visit
    for number, visitor in enumerate(visitors):
        visitor.page.screenshot(path=tmp_path / f"last-{number}.png")
        text = visitor.page.locator("body").inner_text()
        visitor.context.close()
        assert visitor.faults == []
        assert "Traceback" not in text
        assert "Something went wrong" not in text


@pytest.fixture
def user(visit):
    visitor = visit()
    visitor.await_plan()
    return visitor
