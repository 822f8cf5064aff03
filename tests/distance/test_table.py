from dataclasses import replace

import pandas as pd
import pytest

import biosc
from biosc.distance.edits import close_road, with_road_file
from biosc.distance.routes import paths
from biosc.distance.typed import with_typed
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.roads.roadmap import RoadMap
from biosc.study.roads import Roads
from tests.support.markets import hand_case
from tests.support.overpass import elements, osm_xml
from tests.support.studies import with_csv

BUYERS = ["PM1", "PM2", "PM3", "BP1"]
SHORT_CUT = ({"highway": "tertiary"}, [(-31.77, -58.27), (-31.795, -58.315)])


def routes(study):
    return prepare(study, Monitor()).routes.set_index(["from", "to"])


def typed(study, start, end, km):
    return with_typed(study, pd.DataFrame({"from": [start], "to": [end], "km": [km]}))


def warnings(study):
    return "\n".join(map(str, biosc.check(study, "base")))


@pytest.fixture
def routed_pairs(monkeypatch):
    counts, real = [], RoadMap.routes
    monkeypatch.setattr(
        RoadMap,
        "routes",
        lambda self, points, pairs, *rest: counts.append(len(pairs)) or real(self, points, pairs, *rest),
    )
    return counts


def test_saved_distances_need_no_roads(example, routed_pairs):
    assert len(routes(example)) == 48
    assert routed_pairs == []


def test_moving_a_site_in_the_file_reroutes_it_alone(example, folder, routed_pairs):
    sites = folder / "sites.csv"
    sites.write_text(sites.read_text("utf-8").replace("-31.62,-58.17", "-32.2,-58.25"), "utf-8")
    changed = routes(biosc.open_study(folder))["km"] != routes(example)["km"]
    assert changed[changed].index.tolist() == [("W1", buyer) for buyer in BUYERS]
    assert routed_pairs == [4]


def test_after_a_move_only_that_site_s_paths_are_traced(example, routed_pairs):
    pairs = [("W1", "PM1"), ("W2", "PM1"), ("W3", "PM1")]
    before = paths(example, pairs, Monitor())
    routed_pairs.clear()
    after = paths(example.with_site("W1", lat=-31.4321), pairs, Monitor())
    assert routed_pairs == [1]
    assert after["W1", "PM1"][0, 0] == -31.4321
    assert after["W2", "PM1"].tolist() == before["W2", "PM1"].tolist()


def test_a_site_deleted_by_hand_leaves_no_error_behind(example):
    study = example
    for table, column in (("sites", "id"), ("supply", "site")):
        study = study.with_table(table, study.table(table).query(f"{column} != 'W1'"))
    assert len(routes(study)) == 44


def test_a_typed_distance_wins_until_its_site_moves_and_again_when_it_returns(example):
    study = typed(example, "W1", "PM1", 123)
    assert routes(study).loc[("W1", "PM1"), ["km", "method"]].tolist() == [123, "typed"]
    moved = prepare(study.with_site("W1", lat=-31.7), Monitor())
    assert moved.routes["method"].iloc[0] == "main"
    assert "the roads replace the typed distance for Sawmill near Calabacilla → Board plant" in warnings(moved.study)
    assert routes(moved.study.with_site("W1", lat=-31.62)).loc[("W1", "PM1"), "km"] == 123


def test_a_typed_distance_serves_the_way_back(example):
    assert routes(typed(example, "PM1", "W1", 123)).loc[("W1", "PM1"), "km"] == 123


def test_a_computed_distance_that_is_overwritten_counts_as_typed(example):
    distances = example.table("distances")
    distances.loc[2, "km"] = 150
    assert routes(example.with_table("distances", distances)).iloc[0][["km", "method"]].tolist() == [150, "typed"]


def test_other_roads_reroute_everything(example):
    assert set(routes(replace(example, roads=Roads(("straight",))))["method"]) == {"estimate"}


def test_a_road_file_serves_its_area_and_the_main_roads_the_rest(example):
    found = routes(replace(example, roads=with_road_file(example.roads, "local.osm", osm_xml(SHORT_CUT))))
    assert found.loc[("W9", "BP1"), ["km", "method"]].tolist() == [pytest.approx(5.08, abs=0.01), "osm"]
    assert found.loc[("W9", "PM1"), "method"] == "main"


def test_a_study_that_asks_for_a_download_carries_it_from_then_on(example, overpass, tmp_path, monkeypatch):
    overpass.reply = {"elements": elements(SHORT_CUT)}
    biosc.save_study(biosc.solve(replace(example, roads=Roads(("osm", "main")))).study, tmp_path / "sent.zip")
    overpass.reply = 500
    monkeypatch.setenv("BIOSC_HOME", str(tmp_path / "another machine"))
    moved = biosc.open_study(tmp_path / "sent.zip").with_site("W9", lat=-31.771)
    assert routes(moved).loc[("W9", "BP1"), "method"] == "osm"


def test_closing_a_road_reroutes_the_plan(example, example_plan):
    study = close_road(example, -32.05, -58.28)
    before, after = routes(example)["km"], routes(study)["km"]
    assert after["W9", "PM1"] > before["W9", "PM1"] + 20
    assert after["W2", "PM3"] == before["W2", "PM3"]
    assert biosc.solve(study).objective > example_plan.objective


def test_checks_report_what_is_doubtful(example):
    assert "2 distances are estimates" in warnings(example)
    assert "No route reaches Sawmill near Calabacilla" in warnings(example.with_site("W1", lat=-54.8, lon=-68.3))
    assert "Far from any known road: Sawmill near Calabacilla (" in warnings(
        example.with_site("W1", lat=-31.2, lon=-58.55)
    )
    assert "Large detour: Sawmill near Calabacilla → Power plant" in warnings(
        example.with_site("W1", lat=-31.8, lon=-57.9)
    )
    both = warnings(with_csv(example, distances="from,to,km | W1,PM1,40 | PM1,W1,110"))
    assert "distances, row 2, column km: Sawmill near Calabacilla (W1) → " in both
    assert "(PM1) is typed as 40 km, but they are 98 km apart in a straight line" in both
    assert "but the way back as 110 km" in both


def test_unpaved_km_are_charged_at_the_factor_and_the_distance_stays_true(example):
    study = with_csv(example, distances="from,to,km,unpaved_km | W1,PM1,120,20 | W2,PM1,150,")
    for factor, charged in ((1, 120), (1.5, 130)):
        prepared = prepare(study.with_settings(unpaved_cost_factor=factor), Monitor())
        found = prepared.distances
        assert (found.charged("W1", "PM1"), found.charged("W2", "PM1")) == (charged, 150)
        assert prepared.routes["km"].iloc[0] == 120


@pytest.mark.parametrize(("lat", "lon", "warned"), [(-30.25, -57.64, [("A",)]), (-30.25, -57.95, [])])
def test_a_road_across_a_border_river_is_warned_of(lat, lon, warned):
    """Monte Caseros is in Argentina, and the nearest main road to it is in Uruguay, with no bridge between."""
    study = hand_case().with_table("distances", [])
    for site, place in {"A": (lat, lon), "B": (-29.8, -58.05), "X": (-29.2, -58.1), "Y": (-29.3, -58.1)}.items():
        study = study.with_site(site, lat=place[0], lon=place[1])
    assert [problem.sites for problem in biosc.check(study) if "across a border" in problem.text] == warned
