import base64
import json
import re
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace
from html.parser import HTMLParser
from xml.etree import ElementTree

import geopandas as gpd
import pyogrio
import pytest
import shapely

import biosc
from biosc.analysis.locate import locate
from biosc.analysis.risk import find_ranges, risk
from biosc.exports.formats import FORMATS
from biosc.i18n import in_this_language
from biosc.models.registry import MODELS
from biosc.study.common import MARK_NAMES
from biosc.study.storage import to_files
from tests.support.batches import batch_of
from tests.support.commands import run
from tests.support.studies import clicked_together, solved

NAMES = ["=1+1", "<img src=x>", "{{7*7}}", "<r>x</r>", "a{%b ${1+1}", "{=1+1}"]


class Page(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(content)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text.strip())


@pytest.fixture(scope="module")
def odd_plan():
    """Each odd name is a site's id and name; one is also the title, and three are materials' names."""
    study = clicked_together("prices", 2).with_settings(months=2)
    ids = dict(zip(study.sites, NAMES, strict=False))
    for table in study.schema.tables:
        frame = study.table(table.name).replace(dict.fromkeys(("id", "site"), ids))
        study = study.with_table(table.name, frame.assign(name=frame["id"]) if table.name == "sites" else frame)
    return solved(
        replace(study.with_table("materials", study.table("materials").assign(name=NAMES[:3])), title=NAMES[1])
    )


