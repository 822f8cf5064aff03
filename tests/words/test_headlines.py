import re
from dataclasses import replace

import pytest
import vl_convert

import biosc
from biosc.charts.plan_charts import draw_chart
from biosc.i18n import in_this_language
from biosc.models.common.base import Kpi
from biosc.models.registry import MODELS
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.ui.widgets.cells import NO_EDITS, Sheet, labels_of
from biosc.words.plans import headline_text
from biosc.words.tables import readable


@pytest.mark.parametrize(
    ("value", "unit", "decimals", "english", "spanish"),
    [
        (1_925_207_861, "USD", 0, "1.93 bn USD", "1,93 mil M USD"),
        (-999_700_000, "USD", 0, "-1.00 bn USD", "-1,00 mil M USD"),
        (25_340_000, "t", 0, "25.3 M t", "25,3 M t"),
        (123_456, "t", 0, "123,000 t", "123.000 t"),
        (17.456, "USD/t", 2, "17.5 USD/t", "17,5 USD/t"),
        (2_884, "M USD", 1, "2.88 bn USD", "2,88 mil M USD"),
        (0.04, "%", 1, "0.0%", "0,0%"),
        (1234, "", 0, "1,234", "1.234"),
    ],
)
def test_a_headline_has_three_digits(example, value, unit, decimals, english, spanish):
    kpi = Kpi("figure", "Figure", unit, decimals=decimals)
    assert [in_this_language(headline_text, code)(kpi, value, example) for code in ("en", "es")] == [english, spanish]


def texts_of(plan, title):
    (chart,) = [one for one in MODELS[plan.model].charts if one.title == title]
    return re.findall(
        r">([^<>]+)</text>", vl_convert.vegalite_to_svg(draw_chart(plan, chart).properties(width=900).to_dict())
    )


def test_periods_show_by_the_calendar_and_in_its_order(example_plan):
    plan = replace(example_plan, study=example_plan.study.with_settings(first_year=2027, first_month=11))
    assert readable(plan, "flows")["period"].sort_values().unique()[:3].tolist() == ["Nov 2027", "Dec 2027", "Jan 2028"]
    assert [text for text in texts_of(plan, "Stock over time") if " 202" in text][:3] == [
        "Nov 2027",
        "Dec 2027",
        "Jan 2028",
    ]


def test_a_period_is_shown_and_typed_in_a_grid_by_its_label(example):
    rows = [{"site": "W1", "material": "chips_30", "month": 2, "tonnes": 5}]
    study = example.with_settings(first_year=2027, first_month=11).with_table("supply", rows)
    table = study.schema.table("supply")
    sheet = Sheet(table, study.table("supply"), {"month": labels_of(study, table, table.by_name["month"])}, {})
    assert sheet.shown()["month"].tolist() == ["Dec 2027"]
    for typed in ("feb 2028", "4"):
        edited = sheet.applied_to(study, None, NO_EDITS | {"edited_rows": {0: {"month": typed}}})
        assert edited.table("supply")["month"].tolist() == [4]


def test_an_axis_counts_billions_in_millions(example_plan):
    costs = example_plan.tables["costs"]
    plan = replace(example_plan, tables=example_plan.tables | {"costs": costs.assign(usd=2e9 / len(costs) * 3)})
    texts = texts_of(plan, "Cost breakdown")
    assert any(re.fullmatch(r"[\d,]+ M", text) for text in texts)
    assert not any(re.search(r"\d ?[Gk]$", text) for text in texts)


@pytest.mark.slow
def test_the_examples_open_with_notes_but_no_warning():
    def opened(name):
        return prepare(biosc.open_study(name), Monitor())

    problems = [problem for name in biosc.examples() for problem in opened(name).problems]
    assert [str(problem) for problem in problems if not problem.is_note] == []
    assert any("estimates" in problem.text for problem in problems)


def test_a_note_on_the_roads_calls_sites_by_their_names(example):
    (note,) = [problem for problem in biosc.check(example) if "estimates" in problem.text]
    assert "Sawmill, Concordia → Pellet plant, Concordia; Sawmill, Concordia → Board plant, Concordia" in note.text


def test_a_published_slip_is_a_note_until_the_user_types_another():
    study = biosc.open_study("villa-clara-bagasse")
    typed = study.table("distances")
    typed.loc[(typed["from"] == "JM") & (typed["to"] == "QB"), "km"] = 41
    for version, is_note in ((study, True), (study.with_table("distances", typed), False)):
        assert {one.is_note for one in biosc.check(version) if one.sites == ("JM", "QB") and one.column == "km"} == {
            is_note
        }
