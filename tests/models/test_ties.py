"""No plan depends on the order of rows, and of equally cheap plans the one with the fewest t·km is taken."""

from itertools import product

import pytest
from pandas.testing import assert_frame_equal

import biosc
from biosc.models.registry import MODELS
from tests.support.parks import MATERIALS, one_park
from tests.support.studies import clicked_together, shuffled, solved, study_of, with_csv

# The near site has each name in turn, so that neither the rows' order nor the alphabet can pick it.
NEAR_AND_FAR = pytest.mark.parametrize(("near", "far"), ["AB", "BA"])


def assert_same_plan(one, other):
    assert one.kpis == other.kpis
    for name, rows in one.tables.items():
        assert_frame_equal(rows, other.tables[name])


def senders(plan):
    return set(plan.tables["flows"]["from"])


@NEAR_AND_FAR
def test_of_two_sawmills_the_nearer_sells(near, far):
    sites = {"A": "sawmill", "B": "sawmill", "X": "board_plant"}
    study = with_csv(
        study_of("prices", sites, {(near, "X"): 10, (far, "X"): 200}, months=1),
        materials="id,type,moisture_wet | chips,chips,0.4",
        market="material,floor_usd_per_t,haul_usd_per_t_km | chips,5,0.1",
        supply="site,material,tonnes | A,chips,100 | B,chips,100",
        offers="site,material,offer_usd_per_t | X,chips,30",
        demand="site,tonnes | X,100",
    )
    plan = solved(study)
    assert (senders(plan), plan.objective) == ({near}, pytest.approx(3000))
    assert plan.tables["flows"]["price"].tolist() == pytest.approx([29])


@NEAR_AND_FAR
def test_of_two_lanes_at_one_tariff_the_shorter_is_used(near, far):
    sites = {"A": "mill", "B": "mill", "M": "market"}
    study = with_csv(
        study_of("network", sites, {(near, "M"): 10, (far, "M"): 200}, years=1),
        materials="id | fuel",
        supply="site,material,tonnes | A,fuel,100 | B,fuel,100",
        demand="site,material,tonnes,usd_per_t | M,fuel,100,50",
        lanes="from,to,material,usd_per_t | A,M,fuel,5 | B,M,fuel,5",
    )
    assert senders(solved(study)) == {near}


@NEAR_AND_FAR
def test_of_two_suppliers_at_one_delivered_cost_the_nearer_feeds_the_boiler(near, far):
    sites = {"A": "sawmill", "B": "sawmill", "P": "plant_site"}
    study = study_of("plantation", sites, {(near, "P"): 10, (far, "P"): 50}, years=3)
    for name in ("energy", "technologies"):
        study = study.with_table(name, one_park().table(name))
    supply = f"site,material,tonnes,usd_per_t | {near},chips,1e5,9 | {far},chips,1e5,5"
    assert senders(solved(with_csv(study, materials=MATERIALS, supply=supply))) == {near}


@pytest.mark.parametrize("name", MODELS)
def test_shuffled_rows_give_the_same_plan(name):
    # Sites of one kind start with the same rows, so ties abound.
    study = clicked_together(name, copies=2).with_settings(gap=0.02)
    assert_same_plan(solved(study), solved(shuffled(study, seed=1)))


def test_shuffled_rows_give_the_price_example_the_same_prices(example, example_plan):
    assert_same_plan(example_plan, biosc.solve(shuffled(example, seed=2)))


def test_after_an_edit_a_buyer_still_takes_from_its_nearest_suppliers():
    # Each buyer pays its offer from any of these distances, so only the tonne-kilometres tell the plans apart.
    sites = {"A": "sawmill", "B": "sawmill", "C": "sawmill", "D": "sawmill", "X": "board_plant", "Y": "board_plant"}

    def market(*km):
        routes = dict(zip(product("ABCD", "XY"), km, strict=True))
        return with_csv(
            study_of("prices", sites, routes, months=24).with_settings(gap=0.001),
            materials="id,type,moisture_wet | chips,chips,0.4",
            market="material,floor_usd_per_t,haul_usd_per_t_km | chips,5,0.1",
            supply="site,material,tonnes | A,chips,100 | B,chips,100 | C,chips,100 | D,chips,100",
            offers="site,material,offer_usd_per_t | X,chips,30 | Y,chips,30",
            demand="site,tonnes,penalty_usd_per_t | X,100,200 | Y,100,200",
        )

    before = biosc.solve(market(10, 90, 90, 10, 50, 60, 70, 40))
    flows = biosc.solve(market(50, 60, 70, 40, 90, 10, 10, 90), start=before).tables["flows"]
    assert set(zip(flows["from"], flows["to"], strict=True)) == {("C", "Y"), ("D", "X")}
