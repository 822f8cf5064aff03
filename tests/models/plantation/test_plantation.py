import math
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import biosc
from biosc.models.common.cash import internal_rate
from biosc.models.common.design import with_design
from biosc.models.plantation.audit import audit
from tests.support.examples import plan_of
from tests.support.parks import ENERGY, PLANT, REGIME, one_park
from tests.support.studies import km_of, solved, tampered, with_csv

# A tonne at 50% moisture holds 8.03 GJ; the boiler turns it into this much heat.
HEAT_MWH = 8.03 / 3.6 * 0.9


def by_use(plan, energy):
    return plan.tables[energy].query("period == 1").set_index("use")["mwh"].to_dict()


@pytest.fixture(scope="module")
def example():
    return biosc.open_study("entre-rios-plantations")


@pytest.fixture(scope="module")
def example_plan():
    return plan_of("entre-rios-plantations")


def test_the_npv_worked_by_hand():
    plan, yearly = solved(one_park()), 1000 * (HEAT_MWH * (50 - 2) - 5 - 1) - 10_000
    assert yearly == pytest.approx(80_360)
    assert plan.objective == pytest.approx(-100_000 + 80_360 * (1 + 1 / 1.1 + 1 / 1.21))
    assert plan.kpis["payback_year"] == 2
    assert plan.kpis["usd_per_mwh"] == pytest.approx(
        (100_000 / (1 + 1 / 1.1 + 1 / 1.21) + 16_000) / (1000 * HEAT_MWH) + 2
    )
    assert plan.tables["prices"]["price"].tolist() == pytest.approx([HEAT_MWH * 48 - 1] * 3)


def test_the_internal_rate():
    assert internal_rate([-100, 0, 121, 0]) == pytest.approx(0.1)
    assert internal_rate([0, 0]) is internal_rate([5, 5]) is internal_rate([-100, 230, -132]) is None


def test_a_20_ha_stand_planted_in_year_1_gives_2400_and_2040_dry_tonnes():
    plan = solved(
        one_park(
            20,
            regimes=f"{REGIME} | r,chips,7,2,120,0.15,1200,25,8",
            technologies=f"{PLANT} | boiler,heat,3,0,0.9,0,,0,0,0,0",
        )
    )
    assert plan.tables["harvests"][["period", "dry_t", "wet_t"]].to_numpy().tolist() == [
        [8, 2400, 4800],
        [15, 2040, 4080],
    ]
    assert plan.tables["cash"].query("item == 'upkeep'")["period"].tolist() == list(range(1, 15))
    assert plan.kpis["usd_per_t_grown"] == pytest.approx(15, abs=0.02)
    assert plan.tables["states"]["state"].tolist()[:16] == [
        "planted",
        *["growing"] * 6,
        "cut",
        *["growing"] * 6,
        "cut",
        "not in use",
    ]


def test_regimes_compete_unless_one_is_chosen():
    study = one_park(4, regimes=f"{REGIME} | poor,chips,2,1,20,0,10,0,0 | rich,chips,3,1,60,0,10,0,0")
    assert solved(study).tables["plantings"]["regime"].tolist() == ["rich"]
    assert solved(with_csv(study, stands="site,regime | R,poor")).tables["plantings"]["regime"].tolist() == ["poor"]


def test_no_energy_is_bought_to_be_resold_even_where_that_would_pay():
    plan = solved(
        one_park(energy=f"{ENERGY} | P,50,1e5,100,1,1", technologies=f"{PLANT} | chp,power,1,0.2,0.6,0,0.2,0.05,0,0,0")
    )
    # Dried to 20%, a tonne loses 0.375 t of water and holds 0.625 × 14.312 GJ.
    fuel = 625 * 14.312 / 3.6
    assert by_use(plan, "heat") == pytest.approx({"used on site": 450, "sold": 0.6 * fuel - 450})
    assert by_use(plan, "power") == pytest.approx({"used on site": 50, "sold": 0.2 * fuel - 50})


