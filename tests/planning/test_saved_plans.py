import gzip
import json
import math
from dataclasses import replace

import pytest

import biosc
from biosc.i18n import LANGUAGES, in_this_language
from biosc.planning import saved_plans
from biosc.planning.examples import example_names
from biosc.planning.prepare import prepare
from biosc.planning.saved_plans import carrying, packed, saved_plan
from biosc.progress import Monitor
from biosc.solver.start import Start
from biosc.words.plans import status_text
from tests.support.examples import plan_of
from tests.support.markets import hand_case
from tests.support.studies import with_csv


@pytest.fixture(scope="module")
def plan():
    # More digits than a workbook holds.
    return biosc.solve(hand_case().with_site("A", lat=-31.123456789012346))


def shown(study):
    return saved_plan(prepare(study, Monitor()))


@pytest.mark.parametrize("suffix", [".zip", ".xlsx"])
def test_a_colleague_sees_the_plan_that_was_sent(plan, suffix, tmp_path):
    biosc.export(plan, tmp_path / f"sent{suffix}")
    biosc.save_study(biosc.open_study(tmp_path / f"sent{suffix}"), tmp_path / "folder")
    found = shown(replace(biosc.open_study(tmp_path / "folder"), title="Another"))
    assert found.summary() == plan.summary()
    assert all(found.tables[name].equals(frame) for name, frame in plan.tables.items())
    assert status_text(found) == "Optimal (saved plan)"
    assert not biosc.solve(tmp_path / "folder").is_saved


def test_a_plan_is_not_shown_for_other_inputs_even_if_it_meets_their_rules(plan):
    study = carrying(plan)
    assert shown(study)
    dearer = study.with_table("distances", study.table("distances").eval("km = km + 0.001"))
    for other in (dearer, study.with_settings(gap=0.1), with_csv(study, demand="site,tonnes | X,60 | Y,131")):
        assert shown(other) is None


SPOILERS = {
    "another total": lambda data: data.update(objective=data["objective"] - 100),
    "another flow": lambda data: data["tables"]["flows"]["tonnes"][1].__setitem__(0, 1),
    "a figure less": lambda data: data["kpis"].pop("co2e_net_t"),
    "a figure in words": lambda data: data["kpis"].update(co2e_net_t="some"),
    "a table less": lambda data: data["tables"].pop("prices"),
    "a column less": lambda data: data["tables"]["carbon"].pop("stage"),
    "an unknown status": lambda data: data.update(status="best"),
}


@pytest.mark.parametrize("spoil", SPOILERS.values(), ids=SPOILERS)
def test_a_plan_that_was_changed_is_passed_over(plan, spoil):
    data = json.loads(gzip.decompress(packed(plan)))
    spoil(data)
    assert shown(replace(plan.study, saved_plan=gzip.compress(json.dumps(data).encode()))) is None


def test_no_later_proof_rests_on_the_bound_of_a_plan_that_was_sent(plan):
    start = shown(carrying(replace(plan, start=Start(digest="its rules", floor=1e9)))).start
    assert (start.digest, start.floor) == ("its rules", -math.inf)


def test_a_damaged_plan_is_passed_over(plan):
    for content in (packed(plan)[:90], b"text", gzip.compress(b"[]")):
        assert shown(replace(plan.study, saved_plan=content)) is None


def test_a_plan_that_had_to_keep_investments_is_not_saved(plan):
    assert packed(replace(plan, kept=True)) == packed(replace(plan, violations=["Supply"])) == b""


@pytest.mark.slow
@pytest.mark.parametrize("name", example_names())
def test_the_plan_of_every_model_can_ship_with_its_example(name, tmp_path, monkeypatch):
    plan = plan_of(name)
    monkeypatch.setattr(saved_plans, "EXAMPLE_PLANS", tmp_path)
    saved_plans.example_plan_path(plan.study).write_bytes(packed(plan))
    study = biosc.open_study(name).with_settings(gap=plan.study.settings["gap"])
    assert shown(study) is None
    monkeypatch.delenv(saved_plans.FRESH_VARIABLE)
    assert shown(study).objective == plan.objective


@pytest.mark.slow
@pytest.mark.parametrize("code", LANGUAGES)
def test_every_example_ships_with_its_plan(code, monkeypatch):
    def lacks_its_plan(name):
        return saved_plan(prepare(biosc.open_study(name), Monitor())) is None

    monkeypatch.delenv(saved_plans.FRESH_VARIABLE)
    assert not [name for name in biosc.examples() if in_this_language(lacks_its_plan, code)(name)], "run `make plans`"
