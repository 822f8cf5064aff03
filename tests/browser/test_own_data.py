import re

from playwright.sync_api import expect

from tests.support.dashboard import server
from tests.support.layers import PLANTATIONS, write_layer
from tests.support.overpass import elements, osm_xml

SHORT_CUT = ({"highway": "tertiary"}, [(-31.39, -58.09), (-31.416, -58.088), (-31.403, -58.075)])


def test_stands_are_picked_from_a_layer_and_join_the_plan(user, tmp_path):
    user.go("Import")
    user.sees("Your spreadsheet or GIS file")
    user.upload(write_layer(PLANTATIONS.to_crs(32721), tmp_path / "stands.zip", without=["prj"]))
    user.sees("Which coordinate system")
    user.type("Coordinate system", "32721")
    user.sees("5 new sites")
    user.page.get_by_text("Pick by area").click()
    user.type("From (ha)", 20)
    user.sees("4 new sites")
    user.choose("By road from", "PM2")
    user.sees("3 within 30 km")
    expect(user.map.locator(".area")).to_have_count(3)
    user.sees("3 new sites")
    user.page.get_by_role("button", name="Import", exact=True).click()
    expect(user.site("S4")).to_be_attached()
    user.await_plan()
    user.site("S6").click()
    user.sees("Stand S6 · 29.0 ha")
    assert user.in_map("biosc.scene.outlines.length") == 3


def test_a_town_is_found_and_a_stand_is_drawn_there(user):
    user.type("Find a town", "villaguay")
    user.sees("Villaguay, Entre Ríos")
    expect(user.map.locator(".leaflet-control-scale")).to_have_text(re.compile(r"^[235] km"))
    user.add("Stand: draw its outline", -31.85, -59.05)
    for corner in ((-31.85, -59.0), (-31.9, -59.0), (-31.9, -59.05)):
        user.page.mouse.click(*user.pixel(*corner))
    user.map.get_by_role("button", name="Finish").click()
    # 5.54 km by 4.73 km, to within a pixel.
    user.sees(re.compile(r"Stand S4 · 2,[56]\d\d\.\d ha"))


def test_a_road_is_closed_a_distance_typed_and_own_roads_added(user, tmp_path):
    user.go("Roads")
    user.sees("109.1 km")
    expect(user.map.locator(".flow").first).to_be_attached()
    user.add("Closed road", -32.1, -58.27)
    user.sees("Reopen")
    expect(user.page.get_by_text("109.1 km")).to_have_count(0)
    user.type("Your own distance", 50)
    user.sees("is typed as 50 km, but they are 98 km apart")
    (tmp_path / "local.osm").write_bytes(osm_xml(SHORT_CUT))
    user.page.get_by_role("radio", name="Sources").click()
    user.upload(tmp_path / "local.osm")
    user.sees("Remove")
    user.page.get_by_role("radio", name="Matrix").click()
    user.sees("OpenStreetMap: 2")
    user.sees("typed: 1")


def test_a_failed_download_keeps_the_roads_and_a_good_one_replaces_the_estimates(visit, overpass):
    overpass.reply = 500
    with server() as (url, _process):
        user = visit("roads", at=url)
        user.sees("2 distances are estimates")
        user.page.get_by_role("radio", name="Download").click()
        user.sees(re.compile(r"all roads in [\d,]+ km²"))
        expect(user.map.locator(".area")).to_have_count(2)
        user.press("Download roads")
        user.sees("The study keeps its present roads")
        overpass.reply = "hang"
        user.press("Download roads")
        user.sees("Downloading roads: part 1")
        user.press("Cancel")
        overpass.reply = {"elements": elements(SHORT_CUT)}
        user.press("Download roads")
        user.sees("so no internet is needed")
        user.page.get_by_role("radio", name="Matrix").click()
        user.sees("OpenStreetMap: 2")
        user.page.goto("about:blank")
