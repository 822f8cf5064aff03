"""The rules that planners have, each worked by hand or by trying every choice."""

import random
from itertools import combinations, product

import pytest

import biosc
from biosc.models.network.audit import audit
from biosc.models.registry import model_of
from tests.support.networks import PLANT, TRUCK, small
from tests.support.studies import km_of, solved, study_of, with_csv

DEPOT = "id,type,product,max_capacity,fixed_usd,usd_per_t,loss"


def least_cost(sites, km, **tables):
    """One year of chips, which go at 0.1 USD/t·km."""
    study = study_of("network", dict.fromkeys(sites, "farm"), km, years=1, objective="cost")
    usual = {
        "materials": "id | chips",
        "trucks": "id,usd_per_t_km | lorry,0.1",
        "loads": "truck,material | lorry,chips",
    }
    return with_csv(study, **usual | tables)


def two_farms(**tables):
    """M needs 100 t. A has 80 t at 10 USD, 20 km away: 12 delivered. B has 150 t at 9, 60 km away: 15 delivered."""
    usual = {
        "supply": "site,material,tonnes,usd_per_t | A,chips,80,10 | B,chips,150,9",
        "demand": "site,material,tonnes,usd_per_t | M,chips,100,50",
    }
    return least_cost("ABM", {("A", "M"): 20, ("B", "M"): 60, ("A", "B"): 45}, **usual | tables)


def with_a_depot(**tables):
    """A has chips at 10 USD. M, 100 km away, needs 90 t. D lies between, 10 km from A and 95 from M."""
    usual = {
        "supply": "site,material,tonnes,usd_per_t | A,chips,500,10",
        "demand": "site,material,tonnes | M,chips,90",
        "technologies": f"{DEPOT} | yard,depot,chips,60,50,2,0.1",
        "options": "site,technology | D,yard",
    }
    return least_cost("ADM", {("A", "M"): 100, ("A", "D"): 10, ("D", "M"): 95}, **usual | tables)


def shipped(plan):
    return plan.tables["flows"].groupby(["from", "to"])["tonnes"].sum().to_dict()


def told(study):
    plan = biosc.solve(study)
    assert plan.status == "infeasible"
    return " ".join(map(str, plan.problems))


def broken(plan, **tables):
    """What the audit says of a plan when the study has these rules too."""
    return " ".join(audit(with_csv(plan.study, **tables), km_of(plan), plan.tables, plan.objective))


@pytest.fixture(scope="module")
def free():
    return solved(two_farms())


def test_the_least_cost_is_shown_as_a_cost_with_no_sales_tax_or_salvage(free):
    assert free.objective == free.kpis["total_usd"] == pytest.approx(80 * 12 + 20 * 15)
    assert free.tables["costs"].set_index("item")["usd"].to_dict() == pytest.approx({"crops": 980, "haulage": 280})
    assert (model_of(free.study).kpis[0].name, model_of(free.study).sign) == ("total_usd", 1)
    # A year costs 1000 × (30 + 10 + 0.5 + 6.5), and half of the plant's 30,000.
    assert solved(small(objective="cost")).objective == pytest.approx(62_000 * (1 + 1 / 1.1))


def test_a_least_cost_study_meets_only_the_share_that_is_stated():
    plan = solved(two_farms(demand="site,material,tonnes,least_share | M,chips,100,0.5"))
    assert plan.objective == pytest.approx(50 * 12)


def test_a_cost_and_an_npv_are_not_compared(free):
    with pytest.raises(biosc.InputError, match="least cost"):
        biosc.compare(free, solved(two_farms().with_settings(objective="npv")))


def test_a_plain_rate_adds_to_the_costs_of_a_trip():
    plan = solved(with_csv(small(), trucks=f"{TRUCK},usd_per_t_km | lorry,20,50,4,1,10,2,0.1,0.02"))
    assert plan.tables["flows"]["cost"].tolist() == pytest.approx([8500, 8500])


def test_a_customer_is_served_from_one_place(free):
    single = "site,material,tonnes,one_source | M,chips,{},yes"
    assert shipped(solved(two_farms(demand=single.format(100)))) == pytest.approx({("B", "M"): 100})
    assert "From one place" in broken(free, demand=single.format(100))
    assert "No single place can serve M" in told(two_farms(demand=single.format(200)))


