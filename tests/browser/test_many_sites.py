import re

from playwright.sync_api import expect

import biosc
from tests.support.overpass import osm_xml, square

SELECTED = "biosc.scene.sites.filter((site) => site.selected).map((site) => site.id).sort()"


def drag_a_box(user, corner, opposite):
    start, end = user.pixel(*corner), user.pixel(*opposite)
    user.page.keyboard.down("Shift")
    user.page.mouse.move(*start)
    user.page.mouse.down()
    user.page.mouse.move(*end, steps=3)
    user.page.mouse.up()
    user.page.keyboard.up("Shift")


def test_sites_selected_with_a_box_and_by_shift_click_are_edited_together(user, example, tmp_path):
    north = sorted(id for id, site in example.sites.items() if site["lat"] > -32.25)
    drag_a_box(user, (-32.25, -59), (-30.65, -57.3))
    user.sees(f"{len(north)} sites selected")
    assert user.in_map(SELECTED) == north

    user.site("W1").click()
    user.sees("Sawmill W1")
    user.site("W2").click(modifiers=["Shift"])
    user.sees("2 sites selected")
    user.type("Multiply by", "10%")
    user.press("Scale")
    expect(user.page.locator("[class*=st-key-panel_]")).to_contain_text("Type the number to multiply by")
    user.type("Multiply by", "0,5")
    user.press("Scale")
    user.sees("was multiplied by 0.5")
    user.press("Switch off")
    expect(user.site("W2")).to_have_class(re.compile("off"))
    edited = biosc.open_study(user.export("Study as a zip", tmp_path))
    before = example.table("supply")
    factors = before["site"].map({"W1": 0.5, "W2": 0.5}).fillna(1)
    assert edited.table("supply")["tonnes"].tolist() == (before["tonnes"] * factors).tolist()
    assert example.sites.keys() - edited.sites.keys() == {"W1", "W2"}

    user.go("Map")
    user.press("Delete")
    expect(user.site("W1").or_(user.site("W2"))).to_have_count(0)
    user.press("Undo")
    expect(user.site("W1").or_(user.site("W2"))).to_have_count(2)


def test_sites_are_found_in_an_extract_when_the_server_cannot_be_reached(visit, tmp_path):
    mills = [
        ({"craft": "sawmill", "name": name}, square(-30, lon, 0.001)) for name, lon in (("Alba", -60), ("Sur", -61))
    ]
    (tmp_path / "region.osm").write_bytes(osm_xml(*mills))
    user = visit()
    user.await_plan()
    user.add("Find sites here", -31.5, -59)
    expect(user.page.locator("[class*=st-key-panel_]")).to_contain_text("Cannot reach OpenStreetMap")
    user.upload(tmp_path / "region.osm")
    user.press("Search the whole file")
    user.sees("Sawmills (2)")
    expect(user.map.locator(".legend")).to_contain_text("Left out")
    user.page.mouse.click(*user.pixel_at_rest(-29.9995, -60.9995))
    user.sees("Add 1 site")
    user.press("Add 1 site")
    user.site("W10").click()
    expect(user.page.get_by_role("textbox", name="Name")).to_have_value("Sur")
