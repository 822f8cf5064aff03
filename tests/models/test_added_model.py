"""A model that biosc does not bundle."""

from dataclasses import replace
from pathlib import Path

import pytest

from biosc.models.registry import MODELS
from biosc.planning.dispatch import optimise_in
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.workers.pool import Pool
from tests.support import tiny_model
from tests.support.kilns import KNOWING_THE_MODEL, one_kiln


def test_a_model_fits_in_a_hundred_lines():
    assert len(Path(tiny_model.__file__).read_text("utf-8").splitlines()) < 100


def test_it_solves_in_a_worker_and_is_audited(monkeypatch):
    monkeypatch.setitem(MODELS, "kilns", tiny_model.MODEL)
    for name, value in KNOWING_THE_MODEL.items():
        monkeypatch.setenv(name, value)
    pool = Pool(size=1)
    try:
        plan = optimise_in(pool, prepare(one_kiln(), Monitor()), None, Monitor(), cached=False)
    finally:
        pool.close()
    assert (plan.status, plan.violations, plan.objective) == ("optimal", [], pytest.approx(350))
    assert plan.tables["prices"].set_index("site")["price"].to_dict() == pytest.approx({"W1": 4, "W2": 0})
    assert plan.kpis["co2e_net_t"] == pytest.approx(3500 * 0.10327 / 1000)


@pytest.mark.parametrize("name", MODELS)
def test_a_changed_copy_of_a_model_has_its_carbon_account_once(name):
    model = MODELS[name]
    copy = replace(model, title="Another")
    assert (copy.results, copy.kpis, copy.charts) == (model.results, model.kpis, model.charts)
    assert [table.name for table in copy.results].count("carbon") == 1
