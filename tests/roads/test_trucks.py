"""Routes of a loaded truck. The short way from A to B is 10 steps long, and the way round is 20."""

import gzip
import json
import warnings

import geopandas as gpd
import numpy as np
import osmnx as ox
import pandas as pd
import pyogrio
import pytest
import shapely

import biosc
from biosc.files.vector import read_layers
from biosc.roads.graphml import read_graphml
from biosc.roads.layers import roads_in
from biosc.roads.osm import read_osm
from biosc.roads.roadmap import RoadMap
from biosc.roads.router import Router
from biosc.roads.trucks import Profile, Truck
from biosc.study.roads import RoadSettings
from tests.support.layers import write_layer
from tests.support.overpass import osm_xml

# On the equator a hundredth of a degree is 1.11 km.
STEP = 1.11
A, MIDDLE, B = (0, 12), (0, 12.05), (0, 12.1)
SHORT, ROUND = [A, MIDDLE, B], [A, (0.05, 12), (0.05, 12.1), B]
MAIN_ROAD = {"highway": "primary"}


@pytest.fixture(autouse=True)
def _osmnx_as_it_was(monkeypatch):
    """The readers set OSMnx's settings, and here they run in the tests' own process."""
    for name in ("all_oneway", "useful_tags_way", "useful_tags_node"):
        monkeypatch.setattr(ox.settings, name, getattr(ox.settings, name))


@pytest.fixture
def read(tmp_path):
    def read(xml):
        (tmp_path / "roads.osm").write_bytes(xml)
        return read_osm("roads.osm", tmp_path / "roads.osm")

    return read


def two_ways(**tags):
    return osm_xml((MAIN_ROAD | tags, SHORT), (MAIN_ROAD, ROUND))


def with_node_tags(xml, **tags):
    inner = "".join(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items())
    return xml.replace(b'lon="12.05"/>', f'lon="12.05">{inner}</node>'.encode())


def routes(links, points=(A, B), by="length", **settings):
    profile = Profile(by, truck=Truck.of(RoadSettings(**settings)))
    pairs = np.argwhere(~np.eye(len(points), dtype=bool))
    return RoadMap(profile, Router(links[profile.may_use(links)], profile), main=False).routes(np.array(points), pairs)


def steps(links, points=(A, B), **options):
    return (routes(links, points, **options)["km"] / STEP).round().tolist()


def layer_roads(path):
    return roads_in(read_layers(path.name, path.read_bytes()))


def lines(*paths, **attributes):
    shapes = [shapely.LineString([(lon, lat) for lat, lon in path]) for path in paths]
    return gpd.GeoDataFrame(attributes, geometry=shapes, crs=4326)


def test_limits_are_set_against_the_truck(read):
    bridge = read(two_ways(maxweight="30"))
    assert (steps(bridge), steps(bridge, truck_weight_t=30)) == ([20, 20], [10, 10])
    bar = read(with_node_tags(two_ways(), barrier="height_restrictor", maxheight="3.5"))
    assert (steps(bar), steps(bar, truck_height_m=3.2)) == ([20, 20], [10, 10])
    assert steps(read(two_ways(**{"maxweight:backward": "12"}))) == [10, 20]


def test_a_barrier_leaves_the_road_open_up_to_it(read):
    links = read(with_node_tags(two_ways(), barrier="bollard"))
    assert steps(links) == [20, 20]
    assert steps(links, [A, (0, 12.04)]) == [4, 4]
    assert steps(links, [A, (0, 12.06)]) == [24, 24]


def test_a_road_for_destination_traffic_reaches_its_sites_from_either_end(read):
    links = read(two_ways(hgv="destination"))
    assert steps(links) == [20, 20]
    assert steps(links, [A, (0, 12.09)]) == [9, 9]
    assert steps(links, [(0, 12.01), (0, 12.09)]) == [8, 8]


def test_a_ferry_carries_trucks_slowly_and_no_site_stands_on_it(read):
    links = read(osm_xml(({"route": "ferry"}, SHORT), (MAIN_ROAD, ROUND)))
    assert (steps(links), steps(links, by="time")) == ([10, 10], [20, 20])
    assert routes(links, [A, (0, 12.02)])["road_km"].tolist() == [0, 0]


def test_unpaved_km_have_their_speed_and_their_cost(read):
    links = read(osm_xml((MAIN_ROAD | {"surface": "dirt"}, SHORT[:2]), (MAIN_ROAD, SHORT[1:]), (MAIN_ROAD, ROUND)))
    found = routes(links, unpaved_kmh=10).iloc[0]
    assert found["unpaved_km"] == pytest.approx(5 * STEP, rel=0.01)
    assert found["minutes"] == pytest.approx(60 * 5 * STEP * (1 / 10 + 1 / 65), rel=0.01)
    # The short way is charged as 5 + 5 × factor, so the two are level at 3.
    assert (steps(links, unpaved_cost_factor=2.9), steps(links, unpaved_cost_factor=3.1)) == ([10, 10], [20, 20])
    assert steps(links, paved_only=True) == [20, 20]
    # A site on the dirt road is reached over its one step of dirt, and not over four.
    beyond = routes(links, [A, (0, 12.04)], paved_only=True)
    assert (beyond[["km", "unpaved_km"]] / STEP).round().to_numpy().tolist() == [[26, 1], [26, 1]]