def test_heat_beyond_the_demand_is_dumped():
    plan = solved(
        one_park(energy=f"{ENERGY} | P,50,300,100,50,100", technologies=f"{PLANT} | chp,power,1,0.2,0.6,0,,0,0,0,0")
    )
    assert by_use(plan, "heat") == pytest.approx({"sold": 300, "dumped": 8030 / 3.6 * 0.6 - 300})


def test_a_pellet_plant_buys_its_energy_and_sells_up_to_the_demand():
    plan = solved(
        one_park(
            1,
            technologies=f"{PLANT} | mill,pellets,1,0,0,0,0.1,0.1,1000,0,20",
            markets="site,tonnes,usd_per_t | M,500,200",
        )
    )
    # 500 t of pellets take 900 t of chips and drive off 400 t of water.
    assert plan.objective == pytest.approx(500 * (200 - 1 - 20) - 900 * 6 - 400 * 1.2 * 50 - 90 * 100 - 1000)


def test_building_nothing_is_said_with_what_comes_nearest():
    plan = solved(one_park(1))
    assert plan.objective == 0
    assert "Building nothing is best" in plan.notes[0]
    assert "boiler at P, with an NPV of -19,640 USD" in plan.notes[0]


def test_a_plant_is_forced_or_forbidden():
    assert solved(one_park(1, choices="site,decision,technology | P,force,boiler")).objective == pytest.approx(-19_640)
    assert solved(one_park(1, choices="site,decision | P,force")).objective == pytest.approx(-19_640)
    assert solved(one_park(choices="site,decision | P,forbid")).objective == 0


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"technologies": f"{PLANT} | boiler,heat,1,0,0.9,0.5,,0,1,0,0"},
            "P cannot get the biomass for their least use in year 1",
        ),
        ({"energy": f"{ENERGY},least_heat_mwh | P,50,1e5,100,50,100,5000"}, "P cannot sell its least heat in year 1"),
    ],
)
def test_least_use_and_least_heat_keep_a_plant_out_and_explain_a_forced_one(tables, message):
    assert solved(one_park(**tables)).objective == 0
    assert message in biosc.solve(one_park(choices="site,decision | P,force", **tables)).problems[0].text


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_enumeration(seed):
    """Every year of building for three plants, and every year of planting; each year is then a small LP."""
    between, years = np.random.default_rng(seed).uniform, 3
    plants = [(between(0.1, 0.5), 0, 0.9, between(0, 0.6), between(1e4, 9e4)) for _ in range(2)] + [
        (between(0.05, 0.1), 0.15, 0.6, between(0, 0.6), between(3e4, 2e5))
    ]
    demand, planting, dry_t = between(1500, 5000), between(200, 3000), between(20, 60)
    rows = (
        f"t{n},{'power' if e else 'heat'},{mw},{e},{h},{least},,0,{usd},3000,0"
        for n, (mw, e, h, least, usd) in enumerate(plants)
    )
    study = one_park(
        years,
        technologies=" | ".join([PLANT, *rows]),
        energy=f"{ENERGY} | P,40,{demand},150,40,150",
        regimes=f"{REGIME} | r,chips,1,2,{dry_t},0.5,{planting},10,4",
    )
    fuel, margins = 8.03 / 3.6, {}
    for standing, cut in product(product([0, 1], repeat=3), (0, 1, 0.5)):
        most = [on * mw * 8760 / (fuel * (e or h)) for on, (mw, e, h, *_) in zip(standing, plants, strict=True)]
        bounds = [
            (0, 1000),
            (0, 40 * dry_t * cut),
            (0, demand),
            *((plant[3] * t, t) for plant, t in zip(plants, most, strict=True)),
        ]
        costs, heat = (
            [6, 1, -40, *(-150 * fuel * plant[1] for plant in plants)],
            [0, 0, 1, *(-fuel * plant[2] for plant in plants)],
        )
        year = linprog(costs, [heat], [0], [[1, 1, 0, -1, -1, -1]], [0], bounds)
        margins[standing, cut] = -year.fun - 3000 * sum(standing) - 4 * 20 * dry_t * cut if year.success else -math.inf
    best = -math.inf
    for *built, planted in product([1, 2, 3, 99], repeat=4):
        npv = 0
        for t in range(1, years + 1):
            cash = margins[tuple(int(b <= t) for b in built), {1: 1, 2: 0.5}.get(t - planted, 0)]
            cash -= sum(plant[4] for plant, b in zip(plants, built, strict=True) if b == t) + 20 * (
                planting * (t == planted) + 10 * (0 <= t - planted < 2)
            )
            npv += cash / 1.1 ** (t - 1)
        best = max(best, npv)
    assert solved(study).objective == pytest.approx(best, abs=0.01)


