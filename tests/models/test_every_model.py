"""What the rest of biosc relies on, for each registered model and each example."""

import pytest

import biosc
from biosc.charts.plan_charts import draw_chart
from biosc.models.registry import MODELS, model_of
from biosc.study.marks import marks_of
from tests.support.examples import plan_of
from tests.support.studies import clicked_together

EXAMPLES = list(biosc.examples())
SLOW_TO_SOLVE = {"tucuman-biorefinery"}
SCENARIOS = [
    pytest.param(name, scenario, marks=[pytest.mark.slow] if name in SLOW_TO_SOLVE else [])
    for name in EXAMPLES
    for scenario in (None, *biosc.open_study(name).scenarios)
]


@pytest.mark.parametrize(("name", "scenario"), SCENARIOS)
def test_an_example_solves_and_fills_what_its_model_declares(name, scenario):
    plan = plan_of(name, scenario)
    model = model_of(plan.study)
    assert plan.kpis.keys() >= {kpi.name for kpi in model.kpis}
    assert plan.tables.keys() == {table.name for table in model.results}
    assert list(plan.tables["flows"])[:7] == ["from", "to", "material", "period", "tonnes", "km", "cost"]
    figures = [draw_chart(plan, chart) for chart in model.charts]
    assert all(figure.to_dict() for figure in figures if figure is not None)
    assert figures[0] is not None


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_value_of_an_example_is_marked(name):
    study = biosc.open_study(name)
    for table in study.schema.tables:
        frame = study.tables[table.name]
        if table.name == "distances":
            frame = frame.loc[frame["method"] == "typed", ["km"]]
        numbers = [c.name for c in table.columns if c.numeric and c.name not in table.key and c.name in frame]
        cells = {(row, column) for column in numbers for row in frame[column].dropna().index}
        assert cells - marks_of(study, table.name).keys() == set(), table.name


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_carries_all_its_distances(name):
    study = biosc.open_study(name)
    assert biosc.solve(study, time_limit=0.001).study.tables["distances"].equals(study.tables["distances"])


@pytest.mark.parametrize("name", MODELS)
def test_a_study_clicked_together_from_nothing_ships_something(name):
    assert biosc.solve(biosc.blank_study(name)).violations == []
    study = clicked_together(name)
    plan = biosc.solve(study, gap=0.02)
    assert (plan.status, plan.violations) == ("optimal", [])
    assert plan.tables["flows"]["tonnes"].sum() > 0
    assert {row["mark"] for row in study.rows("marks") if row["table"] != "emissions"} == {"placeholder"}
