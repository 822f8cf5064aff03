"""The tightening and the search change the time that a design takes, and never the design."""

import itertools

import numpy as np
import pytest
from pyomo.contrib.solver.solvers.highs import Highs

import biosc
from biosc.models.cogeneration import formulation
from biosc.models.cogeneration.chain import read_chain
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.solver.program import Program
from biosc.solver.search import Search
from tests.support.examples import plan_of
from tests.support.mills import hand_case
from tests.support.studies import shuffled, solved, with_csv

MILLS = "ABC"


def three_mills(seed):
    """Depots are small and the off-season is short, so that a plant may or may not need a tributary."""
    random = np.random.default_rng(seed)
    study = hand_case(fuel_usd_per_t=random.uniform(500, 900), offseason_days=random.uniform(25, 70))
    sites = [{"id": mill, "kind": "mill"} for mill in MILLS] + [{"id": f"F{mill}", "kind": "field"} for mill in MILLS]
    km = [{"from": f"F{mill}", "to": mill, "km": 5} for mill in MILLS]
    km += [{"from": a, "to": b, "km": random.uniform(10, 60)} for a, b in itertools.permutations(MILLS, 2)]
    km += [{"from": f"F{a}", "to": b, "km": random.uniform(20, 60)} for a, b in itertools.permutations(MILLS, 2)]
    crops = [{"site": f"F{mill}", "material": "cane", "tonnes": 1000 * random.integers(60, 100)} for mill in MILLS]
    crops += [{"site": f"F{mill}", "material": "straw", "tonnes": 5000, "usd_per_t": 10} for mill in MILLS]
    study = study.with_table("distances", []).with_table("sites", [one | {"lat": -31.4, "lon": -58.1} for one in sites])
    return with_csv(
        study.with_table("distances", km).with_table("supply", crops),
        mills="site,cane_capacity_t,installed_mw,steam_per_t_cane | A,1e5,5,0.4 | B,1e5,5,0.4 | C,1e5,5,0.4",
        depots=f"id,capacity_t,loss,investment_usd | pile,9000,0.2,1e4 | baler,{random.integers(5000, 12000)},0.05,2e5",
        conversions="depot,input,output | pile,bagasse,piled | baler,straw,bales | baler,bagasse,bales",
    )


def formulated(study):
    prepared = prepare(study, Monitor())
    return formulation.formulate(read_chain(prepared.ordered, prepared.distances))


def relaxed_cost(model):
    return Program(model, Search(0, 60, Monitor())).relax().cost


@pytest.mark.parametrize("seed", range(4))
def test_plain_highs_finds_the_same_cost_without_the_tightening(seed, monkeypatch):
    study = three_mills(seed)
    plan = solved(study, gap=1e-4)
    monkeypatch.setattr(formulation, "tighten", lambda _model, _chain: None)
    plain = Highs().solve(formulated(study), rel_gap=1e-4)
    assert plan.objective == pytest.approx(plain.incumbent_objective, rel=2e-4)
    assert plan.bound <= plain.incumbent_objective + 0.01


def test_the_tightening_raises_the_examples_bound(monkeypatch):
    study = biosc.open_study("villa-clara-design")
    best = plan_of("villa-clara-design").objective
    tightened = relaxed_cost(formulated(study))
    monkeypatch.setattr(formulation, "tighten", lambda _model, _chain: None)
    assert relaxed_cost(formulated(study)) + 200_000 < tightened < best


def test_the_examples_trucks_do_not_depend_on_the_order_of_rows():
    plan = plan_of("villa-clara-design")
    other = solved(shuffled(biosc.open_study("villa-clara-design"), seed=3), gap=plan.study.settings["gap"])
    assert other.kpis == pytest.approx(plan.kpis)
    assert other.tables["trucks"].equals(plan.tables["trucks"])


def test_after_a_move_the_first_plan_has_the_same_plants():
    plan = plan_of("villa-clara-design")
    mill, shown = plan.study.site("HD"), []
    moved = plan.study.with_site("HD", lat=mill.lat - 0.1, lon=mill.lon)
    solved(moved, gap=0.02, start=plan, monitor=Monitor(lambda progress: progress.plan and shown.append(progress.plan)))
    assert shown[0].violations == []
    assert shown[0].tables["builds"].equals(plan.tables["builds"])
