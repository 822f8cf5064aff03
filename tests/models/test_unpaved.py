"""Every model charges unpaved km at their factor, and still shows and emits the true km."""

import pytest

import biosc
from biosc.models.registry import MODELS
from tests.support.studies import clicked_together

FACTOR = 1.1


@pytest.mark.parametrize("name", MODELS)
def test_unpaved_roads_cost_as_much_as_longer_paved_ones(name):
    study = clicked_together(name)
    pairs = MODELS[name].pairs(study)

    def flows(km, unpaved_km):
        rows = [{"from": start, "to": end, "km": km, "unpaved_km": unpaved_km} for start, end in pairs]
        plan = biosc.solve(study.with_rows("distances", rows).with_settings(unpaved_cost_factor=FACTOR), gap=0.02)
        assert plan.violations == []
        found = plan.tables["flows"].query("km > 0")
        assert set(found["km"]) == {km}
        return (found["cost"] / found["tonnes"]).groupby(found["material"]).max().to_dict()

    # 50 km, of which 20 are unpaved, are charged as 52.
    assert flows(50, 20) == pytest.approx(flows(52, 0), rel=1e-4)
