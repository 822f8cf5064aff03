"""A solve that starts from an earlier plan proves what a fresh one does, after edits of every kind."""

from dataclasses import replace

import numpy as np
import pytest

import biosc
from biosc.analysis.inputs import all_inputs
from biosc.models.registry import MODELS, model_of
from biosc.planning.plan_cache import plan_from_data, plan_to_data
from biosc.study.editing import add_sites, new_site
from tests.support import markets, mills, networks, parks
from tests.support.studies import clicked_together, solved

GAP = 0.02


def moved(study, random):
    distances = study.table("distances")
    site = random.choice(list(study.sites))
    touched = (distances["from"] == site) | (distances["to"] == site)
    distances.loc[touched, "km"] *= random.uniform(0.5, 2, touched.sum())
    return study.with_table("distances", distances.assign(method="typed"))


def scaled(study, random):
    used = [one for one in all_inputs(study) if any(one.values(study))]
    return used[random.integers(len(used))].scaled(study, random.uniform(0.6, 1.4))


def switched(study, random):
    site = random.choice(study.tables["sites"]["id"])
    return study.with_site(site, active=site not in study.sites)


def with_a_new_site(study, random):
    model = MODELS[study.model]
    kind = model.schema.kinds[random.integers(len(model.schema.kinds))]
    return add_sites(study, [new_site(study, kind.name, random.uniform(-31.5, -31.2), -58.1)], model.starting_rows)


def with_a_row_less(study, random):
    name = random.choice([name for name, rows in study.tables.items() if "site" in rows and len(rows)])
    return study.with_table(name, study.table(name).sample(frac=1, random_state=random).iloc[1:])


def with_a_carbon_limit(study, random):
    return study.with_settings(carbon_limit_t=random.uniform(0, 2000))


EDITS = [moved, moved, scaled, scaled, scaled, switched, with_a_new_site, with_a_row_less, with_a_carbon_limit]
CASES = {
    "prices": markets.hand_case,
    "plantation": parks.one_park,
    "bagasse": lambda: clicked_together("bagasse", copies=2),
    "cogeneration": mills.hand_case,
    "network": networks.two_routes,
}


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_warm_and_fresh_agree_after_random_edits(name):
    random, last, compared = np.random.default_rng(1), solved(CASES[name]()), 0
    for edit in random.permutation(EDITS):
        study = edit(last.study, random)
        try:
            exact = biosc.solve(study, gap=0)
        except biosc.InputError:
            continue
        warm = biosc.solve(study, gap=GAP, start=last)
        assert (warm.status, warm.violations) == (exact.status, []), edit.__name__
        if exact.objective is not None:
            sign, rounding = model_of(study).sign, 1e-6 * (1 + abs(exact.objective))
            assert sign * warm.bound - rounding <= sign * exact.objective <= sign * warm.objective + rounding
            assert abs(warm.objective - exact.objective) <= GAP * abs(warm.objective) + rounding
            last, compared = warm, compared + 1
    assert compared >= len(EDITS) / 2


def test_the_bound_of_a_kept_plan_is_not_carried_to_a_free_solve():
    few = networks.small()
    many = few.with_table("demand", few.table("demand").assign(tonnes=1800))
    kept = solved(many, keep=solved(few))
    assert solved(many, start=kept).objective == pytest.approx(solved(many).objective)
    assert solved(many).objective > kept.objective + 1000


def test_a_start_survives_the_disk_and_its_loss_costs_only_time():
    plan = solved(parks.one_park())
    read = plan_from_data(plan.study, plan_to_data(plan))
    assert (read.start.digest, read.start.floor) == (plan.start.digest, plan.start.floor)
    for start in (read, replace(plan, start=None)):
        assert solved(plan.study, start=start).objective == pytest.approx(plan.objective)


def test_a_start_of_another_model_is_refused():
    with pytest.raises(biosc.InputError, match="start from is of another model"):
        biosc.solve(networks.small(), start=solved(parks.one_park()))
