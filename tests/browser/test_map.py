"""Reading the map: piles of sites, partners, periods and a saved picture."""

import re
from itertools import combinations

import pytest
import shapely
from playwright.sync_api import expect

LABEL_BOXES = """[...document.querySelectorAll('.label text')]
    .map((text) => text.getBBox()).map(({x, y, width, height}) => [x, y + 2, x + width, y + height - 2])"""


def test_piled_sites_fan_out_and_a_selected_one_lists_its_partners(user, example, example_plan):
    boxes = [shapely.box(*box) for box in user.in_map(LABEL_BOXES)]
    assert len(boxes) > len(example.sites)
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))

    # A sawmill, a pellet plant and a board plant stand within 3 km.
    marker = user.site("PM3").bounding_box()
    middle = marker["x"] + marker["width"] / 2, marker["y"] + marker["height"] / 2
    assert middle == pytest.approx(user.pixel(example.sites["PM3"]["lat"], example.sites["PM3"]["lon"]), abs=1.5)
    for id in ("W7", "PM2", "PM3"):
        user.reach(id).click()
        expect(user.site(id)).to_have_class(re.compile("selected"))

    tonnes = example_plan.tables["flows"].query("to == 'PM3'").groupby("from")["tonnes"].sum()
    expect(user.map.locator("[data-partner]")).to_have_count(len(tonnes))
    row = user.map.locator(f'[data-partner="{tonnes.idxmax()}"]')
    expect(row).to_contain_text(f"{tonnes.max():,.0f}")
    row.hover()
    expect(user.map.locator(".flow[data-lit]")).to_have_count(1)
    expect(user.map.locator(".route[data-lit]")).to_have_count(1)
    user.page.mouse.move(*middle)
    expect(row).not_to_have_attribute("data-lit", "")
    user.site(tonnes.idxmax()).hover(force=True)
    expect(row).to_have_attribute("data-lit", "")


def test_the_view_is_chosen_played_and_saved_as_it_stands(user, tmp_path):
    legend, play = user.map.locator(".legend"), user.map.locator(".play")
    user.map.get_by_role("button", name="By material").click()
    expect(legend).to_contain_text("Chips")
    user.choose("Material", "Logs 50%")
    expect(legend).not_to_contain_text("Chips")
    user.map.get_by_role("button", name="On the roads").click()
    expect(user.map.locator(".arrows").first).to_be_attached()

    play.click()
    expect(play).to_have_text(re.compile(r"Month ([2-9]|1\d)"))
    expect(user.map.locator(".menu")).to_have_count(0)
    play.click()
    expect(play).to_have_accessible_name("Play through the periods")

    user.map.get_by_role("button", name="Save this map as a picture").click()
    svg = user.downloaded("SVG, to edit", tmp_path).read_text("utf-8")
    assert re.search(r"On the roads · Logs 50% · Month \d", svg)
    assert user.downloaded("PNG, for slides", tmp_path).read_bytes().startswith(b"\x89PNG")


def test_of_two_sites_at_one_place_a_press_takes_the_plant(user, example):
    plant = example.site("BP1")
    with user.changing_the_total():
        user.in_map(f'biosc.emit("move", {{id: "W9", lat: {plant.lat}, lon: {plant.lon}}})')
    user.page.mouse.move(*user.pixel(plant.lat, plant.lon), steps=2)
    expect(user.site("W9")).to_have_attribute("transform", re.compile("translate"))
    user.page.mouse.click(*user.pixel(plant.lat, plant.lon))
    expect(user.site("BP1")).to_have_class(re.compile("selected"))
