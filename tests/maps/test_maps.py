import numpy as np
import pytest
import shapely

import biosc
from biosc.analysis.prices import bid_surface, price_columns, price_surface
from biosc.maps.flow_map import FlowView, add_flows, mark_changes
from biosc.maps.price_map import PriceView, add_prices, priced_materials
from biosc.maps.scene import site_scene
from biosc.planning.tracks import tracks_on_demand
from biosc.progress import Monitor
from tests.support.examples import plan_of
from tests.support.markets import hand_case
from tests.support.studies import km_of


@pytest.fixture(scope="module")
def bids(example):
    return bid_surface(example, Monitor())


def covers(area, lat, lon):
    return sum(shapely.Polygon(ring).contains(shapely.Point(lat, lon)) for ring in area["rings"]) % 2 == 1


def test_flows_that_share_a_road_add_up_and_run_toward_the_buyer(example_plan):
    scene = site_scene(example_plan.study)
    add_flows(scene, example_plan, tracks_on_demand(example_plan, Monitor()), FlowView(3, "chips_40", on_roads=True))
    (last,) = [one for one in scene.stretches if tuple(one["path"][-1]) == (-32.492, -58.307)]
    tonnes = example_plan.tables["flows"].query("to == 'PM1' and period == 3 and material == 'chips_40'")["tonnes"]
    assert len(tonnes) > 1
    assert last["tip"][0] == f"{tonnes.sum():,.0f} t"
    widest = max(scene.stretches, key=lambda one: one["bands"][0]["width"])
    most = float(widest["tip"][0].split()[-2].replace(",", ""))
    assert last["bands"][0]["width"] / widest["bands"][0]["width"] == pytest.approx(tonnes.sum() / most, abs=0.01)


def test_the_netback_is_what_a_supplier_there_would_get(example, bids):
    row, column = np.searchsorted(bids.surface.lat, -31.1), np.searchsorted(bids.surface.lon, -58.1)
    moved = example.with_site("W1", lat=bids.surface.lat[row], lon=bids.surface.lon[column])
    km = km_of(biosc.solve(moved, gap=0.01))
    bidding = bids.bidding("chips_30", 1)
    expected = {buyer: offer - 0.12 * km["W1", buyer] for buyer, offer in {"PM1": 22, "PM3": 20, "BP1": 26.5}.items()}
    assert dict(zip(bidding.offers.index, bidding.netbacks[row, column], strict=True)) == pytest.approx(
        expected, abs=1e-3
    )
    assert bidding.floor == 5.45


def test_basins_lie_around_their_buyers_and_end_at_the_floor(example_plan, bids):
    scene = site_scene(example_plan.study)
    add_prices(scene, example_plan, PriceView(price_columns(example_plan)[0], "chips_30", 1, basins=True), bids)
    names = {item["colour"]: item["label"] for item in scene.legend[0]["items"] if "colour" in item}

    def basin_at(*point):
        return [names[area["colour"]] for area in scene.areas if covers(area, *point)]

    assert basin_at(-32.49, -58.3) == [example_plan.study.sites["PM1"]["name"]]
    assert basin_at(-31.8, -58.3) == [example_plan.study.sites["BP1"]["name"]]
    assert basin_at(-29.5, -59.5) == []


def flows_of(plan, *selected):
    scene = site_scene(plan.study, *selected)
    add_flows(scene, plan, tracks_on_demand(plan, Monitor()), FlowView())
    return scene


def test_a_selected_buyers_partners_are_those_worked_by_hand():
    partners = flows_of(biosc.solve(hand_case()), "Y").partners
    assert partners["headings"] == ["t", "km", "Haulage USD/t", "Price USD/t"]
    assert [row["cells"] for row in partners["rows"]] == [
        ["A", "100", "20", "2.00", "13.00"],
        ["B", "30", "40", "4.00", "25.00"],
    ]


