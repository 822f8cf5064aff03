"""Choosing a study's roads."""

import io
import zipfile
from dataclasses import replace

import geopandas as gpd
import pytest
import shapely

import biosc
from biosc.distance.sources import with_download
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.roads.links import ENDS, make_links
from tests.support.layers import write_layer
from tests.support.overpass import osm_xml
from tests.support.studies import with_csv

A, B = (-32, -59), (-32, -58.9)
# 9.4 km, and 20.5 km.
SHORT, ROUND = [A, B], [A, (-31.95, -59), (-31.95, -58.9), B]


@pytest.fixture
def study(example):
    sites = example.table("sites")
    sites["active"] = sites["id"].isin(["W1", "PM1"])
    placed = example.with_table("sites", sites).with_site("W1", lat=A[0], lon=A[1])
    return placed.with_site("PM1", lat=B[0], lon=B[1])


def route(study):
    return prepare(study, Monitor()).routes.iloc[0]


def said(study):
    return "\n".join(map(str, prepare(study, Monitor()).road_problems))


def layer(path):
    return gpd.GeoDataFrame(geometry=[shapely.LineString([(lon, lat) for lat, lon in path])], crs=4326)


def test_a_study_takes_a_road_file_and_follows_its_settings(study, tmp_path):
    ways = ({"highway": "tertiary", "surface": "dirt"}, SHORT), ({"highway": "primary"}, ROUND)
    (tmp_path / "roads.osm").write_bytes(osm_xml(*ways))
    dry = prepare(biosc.with_roads(study, tmp_path / "roads.osm"), Monitor()).study
    assert route(dry)[["km", "unpaved_km"]].tolist() == pytest.approx([9.4, 9.4], abs=0.1)
    wet = dry.with_settings(paved_only=True)
    assert route(wet)[["km", "unpaved_km"]].tolist() == pytest.approx([20.5, 0], abs=0.1)
    assert "No route is paved all the way for Sawmill near Calabacilla → Board plant" in said(
        wet.with_site("W1", lon=-58.95)
    )


def test_settings_for_unpaved_roads_say_when_the_surface_is_unknown(study):
    assert "surface is not known" not in said(study)
    assert "surface is not known, and counts as paved, for Sawmill near Calabacilla → Board plant" in said(
        study.with_settings(paved_only=True)
    )


def test_a_shapefile_with_no_prj_takes_the_given_system_and_keeps_it(study, tmp_path):
    whole = write_layer(layer(ROUND).to_crs(32721), tmp_path / "whole.zip")
    with zipfile.ZipFile(whole) as source, zipfile.ZipFile(tmp_path / "bare.zip", "w") as bare:
        for name in source.namelist():
            if not name.endswith(".prj"):
                bare.writestr(name, source.read(name))
    with pytest.raises(biosc.InputError, match="Which coordinate system"):
        biosc.with_roads(study, tmp_path / "bare.zip")
    biosc.save_study(biosc.with_roads(study, tmp_path / "bare.zip", crs="EPSG:32721"), tmp_path / "study.zip")
    assert route(biosc.open_study(tmp_path / "study.zip"))["km"] == pytest.approx(20.5, abs=0.1)
    (tmp_path / "sites.csv").write_text("id,lat,lon\nA,-32,-59\nB,-32,-58.9\n")
    between = biosc.distances(tmp_path / "sites.csv", roads=tmp_path / "bare.zip", crs="EPSG:32721")
    assert between["km"].tolist() == pytest.approx([20.5, 20.5], abs=0.1)


def test_a_layer_that_is_left_out_is_named(study, tmp_path):
    layer(ROUND).to_file(tmp_path / "a.gpkg", layer="caminos")
    layer(SHORT).to_file(tmp_path / "a.gpkg", layer="ferrocarril")
    with pytest.warns(biosc.BioscWarning, match="not roads: ferrocarril"):
        chosen = biosc.with_roads(study, tmp_path / "a.gpkg")
    assert "not roads: ferrocarril" in said(chosen)


def test_a_download_of_an_earlier_release_routes_and_says_what_it_lacks(study):
    saved = io.BytesIO()
    make_links([*A, *B], 9.5, "primary", "osm")[[*ENDS, "km", "road_class", "oneway", "max_kmh", "method"]].to_parquet(
        saved
    )
    earlier = replace(study, roads=with_download(study.roads, saved.getvalue()))
    assert route(earlier)["km"] == 9.5
    assert "tells no surfaces, limits or barriers" in said(earlier)


def test_typed_distances_that_are_far_too_long_are_doubted(study):
    assert said(with_csv(study, distances="from,to,km | W1,PM1,12.5")) == ""
    assert "typed as 125 km, but they are 9 km apart" in said(with_csv(study, distances="from,to,km | W1,PM1,125"))
    assert "look like metres" in said(with_csv(study, distances="from,to,km | W1,PM1,12500"))


def test_a_truck_beyond_its_bounds_is_refused():
    with pytest.raises(biosc.InputError, match=r"weight.*above the most allowed"):
        biosc.distances("sites.csv", truck_weight_t=40_000)
