import json
from contextlib import closing
from itertools import product

import numpy as np
import pytest

import biosc
from biosc.analysis.batch import Batch
from biosc.analysis.hedging import hedge as hedging
from biosc.analysis.hedging.figures import bad_case
from biosc.analysis.hedging.futures import Drawing
from biosc.analysis.risk import find_ranges
from biosc.cli.answers import reported
from biosc.models.common.design import with_design
from biosc.progress import Monitor
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Change
from biosc.workers.pool import Pool
from tests.support.commands import run
from tests.support.mills import hand_case
from tests.support.networks import PLAIN, PLANT, small, still, two_routes
from tests.support.parks import PLANT as PARK_PLANT
from tests.support.parks import REGIME, one_park
from tests.support.studies import study_of, supply_times, with_csv, with_futures


@pytest.fixture(scope="module")
def hedge():
    with closing(Pool(1)) as pool:

        def hedge(study, chances, **asked):
            return hedging.hedge(Batch(study, pool, Monitor(), resume=False), hedging.Asked(study, chances, **asked))

        yield hedge


def farmer():
    """Birge and Louveaux, Introduction to Stochastic Programming, section 1.1. A field's capacity is in acres.

    Sowing is limited to 500 acres by a product, `land`, that each field makes in full and only 500 of can be sold.
    """
    fields = {"wheat": (2.5, 150), "corn": (3, 230), "beet": (20, 260)}
    sites = {"F": "farm", "cattle": "market", "quota": "market"}
    study = with_csv(
        study_of("network", sites, {("F", "cattle"): 0, ("F", "quota"): 0}, **PLAIN),
        materials="id,disposal_usd_per_t | wheat,0 | corn,0 | beet,0 | land,",
        technologies=f"{PLANT},min_use"
        + "".join(f" | {crop}_field,land,0,500,0,{usd},0,1" for crop, (_t, usd) in fields.items()),
        recipes="technology,material,per_t" + "".join(f" | {id}_field,{id},{t}" for id, (t, _usd) in fields.items()),
        options="site,technology" + "".join(f" | F,{crop}_field" for crop in fields),
        supply="site,material,tonnes,usd_per_t | cattle,wheat,1000,238 | cattle,corn,1000,210",
        demand="site,material,tonnes,usd_per_t,least_share | F,land,500,0,0 | cattle,wheat,200,0,1 "
        "| cattle,corn,240,0,1 | F,wheat,9999,170,0 | F,corn,9999,150,0 | quota,beet,6000,36,0 | F,beet,99999,10,0",
        lanes="from,to,material,usd_per_t | F,cattle,wheat,0 | F,cattle,corn,0 | F,quota,beet,0",
    )
    return with_futures(
        study, poor=Change("recipes", scale={"per_t": 0.8}), good=Change("recipes", scale={"per_t": 1.2})
    )


def test_the_farmer_gives_the_books_figures(hedge):
    found = hedge(farmer(), dict.fromkeys(["poor", "base", "good"], 1 / 3))
    book = {"expected": 108_390, "foresight": 115_405.56, "base_design": 107_240}
    for name, usd in (book | {"value_of_hedging": 1_150, "value_of_foresight": 7_015.56}).items():
        assert [found.figures[name + end] for end in ("", "_low", "_high")] == pytest.approx([usd] * 3, abs=0.01)
    acres = found.tables["investments"].set_index("item")["capacity"].to_dict()
    assert acres == pytest.approx({"wheat_field": 170, "corn_field": 80, "beet_field": 250})
    assert [plan.objective for plan in found.plans] == pytest.approx([48_820, 109_350, 167_000])
    assert [plan.violations for plan in found.plans] == [[], [], []]


@pytest.mark.parametrize(
    ("price", "capacity", "expected"),
    [(10, 400, 33 * 400 - 10_000 - 600 * 10), (20, 1000, 740 - 0.7 * 600 * 20)],
)
def test_the_price_of_a_shortfall_decides_the_size(hedge, price, capacity, expected):
    found = hedge(still(least_share=1), {"poor": 70, "base": 30}, shortfall_usd=price)
    assert found.tables["investments"]["capacity"].tolist() == pytest.approx([capacity])
    assert found.figures["expected"] == pytest.approx(expected)
    assert found.tables["futures"]["shortfall_usd"][0] == pytest.approx(600 * price)
    assert "for shortfalls" in " ".join(found.plans[0].notes)