def test_only_the_flows_that_an_edit_changed_stand_out():
    before = biosc.solve(hand_case())
    after = biosc.solve(hand_case().with_table("demand", [{"site": "X", "tonnes": 0}, {"site": "Y", "tonnes": 140}]))
    scene = flows_of(after)
    mark_changes(scene, before, after, FlowView(), "an edit")
    changed = {(flow["from"], flow["to"]): flow.get("changed", False) for flow in scene.flows}
    assert changed == {("A", "Y"): False, ("B", "Y"): True}
    assert scene.ended == [("B", "X")]


def test_bagasse_that_must_be_hauled_is_dearest_at_the_farthest_mill():
    plan = plan_of("villa-clara-bagasse")
    scene = site_scene(plan.study)
    add_prices(scene, plan, PriceView(price_columns(plan)[0], "bagasse"), price_surface(plan, "bagasse", Monitor()))
    flows = plan.tables["flows"]
    farthest = flows.loc[flows["km"].idxmax()]
    remarks = {site["id"]: site.get("remark") for site in scene.sites}
    assert remarks[farthest["from"]] == f"Dearest: {farthest['cost'] / farthest['tonnes']:.1f} USD/t"
    mill = plan.study.sites[farthest["from"]]
    (ground,) = [area["colour"] for area in scene.areas if covers(area, mill["lat"], mill["lon"])]
    assert ground == next(site["fill"] for site in scene.sites if site["id"] == farthest["from"])


def test_a_study_opens_on_its_mills_and_not_on_the_provinces_that_they_serve():
    study = biosc.open_study("tucuman-biorefinery")
    (south, west), (north, east) = site_scene(study).subject
    assert -28.1 < south < north < -26
    assert -66.2 < west < east < -64.4


def test_a_study_that_hauls_no_biomass_opens_on_its_product_and_tells_where_biomass_is_dearest():
    plan = plan_of("argentina-ethanol")
    scene = site_scene(plan.study)
    assert priced_materials(plan, scene.subject)[0] == "ethanol"
    add_prices(scene, plan, PriceView(price_columns(plan)[0], "ethanol", 1), None)
    (dearest, _other) = next(
        group["items"] for group in scene.legend if group["title"] == "Dearest raw biomass (USD/t)"
    )
    crop = plan.tables["prices"].query("period == 1 and material in ('cane', 'maize')").nlargest(1, "price").iloc[0]
    assert dearest["label"].startswith(f"Maize · {plan.study.sites[crop['site']]['name']}")
    assert dearest["amount"] == f"{crop['price']:.1f}"
    remarks = {site["id"]: site["remark"] for site in scene.sites if site.get("framed")}
    assert remarks[crop["site"]] == f"Dearest raw biomass: Maize, {crop['price']:.1f} USD/t"


def test_over_all_years_the_ground_under_a_market_costs_what_the_market_pays():
    plan = plan_of("argentina-ethanol")
    grid = price_surface(plan, "ethanol", Monitor())
    ground = -grid.bidding("ethanol", None).best
    paid = plan.tables["prices"].query("material == 'ethanol'").groupby("site")["price"].mean()
    # Buenos Aires sells only in the two cheapest years.
    for id in ("BA", "CHU", "TUC"):
        site = plan.study.site(id)
        nearest = np.abs(grid.surface.lat - site.lat).argmin(), np.abs(grid.surface.lon - site.lon).argmin()
        assert ground[nearest] == pytest.approx(paid[id], rel=0.015)


def test_the_frame_of_a_market_stands_at_the_highest_offer(example_plan, bids):
    scene = site_scene(example_plan.study)
    add_prices(scene, example_plan, PriceView(price_columns(example_plan)[0], "chips_30", 1), bids)
    framed = {site["id"]: site["remark"] for site in scene.sites if site.get("framed")}
    assert framed == {"BP1": "Dearest here: offers 26.5 USD/t"}
