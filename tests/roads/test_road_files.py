import gzip
from pathlib import Path

import geopandas as gpd
import networkx as nx
import numpy as np
import osmnx as ox
import pandas as pd
import pytest
import shapely

import biosc
from biosc.files import disk
from biosc.progress import Monitor
from biosc.roads import road_files
from biosc.roads.links import ENDS
from biosc.roads.road_files import read_road_file
from tests.support.layers import write_layer
from tests.support.overpass import osm_xml

EXTRACT = Path(__file__).parents[1] / "data" / "small_extract.osm.pbf"
# On the equator a hundredth of a degree is 1.11 km.
STEP = 1.11


@pytest.fixture
def between(tmp_path):
    def between(points, *roads, **options):
        pd.DataFrame(points, columns=["lat", "lon"]).to_csv(tmp_path / "sites.csv", index=False, float_format="%.7f")
        return biosc.distances(tmp_path / "sites.csv", roads=roads, **options)["km"].tolist()

    return between


def lines(*paths, crs=32633, **attributes):
    return gpd.GeoDataFrame(
        attributes, geometry=[shapely.LineString([(lon, lat) for lat, lon in path]) for path in paths], crs=4326
    ).to_crs(crs)


def test_directions_and_speed_limits_come_through_osmnx():
    ways = [
        {"oneway": "yes", "maxspeed": "30 mph"},
        {"oneway": "-1"},
        {"junction": "roundabout", "maxspeed": "80", "maxspeed:hgv": "60"},
        {"highway": "motorway"},
        {"highway": "motorway", "oneway": "no"},
        {"oneway": "-1", "oneway:hgv": "yes"},
    ]
    xml = osm_xml(*(({"highway": "primary"} | tags, [(n, 10), (n, 10.01)]) for n, tags in enumerate(ways)))
    links = read_road_file("a.osm", xml, Monitor()).sort_values("lat1")
    assert links["oneway"].tolist() == [True, True, True, True, False, True]
    assert links["lon1"].tolist() == [10, 10.01, 10, 10, 10, 10]
    np.testing.assert_allclose(links["max_kmh"][:3], [48.28, np.nan, 60], atol=0.01)


def test_tracks_are_optional_and_the_fastest_route_differs(tmp_path, between):
    a, b = (0, 12), (0, 12.02)
    xml = osm_xml(
        ({"highway": "track"}, [a, b]),
        ({"highway": "residential"}, [a, (0.005, 12), (0.005, 12.02), b]),
        ({"highway": "trunk"}, [a, (-0.01, 12), (-0.01, 12.02), b]),
    )
    (path := tmp_path / "roads.osm.gz").write_bytes(gzip.compress(xml))
    found = [between([a, b], path, **options)[0] for options in ({"tracks": True}, {}, {"by": "time"})]
    assert found == pytest.approx([2 * STEP, 3 * STEP, 4 * STEP], rel=0.01)


def test_lines_of_two_layers_are_split_where_they_cross_and_joined_over_small_gaps(tmp_path, between):
    across = write_layer(lines([(0, 12), (0, 12.1)]), tmp_path / "a.zip")
    # The first crosses; the second stops 33 m short; the third stops 330 m short.
    down = write_layer(
        lines(
            [(-0.05, 12.02), (0.05, 12.02)], [(0.0003, 12.06), (0.05, 12.06)], [(0.003, 12.09), (0.1, 12.09)], crs=4326
        ),
        tmp_path / "b.geojson",
    )
    found = between([(0.05, 12.02), (0.05, 12.06), (0.05, 12.09), (0, 12)], across, down)[:3]
    np.testing.assert_allclose(found, [14 * STEP, np.nan, 7 * STEP], rtol=0.01)


def test_a_layer_exported_from_openstreetmap_keeps_its_bridges_and_one_way_streets(tmp_path):
    layer = lines(
        [(0, 12), (0, 12.1)],
        [(-1, 12.05), (1, 12.05)],
        [(0, 12), (1, 12)],
        crs=4326,
        osm_id=[1, 2, 3],
        fclass=["primary", "trunk", "footway"],
        oneway=["T", "B", "B"],
    )
    links = read_road_file("a.gpkg", write_layer(layer, tmp_path / "a.gpkg").read_bytes(), Monitor())
    assert links[[*ENDS, "oneway", "road_class"]].to_numpy().tolist() == [
        [0, 12.1, 0, 12, True, "primary"],
        [-1, 12.05, 1, 12.05, False, "trunk"],
    ]


