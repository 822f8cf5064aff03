from importlib import import_module
from itertools import permutations

import pytest

import biosc
from biosc.analysis import runs
from biosc.analysis.trade_off import trade_off
from biosc.charts.analysis_charts import trade_off_chart
from biosc.models.common.carbon import account, audit_limit
from biosc.models.registry import MODELS
from biosc.planning.prepare import route
from biosc.progress import Monitor
from tests.support.batches import batch_of
from tests.support.examples import plan_of
from tests.support.markets import hand_case
from tests.support.studies import clicked_together, km_of, solved, with_csv


@pytest.fixture
def market():
    """A tonne of CO2e for each 100 t·km."""
    return with_csv(hand_case(), emissions="activity,kg_co2e | haulage,10")


def test_haulage_at_the_usual_factor_and_at_a_material_s_own(market):
    # 100 t over 20 km, 60 over 50 and 30 over 40.
    assert solved(hand_case()).kpis["co2e_net_t"] == pytest.approx(6200 * 0.10327 / 1000)
    own = with_csv(market, emissions="activity,item,kg_co2e | haulage,,10 | haulage,chips,20")
    assert solved(own).kpis["co2e_haulage_t"] == pytest.approx(124)
    with pytest.raises(biosc.InputError, match="row 2, column item: “chip” is neither"):
        biosc.solve(with_csv(market, emissions="activity,item,kg_co2e | haulage,chip,20"))


def test_villa_clara_displaces_the_cuban_grid():
    kpis = plan_of("villa-clara-bagasse").kpis
    assert kpis["co2e_displaced_t"] == pytest.approx(637.6 * kpis["grid_gwh"])
    assert kpis["co2e_net_t"] == pytest.approx(kpis["co2e_haulage_t"] - kpis["co2e_displaced_t"])


@pytest.mark.parametrize(("limit", "total"), [(62, 4170), (52, 4230), (50, 4390)])
def test_a_limit_by_hand(market, limit, total):
    # A serves X instead of B; each further tonne that A then sells to Y saves 20 km and costs 16 USD.
    assert solved(market.with_settings(carbon_limit_t=limit)).objective == pytest.approx(total)


def test_a_limit_out_of_reach_is_named_and_a_broken_one_fails_the_audit(market):
    assert "carbon_limit_t" in str(biosc.solve(market.with_settings(carbon_limit_t=-1)).problems[0])
    assert audit_limit(
        market.with_settings(carbon_limit_t=61), account(MODELS["prices"], market, solved(market).tables)[0]
    )


def test_a_limit_that_gives_way_leaves_a_true_objective_and_bound(market, monkeypatch):
    optimise, limited = runs.optimise, market.with_settings(carbon_limit_t=50)
    first = iter([biosc.Plan(limited, "no_plan")])
    monkeypatch.setattr(runs, "optimise", lambda *arguments: next(first, None) or optimise(*arguments))
    # At 20 USD a tonne, the 10 t that cost 60 USD are worth saving, and the last 2, at 160, are not.
    outcome = runs.solve_near_limit(20, route(limited, Monitor()), None, Monitor())
    assert (outcome.objective, outcome.bound, outcome.kpis["co2e_net_t"]) == pytest.approx((4230, 4230, 52))


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.slow
def test_every_point_of_a_trade_off_passes_its_audit_and_none_dominates_another(name):
    shorter, model = {"plantation": {"years": 8}, "prices": {"months": 2}}.get(name, {}), MODELS[name]
    study = biosc.open_study("villa-clara-bagasse") if name == "bagasse" else clicked_together(name, 2)
    study = study.with_settings(gap=0.01, **shorter)
    curve = trade_off(batch_of(study), 3)
    assert len(curve.plans) >= 2
    for plan, point in zip(curve.plans, curve.tables["points"].to_dict("records"), strict=True):
        assert (
            model.audit(plan.study, km_of(plan), plan.tables, plan.objective) + audit_limit(plan.study, plan.tables)
            == []
        )
        assert (plan.objective, plan.tables["carbon"]["t_co2e"].sum()) == pytest.approx(
            (point["objective"], point["co2e_net_t"])
        )
    for one, other in permutations(curve.plans, 2):
        assert model.sign * (one.objective - other.objective) > 0 or one.kpis["co2e_net_t"] > other.kpis["co2e_net_t"]
    assert trade_off_chart(curve, 1).to_dict()


@pytest.mark.parametrize("name", MODELS)
def test_the_formulation_counts_what_the_plan_s_tables_do(name, monkeypatch):
    study = clicked_together(name).with_settings(gap=0.02, carbon_limit_t=1e9)
    factors = [{"activity": one.name, "kg_co2e": 3 + 7 * n} for n, one in enumerate(MODELS[name].activities)]
    module, formulated = import_module(f"biosc.models.{name}.model"), []
    limit = module.limit_carbon
    monkeypatch.setattr(module, "limit_carbon", lambda model, *rest: (formulated.append(model), limit(model, *rest)))
    plan = solved(study.with_table("emissions", factors))
    # A model that serves only the search holds no plan.
    counted_t = [tonnes for model in formulated if (tonnes := model.net_co2e_t(exception=False)) is not None]
    assert plan.kpis["co2e_net_t"] == pytest.approx(counted_t[-1], rel=1e-6) != 0
