from playwright.sync_api import expect

import biosc
from tests.support.networks import still


def test_a_hedged_design_is_shown_on_the_map_adopted_and_released(visit, tmp_path):
    study = still().with_site("F", name="La Estancia", lat=-31.4, lon=-59).with_site("M", name="Concordia")
    distances = [{"from": "F", "to": "M", "km": 100}, {"from": "M", "to": "F", "km": 100}]
    biosc.save_study(study.with_table("distances", distances), tmp_path / "still.zip")
    user = visit("studies")
    user.upload(tmp_path / "still.zip")
    user.await_plan()
    user.go("Explore")
    user.view("Hedge")
    user.type("poor (%)", 70)
    user.type("base (%)", 30)
    user.press("Find the design")
    user.sees("an expected NPV of 3,200 USD")
    expect(user.map.get_by_text("still: size -60%")).to_be_attached()
    user.press("Adopt this design")
    expect(user.total).to_contain_text("3,200")
    user.go("Explore")
    user.press("Release it")
    user.go("Map")
    expect(user.total).to_contain_text("23,000")
