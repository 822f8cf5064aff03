"""On the equator a degree of longitude is 111.32 km, and one of latitude 110.57."""

import geopandas as gpd
import numpy as np
import pytest
import shapely

import biosc
from biosc.progress import Monitor
from biosc.roads.leg_lines import read_lines
from biosc.roads.leg_map import LegMap
from biosc.roads.osm_lines import download_railways
from tests.support.layers import write_layer
from tests.support.overpass import elements, osm_xml

WEST, EAST, NORTH = (0, 0), (0, 1), (0.5, 0.5)
TERMINALS = np.array([WEST, EAST, NORTH], float)
MAIN_LINE, BRANCH = [WEST, EAST], [(-0.1, 0.5), NORTH]
OSM_WAYS = (
    ({"railway": "rail", "gauge": "1676"}, [WEST, (0, 0.5), EAST]),
    ({"railway": "abandoned"}, [(0, 0.5), NORTH]),
    ({"highway": "primary"}, [EAST, NORTH]),
)


def km_between(name, content, mode="rail", points=TERMINALS):
    ways = LegMap(read_lines(name, content, mode, "").links).ways(points, Monitor())
    return {pair: round(way.km) for pair, way in ways.items() if pair[0] < pair[1]}


def layer_of(**columns):
    lines = [shapely.LineString(np.flip(path, axis=1)) for path in (MAIN_LINE, BRANCH)]
    return gpd.GeoDataFrame(columns, geometry=lines, crs=4326)


@pytest.mark.parametrize(
    ("columns", "joined"),
    [
        ({}, True),
        ({"Trocha": ["Ancha", "1,676"]}, True),
        ({"Trocha": ["Ancha", "Angosta"]}, False),
        ({"gauge": ["1000;1676", "1000"]}, True),
        ({"trocha": [None, 1000]}, True),
        ({"Estado": ["Operativo", "No operativo"]}, False),
    ],
)
def test_lines_that_cross_are_joined_unless_their_gauges_differ_or_one_is_out_of_use(tmp_path, columns, joined):
    path = write_layer(layer_of(**columns).to_crs(3857), tmp_path / "vías.gpkg")
    through_the_crossing = {(0, 2): 111, (1, 2): 111} if joined else {}
    assert km_between(path.name, path.read_bytes()) == {(0, 1): 111} | through_the_crossing


def test_of_many_layers_those_named_for_the_mode_are_used_and_the_user_is_told(tmp_path):
    path = tmp_path / "provincia.gpkg"
    layer_of()[:1].to_file(path, layer="Red ferroviaria")
    layer_of()[1:].to_file(path, layer="Ríos")
    assert km_between(path.name, path.read_bytes()) == {(0, 1): 111}
    assert km_between(path.name, path.read_bytes(), "water") == {}
    assert read_lines(path.name, path.read_bytes(), "water", "").notes == [
        "Of provincia.gpkg, these layers are used: Ríos."
    ]


def test_an_extract_gives_its_railways_in_use_and_access_legs_count():
    beside = np.array([(0.05, 0), EAST, NORTH, (0.2, 0.2)])
    assert km_between("zone.osm", osm_xml(*OSM_WAYS), points=beside) == {(0, 1): 117}
    with pytest.raises(biosc.InputError, match="has no waterways"):
        read_lines("zone.osm", osm_xml(*OSM_WAYS), "water", "")
    with pytest.raises(biosc.InputError, match="damaged"):
        read_lines("zone.osm", b"<osm><way", "rail", "")


def test_railways_are_downloaded_in_one_request_unless_the_area_is_too_large(overpass):
    overpass.reply = {"elements": elements(*OSM_WAYS)}
    content = download_railways(TERMINALS, ("rail",), Monitor())
    assert km_between("download.geojson", content) == {(0, 1): 111}
    assert len(overpass.queries) == 1
    with pytest.raises(biosc.InputError, match="over the limit"):
        download_railways(20 * TERMINALS, ("rail",), Monitor())
    assert len(overpass.queries) == 1