def test_a_customer_with_one_source_does_not_mix_its_own_supply_with_another():
    plan = solved(two_farms(demand="site,material,tonnes,one_source | A,chips,100,yes"))
    assert plan.objective == pytest.approx(100 * (9 + 4.5))


def test_a_longest_haul_cannot_be_dodged_through_another_site(free):
    short = "id,longest_haul_km | chips,50"
    wanted = "site,material,tonnes | M,chips,{} | A,chips,10"
    # B may serve A, at 13.5, but A may not pass that on to M.
    assert solved(two_farms(materials=short, demand=wanted.format(80))).objective == pytest.approx(80 * 12 + 135)
    assert "falls short by 20 t" in told(two_farms(materials=short, demand=wanted.format(100)))
    assert "Longest haul" in broken(free, materials=short)


def test_a_longest_haul_spares_the_routing_of_far_pairs_unless_they_are_typed():
    study = two_farms(materials="id,longest_haul_km | chips,100").with_site("B", lat=-35.0)
    assert set(model_of(study).pairs(study)) == {("A", "M"), ("B", "M")}
    untyped = study.with_table("distances", [])
    assert model_of(study).pairs(untyped) == [("A", "M")]


@pytest.mark.parametrize(
    ("terms", "cost"),
    [("30,0", 30 * 12 + 70 * 15), (",239", 1260 + 239), (",241", 1500), ("30,89", 1410 + 89), ("30,91", 1500)],
)
def test_a_limit_and_a_fixed_cost_on_one_lane(terms, cost):
    assert solved(two_farms(lanes=f"from,to,most_t,fixed_usd | A,M,{terms}")).objective == pytest.approx(cost)


def test_a_lane_with_no_material_limits_all_of_them_together(free):
    study = two_farms(
        materials="id | chips | bark",
        loads="truck,material | lorry,chips | lorry,bark",
        supply="site,material,tonnes,usd_per_t | A,chips,80,10 | B,chips,150,9 | A,bark,20,0",
        demand="site,material,tonnes | M,chips,100 | M,bark,20",
        lanes="from,to,material,usd_per_t,most_t | A,M,,,50 | A,M,bark,1,",
    )
    assert solved(study).objective == pytest.approx(20 * 1 + 30 * 12 + 70 * 15)
    assert "Most carried" in broken(free, lanes="from,to,most_t | A,M,50")
    assert "pays its fixed cost" in broken(free, lanes="from,to,fixed_usd | A,M,50")


def test_a_least_share_of_one_supply_and_of_all_of_a_material(free):
    own = "site,material,tonnes,usd_per_t,least_share | A,chips,80,10, | B,chips,150,9,{}"
    assert solved(two_farms(supply=own.format(0.4))).objective == pytest.approx(40 * 12 + 60 * 15)
    assert "cannot take 50 t" in told(two_farms(supply=own.format(1)))
    assert "Least share collected" in broken(free, supply=own.format(0.4))
    # Half of 230 t is 15 t more than M needs. They are bought at B, and dumped there for 1.
    half = "id,least_share,disposal_usd_per_t | chips,0.5,{}"
    assert solved(two_farms(materials=half.format(1))).objective == pytest.approx(1260 + 15 * 10)
    assert "fall short by 15 t in year 1" in told(two_farms(materials=half.format("")))
    assert "Least share collected" in broken(free, materials=half.format(1))


def test_a_depot_has_a_throughput_a_handling_cost_and_a_loss():
    direct = solved(with_a_depot())
    assert shipped(direct) == pytest.approx({("A", "M"): 90})
    plan = solved(with_a_depot(materials="id,via_depot | chips,yes"))
    assert shipped(plan) == pytest.approx({("A", "D"): 100, ("D", "M"): 90})
    assert plan.objective == pytest.approx(100 * (10 + 1 + 2) + 90 * 9.5 + 2 * 50)
    assert "Must pass a depot" in broken(direct, materials="id,via_depot | chips,yes")
    assert "Mass balance" in broken(plan, technologies=f"{DEPOT} | yard,depot,chips,60,50,2,0.2")


