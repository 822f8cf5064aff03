"""One case for each family of constraints, with its cost worked by hand."""

import pytest

import biosc
from tests.support.markets import hand_case
from tests.support.studies import solved, study_of, with_csv


def one_link(kind="board_plant", months=1, **tables):
    """A sells chips to X, 10 km away. X offers 10 and haulage is 1, so A gets 9 and a tonne costs X 10."""
    base = {
        "materials": "id,type,moisture_wet | chips,chips,0.5",
        "market": "material,floor_usd_per_t,haul_usd_per_t_km | chips,5,0.1",
        "supply": "site,material,tonnes | A,chips,1000",
        "offers": "site,material,offer_usd_per_t | X,chips,10",
    }
    if kind != "power_plant":
        base["demand"] = "site,tonnes,penalty_usd_per_t,heat_usd_per_mwh | X,100,50,10"
    return with_csv(study_of("prices", {"A": "sawmill", "X": kind}, {("A", "X"): 10}, months=months), **base | tables)


def cost(study):
    return pytest.approx(solved(study).objective, abs=1e-4)


def test_the_hand_case():
    plan = solved(hand_case())
    assert plan.objective == pytest.approx(4170)
    flows = plan.tables["flows"].set_index(["from", "to"])["tonnes"].to_dict()
    assert flows == pytest.approx({("A", "Y"): 100, ("B", "X"): 60, ("B", "Y"): 30})
    assert plan.tables["prices"].set_index("site")["price"].to_dict() == pytest.approx({"A": 13, "B": 25})


def test_a_buyer_who_shares_a_lot_is_shown_to_pay_above_its_offer():
    (row,) = solved(hand_case()).tables["above_offer"].to_dict("records")
    assert (row["from"], row["to"], row["cause"]) == ("B", "Y", "a higher bidder")
    assert (row["offer"], row["delivered"], row["extra_usd"]) == pytest.approx((15, 29, 30 * 14))


def test_a_loose_gap_reports_the_relaxation_as_its_bound():
    plan = solved(hand_case(), gap=0.5)
    assert plan.bound == pytest.approx(3750)
    assert plan.gap == pytest.approx(1 - 3750 / plan.objective)


def test_the_price_is_the_offer_less_haulage():
    assert cost(one_link()) == 1000


def test_the_floor_price_holds():
    assert cost(one_link(market="material,floor_usd_per_t,haul_usd_per_t_km | chips,12,0.1")) == 100 * 13


def test_short_supply_is_penalised():
    plan = solved(one_link(supply="site,material,tonnes | A,chips,70"))
    assert (plan.objective, plan.kpis["unmet_t"]) == pytest.approx((70 * 10 + 30 * 50, 30))


def test_a_contract_makes_its_buyer_count_toward_the_price():
    # X must take 10 t from A, whose price rises to 29. Best then: B sells 100 t to Y at 11, and A the rest.
    study = with_csv(hand_case(), contracts="from,to,material,tonnes | A,X,chips,10")
    assert cost(study) == 100 * 15 + 60 * 30 + 30 * 31


def test_a_contract_is_delivered_even_if_it_must_be_discarded():
    plan = solved(
        one_link(contracts="from,to,material,tonnes | A,X,chips,150", stock="site,material,max_t | X,chips,20")
    )
    assert plan.objective == pytest.approx(1500)
    assert plan.tables["stock"]["discarded_t"].sum() >= 30 - 1e-6


FIRST_MONTH_ONLY = "site,material,month,tonnes | A,chips,1,1000"


def test_stock_carries_over_at_its_holding_cost():
    study = one_link(months=3, supply=FIRST_MONTH_ONLY, stock="site,material,holding_usd_per_t | X,chips,2")
    assert cost(study) == 3000 + 2 * (200 + 100)


def test_the_most_stock_binds():
    assert cost(one_link(months=2, supply=FIRST_MONTH_ONLY, stock="site,material,max_t | X,chips,40")) == 1400 + 60 * 50


def test_the_least_stock_binds():
    assert cost(one_link(stock="site,material,min_t | X,chips,25")) == 1250


def test_shelf_life_counts_the_month_of_arrival():
    materials = "id,type,moisture_wet,keeps_months | chips,chips,0.5,2"
    assert cost(one_link(months=3, supply=FIRST_MONTH_ONLY, materials=materials)) == 2000 + 100 * 50


def test_what_is_discarded_never_comes_back():
    """As printed, (10) would let 60 t be lost in month 1 and used in month 2, for a total of 2,000."""
    study = one_link(
        months=2,
        supply=FIRST_MONTH_ONLY,
        materials="id,type,moisture_wet,keeps_months | chips,chips,0.5,2",
        stock="site,material,max_t | X,chips,40",
    )
    assert cost(study) == 1400 + 60 * 50


def test_the_opening_stock_spoils_too():
    plan = solved(
        one_link(
            months=3,
            materials="id,type,moisture_wet,keeps_months | chips,chips,0.5,2",
            stock="site,material,opening_t | X,chips,300",
        )
    )
    assert (plan.objective, plan.tables["stock"]["discarded_t"].sum()) == pytest.approx((1000, 100))


