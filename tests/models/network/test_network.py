import csv
from functools import cache

import pytest

import biosc
from biosc.models.network.audit import audit
from tests.support.studies import km_of, solved, study_of, tampered, with_csv

OR_LIBRARY = [f"cap{n}" for n in (41, 42, 43, 44, 51, 61, 62, 63, 64, 71, 72, 73, 74)]
TRUCK = "id,payload_t,kmh,km_per_l,fuel_usd_per_l,wage_usd_per_h,loading_hours,upkeep_usd_per_km"
PLANT = "id,product,min_capacity,max_capacity,fixed_usd,usd_per_capacity,usd_per_t"


def small(**settings):
    """A farm F and a market M, 100 km apart. A trip costs 50 in fuel, 60 in wages and 20 in upkeep: 6.5 USD/t."""
    sites, km = {"F": "mill", "M": "market"}, {("F", "M"): 100, ("M", "F"): 100}
    terms = {"years": 2, "discount_rate": 0.1, "tax_rate": 0.3, "salvage_share": 0.2} | settings
    return with_csv(
        study_of("network", sites, km, **terms),
        materials="id,disposal_usd_per_t | crop, | fuel, | waste,1",
        technologies=f"{PLANT} | still,fuel,0,5000,10000,20,10",
        recipes="technology,material,per_t | still,crop,-2 | still,waste,0.5",
        options="site,technology | F,still",
        supply="site,material,tonnes,usd_per_t | F,crop,4000,15",
        demand="site,material,tonnes,usd_per_t | M,fuel,1000,100",
        trucks=f"{TRUCK} | lorry,20,50,4,1,10,2,0.1",
        loads="truck,material | lorry,fuel",
    )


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


def two_routes():
    """The second route needs a further tonne of a crop that is not scarce, so it is 15 USD/t short."""
    return with_csv(
        small(screen_for="poor"),
        technologies=f"{PLANT} | still,fuel,0,5000,10000,20,10 | pot,fuel,0,5000,10,0,10",
        recipes="technology,material,per_t | still,crop,-2 | pot,crop,-3",
        options="site,technology | F,still | F,pot",
        harvests="id,material | poor,crop",
    )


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


def facility_study(text):
    numbers = map(float, text.split())
    sites, customers = (range(int(next(numbers))) for _ in range(2))
    options = [
        {"site": f"S{i}", "technology": "depot", "most": 1, "max_capacity": next(numbers), "fixed_usd": next(numbers)}
        for i in sites
    ]
    demand, lanes = [], []
    for j in customers:
        tonnes = next(numbers)
        demand.append({"site": f"C{j}", "material": "goods", "tonnes": tonnes, "least_share": 1})
        lanes += [
            {"from": f"S{i}", "to": f"C{j}", "material": "goods", "usd_per_t": next(numbers) / tonnes} for i in sites
        ]
    kinds = {f"S{i}": "mill" for i in sites} | {f"C{j}": "market" for j in customers}
    study = study_of("network", kinds, {}, years=1, tax_rate=0, salvage_share=0, lanes="listed")
    study = with_csv(study, materials="id | goods", technologies="id,product,max_capacity | depot,goods,1")
    return study.with_table("options", options).with_table("demand", demand).with_table("lanes", lanes)


@pytest.mark.parametrize("name", OR_LIBRARY)
def test_an_or_library_instance_reaches_its_published_optimum(outside, name):
    with (outside / "orlib" / "optima.csv").open() as file:
        optimum = next(float(row["optimum"]) for row in csv.DictReader(file) if row["instance"] == name)
    plan = solved(facility_study((outside / "orlib" / f"{name}.txt").read_text()))
    assert -plan.objective == pytest.approx(optimum, abs=0.01)


@cache
def ethanol(scenario=None):
    return solved("argentina-ethanol", scenario=scenario, gap=0.01)


def test_sugar_is_made_in_the_north_west_and_maize_ethanol_in_the_centre():
    made = ethanol().tables["production"].groupby(["technology", "site"])["output_t"].sum()
    assert set(made["T1"].index) <= {"TUC", "SAL", "JUJ"}
    assert made["T4"].reindex(["BA", "CBA", "SF", "ER", "LP", "SL"]).sum() > 0.85 * made["T4"].sum()


def test_existing_plants_do_not_beat_the_base():
    assert ethanol("existing-plants").bound < ethanol().objective


def test_all_routes_do_no_worse_than_the_screened_ones():
    assert solved(two_routes().with_settings(screen_for="")).objective >= solved(two_routes()).objective
