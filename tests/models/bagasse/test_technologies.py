import pytest

import biosc
from biosc.models.bagasse.audit import audit
from tests.support.examples import plan_of
from tests.support.studies import km_of, solved, study_of, tampered, with_csv

HEADER = "site,technology,generation_kwh_per_t,own_use_kwh_per_t,usd_per_year,power_usd_per_mwh"


def with_options(*rows, **settings):
    """A ships 1,000 t to P for 5,000 USD. P grinds 10,000 t, so each kWh/t is 10 MWh."""
    sites = {"A": "tributary", "P": "bio_power"}
    return with_csv(
        study_of("bagasse", sites, {("A", "P"): 20}, bagasse_per_t_cane=1, steam_per_t_cane=0, **settings),
        mills="site,cane_t,generation_kwh_per_t,own_use_kwh_per_t | A,1000,30,30 | P,10000,,",
        plants="site,demand_t,generation_kwh_per_t,own_use_kwh_per_t | P,0,50,30",
        options=" | ".join([HEADER, *rows]),
        bands="from_km,fixed_usd_per_t | 0,5",
        fleet="id,count,payload_t | t,9,20",
        emissions="activity,kg_co2e | haulage,0 | power_sold,1000",
    )


def outcome(plan):
    return plan.tables["plants"]["technology"].item(), round(plan.objective, 2), round(plan.kpis["grid_gwh"] * 1000, 2)


def test_a_plant_with_no_choice_keeps_its_own_indices():
    plan = solved(with_options())
    assert outcome(plan) == ("", 5000, 200)
    assert plan.tables["costs"]["item"].tolist() == ["haulage", "shortfall"]


@pytest.mark.parametrize(
    ("price", "expected"),
    [
        (0, ("low", 5000 + 2000, 1000)),
        (9, ("low", 5000 + 2000 - 9000, 1000)),
        (11, ("high", 5000 + 3000 - 12_100, 1100)),
    ],
)
def test_100_mwh_more_for_1000_usd_pays_above_10_usd_per_mwh(price, expected):
    assert outcome(solved(with_options(f"P,low,130,30,2000,{price}", f"P,high,140,30,3000,{price}"))) == expected


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_as_cheap_the_one_with_more_power_wins(order):
    rows = ["P,a,130,30,,", "P,b,140,30,,", "P,c,140,30,,"][::order]
    assert outcome(solved(with_options(*rows))) == ("b", 5000, 1100)


def test_a_carbon_limit_calls_for_the_dearer_one_and_cannot_have_both():
    rows = "P,low,130,30,2000,", "P,high,140,30,3000,"
    assert outcome(solved(with_options(*rows, carbon_limit_t=-1050))) == ("high", 8000, 1100)
    assert biosc.solve(with_options(*rows, carbon_limit_t=-1150)).status == "infeasible"


def test_the_options_of_a_plant_turned_tributary_are_left_aside():
    study = biosc.open_study("villa-clara-bagasse").with_table("options", [{"site": "GW", "technology": "x"}])
    assert set(solved(study.with_site("GW", kind="tributary")).tables["plants"]["technology"]) == {""}


@pytest.mark.parametrize(("name", "rule"), [("", "one of its technologies"), ("high", "To the grid in season")])
def test_the_audit_catches_another_technology(name, rule):
    plan = solved(with_options("P,low,130,30,2000,", "P,high,140,30,3000,"))
    tables = tampered(plan, "plants", 0, technology=name)
    assert rule in "\n".join(audit(plan.study, km_of(plan), tables, plan.objective))


def test_the_two_turbines_of_the_thesis():
    base, plan = plan_of("villa-clara-bagasse"), plan_of("villa-clara-bagasse", "two-technologies")
    assert plan.objective == pytest.approx(1_814_682, abs=5)
    assert set(plan.tables["plants"]["technology"]) == {"CEST 87 bar"}
    cane_t = 586_500 + 591_290 + 586_500
    assert plan.kpis["grid_gwh"] - base.kpis["grid_gwh"] == pytest.approx(cane_t * (151 - 141) / 1e6)
