"""The search that leaves lanes out, against the whole model on plain HiGHS and against published cases."""

import random
from itertools import product

import pytest

import biosc
from biosc.models.network import size
from biosc.models.network.search import first_lanes
from biosc.models.registry import model_of
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.solver.program import Program
from biosc.solver.search import Search
from tests.support import siting
from tests.support.studies import solved, study_of, with_csv

FARMS, YARDS, PLANTS, TOWNS = "abcdefghij", "KLMN", "PQR", "xyz"
TRUCK = "id,usd_per_t_km,payload_t,hours_per_year,price_usd,capital_usd_per_t_km"


def region(seed, years=1):
    """Farms, depots, plants and towns at random. Only five sixths of the harvest are needed."""
    draw = random.Random(seed)
    at = {site: complex(draw.uniform(0, 100), draw.uniform(0, 100)) for site in FARMS + YARDS + PLANTS + TOWNS}
    km = {(a, b): round(abs(at[a] - at[b]), 1) for a, b in product(at, at) if a < b}
    study = study_of("network", dict.fromkeys(at, "farm"), km, years=years, objective="cost", investment="when_built")
    options = [f"{site},yard,1" for site in YARDS] + [f"{site},mill,1" for site in PLANTS]
    return with_csv(
        study,
        materials="id,via_depot | straw,yes | pellets,",
        technologies="id,type,product,max_capacity,fixed_usd,loss"
        " | yard,depot,straw,400,300,0.02 | mill,plant,pellets,250,900,",
        recipes="technology,material,per_t | mill,straw,-2",
        options=" | ".join(["site,technology,most", *options]),
        supply=" | ".join(["site,material,tonnes,usd_per_t", *(f"{a},straw,90,{draw.randint(1, 9)}" for a in FARMS)]),
        demand=" | ".join(["site,material,tonnes", *(f"{town},pellets,120" for town in TOWNS)]),
        trends="material,year,factor | pellets,1,1 | pellets,3,0.5",
        trucks=f"{TRUCK} | lorry,0.1,,,,",
        loads="truck,material | lorry,straw | lorry,pellets",
    )


def two_trucks(study, second):
    loads = "truck,material | lorry,straw | lorry,pellets | other,straw"
    return with_csv(study, trucks=f"{TRUCK} | lorry,0.1,,,, | other,{second}", loads=loads)


def on_plain_highs(study):
    prepared, search = prepare(study, Monitor()), Search(0, 60, Monitor())
    Program(model_of(study).formulate(prepared.ordered, prepared.distances), search).branch()
    return search.objective


@pytest.fixture
def few_lanes(monkeypatch):
    """Any study counts as large, and begins with one lane at each end."""
    monkeypatch.setattr(first_lanes, "FEW_LANES", 0)
    monkeypatch.setattr(first_lanes, "_AT_EACH_END", 1)


CASES = {
    "one year": lambda: region(1),
    "three years": lambda: region(2, years=3),
    "a fleet": lambda: two_trucks(region(3), "0.02,20,40,150,"),
    "a capital limit": lambda: two_trucks(region(4), "0.01,,,,0.02").with_settings(capital_limit_usd=2700),
    # With no limit it emits 7.77 t.
    "a carbon limit": lambda: region(5).with_settings(carbon_limit_t=7.62),
    "one source": lambda: with_csv(
        region(6), demand="site,material,tonnes,one_source | x,pellets,200,yes | y,pellets,150,"
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_the_plan_and_its_bound_are_those_of_the_whole_model(few_lanes, name):
    study = CASES[name]()
    plan, optimum = solved(study), on_plain_highs(study)
    assert (plan.objective, plan.bound) == pytest.approx((optimum, optimum))


@pytest.mark.parametrize("name", CASES)
def test_pricing_alone_reaches_the_whole_relaxation(few_lanes, monkeypatch, name):
    study, bounds = CASES[name](), []

    def only_the_relaxation(program):
        bounds.append((program.relax().cost, (program.shipped >= 0).mean()))
        yield from ()

    monkeypatch.setattr("biosc.models.network.model.find_plans", only_the_relaxation)
    biosc.solve(study)
    prepared = prepare(study, Monitor())
    whole = Program(model_of(study).formulate(prepared.ordered, prepared.distances), Search(0, 60, Monitor()))
    ((bound, share_made),) = bounds
    assert bound == pytest.approx(whole.relax().cost)
    assert share_made < 1


def test_prices_are_those_of_the_whole_model(monkeypatch):
    def prices():
        return biosc.solve(region(1)).tables["prices"].set_index(["site", "material"]).sort_index().fillna(-1)

    whole = prices()
    monkeypatch.setattr(first_lanes, "FEW_LANES", 0)
    monkeypatch.setattr(first_lanes, "_AT_EACH_END", 1)
    monkeypatch.setattr("biosc.models.network.search.MANY_LANES", 0)
    assert prices().to_numpy() == pytest.approx(whole.to_numpy())


def test_a_large_study_with_no_plan_is_explained(few_lanes):
    plan = biosc.solve(with_csv(region(1), demand="site,material,tonnes | x,pellets,500"))
    # The 900 t of straw lose 2%, and make 441 t.
    assert plan.status == "infeasible"
    assert "pellets at x falls short by 59 t" in " ".join(map(str, plan.problems))


def test_check_says_how_large_a_study_is_and_what_would_shrink_it(monkeypatch):
    monkeypatch.setattr(size, "_NOTABLE", 100)
    assert not any("large" in problem.text for problem in biosc.check(region(1)))
    (note,) = (problem for problem in biosc.check(region(1, years=2)) if "large" in problem.text)
    # 10 farms to 4 depots, those to 3 plants, and those to 3 towns.
    assert "Sites: 20. Choices of what to build where: 7. Lanes: 61." in note.text
    assert "for straw would halve its 52 lanes" in note.text
    assert "fewer years" in note.text


def test_san_francisco_with_exactly_four_stores(outside):
    plan = solved(siting.san_francisco(outside))
    assert plan.objective == pytest.approx(siting.SAN_FRANCISCO_M, abs=1e-6)
    assert set(plan.tables["builds"]["site"]) == {f"Store_{number}" for number in (2, 11, 12, 15)}


@pytest.mark.slow
def test_texas_comes_within_a_thousandth_of_the_best_known_cost(outside):
    plan = solved(siting.texas(outside))
    assert plan.bound <= siting.TEXAS_USD
    assert plan.objective == pytest.approx(siting.TEXAS_USD, rel=0.001)
    assert plan.tables["builds"].groupby("technology")["count"].sum().to_dict() == {"hub": 11, "refinery": 5}
