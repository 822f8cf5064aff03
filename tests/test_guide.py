"""The planner's guide says what the product does, in the product's words, in both languages."""

import re

import pytest
from babel.messages.pofile import read_po

import biosc
from biosc.i18n import CATALOGUES, in_this_language
from biosc.paths import MANUAL
from biosc.ui.help import manual

CHAPTERS = sorted(path.name for path in (MANUAL / "guide").glob("*.md"))


@pytest.fixture(scope="module")
def spanish():
    with (CATALOGUES / "es.po").open("rb") as file:
        return {message.id: message.string for message in read_po(file)}


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_both_languages_use_the_dashboards_words_in_the_same_places(chapter, spanish):
    english, translated = ((MANUAL / folder / chapter).read_text("utf-8") for folder in ("guide", "es"))
    words = re.findall(r"\*\*(.+?)\*\*", english)
    assert [word for word in words if word not in spanish] == []
    assert re.findall(r"\*\*(.+?)\*\*", translated) == [spanish[word] for word in words]
    outline = re.compile(r"^(#+|\d+\.|\||-|!)", re.MULTILINE)
    assert outline.findall(translated) == outline.findall(english)
    assert "por un modelo" in translated


def test_help_lists_every_chapter_and_keeps_its_links_within_the_dashboard():
    assert sorted(f"{topic.removeprefix('guide/')}.md" for topic in [*manual.chapters(), manual.INDEX]) == CHAPTERS
    text, (picture, _caption), rest = in_this_language(manual.parts_of, "es")("guide/roads")
    assert text.startswith("# Caminos")
    assert picture == MANUAL / "es" / "pictures" / "roads.webp"
    assert "(help?topic=tasks/roads)" in rest
    assert not manual.is_topic("../README")


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_practice_workbook_gives_the_workshops_answer(language, tmp_path):
    (tmp_path / "practice.xlsx").write_bytes(in_this_language(manual.practice_workbook, language)())
    study = biosc.import_file(biosc.blank_study("prices"), tmp_path / "practice.xlsx")
    plan = biosc.solve(study)
    assert plan.tables["flows"]["tonnes"].sum() == pytest.approx(24_000 + 20_000)
    assert round(plan.kpis["supply_used_percent"]) == 61


@pytest.mark.slow
def test_the_example_gives_the_guides_answers(example, example_plan):
    def figures(plan):
        return [plan.kpis[name] for name in ("mean_price_usd_per_t", "supply_used_percent", "mean_haul_km")]

    bought = example_plan.tables["flows"].groupby(["to", "from"])["tonnes"].sum()
    assert bought.groupby("to").sum().idxmax() == "PM1"
    assert set(bought["PM1"].nlargest(3).index) == {"W1", "W6", "W9"}
    assert example_plan.objective == pytest.approx(3.27e6, abs=5e3)
    assert figures(example_plan) == pytest.approx([10, 89, 85], abs=0.6)
    price, used, _km = figures(biosc.solve(example, "no-power-plant"))
    assert (figures(example_plan)[0] - price, round(used)) == (pytest.approx(0.5, abs=0.25), 78)
    dear = biosc.solve(example, "dear-haulage")
    assert figures(dear)[0] == pytest.approx(8, abs=0.5)
    assert round(100 * dear.objective / example_plan.objective) == 101
    closed = biosc.solve(example.with_site("W1", active=False))
    assert [closed.kpis["unmet_t"], figures(closed)[1]] == pytest.approx([7500, 99], rel=0.01)
    for lat, lon in ((-31.39, -58.02), (-31.79, -58.31)):
        moved = biosc.solve(example.with_site("PM1", lat=lat, lon=lon))
        assert figures(moved) == pytest.approx([14, 89, 51], rel=0.05)
        assert moved.objective == pytest.approx(example_plan.objective, rel=0.01)
