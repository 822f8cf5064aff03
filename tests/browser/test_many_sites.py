import re

from playwright.sync_api import expect

import biosc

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