@pytest.mark.slow
def test_caution_trades_the_expected_case_for_the_bad_one(hedge):
    found = hedge(still(), {"poor": 0.5, "base": 0.5}, caution=0.5)
    trade_off = found.tables["designs"].query("design == 'hedged'")[["caution", "expected", "bad_case"]]
    assert trade_off.to_numpy() == pytest.approx(np.array([[0, 7100, -8800], [0.5, 3200, 3200], [1, 3200, 3200]]))


def test_the_bad_case_is_the_mean_of_the_worst_tenth():
    assert bad_case(np.array([1.0, 100, 40]), np.array([0.86, 0.04, 0.1])) == pytest.approx(0.4 * 100 + 0.6 * 40)


def test_a_harvest_that_fails_wholly_is_a_future_like_any_other(hedge):
    found = hedge(still(), {"none": 0.1, "base": 0.9})
    assert found.figures["expected"] == pytest.approx(0.9 * 53_000 - 30_000)


def best_by_enumeration(study, chances, designs, sign):
    def cost(design):
        plans = [biosc.solve(with_design(apply_scenario(study, None if n == "base" else n), design)) for n in chances]
        assert not [plan.violations for plan in plans if plan.violations]
        costs = [np.inf if plan.objective is None else sign * plan.objective for plan in plans]
        return np.dot(list(chances.values()), costs)

    return sign * min(map(cost, designs))


@pytest.mark.slow
def test_plants_and_plantings_match_an_enumeration(hedge):
    study = one_park(
        years=2,
        technologies=f"{PARK_PLANT} | small,heat,0.1,0,0.9,0.5,,0,2e4,1000,2 | big,heat,0.4,0,0.9,0.6,,0,50000,2000,2",
        regimes=f"{REGIME} | short,chips,1,1,20,0,300,10,5",
        stands="site | R",
    ).with_settings(shortfall_usd=100)
    study, chances = with_futures(study, poor=supply_times(0.2)), {"poor": 0.6, "base": 0.4}

    def options(investment, site, item, years=(1,)):
        return [[], *([{"investment": investment, "site": site, "item": item, "year": year}] for year in years)]

    all_options = (
        options("plants", "P", "small"),
        options("plants", "P", "big", (1, 2)),
        options("plantings", "R", "short"),
    )
    designs = [[row for rows in chosen for row in rows] for chosen in product(*all_options)]
    found = hedge(study, chances)
    assert found.figures["expected"] == pytest.approx(best_by_enumeration(study, chances, designs, -1))
    assert found.figures["expected"] > found.figures["base_design"] + 1


@pytest.mark.slow
def test_mills_depots_and_trucks_match_an_enumeration(hedge):
    study = with_futures(hand_case(shortfall_usd=500), poor=supply_times(0.3))
    study, chances = (
        with_csv(study, fleet="id,count,payload_t,loading_hours,price_usd | t,9,20,0.75,"),
        {"poor": 0.7, "base": 0.3},
    )
    rows = [
        {"investment": investment, "site": site, "item": item}
        for site in "AB"
        for investment, item in (("plants", "new"), ("depots", "yard"))
    ]
    designs = [[row for row, made in zip(rows, chosen, strict=True) if made] for chosen in product((0, 1), repeat=4)]
    found = hedge(study, chances)
    assert found.figures["expected"] == pytest.approx(best_by_enumeration(study, chances, designs, 1))
    assert found.figures["expected"] < found.figures["base_design"] - 1


def test_futures_in_groups_still_bracket_the_best_design(hedge, monkeypatch):
    monkeypatch.setattr(hedging, "_MOST_COLUMNS", 1)
    monkeypatch.setattr(hedging, "_LEAST_TOGETHER", 1)
    figures = hedge(still(), {"poor": 0.7, "base": 0.3}).figures
    assert (figures["expected"], figures["expected_high"]) == pytest.approx((3200, 0.7 * 3200 + 0.3 * 23_000))
    assert figures["status"] == "feasible"


