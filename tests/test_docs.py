import re
import runpy
import shlex
from pathlib import Path

import geopandas as gpd
import pytest
import shapely
import typer

import biosc
from biosc.cli import analyses, answers, exporting, places, studies  # noqa: F401
from biosc.cli.dashboard import cli
from biosc.planning import plan_cache, warming
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from tests.support.commands import run

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
# These serve until stopped, or take minutes. Here they are only parsed; other tests run their like.
ONLY_PARSED = re.compile(r"biosc$|biosc app|--prepare|biosc hedge|--scheduler")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def commands(page):
    lines = (line.partition(" #")[0].strip() for block in blocks(page, "sh") for line in block.splitlines())
    return [line for line in lines if line.split()[:1] == ["biosc"]]


@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.relative_to(ROOT).as_posix())
@pytest.mark.slow
def test_the_commands_that_a_page_shows_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stand = shapely.box(-58.2, -32.2, -58.195, -32.195)
    gpd.GeoDataFrame({"especie": ["eucalyptus"]}, geometry=[stand], crs=4326).to_file("stands.gpkg")
    Path("aserraderos.csv").write_text("Aserradero;Localidad;Stock mensual\nEl Pino;Oberá;400\n", "utf-8")
    for line in commands(page):
        name, *arguments = shlex.split(line)[1:] or ["app"]
        if ONLY_PARSED.search(line):
            typer.main.get_command(cli).commands[name].make_context(name, arguments)
        else:
            done = run(name, *arguments)
            assert done.returncode == 0, done.stderr


def test_every_command_and_option_is_documented():
    text = "".join((ROOT / "docs" / name).read_text("utf-8") for name in ("commands.md", "tasks/sites.md"))
    for name, command in typer.main.get_command(cli).commands.items():
        words = [f"biosc {name}", *(option for one in command.params for option in one.opts if option.startswith("--"))]
        assert [word for word in words if word not in text] == []


def test_prepared_examples_open_from_the_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("BIOSC_HOME", str(tmp_path))
    monkeypatch.setattr(warming, "example_names", lambda: ["villa-clara-bagasse"])
    warming.solve_examples(Monitor())
    assert plan_cache.recall(prepare(biosc.open_study("villa-clara-bagasse"), Monitor())).objective == pytest.approx(
        1_814_682, abs=1
    )


def test_the_make_targets_that_the_manual_names_exist():
    rules = re.findall(r"^([\w -]+):", (ROOT / "Makefile").read_text("utf-8"), re.MULTILINE)
    named = {target for page in PAGES for target in re.findall(r"`make ([\w-]+)", page.read_text("utf-8"))}
    assert named - set(" ".join(rules).split()) == set()


def test_the_table_reference_is_up_to_date():
    assert runpy.run_path(ROOT / "tools" / "reference.py")["reference"]() == (ROOT / "docs" / "tables.md").read_text(
        "utf-8"
    )


def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks(ROOT / "docs" / "python.md", "python")), {})
    assert biosc.open_study("busier.zip").table("demand")["tonnes"].iloc[0] == pytest.approx(5460)


def test_every_public_name_exists_and_is_documented():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    assert [name for name in biosc.__all__ if not (getattr(biosc, name) and re.search(rf"\b{name}\b", text))] == []


def test_the_example_manifest_solves(folder):
    (folder / "study.toml").write_text(blocks(ROOT / "docs" / "studies.md", "toml")[0], "utf-8")
    assert biosc.solve(folder, "dry-year").tables["flows"]["period"].max() == 6


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)", page.read_text("utf-8")):
        assert (page.parent / target).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / target).read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_index_leads_to_every_page():
    index = (ROOT / "docs" / "README.md").read_text("utf-8")
    pages = [page.relative_to(ROOT / "docs").as_posix() for page in PAGES[1:] if page.name != "README.md"]
    assert [page for page in pages if not page.startswith(("guide/", "es/")) and f"({page})" not in index] == []