@pytest.mark.parametrize("mark", [b'action="delete"', b"action='delete'", b'visible="false"'])
def test_a_deleted_way_is_no_road(read, mark):
    assert steps(read(two_ways().replace(b'<way id="1"', b'<way id="1" ' + mark))) == [20, 20]


def test_replies_saved_from_overpass(read):
    nodes = "".join(f'<nd ref="{n}" lat="{lat}" lon="{lon}"/>' for n, (lat, lon) in enumerate(SHORT, 1))
    xml = f'<osm version="0.6"><way id="1">{nodes}<tag k="highway" v="primary"/></way></osm>'.encode()
    assert steps(read(xml)) == [10, 10]
    with pytest.raises(biosc.InputError, match="cut its reply short"):
        read(xml.replace(b"</osm>", b"<remark>runtime error: Query timed out</remark></osm>"))


@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ({"osm_id": "1", "highway": "primary", "other_tags": '"name"=>"a \\"b\\"","oneway"=>"yes"'}, [10, 20]),
        ({"osm_id": "1", "highway": None, "other_tags": '"route"=>"ferry"'}, [10, 10]),
        ({"osm_id": "1", "highway": "primary", "MOTOR_VEHI": "no"}, [20, 20]),
        ({"osm_id": "1", "highway": "primary", "hgv_forward": "no"}, [20, 10]),
        ({"@id": "way/1", "highway": "footway"}, [20, 20]),
        ({"id": "way/1", "highway": "primary", "maxweight": 3.5}, [20, 20]),
        ({"osmid": "[1, 2]", "highway": "['primary', 'footway']"}, [20, 20]),
        ({"osmid": [1, 2], "highway": ["primary", "service"], "oneway": True}, [10, 20]),
        ({"highway": "footway"}, [20, 20]),
    ],
)
def test_layers_from_openstreetmap_keep_their_tags(tmp_path, attributes, expected):
    collection = json.loads(lines(SHORT, ROUND).to_json(drop_id=True))
    collection["features"][0]["properties"], collection["features"][1]["properties"] = attributes, MAIN_ROAD
    (tmp_path / "a.geojson").write_text(json.dumps(collection))
    assert steps(layer_roads(tmp_path / "a.geojson").links) == expected


def test_a_geopackage_and_graphml_from_osmnx_keep_off_footways_and_know_surfaces(tmp_path):
    ways = ({"highway": "footway"}, SHORT), (MAIN_ROAD | {"surface": "gravel"}, ROUND)
    (tmp_path / "a.osm").write_bytes(osm_xml(*ways))
    ox.settings.useful_tags_way = ["highway", "surface"]
    graph = ox.graph_from_xml(tmp_path / "a.osm", simplify=False)
    ox.save_graph_geopackage(graph, tmp_path / "a.gpkg")
    ox.save_graphml(graph, tmp_path / "a.graphml")
    for links in (layer_roads(tmp_path / "a.gpkg").links, read_graphml("a", tmp_path / "a.graphml")):
        assert (routes(links)[["km", "unpaved_km"]] / STEP).round().to_numpy().tolist() == [[20, 20], [20, 20]]


@pytest.mark.parametrize("attributes", [{"Calzada": ["Tierra", "Asfalto"]}, {"rst": [3, 1]}])
def test_an_agency_s_layer_tells_its_surfaces(tmp_path, attributes):
    links = layer_roads(write_layer(lines(SHORT, ROUND, **attributes), tmp_path / "a.gpkg")).links
    assert (steps(links), steps(links, paved_only=True)) == ([10, 10], [20, 20])


def test_a_layer_that_tells_no_surface_leaves_it_unknown(tmp_path):
    assert routes(layer_roads(write_layer(lines(SHORT), tmp_path / "a.gpkg")).links)["unpaved_km"].isna().all()


@pytest.mark.parametrize(
    ("name", "left_out"),
    [("ferrocarril", True), ("Cursos de agua", True), ("Ríos", True), ("Entre Ríos", False), ("ruta_ffcc", False)],
)
def test_lines_that_are_no_roads_are_left_out(tmp_path, name, left_out):
    lines(ROUND).to_file(tmp_path / "a.gpkg", layer="caminos")
    lines(SHORT).to_file(tmp_path / "a.gpkg", layer=name)
    write_layer(lines(SHORT, ROUND, tipo=[name, "Camino"]), tmp_path / "a.geojson")
    for found in map(layer_roads, (tmp_path / "a.gpkg", tmp_path / "a.geojson")):
        assert (steps(found.links), found.left_out) == (([20, 20], [name]) if left_out else ([10, 10], []))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["krems.osm.gz", "north-bayreuth.osm.gz"])
def test_an_extract_saved_from_qgis_routes_as_the_extract_does(outside, tmp_path, read, name):
    links = read(gzip.decompress((outside / "osm" / name).read_bytes()))
    # QGIS reads the extract with this driver of GDAL's.
    with warnings.catch_warnings(action="ignore"):
        for layer in ("points", "lines"):
            pyogrio.read_dataframe(tmp_path / "roads.osm", layer=layer).to_file(tmp_path / "a.gpkg", layer=layer)
    points = links[["lat1", "lon1"]].sample(40, random_state=1).to_numpy() + 1e-4
    direct, saved = (routes(one, points)["km"] for one in (links, layer_roads(tmp_path / "a.gpkg").links))
    assert direct.notna().mean() > 0.9
    pd.testing.assert_series_equal(saved, direct, rtol=0.005)