def test_a_depot_pays_where_large_trucks_load_only_there():
    study = with_a_depot(
        trucks="id,usd_per_t_km | lorry,0.1 | large,0.02",
        loads="truck,material,from_depots | lorry,chips,no | large,chips,yes",
    )
    assert solved(study).objective == pytest.approx(100 * 13 + 90 * 1.9 + 2 * 50)


def test_nothing_passes_a_depots_site_without_the_depot():
    study = with_a_depot(
        lanes="from,to,usd_per_t | A,D,1 | D,M,1",
        supply="site,material,tonnes,usd_per_t | A,chips,500,10 | D,chips,1,99",
        demand="site,material,tonnes | M,chips,90 | D,chips,1",
    )
    assert solved(study.with_settings(lanes="listed")).objective == pytest.approx(100 * 13 + 90 + 2 * 50 + 11)


def test_what_must_pass_a_depot_does_so_at_its_own_site_too():
    study = with_a_depot(
        materials="id,via_depot | chips,yes",
        demand="site,material,tonnes | A,chips,45",
        options="site,technology | A,yard",
    )
    plan = solved(study)
    assert (plan.objective, len(plan.tables["flows"])) == (pytest.approx(50 * 12 + 50), 0)


@pytest.mark.parametrize(("seed", "least", "most"), [(1, 2, 2), (2, 4, 5), (3, 0, 1), (4, 3, 3)])
def test_a_number_of_plants_over_all_sites_against_every_choice(seed, least, most):
    draw, plants, towns = random.Random(seed), "PQRST", "abcdef"
    km = {pair: draw.randint(5, 200) for pair in product(plants, towns)}
    fixed = {plant: draw.randint(10, 150) for plant in plants}
    study = least_cost(
        plants + towns,
        km,
        technologies=f"id,product,max_capacity,least_built,most_built | chipper,chips,999,{least},{most}",
        options="site,technology,most,fixed_usd" + "".join(f" | {p},chipper,1,{usd}" for p, usd in fixed.items()),
        demand="site,material,tonnes" + "".join(f" | {town},chips,10" for town in towns),
    )
    choices = [chosen for count in range(max(least, 1), most + 1) for chosen in combinations(plants, count)]
    costs = [sum(map(fixed.get, chosen)) + sum(min(km[p, t] for p in chosen) for t in towns) for chosen in choices]
    plan = solved(study)
    assert plan.objective == pytest.approx(min(costs))
    counted = "id,product,max_capacity,least_built,most_built | chipper,chips,999,{},{}"
    assert "Most in all" in broken(plan, technologies=counted.format(0, 0))
    assert "Least in all" in broken(plan, technologies=counted.format(6, 6))


def test_numbers_of_plants_that_cannot_be_are_explained():
    counted = f"{PLANT},least_built,most_built | still,fuel,0,600,10000,20,10,{{}},{{}}"
    one_site = with_csv(small(), technologies=counted.format(2, ""), options="site,technology,most | F,still,1")
    assert "least_built: cannot be reached: only 1" in told(one_site)
    assert "most_built: is too low" in told(with_csv(small(objective="cost"), technologies=counted.format(0, 1)))
    sunk = with_csv(small(existing="sunk"), existing="site,technology,capacity | F,still,600")
    assert solved(with_csv(sunk, technologies=counted.format(0, 1))).kpis["plants"] == 1


def two_years(**tables):
    """`small` at its least cost, undiscounted: 47,000 a year, and 30,000 for the plant."""
    return with_csv(small(objective="cost", discount_rate=0), **tables)


# A year has 10,000 of production, 2,500 of fuel and 3,000 of wages.
@pytest.mark.parametrize(
    ("cost", "more"), [("production,", 5000), ("production,still", 5000), ("fuel,", 1250), ("wages,", 1500)]
)
def test_a_running_cost_that_rises_by_half_in_the_second_year(cost, more):
    study = two_years(cost_trends=f"cost,technology,year,factor | {cost},1,1 | {cost},3,2")
    assert solved(study).objective == pytest.approx(124_000 + more)


def test_a_plant_that_gets_cheaper_is_built_when_it_is_needed():
    study = two_years(
        demand="site,material,year,tonnes | M,fuel,2,1000",
        cost_trends="cost,year,factor | investment,1,1 | investment,2,0.5",
    )
    plan = solved(study)
    assert (plan.objective, plan.tables["builds"]["period"].tolist()) == (pytest.approx(47_000 + 15_000), [2])


