import re
from zipfile import ZipFile

from playwright.sync_api import expect


def test_locating_a_site_and_comparing_with_the_kept_state(user, paused_at_the_first_result, example_plan, tmp_path):
    user.go("Compare")
    user.press("Keep the present state")
    user.type("Name", "before")
    expect(user.page.get_by_role("combobox", name="A", exact=True)).to_have_value("A: before")
    user.page.keyboard.press("Escape")

    user.go("Explore")
    user.choose("Site", "PM1")
    user.type("Points", 20)
    legend = user.map.locator(".legend")
    with paused_at_the_first_result():
        user.press("Search")
        expect(legend).to_contain_text("Waiting")
    expect(legend).not_to_contain_text("Waiting")
    assert user.map.locator(".area").count() > 0
    expect(user.page.get_by_role("button", name="Search")).to_be_visible()
    best = re.search(r"1 · ([\d,]+) USD", user.page.locator(".st-key-ranking").inner_text())[1]
    user.map.locator(".pin", has_text="1").click()
    user.sees("It is here")
    expect(user.page.get_by_text("have changed since")).to_have_count(0)

    user.go("Compare")
    expect(user.page.get_by_role("row", name="Total cost")).to_contain_text(f"{example_plan.objective:,.0f}{best}")
    expect(legend).to_contain_text("Gained in B")
    expect(legend).to_contain_text("Its place in A")
    user.page.get_by_role("tab", name="Inputs (2)").click()
    expect(user.page.get_by_role("gridcell", name="Latitude", include_hidden=True)).to_be_attached()
    with ZipFile(user.downloaded("Download the tables", tmp_path)) as tables:
        assert tables.read("inputs.csv").count(b"PM1") == 2


def test_the_other_analyses_on_villa_clara(visit):
    user = visit("studies")
    user.open_example("Bagasse for Villa Clara")
    user.await_plan()
    user.site("JM").click()
    user.press("Why not here?")
    user.choose("Force in", "JM supplies HR")
    user.press("What would it cost?")
    user.sees("Forcing it in costs 107,197 USD")

    user.view("Sweep")
    user.type("Steps", 2)
    user.press("Run the sweep")
    user.sees("The plan is the same at every value")
    user.view("Tornado")
    user.press("Draw the tornado")
    expect(user.page.get_by_role("button", name="Download the tables")).to_be_visible()
    expect(user.page.get_by_role("button", name="Draw the tornado")).to_be_visible()
    bars = user.page.get_by_test_id("stVegaLiteChart").locator("[aria-roledescription=bar]")
    # One up and one down for each input.
    expect(bars).to_have_count(2 * user.page.get_by_test_id("stMultiSelect").locator("[data-tag]").count())
    user.view("Risk")
    user.type("Draws", 3)
    user.press("Solve the draws")
    user.sees("The chance of a shortfall is 0%")
    expect(user.map.locator(".legend")).to_contain_text("95–100%")

    user.choose("Scenario", "cane-60")
    user.sees("have changed since the last run")
    expect(user.page.get_by_text("The chance of a shortfall")).to_have_count(0)
    user.choose("Scenario", "base")
    user.sees("The chance of a shortfall")

    user.view("Carbon")
    user.type("Points", 2)
    user.press("Draw the trade-off")
    user.view("2")
    user.sees("Each tonne less than in plan 1 costs")
    total = re.search(r"Total cost: ([\d,]+ USD)", user.page.locator("body").inner_text())[1]
    user.press("Open this plan")
    expect(user.total).to_have_text(total)
    assert total != "1,814,682 USD"
