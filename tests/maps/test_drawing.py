"""The scripts that lay a scene out, run as a saved picture runs them."""

import io
import re
from itertools import combinations
from xml.etree.ElementTree import fromstring

import numpy as np
import pytest
import shapely
from PIL import Image
from pyproj import Geod, Transformer

from biosc.exports.maps import flow_scene
from biosc.maps.drawing import lay_out_sheet
from biosc.maps.picture import as_png, svg_picture
from biosc.maps.scene import Scene, site_scene
from biosc.maps.window import Window
from biosc.progress import Monitor

EQUATOR_M = 2 * np.pi * 6_378_137
MERCATOR = Transformer.from_crs(4326, 3857)


@pytest.fixture(scope="module")
def scene(example_plan):
    return flow_scene(example_plan, Monitor())


def layers_of(scene, window, towns=()):
    sheet = {"title": "", "titleWidth": 500, "legendWidth": 200}
    return lay_out_sheet(scene, window.as_view([]), list(towns), sheet)["layers"]


def numbers_in(text):
    return [float(one) for one in re.findall(r"-?[\d.]+", text)]


def texts_of(mark):
    return [child["text"] for child in mark["children"] if "text" in child]


def site(id, lat, lon):
    look = {"shape": "circle", "fill": "#fff", "on": True, "selected": False, "built": []}
    return {"id": id, "label": f"Site {id}", "lat": lat, "lon": lon, "tip": [id], "tonnes": 1, "importance": 0, **look}


def flow(start, end, tonnes):
    return {"from": start, "to": end, "tonnes": tonnes, "colour": "#00f", "what": "", "km": 1, "method": "main"}


@pytest.fixture(scope="module")
def crowd():
    """400 suppliers of 10 t each, and one buyer."""
    points = np.random.default_rng(1).uniform([-32, -60], [-30, -58], (401, 2)).tolist()
    sites = [site(str(number), *point) for number, point in enumerate(points)]
    return Scene(sites=sites, flows=[flow(one["id"], "0", 10) for one in sites[1:]], most_in_a_flow=10)


@pytest.mark.parametrize("zoom", [3, 8.25, 15])
def test_every_marker_stands_where_proj_puts_it(scene, example, zoom):
    window = Window(-31.4, -58.1, zoom, 900, 600)
    centre = np.array(MERCATOR.transform(window.lat, window.lon))
    drawn = {mark["attributes"]["data-site"]: mark["children"][-1] for mark in layers_of(scene, window)["sites"]}
    assert drawn.keys() == example.sites.keys()
    for id, row in example.sites.items():
        east, north = (MERCATOR.transform(row["lat"], row["lon"]) - centre) / EQUATOR_M * 256 * 2**zoom
        assert numbers_in(drawn[id]["attributes"]["d"])[:2] == pytest.approx([450 + east, 300 - north], abs=0.1)


@pytest.mark.parametrize("zoom", [6, 8, 10])
def test_no_label_covers_another_or_a_towns(crowd, zoom):
    points = np.random.default_rng(2).uniform([-34, -63], [-28, -55], (200, 2)).tolist()
    layers = layers_of(crowd, Window(-31, -59, zoom, 900, 600), [["A town", *point] for point in points])
    assert len(layers["labels"]) > 3
    assert layers["towns"]
    boxes = [shapely.box(*mark["box"]) for mark in layers["labels"] + layers["towns"]]
    assert not any(one.intersects(other) for one, other in combinations(boxes, 2))


def test_the_picture_names_the_biggest_buyer_and_its_main_supplier(scene, example_plan):
    flows, sites = example_plan.tables["flows"], example_plan.study.sites
    received = flows.groupby("to")["tonnes"].sum()
    buyer = received.idxmax()
    sent = flows[flows["to"] == buyer].groupby("from")["tonnes"].sum()
    supplier = sent.idxmax()
    marks = layers_of(scene, Window.around(scene.subject, 900, 560))["labels"]
    labels = {mark["attributes"]["data-label"]: texts_of(mark) for mark in marks}
    assert labels[buyer] == [sites[buyer]["name"], f"Biggest buyer: {received.max():,.0f} t"]
    assert labels[supplier] == [sites[supplier]["name"], f"{sent.max():,.0f} t to the biggest buyer"]


def test_arrows_are_as_wide_as_their_tonnes_with_the_large_on_top():
    sites = [site("A", 1, 0), site("B", 1, 2), site("C", -1, 0), site("D", -1, 2)]
    pairs = Scene(sites=sites, flows=[flow("A", "B", 300), flow("C", "D", 100)], most_in_a_flow=300)
    below, above = layers_of(pairs, Window(0, 1, 8, 900, 600))["flows"]

    def tail_width(arrow):
        ring = np.reshape(numbers_in(arrow["attributes"]["d"]), (-1, 2))
        return np.linalg.norm(ring[0] - ring[-1])

    assert above["tip"][0] == "Site A → Site B"
    assert tail_width(above) / tail_width(below) == pytest.approx(3, rel=0.05)
    assert below["attributes"]["opacity"] <= above["attributes"]["opacity"]


