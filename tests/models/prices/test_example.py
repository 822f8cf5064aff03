import pytest

from tests.support.examples import plan_of
from tests.support.studies import km_of

# Table 2 of the paper: tonnes available in a year, and kilometres.
AVAILABLE_T = {
    "W1": 25755.04,
    "W2": 27180,
    "W3": 22378.19,
    "W4": 21791.95,
    "W5": 21576,
    "W6": 21144,
    "W7": 1785.68,
    "W8": 769.44,
    "W9": 19032,
    "S1": 3072,
    "S2": 3288,
    "S3": 3432,
}
KM = {
    ("W1", "PM1"): 109,
    ("W2", "BP1"): 110,
    ("W3", "PM2"): 62,
    ("W4", "PM3"): 61.6,
    ("W5", "PM2"): 69.3,
    ("W6", "PM1"): 105,
    ("W7", "PM1"): 141,
    ("W7", "PM3"): 2.8,
    ("W8", "BP1"): 131,
    ("W9", "PM1"): 86.9,
    ("S1", "PM2"): 72.5,
    ("S2", "PM2"): 28.7,
    ("S3", "PM2"): 70.2,
}


def test_stands_beside_the_paper(example_plan):
    assert (example_plan.status, example_plan.violations) == ("optimal", [])
    assert example_plan.gap <= 0.001
    assert example_plan.kpis["unmet_t"] == example_plan.kpis["unmet_mwh"] == 0
    assert 85 <= example_plan.kpis["supply_used_percent"] <= 97
    assert example_plan.objective == pytest.approx(3_337_594, rel=0.15)


def test_has_the_papers_supply_and_about_its_distances(example_plan):
    available = example_plan.tables["supply_use"].groupby("site")["tonnes"].sum().to_dict()
    assert available == pytest.approx(AVAILABLE_T, abs=0.2)
    assert {pair: km_of(example_plan)[pair] for pair in KM} == pytest.approx(KM, rel=0.08)


def test_without_the_power_plant_federacion_gets_less_for_its_chips(example, example_plan):
    def price(plan):
        return plan.tables["mean_prices"].set_index(["site", "material"])["price"]["W2", "chips_30"]

    assert price(plan_of("entre-rios-prices", "no-power-plant")) < price(example_plan) - 0.5