def test_odd_names_stay_text_in_the_report_which_asks_for_nothing(odd_plan, tmp_path):
    biosc.export(odd_plan, tmp_path / "r.html")
    page = Page((tmp_path / "r.html").read_text("utf-8"))
    assert set(NAMES) <= set(page.texts)
    sources = [value for _tag, attributes in page.tags for name, value in attributes.items() if name in ("src", "href")]
    assert not {"script", "link", "iframe", "r"} & {tag for tag, _attributes in page.tags}
    charts = [
        ElementTree.fromstring(base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")))
        for source in sources
    ]
    assert set(NAMES[:3]) <= {text for chart in charts for text in chart.itertext()}


def inputs_of(study):
    """Its files, less the plan that an export adds."""
    return to_files(replace(study, saved_plan=b""))


def test_odd_names_stay_text_in_the_workbook_the_layers_and_the_zip(odd_plan, tmp_path):
    for suffix in (".xlsx", ".gpkg", ".zip"):
        biosc.export(odd_plan, tmp_path / f"p{suffix}")
    with zipfile.ZipFile(tmp_path / "p.xlsx") as book:
        assert not any(b"<f>" in book.read(name) or b"<f " in book.read(name) for name in book.namelist())
    for suffix in (".xlsx", ".zip"):
        assert inputs_of(biosc.open_study(tmp_path / f"p{suffix}")) == inputs_of(odd_plan.study)
    assert not re.search(r"(^|,)=", zipfile.ZipFile(tmp_path / "p.zip").read("plan/flows.csv").decode(), re.MULTILINE)
    assert gpd.read_file(tmp_path / "p.gpkg", layer="sites")["name"].tolist()[:6] == NAMES


def test_the_geopackage_of_the_price_example(example_plan, tmp_path):
    biosc.export(example_plan, path := tmp_path / "p.gpkg")
    with closing(sqlite3.connect(path)) as database:
        # The standard's own marks: "GPKG", and version 1.2.
        assert [database.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")] == [
            0x47504B47,
            10200,
        ]
        layers = dict(database.execute("SELECT table_name, srs_id FROM gpkg_contents"))
        credits = [text for (text,) in database.execute("SELECT description FROM gpkg_contents")]
    assert all("© OpenStreetMap contributors, ODbL" in text for text in credits)
    assert "OpenStreetMap" in pyogrio.read_info(path, layer="routes")["dataset_metadata"]["COPYRIGHT"]
    assert layers == dict.fromkeys(("sites", "routes", "flows", "prices", "basins"), 4326)
    sites, routes, flows, basins = (gpd.read_file(path, layer=name) for name in ("sites", "routes", "flows", "basins"))
    places = sites.set_index("id").geometry
    assert (places["W1"].x, places["W1"].y) == (-58.17, -31.62)
    assert shapely.equals(shapely.get_point(flows.geometry.array, -1), places[flows["to"]].array).all()
    assert flows["tonnes"].sum() == pytest.approx(example_plan.kpis["bought_t"])
    on_road = routes[routes["on_road"]]
    assert (on_road.to_crs(32721).length / 1000 / on_road["km"]).between(0.85, 1.01).all()
    assert basins.is_valid.all()
    # The power plant bids most for sawdust, so at its own gate it leads.
    assert basins[basins["material"] == "sawdust_40"].set_index("site").geometry["BP1"].contains(places["BP1"])


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.slow
def test_every_format_takes_every_model_even_with_no_sites(name, tmp_path):
    for study in (biosc.blank_study(name), clicked_together(name)):
        plan = biosc.solve(study, gap=0.02)
        for suffix in FORMATS:
            biosc.export(plan, path := tmp_path / f"p{suffix}")
            assert path.stat().st_size > 0
        assert inputs_of(biosc.open_study(tmp_path / "p.xlsx")) == inputs_of(plan.study)


def test_the_report_has_the_figures_and_the_marks_in_spanish(tmp_path):
    in_this_language(biosc.export, "es")("villa-clara-bagasse", tmp_path / "r.html")
    page = Page((tmp_path / "r.html").read_text("utf-8"))
    assert {"1.814.682 USD", "Supuestos", "Ingenio tributario", "0,27"} <= set(page.texts)
    assert {"number published", "number assumed"} <= {attributes.get("class") for _tag, attributes in page.tags}


def test_a_scenario_s_workbook_solves_to_the_scenario_s_total(tmp_path):
    assert run("export", "villa-clara-bagasse", tmp_path / "v.xlsx", "--scenario", "cane-30").returncode == 0
    assert json.loads(run("solve", tmp_path / "v.xlsx", "--json").stdout)["objective"] == pytest.approx(646_236, abs=5)
    refused = run("export", tmp_path / "v.xlsx", tmp_path / "v.xlsx")
    assert (refused.returncode, "is the study itself" in refused.stderr) == (2, True)


def test_a_study_with_no_plan_has_no_report_but_keeps_its_inputs(example, tmp_path):
    study = example.with_rows("contracts", [{"from": "W8", "to": "PM1", "material": "chips_30", "tonnes": 1e6}])
    with pytest.raises(biosc.BioscError, match="W8 owes"):
        biosc.export(study, tmp_path / "r.html")
    assert biosc.export(study, tmp_path / "r.zip").status == "infeasible"
    assert [path.name for path in tmp_path.iterdir()] == ["r.zip"]
    with pytest.raises(biosc.InputError, match=r"must end in one of: \.html"):
        biosc.export(study, tmp_path / "r.pdf")


def test_the_report_shades_every_mark_names_its_inputs_and_holds_the_place_and_the_risk(example, tmp_path):
    batch = batch_of(example)
    answers = [locate(batch, "PM1", 2), risk(batch, find_ranges(example, None), 2)]
    biosc.export(batch.present, tmp_path / "r.html", answers=answers)
    html = (tmp_path / "r.html").read_text("utf-8")
    assert [mark for mark in MARK_NAMES if f".{mark} {{ background" not in html] == []
    assert "The best place found for Board plant, Concepción del Uruguay is near" in html
    assert "Nine draws in ten lie between" in html
    assert "In the plan, Board plant, Concepción del Uruguay pays" in html
    supply = html.partition("<h3>Supply</h3>")[2].partition("</table>")[0]
    assert ("Sawmill, Ubajay" in supply, "Chips 40%" in supply, "chips_40" in supply) == (True, True, False)