def test_neighbours_share_an_arrow_and_their_tonnes_add_up(crowd):
    arrows = [mark for mark in layers_of(crowd, Window(-31, -59, 8, 900, 600))["flows"] if mark["tag"] == "path"]
    assert len(arrows) <= 90
    # Those of the buyer's own neighbours may be too short to draw.
    assert sum(len(arrow["pairs"]) for arrow in arrows) > 380
    for arrow in arrows:
        if len(arrow["pairs"]) > 1:
            assert arrow["tip"][0] == f"{10 * len(arrow['pairs'])} t"


def test_a_flow_that_leaves_the_view_ends_at_the_edge_with_its_destination():
    far = Scene(sites=[site("A", 0, 0), site("B", 0, 30)], flows=[flow("A", "B", 1500)], most_in_a_flow=1500)
    layers = layers_of(far, Window(0, 0, 8, 900, 600))
    assert ["To Site B", "1,500 t from here"] in [texts_of(mark) for mark in layers["labels"]]
    assert 870 < max(numbers_in(layers["flows"][0]["attributes"]["d"])[::2]) < 900


def test_a_road_that_leaves_the_view_says_where_its_tonnes_go():
    road = {"path": [[0, 0], [0.5, 1], [0, 30]], "bands": [{"colour": "#00f", "width": 5}], "tip": [], "dashed": False}
    far = Scene(sites=[site("A", 0, 0), site("B", 0, 30)], stretches=[road | {"pairs": [("A", "B")], "tonnes": 1500}])
    for zoom, is_named in ((8, True), (4, False)):
        layers = layers_of(far, Window(0, 0, zoom, 900, 600))
        assert (["To Site B", "1,500 t from here"] in map(texts_of, layers["labels"])) == is_named
        heads = [mark["attributes"]["d"] for mark in layers["flows"] if "exit" in mark["attributes"].get("class", "")]
        assert [890 < max(numbers_in(head)[::2]) < 900 for head in heads] == [True] * is_named


def test_a_picture_has_its_title_legend_credit_and_a_true_scale(scene):
    window = Window(-31.4, -58.1, 8, 900, 600)
    root = fromstring(svg_picture(scene, window))
    texts = [element.text for element in root.findall(".//{*}text")]
    assert {"Forest biomass prices in Entre Ríos", "Shipped to"} <= set(texts)
    assert any("OpenStreetMap" in text for text in texts)
    (km,) = [float(text[:-3]) for text in texts if re.fullmatch(r"\d+ km", text)]
    bar_px = float(re.search(r"h([\d.]+)", root.find(".//*[@class='scale']").get("d"))[1])
    degrees = 360 * bar_px / (256 * 2**8)
    assert Geod(ellps="WGS84").inv(0, -31.4, degrees, -31.4)[2] / 1000 == pytest.approx(km, rel=0.01)


def test_a_png_is_fit_for_print(scene):
    image = Image.open(io.BytesIO(as_png(svg_picture(scene, Window(-31.4, -58.1, 8, 300, 200)))))
    assert image.info["dpi"] == pytest.approx((300, 300), abs=0.1)
    assert image.width > 3 * 300


def test_names_stay_text_in_a_picture(example):
    name = "<script>&{count}\x07"
    root = fromstring(svg_picture(site_scene(example.with_site("PM1", name=name))))
    assert not root.findall(".//{*}script")
    assert "<script>&{count} " in [element.text for element in root.findall(".//{*}text")]


@pytest.mark.parametrize(("by_material", "colours"), [(False, {"#00f"}), (True, {"#00f", "#f00"})])
def test_many_flows_to_one_gate_share_a_buyers_colour_but_never_a_materials(by_material, colours):
    sites = [site(str(n), n / 40, n / 40) for n in range(30)]
    flows = [flow(one["id"], "B", 20) for one in sites] + [
        flow(one["id"], "C", 10) | {"colour": "#f00"} for one in sites
    ]
    far = Scene(sites=[*sites, site("B", 0, 30), site("C", 0, 31)], flows=flows, by_material=by_material)
    arrows = [mark for mark in layers_of(far, Window(0, 0, 8, 900, 600))["flows"] if mark["tag"] == "path"]
    assert len(arrows) <= 24
    assert {arrow["attributes"]["fill"] for arrow in arrows} == colours
