import csv

import pytest

import biosc
from biosc.models.network.audit import audit
from biosc.models.network.screening import screen
from tests.support.examples import plan_of
from tests.support.networks import PLANT, TRUCK, small, two_routes
from tests.support.siting import or_library
from tests.support.studies import km_of, solved, tampered, with_csv

OR_LIBRARY = [f"cap{n}" for n in (41, 42, 43, 44, 51, 61, 62, 63, 64, 71, 72, 73, 74)]


# A year's margin is 1000 × (100 − 30 − 10 − 0.5 − 6.5) = 53,000, or 37,100 after tax. The plant costs 30,000. Its
# depreciation of 12,000 a year saves 3,600 in tax, and 6,000 is salvaged.
@pytest.mark.parametrize(
    ("investment", "npv"),
    [
        ("spread", (37100 + 3600 - 15000) + (37100 + 3600 - 15000 + 6000) / 1.1),
        ("when_built", (37100 + 3600 - 30000) + (37100 + 3600 + 6000) / 1.1),
    ],
)
def test_tax_depreciation_salvage_and_haulage_by_hand(investment, npv):
    plan = solved(small(investment=investment))
    assert plan.objective == pytest.approx(npv)
    assert plan.tables["flows"]["cost"].tolist() == pytest.approx([6500, 6500])


def test_a_sunk_plant_is_not_paid_for_and_prices_are_delivered_costs():
    plan = solved(with_csv(small(existing="sunk"), existing="site,technology,capacity | F,still,2000"))
    assert plan.objective == pytest.approx(37100 * (1 + 1 / 1.1))
    prices = plan.tables["prices"].query("material == 'fuel'").groupby("site")["price"].mean()
    assert prices.to_dict() == pytest.approx({"F": 40.5, "M": 47})


def test_the_capital_limit_binds():
    plan = solved(small(capital_limit_usd=26000))
    assert plan.tables["builds"]["capacity"].tolist() == pytest.approx([800])


@pytest.mark.parametrize(("least", "most", "tonnes"), [(1000, "", 2000), (1001, "", 0), (0, 600, 1200)])
def test_the_limits_of_a_link_bind(least, most, tonnes):
    study = with_csv(small(), trucks=f"{TRUCK},link_min_t,link_max_t | lorry,20,50,4,1,10,2,0.1,{least},{most}")
    assert solved(study).tables["flows"]["tonnes"].sum() == pytest.approx(tonnes)


def test_a_lane_can_be_barred_or_have_its_own_tariff():
    assert solved(with_csv(small(), lanes="from,to,barred | F,M,yes")).objective == 0
    plan = solved(with_csv(small(), lanes="from,to,usd_per_t | F,M,2"))
    assert plan.tables["flows"]["cost"].tolist() == pytest.approx([2000, 2000])


def test_a_market_needs_a_warehouse_for_twice_its_days_of_sales():
    study = with_csv(
        small(storage_days=36.5),
        technologies=f"{PLANT},type | still,fuel,0,5000,10000,20,10,plant | tank,,0,900,100,1,0,warehouse",
        storage="technology,material | tank,fuel",
    )
    tanks = solved(study).tables["builds"].query("technology == 'tank'")
    assert (tanks["site"].tolist(), tanks["capacity"].tolist()) == (["M"], pytest.approx([200]))


def test_a_plant_on_a_local_by_product_can_use_all_of_it():
    study = with_csv(
        small(),
        materials="id,disposal_usd_per_t | crop, | fuel,0 | waste,1 | power,",
        technologies=f"{PLANT} | still,fuel,0,5000,0,0,0 | boiler,power,0,9000,10,0,0",
        recipes="technology,material,per_t | still,crop,-2 | still,waste,0.5 | boiler,waste,-2",
        options="site,technology | F,still | F,boiler",
        demand="site,material,tonnes,usd_per_t | F,power,9000,500",
    )
    plan = solved(study)
    assert plan.tables["demand_met"]["sold_t"].tolist() == pytest.approx([500, 500])
    assert plan.tables["builds"].query("technology == 'boiler'")["count"].sum() == 1


def told(study):
    plan = biosc.solve(study)
    assert plan.status == "infeasible"
    return " ".join(map(str, plan.problems))


def test_demand_that_cannot_be_met_is_explained_by_product_place_and_year():
    wanted = "site,material,year,tonnes,usd_per_t,least_share | M,fuel,1,1000,100,1 | M,fuel,2,{},100,1"
    assert "fuel at M falls short by 500 t in year 2" in told(with_csv(small(), demand=wanted.format(2500)))
    reason = told(with_csv(small(capital_limit_usd=5000), demand=wanted.format(1000)))
    assert "capital_limit_usd" in reason
    assert "fuel at M falls short" in reason


