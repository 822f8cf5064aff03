import pytest

import biosc
from biosc.analysis.why_not import rejected, why_not
from biosc.models.registry import MODELS
from tests.support.batches import batch_of
from tests.support.markets import hand_case
from tests.support.studies import clicked_together, km_of, solved, with_csv


def test_the_cost_of_a_rejected_link_by_hand():
    # A then sells at X's netback of 29: 60 × 30 + 30 × 31 + 100 × 15.
    ((option, cost, objective),) = (
        why_not(batch_of(hand_case()), "A").tables["options"][["option", "cost", "objective"]].to_numpy()
    )
    assert (option, cost, objective) == ("A/X", pytest.approx(60), pytest.approx(4230))


def test_forcing_jose_maria_gives_the_plan_of_the_corrected_tariff():
    found = why_not(batch_of(biosc.open_study("villa-clara-bagasse")), "JM", ["JM/HR"])
    assert found.tables["options"]["cost"][0] == pytest.approx(1_921_879 - 1_814_682, abs=2)


def stands(plan, table, **values):
    return (plan.tables[table][list(values)] == list(values.values())).all(axis=1).any()


@pytest.mark.parametrize(
    ("model", "option", "table", "row"),
    [
        ("plantation", "P2/pellets_2", "builds", {"site": "P2", "technology": "pellets_2"}),
        ("plantation", "R1", "plantings", {"site": "R1"}),
        ("cogeneration", "M2", "states", {"site": "M2", "state": "bio-power plant"}),
        ("network", "P1/plant", "builds", {"site": "P1", "technology": "plant"}),
        ("bagasse", "M1/M4", "flows", {"from": "M1", "to": "M4"}),
    ],
)
def test_what_is_forced_is_in_the_plan_and_the_audit_insists_on_it(model, option, table, row):
    study = clicked_together(model, 2).with_settings(gap=0.0001)
    study = study.with_settings(**{"plantation": {"years": 8}, "network": {"years": 2}}.get(model, {}))
    free = solved(study)
    (candidate,) = (one for one in rejected(free) if one.id == option)
    forced = solved(candidate.force(free.study))
    assert (stands(free, table, **row), stands(forced, table, **row)) == (False, True)
    assert MODELS[model].sign * (forced.objective - free.bound) >= 0
    assert MODELS[model].audit(forced.study, km_of(free), free.tables, free.objective) != []


def test_what_cannot_be_forced_says_why():
    study = with_csv(
        clicked_together("network"), options="technology,most | plant,0", required="site,technology | P1,plant"
    )
    plan = biosc.solve(study)
    assert (plan.status, "plant cannot stand at P1" in str(plan.problems)) == ("infeasible", True)
