import re

from playwright.sync_api import expect

import biosc

VIEW = "[[-31, -58], [-32, -59]].map((point) => map.latLngToContainerPoint(point))"
FLOWS = "[...document.querySelectorAll('.flow')].map((line) => line.getAttribute('d')).join()"


def open_demand(user):
    user.go("Data")
    user.page.get_by_text("Demand", exact=True).click()
    user.sees("What each board or pellet plant needs")


def type_demand(user, row, value):
    user.page.get_by_test_id("stDataFrame").first.dblclick(position={"x": 470, "y": 50 + 30 * row}, delay=80)
    editor = user.page.locator("#portal textarea")
    editor.fill(value)
    editor.press("Enter")
    expect(editor).to_have_count(0)


def replace_table(user, path):
    user.press("Replace from a file")
    user.upload(path)


def test_a_deep_link_on_a_fresh_server_shows_the_results_with_the_menu(visit, tmp_path):
    user = visit("results")
    for chart in ("Cost breakdown", "Stock over time", "Prices by supplier", "Use of supply", "All demand is met"):
        user.sees(chart)
    expect(user.page.get_by_test_id("stVegaLiteChart")).to_have_count(6)
    user.page.get_by_role("tab", name="Tables").click()
    assert user.downloaded("This table", tmp_path).read_text().startswith("from,to,material")
    user.go("Map")
    user.await_plan()


def test_on_a_slow_network_an_edit_counts_once_and_undo_holds(user, example):
    user.site("W9").dispatch_event("click")
    user.page.get_by_text("Position", exact=True).click()
    user.lag(3.5)
    with user.changing_the_total():
        user.type("Latitude", "-32.3000")
    with user.changing_the_total():
        user.press("Undo")
    expect(user.page.get_by_role("button", name="Undo")).to_be_disabled()
    expect(user.page.get_by_role("textbox", name="Latitude")).to_have_value(str(example.sites["W9"]["lat"]))


def test_on_a_slow_network_a_cell_and_a_file_count_once_each(user, example, tmp_path):
    example.table("demand").assign(tonnes=1000).to_csv(tmp_path / "demand.csv", index=False)
    undo, redo = (user.page.get_by_role("button", name=name) for name in ("Undo", "Redo"))
    open_demand(user)
    user.lag(3.5)
    for edit in (lambda: type_demand(user, 0, "5000"), lambda: replace_table(user, tmp_path / "demand.csv")):
        edit()
        undo.click()
        expect(undo).to_be_disabled()
        # An edit that is sent again would come in this time, and clear what there is to redo.
        user.page.wait_for_timeout(4000)
        assert (undo.is_enabled(), redo.is_enabled()) == (False, True)


def test_adding_and_dragging_change_flows_and_prices_and_undo_brings_them_back(user, example_plan):
    expect(user.total).to_have_text(f"{example_plan.objective:,.0f} USD")
    frame = user.page.locator("iframe[title*=folium]").bounding_box()
    assert frame["y"] + frame["height"] <= 768
    user.go("Prices")
    expect(user.label("W3")).to_contain_text(re.compile(r"\d"))
    prices = user.label("W3").text_content()
    user.go("Map")
    expect(user.map.locator(".flow").first).to_be_attached()
    view, flows = user.in_map(VIEW), user.in_map(FLOWS)

    with user.changing_the_total():
        user.add("Sawmill", -32.3, -58.6)
    expect(user.site("W10")).to_be_visible()
    assert ["W10", "PM1"] in user.in_map("biosc.scene.flows.map((flow) => [flow.from, flow.to])")
    with user.changing_the_total():
        user.drag("BP1", -31.1, -58.0)
    expect(user.page.get_by_test_id("stMetricDelta").first).to_contain_text("USD")
    assert user.in_map(FLOWS) != flows
    assert user.in_map(VIEW) == view
    assert user.map.locator(".flow.changed").count() > 0

    user.go("Prices")
    expect(user.label("W3")).to_contain_text(re.compile(r"\d"))
    expect(user.label("W3")).not_to_have_text(prices)
    for name, legend in (("Surface", "Best offer less haulage"), ("Basins", "Highest bidder")):
        user.page.get_by_text(name, exact=True).click()
        expect(user.map.locator(".legend")).to_contain_text(legend)
        assert user.map.locator(".area").count() >= 2

    user.go("Map")
    # The address changes only once the server has answered.
    expect(user.total).to_be_visible()
    user.page.reload()
    expect(user.site("W10")).to_be_visible()
    for _ in range(2):
        with user.changing_the_total():
            user.press("Undo")
    expect(user.total).to_have_text(f"{example_plan.objective:,.0f} USD")
    expect(user.site("W10")).to_have_count(0)


