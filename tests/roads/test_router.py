from pathlib import Path

import networkx as nx
import numpy as np
import osmium
import osmnx as ox
import pytest

from biosc.places.measure import straight_km
from biosc.progress import Monitor
from biosc.roads.links import make_links
from biosc.roads.road_files import read_road_file
from biosc.roads.roadmap import RoadMap
from biosc.roads.router import Router
from biosc.roads.trucks import Profile

EXTRACT = Path(__file__).parents[1] / "data" / "small_extract.osm.pbf"
# A square on the equator, with sides of 10 km as far as the links say.
A, B, C, D = (0, 10), (0, 10.1), (0.1, 10.1), (0.1, 10)


def road_map(*links, by="length", **options):
    ends, km, classes, oneway = zip(
        *(((*a, *b), km, road_class, one) for a, b, km, road_class, one in links), strict=True
    )
    return RoadMap(
        Profile(by), Router(make_links(ends, km, classes, "osm", oneway), Profile(by)), main=False, **options
    )


def square(oneway=False, **options):
    return road_map(*((a, b, 10, "road", oneway) for a, b in ((A, B), (B, C), (C, D), (D, A))), **options)


def route(roads, start, end):
    return roads.routes(np.array([start, end], float), np.array([[0, 1]]), with_paths=True).iloc[0]


@pytest.fixture(scope="module")
def drivable_xml(tmp_path_factory):
    """The extract's plain public roads, on which any profile agrees."""
    path = tmp_path_factory.mktemp("osm") / "roads.osm"
    classes = {"motorway", "motorway_link", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential"}
    nodes = {node.id for node in osmium.FileProcessor(EXTRACT, osmium.osm.NODE)}
    with osmium.BackReferenceWriter(path, EXTRACT) as writer:
        for way in osmium.FileProcessor(EXTRACT, osmium.osm.WAY):
            if (
                way.tags.get("highway") in classes
                and "access" not in way.tags
                and all(n.ref in nodes for n in way.nodes)
            ):
                writer.add(way)
    return path


def test_equals_osmnx_shortest_path(drivable_xml):
    graph = ox.truncate.largest_component(ox.graph_from_xml(drivable_xml), strongly=True)
    assert any(oneway for *_, oneway in graph.edges(data="oneway"))
    nodes = np.random.default_rng(0).choice(list(graph), 25, replace=False)
    pairs = np.argwhere(~np.eye(len(nodes), dtype=bool))
    paths = ox.shortest_path(graph, nodes[pairs[:, 0]], nodes[pairs[:, 1]], weight="length", cpus=1)
    expected = [nx.path_weight(graph, path, "length") / 1000 for path in paths]

    router = Router(read_road_file("roads.osm", drivable_xml.read_bytes(), Monitor()), Profile())
    points = np.array([(graph.nodes[node]["y"], graph.nodes[node]["x"]) for node in nodes])
    assert RoadMap(Profile(), router, main=False).routes(points, pairs)["km"].tolist() == pytest.approx(
        expected, abs=1e-6
    )


@pytest.mark.parametrize("by", ["length", "time"])
def test_both_measures_equal_networkx_in_either_direction(by):
    random = np.random.default_rng(3)
    graph, links = nx.DiGraph(), []
    for a, b in nx.grid_2d_graph(9, 9).edges:
        km, (road_class, kmh), oneway = (
            random.uniform(1, 3),
            [("trunk", 75), ("road", 25)][random.integers(2)],
            random.random() < 0.15,
        )
        links.append((np.divide(a, 100), np.divide(b, 100), km, road_class, oneway))
        graph.add_edges_from([(a, b)] if oneway else [(a, b), (b, a)], length=km, time=60 * km / kmh)
    nodes = sorted(max(nx.strongly_connected_components(graph), key=len))
    for pairs in ([(0, n) for n in range(1, len(nodes))], [(n, 0) for n in range(1, len(nodes))]):
        found = road_map(*links, by=by).routes(np.divide(nodes, 100), np.array(pairs))
        paths = [nx.shortest_path(graph, nodes[a], nodes[b], by) for a, b in pairs]
        for column, weight in (("km", "length"), ("minutes", "time")):
            assert found[column].tolist() == pytest.approx([nx.path_weight(graph, path, weight) for path in paths])


def test_a_site_snaps_along_the_link_and_its_access_leg_counts():
    site = (-0.01, 10.03)
    found = route(square(), site, C)
    assert found["road_km"] == pytest.approx(7 + 10)
    assert found["access_km"] == pytest.approx(1.1057, abs=1e-3)
    assert found["km"] == pytest.approx(18.1057, abs=1e-3)
    assert found["minutes"] == pytest.approx(60 * (17 / 25 + 1.1057 / 20), abs=0.01)
    np.testing.assert_allclose(found["path"][:3], [site, (0, 10.03), B], atol=1e-9)


@pytest.mark.parametrize(("oneway", "there", "back"), [(False, 5, 5), (True, 5, 35)])
def test_two_sites_on_one_link(oneway, there, back):
    first, second = (0, 10.02), (0, 10.07)
    assert route(square(oneway), first, second)["km"] == pytest.approx(there)
    assert route(square(oneway), second, first)["km"] == pytest.approx(back)


def test_parallel_links_do_not_add_up():
    assert (
        route(
            road_map(
                (A, B, 12, "road", False), (A, B, 10, "road", False), (B, C, 1, "road", False), (D, A, 1, "road", False)
            ),
            D,
            C,
        )["km"]
        == 12
    )


def test_a_site_passes_over_a_loose_fragment_and_a_one_way_dead_end():
    site = (-0.011, 10.05)
    roads = road_map(
        (A, B, 10, "road", False),
        ((-0.01, 10.049), (-0.01, 10.051), 0.2, "road", False),
        (A, (-0.012, 10.05), 5, "road", True),
    )
    assert route(roads, site, B)["km"] == pytest.approx(5 + straight_km(site, (0, 10.05))[0])


def test_no_route_is_never_a_number_unless_estimates_are_asked_for():
    apart = (A, B, 10, "road", False), (D, C, 10, "road", False)
    assert route(road_map(*apart), A, C)[["method"]].tolist() == ["none"]
    assert route(road_map(*apart), A, C)[["km", "road_km", "access_km", "minutes"]].isna().all()
    assert route(square(), A, (3, 13))["method"] == "none"
    estimate = route(road_map(*apart, straight=True), A, D)
    assert (estimate["method"], estimate["km"]) == ("estimate", pytest.approx(1.3 * 11.057, abs=0.01))


def test_a_closure_sends_trucks_round_and_two_cut_the_site_off():
    start, end = (0, 10.02), (0, 10.08)
    assert route(square(closures=((0, 10.05, 0.05),)), start, end)["km"] == pytest.approx(34)
    cut_off = square(closures=((0, 10.05, 0.05), (0, 10.01, 0.05)), straight=True)
    assert route(cut_off, start, end)["method"] == "none"
    assert route(square(closures=((0.05, 10.05, 100),)), start, end)["method"] == "none"