def test_the_example_stands_beside_the_paper(example_plan):
    ((site, technology, mw),) = example_plan.tables["builds"][["site", "technology", "capacity"]].to_numpy()
    assert (site, technology[:3], 3 <= mw <= 5) == ("CON", "chp", True)
    assert example_plan.kpis["by_products_used_percent"] >= 95
    assert example_plan.objective == pytest.approx(42_696_935, rel=0.1)


def test_the_last_plan_s_plants_come_first_and_are_not_called_proven():
    study, seen = (
        one_park(technologies=f"{PLANT} | small,heat,0.1,0,0.9,0,,0,1000,0,0 | big,heat,1,0,0.9,0,,0,90000,0,0"),
        [],
    )
    before = solved(with_csv(study, supply="site,material,tonnes,usd_per_t | W,chips,100,5"))
    final = biosc.solve(study, start=before, monitor=biosc.Monitor(lambda p: p.plan and seen.append(p.plan)))
    assert (seen[0].status, seen[0].tables["builds"]["technology"].tolist()) == ("feasible", ["small"])
    assert seen[0].objective == pytest.approx(solved(study, keep=before).objective)
    assert (final.status, "big" in final.tables["builds"]["technology"].tolist()) == ("optimal", True)
    stopped = biosc.Monitor(lambda p: p.plan and stopped.stop.set())
    plan = biosc.solve(study, start=before, monitor=stopped)
    assert (plan.status, plan.objective) == ("feasible", seen[0].objective)


@pytest.mark.parametrize(
    ("table", "change", "rule"),
    [
        ("flows", {"tonnes": 9e4}, "Supply"),
        ("plantings", {"period": 12}, "Harvest"),
        ("builds", {"period": 2}, "Only a plant that stands is fed"),
        ("builds", {"technology": "chp_5"}, "Least use"),
        ("feed", {"tonnes": 9e4}, "Capacity"),
        ("heat", {"mwh": 9e5}, "Demand for heat"),
        ("power", {"use": "bought"}, "Energy balance"),
        ("cash", {"usd": 1}, "Cash"),
    ],
)
def test_the_audit_catches_a_tampered_plan(example_plan, table, change, rule):
    tables = tampered(example_plan, table, 0, **change)
    assert rule in "\n".join(audit(example_plan.study, km_of(example_plan), tables, example_plan.objective))


def test_heat_that_falls_short_is_charged_once_however_many_plants_make_it():
    study = one_park(
        years=1,
        energy=f"{ENERGY},least_heat_mwh | P,50,1e5,100,50,100,5000",
        technologies=f"{PLANT} | boiler,heat,1,0,0.9,0,,0,1000,0,2 | stove,heat,1,0,0.9,0,,0,1000,0,2",
    )
    design = [{"investment": "plants", "site": "P", "item": id, "year": 1} for id in ("boiler", "stove")]
    plan = solved(with_design(study, design).with_settings(shortfall_usd=10))
    sold_mwh = plan.tables["heat"].query("use == 'sold'")["mwh"].sum()
    assert plan.kpis["shortfall_usd"] == pytest.approx(10 * (5000 - sold_mwh))
