"""A plan's investments stay as they are when the rest is solved again."""

from dataclasses import replace

import pytest

import biosc
from biosc.analysis import runs
from biosc.analysis.compare import compare
from biosc.analysis.risk import find_ranges, risk
from biosc.models.common.investments import audit_kept
from biosc.models.registry import MODELS
from biosc.planning.keeping import investments_of
from tests.support.batches import batch_of
from tests.support.mills import hand_case
from tests.support.networks import small, two_routes
from tests.support.parks import REGIME, one_park
from tests.support.studies import solved, with_csv

BIOREFINERY = "tucuman-biorefinery"


def scaled(study, table, column, factor, **where):
    rows = study.table(table)
    chosen = (rows[list(where)] == list(where.values())).all(axis=1)
    rows.loc[chosen, column] *= factor
    return study.with_table(table, rows)


def planted_park():
    return one_park(20, regimes=f"{REGIME} | short,chips,5,2,120,0.15,1000,50,8")


def test_plantings_stay_when_they_no_longer_pay():
    plan = solved(planted_park())
    dear = scaled(planted_park(), "regimes", "planting_usd_per_ha", 1000, id="short")
    assert (len(plan.tables["plantings"]) > 0, len(solved(dear).tables["plantings"])) == (True, 0)
    where = ["site", "regime", "period"]
    assert solved(dear, keep=plan).tables["plantings"][where].equals(plan.tables["plantings"][where])


def test_a_comparison_lists_every_kind_of_investment():
    plan, large_fleet = solved(hand_case()), solved(scaled(hand_case(), "fleet", "count", 10, id="t"))
    changes = compare(plan, large_fleet).tables["builds"]
    assert changes[["name", "a", "b"]].to_numpy().tolist() == [["t", 2, 0]]


def test_bought_trucks_stay_and_are_paid_for_when_fewer_would_do():
    plan = solved(hand_case())
    large_fleet = scaled(hand_case(), "fleet", "count", 10, id="t")
    kept = solved(large_fleet, keep=plan)
    assert kept.tables["purchases"]["count"].tolist() == [2]
    assert kept.objective - solved(large_fleet).objective == pytest.approx(20_000)


def test_a_plant_that_the_screening_would_drop_stays_and_is_paid_for():
    plan = solved(two_routes())
    kept = solved(scaled(two_routes(), "demand", "usd_per_t", 0.1, site="M"), keep=plan)
    # It stands idle: each year pays half of its 30,000 and saves 3,600 in tax, and 6,000 is salvaged.
    assert kept.objective == pytest.approx(-11_400 + (-11_400 + 6000) / 1.1)
    assert kept.study.settings["screen_for"] == "poor"


def test_what_cannot_be_kept_is_named():
    kept = biosc.solve(with_csv(small(), options="site,technology | M,still"), keep=solved(small()))
    assert kept.status == "infeasible"
    assert "still at F" in str(kept.problems[0])


def test_a_plan_of_another_model_or_no_plan_cannot_be_kept():
    plan = solved(small())
    with pytest.raises(biosc.InputError, match="another model"):
        biosc.solve(one_park(), keep=plan)
    with pytest.raises(biosc.InputError, match="no plan"):
        biosc.solve(small(), keep=replace(plan, objective=None, tables={}))


@pytest.mark.parametrize(("study", "table"), [(small, "builds"), (planted_park, "plantings"), (hand_case, "purchases")])
def test_the_audit_misses_what_was_to_be_kept(study, table):
    plan = solved(study())
    declared, kept = MODELS[plan.model].investments, investments_of(plan)
    assert audit_kept(plan.study, declared, kept, plan.tables) == []
    without = plan.tables | {table: plan.tables[table].head(0)}
    assert "What was to be kept" in audit_kept(plan.study, declared, kept, without)[0]


def test_a_run_that_fails_counts_as_a_shortfall_and_leaves_no_spread(monkeypatch):
    study, optimise = small(), runs.optimise

    def failing_in_poor_years(prepared, kept, monitor, **options):
        if prepared.study.tables["supply"]["tonnes"].sum() < 4000:
            raise biosc.BioscError("The solver failed.")
        return optimise(prepared, kept, monitor, **options)

    monkeypatch.setattr(runs, "optimise", failing_in_poor_years)
    found = risk(batch_of(study), find_ranges(study, {"supply": (0.9, 1.2)}), 4)
    poor = found.tables["draws"]["supply.tonnes"] < 1
    assert 0 < found.figures["shortfall_chance"] == poor.mean() < 1
    assert found.figures["mean"] is found.figures["p5"] is None


@pytest.fixture(scope="module")
def biorefinery():
    return biosc.open_study(BIOREFINERY).with_settings(gap=0.02)


@pytest.mark.slow
def test_the_biorefinery_pays_for_its_phb_plant_when_phb_is_cheap(biorefinery):
    plan = solved(biorefinery)
    kept = solved(scaled(biorefinery, "demand", "usd_per_t", 0.6, material="phb"), keep=plan)
    assert kept.kpis["investment_musd"] >= plan.kpis["investment_musd"] - 1e-3
    assert kept.objective == pytest.approx(902e6, rel=0.02)
    assert plan.kpis["payback_year"] > 1


@pytest.mark.slow
def test_the_biorefinery_falls_short_in_three_draws_of_twelve(biorefinery):
    found = risk(batch_of(biorefinery), find_ranges(biorefinery, None), 12)
    assert found.figures["shortfall_chance"] == 0.25
    assert "failed" not in set(found.tables["draws"]["status"])


@pytest.mark.slow
def test_the_biorefinery_has_a_plan_with_a_tenth_less_supply(biorefinery):
    solved(scaled(biorefinery, "supply", "tonnes", 0.9).with_settings(screen_for="", gap=0.3))


def test_a_screening_that_decides_nothing_refuses_nothing(biorefinery):
    poorer = scaled(biorefinery, "supply", "tonnes", 0.9).with_settings(screen_for="")
    told = biosc.check(poorer, "base")
    assert {problem.severity for problem in told} == {"warning"}
    assert any("cannot meet its shares" in problem.text for problem in told)
