"""Each example through an edit, a solve and an export. The `visit` fixture fails on any outside request."""

import re

import geopandas as gpd
import pytest
from playwright.sync_api import expect

import biosc


@pytest.fixture
def opened(visit):
    def opened(title):
        user = visit("studies")
        expect(user.page.locator("[class*=st-key-card] img")).to_have_count(7)
        user.open_example(title)
        expect(user.page.get_by_test_id("stExpander").get_by_role("listitem")).to_have_count(3)
        return user

    return opened


def test_prices_to_a_report_that_opens_offline(opened, tmp_path):
    user = opened("Forest biomass prices")
    user.await_plan()
    with user.changing_the_total():
        user.drag("PM1", -31.5, -58.2)
    total = user.total.inner_text()
    user.page.goto(user.export("Report", tmp_path).as_uri())
    user.sees(total)
    assert user.page.locator(".map > svg").count() == 5
    assert user.page.evaluate("[...document.images].map((image) => image.naturalWidth > 0)") == [True] * 8


def test_the_allocation_shows_its_slip_and_follows_a_turned_and_a_moved_mill(opened, tmp_path):
    user = opened("Bagasse for Villa Clara")
    expect(user.total).to_have_text("1,814,682 USD")
    user.sees("Quintín Banderas (QB) is typed as 40 km")
    with user.changing_the_total():
        user.drag("HD", 22.45, -79.95)
    user.site("PF").click()
    with user.changing_the_total():
        user.press("Turn into: Bio-power plant")
    total = user.total.inner_text()
    user.go("Prices")
    user.page.get_by_role("radio", name="Delivered cost").click()
    expect(user.map.locator(".legend")).to_contain_text("Delivered cost")
    expect(user.label("PF")).to_contain_text(re.compile(r"\d"))
    expect(user.label("AS")).to_have_text("Abel Santamaría")
    assert f"{biosc.solve(user.export('Excel workbook', tmp_path)).objective:,.0f} USD" == total


def test_the_design_shows_what_is_built_and_the_way_from_field_to_grid(opened, paused_at_the_first_result, tmp_path):
    user = opened("A cogeneration chain")
    expect(user.map.locator(".label", has_text="CEST 20 MW").first).to_be_visible()
    user.go("Data")
    user.page.get_by_text("Settings", exact=True).click()
    with paused_at_the_first_result():
        user.type("Price of that fuel", 900)
        user.type("Gap", 0.02)
        user.sees("Shown: best so far")
        user.go("Results")
        user.sees("Charts")
    user.stop_at_a_plan()
    expect(user.page.get_by_test_id("stVegaLiteChart").first).to_contain_text("Boilers out of season")
    settings = biosc.open_study(user.export("Study as a zip", tmp_path)).settings
    assert (settings["fuel_usd_per_t"], settings["gap"]) == (900, 0.02)


def test_the_year_slider_and_the_first_plan_after_a_drag(opened, paused_at_the_first_result, tmp_path):
    user = opened("Plantations and plants")
    legend = user.map.locator(".legend")
    expect(user.label("CON")).to_contain_text("Steam CHP")
    user.map.get_by_role("button", name="By material").click()
    expect(legend).to_contain_text("Plantation chips")
    user.slide("Year", 1)
    expect(legend).to_contain_text("not in use")
    expect(legend).not_to_contain_text("Plantation chips")
    with user.changing_the_total(and_stopping=True), paused_at_the_first_result():
        user.drag("CON", -31.6, -58.3)
        user.sees("Shown: best so far")
    user.go("Results")
    user.sees("Planting and harvest calendar")
    sites = gpd.read_file(user.export("GeoPackage", tmp_path), layer="sites").set_index("id")
    assert sites.geometry["CON"].y == pytest.approx(-31.6, abs=0.02)


def test_ethanol_to_a_model_file(opened, tmp_path):
    user = opened("Ethanol from cane")
    user.stop_at_a_plan()
    with user.changing_the_total(and_stopping=True):
        user.drag("CHU", -45.8, -67.6)
    user.go("Results")
    user.sees("Plants by year")
    assert "shipped_t(TUC,site,CHU,site,sugar" in user.export("Model as LP", tmp_path).read_text()


def test_the_screening_is_shown_as_a_diagram_of_routes(opened, paused_at_the_first_result, tmp_path):
    user = opened("Cane biorefineries")
    expect(user.map.locator(".gate", has_text="Biggest buyer")).to_contain_text("Buenos Aires")
    user.stop_at_a_plan()
    user.go("Data")
    user.page.get_by_text("Settings", exact=True).click()
    with paused_at_the_first_result():
        user.type("Gap", 0.02)
        user.sees("Shown: best so far")
        user.go("Screening")
        user.sees("Overrule the screening")
    user.stop_at_a_plan()
    expect(user.page.locator('[data-testid="stGraphVizChart"]')).to_contain_text("PHB from juice")
    assert "White sugar" in user.export("Report", tmp_path).read_text("utf-8")
