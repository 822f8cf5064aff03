"""A model that is not built again gives the answers of one that is. At 200 km a trip costs 12 USD/t, in 10 hours."""

import pytest

from biosc.models.common import reuse
from biosc.models.network import model
from biosc.models.plantation import model as plantation
from tests.support.networks import PLAIN, TRUCK, small
from tests.support.parks import one_park
from tests.support.studies import solved, with_csv

LORRY = "lorry,20,50,4,1,10,2,0.1"


@pytest.fixture
def builds(monkeypatch):
    built, formulate = [], model.formulate
    monkeypatch.setattr(model, "formulate", lambda *given: built.append(1) or formulate(*given))
    return built


def farther(plan):
    return solved(with_csv(plan.study, distances="from,to,km | F,M,200"), start=plan)


def test_a_longer_haul_is_charged_with_no_new_model(builds):
    near = solved(small(**PLAIN))
    assert [near.objective, farther(near).objective] == pytest.approx([23_000, 17_500])
    assert len(builds) == 1


def test_any_other_edit_builds_the_model_again(builds):
    near = solved(small(**PLAIN))
    smaller = with_csv(near.study, demand="site,material,tonnes,usd_per_t | M,fuel,500,100")
    assert solved(smaller, start=near).objective == pytest.approx(500 * 33 - 10_000)
    assert len(builds) == 2


def test_a_longer_haul_takes_more_of_the_studys_own_trucks():
    near = solved(with_csv(small(**PLAIN), trucks=f"{TRUCK},hours_per_year,price_usd | {LORRY},140,100"))
    assert [near.objective, farther(near).objective] == pytest.approx([23_000 - 300, 17_500 - 400])


def test_a_longer_haul_takes_more_of_the_capital():
    study = with_csv(small(capital_limit_usd=31_000, **PLAIN), trucks=f"{TRUCK},capital_usd_per_t_km | {LORRY},0.01")
    assert farther(solved(study)).objective == pytest.approx(21_000 / 22 * 25.5 - 10_000)


def test_a_longer_haul_takes_more_of_the_carbon_limit():
    emitted_t = solved(small(**PLAIN)).kpis["co2e_net_t"]
    assert farther(solved(small(carbon_limit_t=emitted_t, **PLAIN))).objective == pytest.approx(500 * 27.5 - 10_000)


def test_no_model_is_kept_past_the_limit(builds, monkeypatch):
    monkeypatch.setattr(reuse, "MOST_ROWS_AND_COLUMNS", 5)
    assert farther(solved(small(**PLAIN))).objective == pytest.approx(17_500)
    assert len(builds) == 2


def test_a_plantations_longer_haul_is_charged_with_no_new_model(monkeypatch):
    near = solved(one_park().with_settings(discount_rate=0, years=10))
    monkeypatch.delattr(plantation, "formulate")
    far = solved(with_csv(near.study, distances="from,to,km | W,P,30 | R,P,10 | P,M,10"), start=near)
    # 1,000 t a year go 20 km farther, at 0.1 USD/t·km.
    assert near.objective - far.objective == pytest.approx(10 * 1000 * 20 * 0.1)
