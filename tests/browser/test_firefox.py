import os

import pytest
from playwright.sync_api import expect

from tests.support.dashboard import firefox, firefox_path


@pytest.fixture(scope="module")
def browser():
    if not firefox_path():
        (pytest.fail if os.environ.get("BIOSC_REQUIRE_BROWSER") else pytest.skip)("no Firefox found")
    with firefox() as browser:
        yield browser


def test_a_drag_changes_the_plan_and_undo_brings_it_back(user, example_plan):
    with user.changing_the_total():
        user.drag("BP1", -31.1, -58.0)
    moved = user.in_map("biosc.scene.sites.find((site) => site.id === 'BP1')")
    assert (moved["lat"], moved["lon"]) == pytest.approx((-31.1, -58.0), abs=0.02)
    expect(user.map.locator(".flow").first).to_be_visible()
    with user.changing_the_total():
        user.press("Undo")
    expect(user.total).to_have_text(f"{example_plan.objective:,.0f} USD")
    user.go("Results")
    expect(user.page.get_by_test_id("stVegaLiteChart").first).to_be_visible()
