import pytest

from biosc.models.prices.audit import audit
from tests.support.studies import km_of, tampered, with_csv


def broken_rules(plan, study=None, tables=None, objective=None):
    found = audit(study or plan.study, km_of(plan), tables or plan.tables, objective or plan.objective)
    return "\n".join(found)


def test_the_untouched_plan_passes(example_plan):
    assert broken_rules(example_plan) == ""


@pytest.mark.parametrize(
    ("table", "change", "rule"),
    [
        ("flows", {"tonnes": 5000}, "Supply"),
        ("flows", {"tonnes": float("nan")}, "positive weight"),
        ("flows", {"to": "W2"}, "needs an offer"),
        ("flows", {"km": 1}, "Distance"),
        ("flows", {"cost": 1}, "Haulage"),
        ("prices", {"price": 5.45}, "Price"),
        ("prices", {"price": 99}, "Price"),
        ("stock", {"stock_t": 777}, "Stock balance"),
        ("stock", {"used_t": 1}, "Power"),
        ("stock", {"discarded_t": -5}, "No negative weight"),
        ("operation", {"heat_mwh": 9}, "Drying heat"),
        ("operation", {"closing_short_t": 9}, "Closing stock"),
        ("costs", {"usd": 1}, "Cost"),
    ],
)
def test_a_tampered_plan_is_caught(example_plan, table, change, rule):
    assert rule in broken_rules(example_plan, tables=tampered(example_plan, table, 0, **change))


def test_a_wrong_objective_is_caught(example_plan):
    assert broken_rules(example_plan, objective=example_plan.objective - 50).startswith("Objective")


@pytest.mark.parametrize(
    ("tables", "rule"),
    [
        ({"contracts": "from,to,material,tonnes | W8,PM1,chips_30,10"}, "Contract"),
        ({"shares": "site,type,max_share | PM1,sawdust,0.05"}, "Share"),
        ({"stock": "site,material,max_t | PM1,chips_40,0 | PM1,chips_30,0"}, "Most stock"),
        ({"stock": "site,material,min_t | PM1,chips_40,9000"}, "Least stock"),
        ({"power": "site,capacity_mw,efficiency,availability,min_use | BP1,1,0.15,0.91,0.41"}, "Capacity"),
        ({"power": "site,capacity_mw,efficiency,availability,min_use | BP1,3,0.15,0.91,0.9"}, "Unmet power"),
    ],
)
def test_a_plan_fails_rules_that_it_was_not_made_for(example_plan, tables, rule):
    assert rule in broken_rules(example_plan, study=with_csv(example_plan.study, **tables))


def test_spoiled_stock_is_caught(example_plan):
    materials = example_plan.study.table("materials").assign(keeps_months=1)
    assert "Shelf life" in broken_rules(example_plan, study=example_plan.study.with_table("materials", materials))
