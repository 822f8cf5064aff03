import re
import runpy
from pathlib import Path

import pytest

import biosc

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def block(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)[1]


def test_the_table_reference_is_up_to_date():
    assert runpy.run_path(ROOT / "tools" / "reference.py")["reference"]() == (ROOT / "docs" / "tables.md").read_text(
        "utf-8"
    )


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(block("python.md", "python"), {})
    assert biosc.open_study("busier.zip").table("demand")["tonnes"].iloc[0] == pytest.approx(5460)


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in biosc.__all__ if not (getattr(biosc, name) and re.search(rf"\b{name}\b", text))] == []


def test_the_example_manifest_solves(folder):
    (folder / "study.toml").write_text(block("studies.md", "toml"), "utf-8")
    assert biosc.solve(folder, "dry-year").tables["flows"]["period"].max() == 6


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