def test_the_cheaper_truck_may_change_with_the_price_of_fuel():
    study = two_years(
        trucks="id,payload_t,km_per_l,fuel_usd_per_l,usd_per_t_km | diesel,20,4,1, | cart,,,,0.03",
        loads="truck,material | diesel,fuel | cart,fuel",
        cost_trends="cost,year,factor | fuel,1,1 | fuel,2,2",
    )
    flows = solved(study).tables["flows"].sort_values("period")
    assert (flows["truck"].tolist(), flows["cost"].tolist()) == (["diesel", "cart"], pytest.approx([2500, 3000]))


def test_waste_is_hauled_to_where_it_is_cheaper_to_dump():
    # 500 t a year cost 20 each at F, or 6.5 to haul and 2 at M, in place of the usual 1.
    study = two_years(site_costs="site,material,disposal_usd_per_t | F,waste,20 | M,waste,2")
    assert solved(study).objective == pytest.approx(124_000 + 1000 * 19)
    hauled = with_csv(study, loads="truck,material | lorry,fuel | lorry,waste")
    assert solved(hauled).objective == pytest.approx(124_000 + 1000 * 7.5)


def test_stock_is_held_where_that_is_cheaper():
    study = two_farms(
        materials="id,holding_usd_per_t | chips,5",
        supply="site,material,year,tonnes | A,chips,1,80",
        demand="site,material,year,tonnes | M,chips,2,80",
        technologies="id,type,max_capacity | shed,warehouse,999",
        storage="technology,material | shed,chips",
        site_costs="site,material,holding_usd_per_t | M,chips,3",
    )
    plan = solved(study.with_settings(years=2, discount_rate=0, storage_days=0))
    assert (plan.objective, plan.tables["stock"]["site"].tolist()) == (pytest.approx(80 * (2 + 3)), ["M"])


def test_the_number_of_trucks_is_a_decision():
    # 50 trips of 6 h are 300 h a year. Two trucks do 280 h, and the rest is hired at 20 USD/t in place of 6.5.
    fleet = f"{TRUCK},hours_per_year,price_usd,usd_per_year,usd_per_t_km | lorry,20,50,4,1,10,2,0.1,140,{{}},100,"
    plan = solved(two_years(trucks=fleet.format(2000)))
    assert (plan.objective, plan.tables["fleet"]["owned"].tolist()) == (pytest.approx(124_000 + 3 * 2200), [3, 3])
    assert "Working hours" in broken(plan, trucks=fleet.format(2000).replace("140", "99"))
    smaller = with_csv(plan.study, demand="site,material,tonnes | M,fuel,100")
    assert solved(smaller, keep=plan).tables["fleet"]["owned"].tolist() == [3, 3]
    loads = "truck,material | lorry,fuel | hired,fuel"
    mixed = solved(two_years(trucks=fleet.format(2000) + " | hired,,,,,,,,,,,0.2", loads=loads))
    assert mixed.objective == pytest.approx(124_000 + 2 * 2200 + 2 * 1000 * 20 / 300 * 13.5)


def test_idle_capacity_has_its_cost():
    study = two_years(technologies=f"{PLANT},idle_usd_per_t | still,fuel,1500,1500,0,20,10,3")
    assert solved(study).objective == pytest.approx(124_000 + 2 * 500 * 3)


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"trucks": "id,fuel_usd_per_l | lorry,1"}, "payload_t"),
        ({"trucks": "id,usd_per_t_km,price_usd | lorry,1,5"}, "hours_per_year"),
        ({"materials": "id,via_depot | crop,yes | fuel, | waste,"}, "via_depot"),
        ({"technologies": f"{PLANT},loss | still,fuel,0,1,1,1,1,0.1"}, "loss"),
        ({"technologies": f"{PLANT},least_built,most_built | still,fuel,0,1,1,1,1,2,1"}, "least_built"),
        ({"cost_trends": "cost,technology,year,factor | fuel,still,1,1"}, "technology"),
    ],
)
def test_a_rule_that_makes_no_sense_is_an_error_at_its_cell(tables, place):
    errors = [problem for problem in biosc.check(with_csv(small(), **tables)) if problem.severity == "error"]
    assert [(error.table, error.row, error.column) for error in errors] == [(*tables, 2, place)]