@pytest.mark.parametrize("projected", [False, True])
def test_graphml_from_osmnx_gives_its_own_lengths(tmp_path, between, projected):
    a, b, c = (0, 12), (0.01, 12.02), (0, 12.04)
    ways = (
        ({"highway": "primary"}, [a, (0.01, 12), b, (0.02, 12.03), c]),
        ({"highway": "primary", "oneway": "yes"}, [a, (-0.001, 12.02), c]),
        ({"highway": "footway"}, [c, a]),
    )
    (tmp_path / "a.osm").write_bytes(osm_xml(*ways))
    graph = ox.graph_from_xml(tmp_path / "a.osm")
    ox.save_graphml(ox.project_graph(graph) if projected else graph, tmp_path / "a.graphml")
    graph.remove_edges_from([edge[:3] for edge in graph.edges(keys=True, data="highway") if edge[3] == "footway"])
    expected = [nx.shortest_path_length(graph, *ends, weight="length") / 1000 for ends in ((1, 5), (5, 1))]
    assert expected[0] < expected[1]
    assert between([a, c], tmp_path / "a.graphml") == pytest.approx(expected, abs=0.002)


def test_a_pbf_extract_with_cut_ways_reads():
    links = read_road_file(EXTRACT.name, EXTRACT.read_bytes(), Monitor())
    assert {"motorway", "residential"} <= set(links["road_class"])
    assert links["km"].max() < 2


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.osm", b"id,lat,lon", "not an OpenStreetMap file"),
        ("a.osm", b'<!DOCTYPE osm [<!ENTITY a "b">]><osm version="0.6"/>', "not an OpenStreetMap file"),
        ("a.osm.gz", b"not packed", "cannot be unpacked"),
        ("a.graphml", b"<graphml>", "not a GraphML file"),
        ("a.parquet", b"junk", "damaged"),
        ("a.osm", osm_xml(({"highway": "footway"}, [(0, 0), (0, 1)])), "no roads that a truck may use"),
    ],
    ids=range(6),
)
def test_a_bad_file_names_its_cause(name, content, message):
    with pytest.raises(biosc.InputError, match=message):
        read_road_file(name, content, Monitor())


def test_a_file_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(disk, "MAX_UNPACKED_MB", 1)
    with pytest.raises(biosc.InputError, match="unpacks to more than 1 MB"):
        road_files.unpacked("a.osm.gz", gzip.compress(b" " * 2 * disk.MB))


def test_north_bayreuth_against_osrm(outside):
    folder = outside / "osm"
    ours = biosc.distances(folder / "north-bayreuth_points.csv", roads=folder / "north-bayreuth.osm.gz")
    both = pd.read_csv(folder / "north-bayreuth_osrm_km.csv").merge(ours, on=["from", "to"], suffixes=("_osrm", ""))
    assert len(both) == 3180
    assert ((both["km"] / both["km_osrm"] - 1).abs() <= 0.02).mean() >= 0.97


@pytest.mark.parametrize(
    ("name", "points", "straight_km"),
    [
        ("andorra.osm.pbf", [(42.507, 1.522), (42.543, 1.733)], 17.8),
        ("krems.osm.gz", [(48.405, 15.61), (48.41, 15.64)], 2.28),
    ],
)
def test_other_real_extracts_route_both_ways(outside, between, name, points, straight_km):
    assert all(straight_km < km < 2 * straight_km for km in between(points, outside / "osm" / name))


def test_the_ign_layers(outside, between):
    national, provincial = (
        outside / "roads" / name for name in ("ign_national_roads.zip", "ign_provincial_roads.geojson")
    )
    concordia = (-31.392, -58.017)
    assert between([concordia, (-32.485, -58.232)], national)[0] == pytest.approx(143, rel=0.02)
    assert between([concordia, (-31.795, -58.315)], national, provincial)[0] == pytest.approx(61, rel=0.02)


def test_a_viaduct_is_a_road_and_a_pipeline_is_not(tmp_path):
    layer = lines(
        [(0, 12), (0, 12.1)], [(0, 12.1), (0, 12.2)], [(0, 12), (1, 12)], tipo=["Ruta", "Viaducto", "Gasoducto"]
    )
    path = write_layer(layer, tmp_path / "a.gpkg")
    assert len(read_road_file("a.gpkg", path.read_bytes(), Monitor())) == 2