@pytest.mark.parametrize(("penalty", "expected"), [(30, 1000 + 40 * 10), (4, 1000 + 40 * 4)])
def test_the_closing_stock_is_bought_or_penalised(penalty, expected):
    assert cost(one_link(buyers=f"site,closing_stock_t,closing_penalty_usd_per_t | X,40,{penalty}")) == expected


def two_materials(other, **tables):
    return one_link(
        materials=f"id,type,moisture_wet | chips,chips,0.5 | other,{other},0.5",
        market="material,floor_usd_per_t,haul_usd_per_t_km | chips,5,0.1 | other,1,0.1",
        supply="site,material,tonnes | A,chips,1000 | A,other,1000",
        offers="site,material,offer_usd_per_t,chipping_usd_per_t | X,chips,10,3 | X,other,4,3",
        **tables,
    )


def test_the_sawdust_share_binds():
    assert cost(two_materials("sawdust", shares="site,type,max_share | X,sawdust,0.2")) == 80 * 10 + 20 * 4


@pytest.mark.parametrize(("type", "expected"), [("logs", 700), ("sawdust", 400)])
def test_only_logs_are_chipped(type, expected):
    assert cost(two_materials(type)) == expected


def test_drying_takes_mass_and_heat():
    # 100 t at 20% hold 80 t of wood, which is 160 t at 50%: 60 t of water at 1.2 MWh and 10 USD/MWh.
    assert cost(one_link("pellet_plant", buyers="site,moisture_limit | X,0.2")) == 1600 + 60 * 12


POWER = "site,capacity_mw,efficiency,availability,min_use,penalty_usd_per_mwh | X,1,0.18,0.5,0.5,100"
# At 50% moisture a tonne holds 18.5 / 2 − 2.44 / 2 = 8.03 GJ.
MWH_PER_T = 8.03 / 3.6 * 0.18


def test_a_power_plant_buys_for_its_least_use():
    assert cost(one_link("power_plant", power=POWER)) == 180 / MWH_PER_T * 10


def test_the_heating_value_is_taken_after_drying():
    # Dried to 20%, a tonne leaves 0.625 t of 14.312 GJ/t.
    study = one_link("power_plant", power=POWER, buyers="site,moisture_limit | X,0.2")
    assert cost(study) == 180 / (0.625 * 14.312 / 3.6 * 0.18) * 10


def test_unmet_power_is_penalised_in_mwh():
    plan = solved(one_link("power_plant", power=POWER, supply="site,material,tonnes | A,chips,200"))
    assert plan.kpis["unmet_mwh"] == pytest.approx(180 - 200 * MWH_PER_T)
    assert plan.objective == pytest.approx(2000 + 100 * (180 - 200 * MWH_PER_T))


def test_a_power_plant_cannot_burn_past_its_capacity():
    full = POWER.replace("0.5,0.5,100", "0.5,1,100")
    plan = solved(one_link("power_plant", power=full, contracts="from,to,material,tonnes | A,X,chips,1000"))
    assert plan.tables["operation"]["power_mwh"].sum() == pytest.approx(360)
    assert plan.tables["stock"]["used_t"].sum() == pytest.approx(360 / MWH_PER_T)


def test_a_lot_that_sells_nothing_has_no_price():
    plan = solved(with_csv(hand_case(), demand="site,tonnes | X,60 | Y,0"))
    assert len(plan.tables["prices"]) == 1


def test_no_route_means_no_link():
    assert cost(one_link(distances="from,to,km | A,X,")) == 100 * 50


def test_a_site_that_is_off_takes_no_part():
    assert cost(hand_case().with_site("X", active=False)) == 130 * 15


def test_a_study_with_no_sites_costs_nothing():
    assert solved(biosc.blank_study("prices")).objective == 0


def test_contracts_above_supply_name_the_sites():
    plan = biosc.solve(with_csv(hand_case(), contracts="from,to,material,tonnes | A,X,chips,70 | A,Y,chips,70"))
    assert plan.status == "infeasible"
    assert plan.problems[0].sites == ("A", "X", "Y")
    assert "A owes X, Y 140.0 t of chips in month 1, but has 100.0 t" in str(plan.problems[0])


def test_a_least_stock_out_of_reach_names_the_site_and_the_shortfall():
    plan = biosc.solve(one_link(stock="site,material,min_t | X,chips,1200"))
    assert plan.status == "infeasible"
    assert str(plan.problems[0]).startswith("stock, row 2, column min_t: X cannot keep")
    assert "200.0 t short" in plan.problems[0].text


def test_a_supplier_s_own_floor_takes_the_place_of_the_material_s():
    """Y now gets B's 100 t at 12 + 4. A sells at X's netback of 29: 60 t to X at 30, and 30 t to Y at 31."""
    study = with_csv(hand_case(), supply="site,material,tonnes,own_floor_usd_per_t | A,chips,100,20 | B,chips,100,12")
    plan = biosc.solve(study, gap=0)
    assert (plan.objective, plan.violations) == (pytest.approx(1600 + 1800 + 930), [])
    assert plan.tables["prices"].set_index("site")["price"].to_dict() == pytest.approx({"A": 29, "B": 12})
    curve = biosc.supply(study, "X").tables["curve"]
    assert curve["delivered_usd_per_t"].tolist() == pytest.approx([12 + 5, 20 + 1])
