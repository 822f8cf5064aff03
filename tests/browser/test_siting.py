import shapely
from playwright.sync_api import expect

import biosc
from biosc.study.reference_layers import with_reference_layers
from tests.support.layers import geojson_of
from tests.support.studies import with_csv

FARMS = {"F1": (-32.4, -63.3), "F2": (-32.2, -63.5), "F3": (-32.6, -63.1), "F4": (-32.75, -63.7)}
RAILWAY = shapely.LineString([(-63.25, -32.4), (-62.7, -32.63), (-62.1, -32.7), (-61.4, -32.82), (-60.8, -32.9)])


def farms_and_a_market():
    study = with_csv(
        biosc.blank_study("network").with_settings(years=1, objective="cost"),
        sites="id,kind,lat,lon | M1,market,-32.95,-60.65 | T9,terminal,-32.9,-60.8 | "
        + " | ".join(f"{id},farm,{a},{b}" for id, (a, b) in FARMS.items()),
        supply="site,material,tonnes | " + " | ".join(f"{id},crop,20000" for id in FARMS),
        demand="site,material,tonnes | M1,product,20000",
        terminals="site,mode | T9,rail",
        options="site,technology",
        trucks="id,usd_per_t_km,mode | truck,0.15, | train,0.02,rail",
        loads="truck,material | truck,crop | truck,product | train,product",
    )
    return with_reference_layers(study, "Reserva.geojson", geojson_of(shapely.box(-63.45, -32.5, -63.2, -32.3)))[0]


def test_candidates_are_proposed_and_a_railway_takes_the_product(visit, tmp_path):
    biosc.save_study(farms_and_a_market(), tmp_path / "farms.zip")
    (tmp_path / "ramal.geojson").write_bytes(geojson_of(RAILWAY))
    user = visit("studies")
    user.sees("Open a study, or bring your own spreadsheet")
    user.upload(tmp_path / "farms.zip")
    expect(user.site("F4")).to_be_attached()
    user.press("Propose candidates")
    user.type("How many", 2)
    user.sees("Add 2 sites")
    user.page.get_by_text("Keep out of “Reserva”").click()
    user.sees("Margin around them")
    user.sees("Add 2 sites")
    user.press("Add 2 sites")
    expect(user.site("PL2")).to_be_attached()
    user.await_plan()

    user.go("Roads")
    user.view("Rail and river")
    user.sees("Add two terminals")
    user.page.locator("input[type=file]").first.set_input_files(tmp_path / "ramal.geojson")
    user.sees("Remove")
    user.go("Map")
    expect(user.map.get_by_text("Railways")).to_be_attached()
    user.add("Terminal", -32.53, -62.95)
    expect(user.map.get_by_text("By rail")).to_be_attached()
    user.await_plan()
    user.go("Roads")
    user.sees("by rail, own network")