@pytest.mark.slow
def test_a_design_for_draws_is_judged_on_fresh_ones(hedge):
    study = still()
    found = hedge(study, {"base": 1}, drawing=Drawing(3, find_ranges(study, {"supply": (0.2, 0.5)})))
    fuel_t = np.array([2000 * np.random.default_rng([1, draw]).uniform(0.2, 0.5) for draw in range(1, 7)])
    # A tonne of capacity pays while two of the three draws fill it.
    capacity = np.median(fuel_t[:3])
    assert found.figures["expected"] == pytest.approx(
        53 * np.minimum(fuel_t[3:], capacity).mean() - 20 * capacity - 1e4
    )
    assert found.figures["base_design_low"] < found.figures["base_design"] < found.figures["base_design_high"]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        (Change("options", remove=True), "still at F"),
        (Change("technologies", set={"max_capacity": 300}), "still at F"),
    ],
)
def test_futures_that_differ_in_what_can_be_built_are_refused(hedge, change, named):
    with pytest.raises(biosc.InputError, match=f"“base” and “other” differ .* {named}"):
        hedge(with_futures(small(), other=change), {"base": 0.5, "other": 0.5})


def test_a_future_keeps_todays_routes_though_its_own_screening_would_differ(hedge):
    study = with_futures(two_routes(), cheap=Change("technologies", where={"id": "still"}, set={"usd_per_t": 40}))
    assert hedge(study, {"base": 0.9, "cheap": 0.1}).tables["investments"]["item"].unique().tolist() == ["still"]


@pytest.mark.parametrize(
    ("futures", "message"),
    [
        ({}, "Name the futures"),
        ({"base": 0.5}, "add up to 0.5"),
        ({"base": 1, "poor": 0}, "above zero"),
        ({"x": 1}, "x"),
    ],
)
def test_bad_futures_are_refused_before_any_solve(futures, message):
    with pytest.raises(biosc.InputError, match=message):
        biosc.hedge(still(), futures)


def test_an_adopted_design_is_saved_with_its_study_and_outlasts_edits(hedge, tmp_path):
    biosc.save_study(hedge(still(), {"poor": 0.7, "base": 0.3}).study, tmp_path / "adopted.xlsx")
    study = biosc.open_study(tmp_path / "adopted.xlsx")
    dearer = study.with_table("demand", study.table("demand").assign(usd_per_t=110))
    assert [biosc.solve(one).objective for one in (study, dearer)] == pytest.approx([3200, 7200])
    assert biosc.solve(study.with_settings(keeps_design=False)).objective == pytest.approx(23_000)


@pytest.mark.slow
def test_the_command_opens_with_a_plain_sentence(tmp_path):
    biosc.save_study(still(), tmp_path / "still")
    arguments = "hedge", tmp_path / "still", "--future", "poor=0,7", "--future", "base=0,3", "--workers", 1
    assert json.loads(run(*arguments, "--json").stdout)["expected"] == pytest.approx(3200)
    done = run(*arguments)
    assert done.returncode == 0
    assert "2,460 USD better than today's design" in done.stderr


def test_a_hedge_is_reported_on_its_design_and_not_on_its_first_future(hedge, tmp_path):
    # 1,000 t of capacity, which earn 23,000 in the base and lose 8,800 in a poor year.
    found = hedge(still(), {"poor": 0.1, "base": 0.9})
    reported(found, tmp_path / "report.html")
    text = (tmp_path / "report.html").read_text("utf-8")
    assert found.plans[0].objective == pytest.approx(-8800)
    assert "23,000" in text[: text.index(found.question)]


STILL = {"investment": "plants", "site": "F", "item": "still", "year": 1, "capacity": 400}


@pytest.mark.parametrize("slip", [{"investment": "plantas"}, {"year": None}, {"capacity": None}])
def test_a_slip_in_a_typed_design_is_named(slip):
    (problem,) = biosc.check(with_design(still(), [STILL | slip]), "base")
    assert (problem.severity, problem.table, problem.row, [problem.column]) == ("error", "design", 2, list(slip))


def test_a_plan_to_keep_takes_the_place_of_an_adopted_design_and_says_so():
    plan = biosc.solve(with_design(still(), [STILL]), keep=biosc.solve(still()))
    assert (plan.objective, plan.kept, plan.notes) == (pytest.approx(23_000), True, [])