def test_a_selected_site_is_edited_switched_off_and_deleted(user):
    user.site("PM1").click()
    user.page.get_by_text("Demand", exact=True).click()
    user.type("Demand (t/month)", -5)
    user.sees("Demand, row 2, column Demand: -5 is below")
    user.sees("Results are out of date")
    with user.changing_the_total():
        user.type("Demand (t/month)", 4000)
    with user.changing_the_total():
        user.page.get_by_text("On", exact=True).click()
    expect(user.site("PM1")).to_have_class(re.compile("off"))
    user.press("Delete")
    expect(user.site("PM1")).to_have_count(0)


def test_names_stay_text(user):
    name = "<img src=x onerror=boom()> ${1+1} {{7*7}} a{%b ![](http://example.invalid/x)"
    user.site("W1").click()
    user.type("Name", name)
    user.go("Studies")
    user.type("Title", name)
    expect(user.page.locator(".st-key-header strong")).to_contain_text("${1+1} {{7*7}} a{%b ![](http")
    assert user.page.locator(".st-key-header :is(img, a)").count() == 0
    user.go("Map")
    user.site("W1").hover()
    expect(user.map.locator(".leaflet-tooltip")).to_contain_text(name)


def test_edits_typed_one_after_another_in_a_table_all_arrive(user, tmp_path):
    open_demand(user)
    for row, value in enumerate(["5 000", "700,5", "4000.25"]):
        type_demand(user, row, value)
    expect(user.page.get_by_role("gridcell", name="published", include_hidden=True)).to_have_count(0)
    study = biosc.open_study(user.export("Study as a zip", tmp_path))
    assert study.table("demand")["tonnes"].tolist() == [5000, 700.5, 4000.25]


def test_a_study_from_nothing_is_downloaded_and_opened_in_another_browser(visit, tmp_path):
    user, other = visit("studies"), visit("studies")
    user.press("Start an empty study")
    user.await_plan()
    user.add("Sawmill", -31.6, -60.7)
    expect(user.site("W1")).to_be_visible()
    with user.changing_the_total():
        user.add("Board plant", -32.9, -60.7)
    total = user.total.inner_text()
    other.upload(user.export("Excel workbook", tmp_path))
    expect(other.total).to_have_text(total)


def test_a_grid_edit_survives_a_switch_of_table_or_page_straight_after_it(user, tmp_path):
    open_demand(user)
    type_demand(user, 0, "1111")
    user.press("Settings")
    user.sees("Time limit")
    open_demand(user)
    user.lag(1)
    type_demand(user, 1, "2222")
    type_demand(user, 2, "3333")
    study = biosc.open_study(user.export("Study as a zip", tmp_path))
    assert study.table("demand")["tonnes"].tolist() == [1111, 2222, 3333]


def test_an_idle_page_gets_no_answers_and_still_hears_of_another_tabs_edit(user, example):
    polls, answers = [], []
    other = user.context.new_page()
    other.on("websocket", lambda socket: socket.on("framesent", lambda frame: polls.append(frame)))
    other.on("websocket", lambda socket: socket.on("framereceived", lambda frame: answers.append(frame)))
    other.goto(user.page.url)
    expect(other.frame_locator("iframe[title*=folium]").locator(".flow").first).to_be_attached()
    for _try in range(10):
        polled, answered = len(polls), len(answers)
        while len(polls) < polled + 2:
            other.wait_for_timeout(500)
        if len(answers) == answered:
            break
    assert len(answers) == answered
    with user.changing_the_total():
        user.drag("W9", example.site("W9").lat - 0.2, example.site("W9").lon)
    expect(other.locator(".in-full").first).to_have_text(user.total.inner_text())
