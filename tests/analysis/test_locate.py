import json

import numpy as np
import pandas as pd
import pytest

import biosc
from biosc.analysis.locate import locate, towns_near
from biosc.distance.sources import study_road_map
from biosc.maps.analysis_maps import add_places
from biosc.maps.scene import site_scene
from biosc.places.measure import straight_km
from biosc.progress import Monitor
from tests.support.batches import batch_of
from tests.support.commands import run
from tests.support.markets import hand_case
from tests.support.studies import clicked_together, with_csv


def test_the_best_point_put_into_sites_csv_gives_the_same_objective(folder, example_plan):
    found = json.loads(run("locate", folder, "pm1", "--points", 8, "--json").stdout)
    objectives = [point["objective"] for point in found["points"]]
    assert (len(objectives), objectives) == (8, sorted(objectives))
    assert found["current"]["objective"] == pytest.approx(example_plan.objective)
    best, sites = found["points"][0], pd.read_csv(folder / "sites.csv", index_col="id")
    sites.loc["PM1", ["lat", "lon"]] = best["lat"], best["lon"]
    sites.to_csv(folder / "sites.csv")
    # As the dashboard solves a move. A fresh solve may end on another plan within the gap.
    assert biosc.solve(folder, start=example_plan).objective == pytest.approx(best["objective"], rel=1e-9)
    assert biosc.solve(folder).objective == pytest.approx(best["objective"], rel=0.001)
    assert best["gain"] == pytest.approx(example_plan.objective - best["objective"])


@pytest.fixture(scope="module")
def screened():
    return locate(batch_of(clicked_together("network").with_settings(years=2)), "P1", 6, within_km=150, best=2)


def test_a_bound_screens_all_points_and_the_best_get_a_true_solve(screened):
    solved, others = screened.tables["points"], screened.tables["others"]
    assert (set(solved["status"]), set(others["status"]), len(solved), len(others)) == ({"optimal"}, {"bound"}, 2, 4)
    assert solved["relaxed"].min() >= others["relaxed"].max()
    assert (solved["objective"] <= solved["relaxed"] + 1).all()
    assert others["objective"].isna().all()


def test_the_points_lie_on_roads_within_the_distance_and_apart(screened):
    points, site = pd.concat(screened.tables.values())[["lat", "lon"]].to_numpy(), screened.study.sites["P1"]
    assert study_road_map(screened.study, Monitor()).snap(points)[1].max() < 0.002
    assert straight_km(points, (site["lat"], site["lon"])).max() < 153
    assert min(np.sort(straight_km(points, point))[1] for point in points) > 80


def test_the_map_says_which_points_are_only_bounds(screened):
    add_places(scene := site_scene(screened.study), screened)
    assert [pin["tip"][0] for pin in scene.pins] + [dot["tip"][0] for dot in scene.dots] == ["Solved"] * 2 + [
        "Bound only"
    ] * 4
    assert "bound" in scene.legend[1]["title"]


def test_typed_distances_are_pointed_out():
    assert "typed distances" in locate(batch_of(biosc.open_study("villa-clara-bagasse")), "HD", 1).notes[-1]


def test_an_unknown_site_is_refused():
    with pytest.raises(biosc.InputError, match=r"no site “Z9”.* W1, W2"):
        biosc.locate("entre-rios-prices", "Z9")


def test_equal_totals_are_ranked_by_their_hauls_and_a_town_abroad_has_its_country():
    """Within reach of its sawmill, a lone buyer pays its offer of 30 USD/t wherever it stands."""
    sites = "id,kind,lat,lon | A,sawmill,-29.71,-57.12 | X,board_plant,-29.69,-57.15"
    lone = {"supply": "site,material,tonnes | A,chips,100", "demand": "site,tonnes | X,60"}
    study = with_csv(hand_case(), sites=sites, offers="site,material,offer_usd_per_t | X,chips,30", **lone)
    found = locate(batch_of(study.with_table("distances", [])), "X", 6, within_km=40)
    points = found.tables["points"]
    assert points["objective"].tolist() == pytest.approx([1800] * 6)
    assert points["mean_haul_km"].is_monotonic_increasing
    assert any(note.startswith("6 points give the same total") for note in found.notes)
    places = pd.DataFrame({"lat": [-29.76, -29.82], "lon": [-57.08, -57.43]})
    assert towns_near(study, "X", places) == ["Uruguaiana, Brazil", "Bonpland"]