def test_the_screening_says_how_far_a_route_is_from_paying_and_can_be_overruled():
    plan = solved(two_routes())
    rows = plan.tables["screening"].set_index("technology")
    assert rows["chosen"].to_dict() == {"still": True, "pot": False}
    assert rows.loc["pot", "short_usd_per_t"] == pytest.approx(15)
    overruled = solved(with_csv(two_routes(), routes="technology,decision | still,drop | pot,use"))
    assert overruled.tables["builds"]["technology"].unique().tolist() == ["pot"]


@pytest.mark.parametrize(
    ("table", "values", "rule"),
    [
        ("flows", {"tonnes": 900}, "Mass balance"),
        ("flows", {"cost": 1}, "Haulage"),
        ("builds", {"capacity": 900}, "Capacity"),
        ("builds", {"site": "M"}, "only where it may"),
        ("demand_met", {"sold_t": 1100}, "Demand"),
        ("purchases", {"tonnes": 5000}, "Supply"),
    ],
)
def test_the_audit_catches_a_tampered_plan(table, values, rule):
    plan = solved(small())
    assert rule in " ".join(audit(plan.study, km_of(plan), tampered(plan, table, 0, **values), plan.objective))


@pytest.mark.parametrize("name", OR_LIBRARY)
def test_an_or_library_instance_reaches_its_published_optimum(outside, name):
    with (outside / "orlib" / "optima.csv").open() as file:
        optimum = next(float(row["optimum"]) for row in csv.DictReader(file) if row["instance"] == name)
    plan = solved(or_library((outside / "orlib" / f"{name}.txt").read_text()))
    assert plan.objective == pytest.approx(optimum, abs=0.01)


def ethanol(scenario=None):
    return plan_of("argentina-ethanol", scenario)


def test_sugar_is_made_in_the_north_west_and_maize_ethanol_in_the_centre():
    made = ethanol().tables["production"].groupby(["technology", "site"])["output_t"].sum()
    assert set(made["T1"].index) <= {"TUC", "SAL", "JUJ"}
    assert made["T4"].reindex(["BA", "CBA", "SF", "ER", "LP", "SL"]).sum() > 0.85 * made["T4"].sum()


def test_existing_plants_do_not_beat_the_base():
    assert ethanol("existing-plants").bound < ethanol().objective


def test_all_routes_do_no_worse_than_the_screened_ones():
    assert solved(two_routes().with_settings(screen_for="")).objective >= solved(two_routes()).objective


def test_the_payback_counts_the_investment_when_it_is_made():
    # Of 110,000 invested, each year brings back 37,100 and 5,280 of tax saved: 80,907 by year 2, 115,932 by year 3.
    study = with_csv(small(years=5), technologies=f"{PLANT} | still,fuel,0,5000,90000,20,10")
    assert solved(study).kpis["payback_year"] == 3


def test_a_product_that_nobody_makes_is_short_by_its_cost_less_its_price():
    study = with_csv(
        two_routes(),
        materials="id,disposal_usd_per_t | crop, | fuel, | waste,1 | solvent,",
        technologies=f"{PLANT} | still,fuel,0,5000,10000,20,10 | pot,solvent,0,5000,10,0,10",
        demand="site,material,tonnes,usd_per_t | M,fuel,1000,100 | M,solvent,1000,20",
    )
    short = solved(study).tables["screening"].set_index("technology")["short_usd_per_t"]
    assert short["pot"] == pytest.approx(3 * 15 + 10 - 20)


def test_butanol_is_chosen_once_its_cost_falls_by_what_it_is_short():
    def in_a_poor_harvest(saving):
        study = biosc.open_study("tucuman-biorefinery")
        technologies = study.table("technologies")
        technologies.loc[technologies["id"] == "T6", "usd_per_t"] -= saving
        _allowed, rows = screen(study.with_table("technologies", technologies))
        return next(row for row in rows if (row.case, row.technology) == ("poor", "T6"))

    short = in_a_poor_harvest(0).short_usd_per_t
    assert short > 330
    assert [in_a_poor_harvest(short + more).chosen for more in (-1, 1)] == [False, True]


@pytest.mark.slow
def test_molasses_at_tucuman_costs_much_to_get_and_may_fetch_nothing():
    prices = ethanol().tables["prices"].query("site == 'TUC' and material == 'molasses'")
    assert (prices["price"] >= prices["worth"] - 1e-6).all()
    assert ((prices["price"] > 70) & (prices["worth"] < 0.01)).any()


def test_a_tonne_more_and_a_tonne_to_spare_have_their_own_prices():
    # F's crop just meets the demand. More would come from M at 25 + 5; a spare tonne saves only F's own 15.
    study = with_csv(
        small(existing="sunk"),
        existing="site,technology,capacity | F,still,2000",
        supply="site,material,tonnes,usd_per_t | F,crop,2000,15 | M,crop,500,25",
        lanes="from,to,material,usd_per_t | M,F,crop,5",
    )
    crop = solved(study).tables["prices"].query("site == 'F' and material == 'crop'")
    assert crop[["price", "worth"]].to_numpy().ravel() == pytest.approx([30, 15, 30, 15])
