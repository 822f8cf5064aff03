import geopandas as gpd
import numpy as np
import pytest
import shapely

import biosc
from biosc.distance.sources import study_road_map
from biosc.places.measure import straight_km
from biosc.progress import Monitor
from biosc.study.marks import marks_of
from biosc.study.reference_layers import with_reference_layers
from tests.support.commands import rows, run
from tests.support.layers import geojson_of, write_layer
from tests.support.studies import with_csv

CONCORDIA, GUALEGUAYCHU = (-31.39, -58.09), (-33.0, -58.6)


@pytest.fixture(scope="module")
def study():
    """Two sawmills 185 km apart, the northern one nine times as large."""
    blank = biosc.blank_study("plantation")
    sites = "id,kind,lat,lon | N,sawmill,{},{} | S,sawmill,{},{}".format(*CONCORDIA, *GUALEGUAYCHU)
    material = blank.table("materials")["id"].iloc[0]
    return with_csv(
        blank, sites=sites, supply=f"site,material,tonnes,usd_per_t | N,{material},9000,5 | S,{material},1000,5"
    )


def last_point(study):
    return study.table("sites")[["lat", "lon"]].to_numpy()[-1:]


def test_candidates_stand_on_the_road_by_the_most_biomass_and_then_fill_the_gaps(study):
    first = biosc.propose(study, 1)
    second = biosc.propose(first, 1)
    assert straight_km(last_point(first), CONCORDIA) < 5
    assert straight_km(last_point(second), GUALEGUAYCHU) < 5
    assert study_road_map(study, Monitor()).snap(last_point(first))[1] < 0.01
    assert second.table("sites")["name"].tolist()[-1] == "Gualeguaychú (P2)"
    assert marks_of(first, "sites")[4, "lat"].name == "assumed"
    with pytest.warns(biosc.BioscWarning, match="Found 0 of 3"):
        assert biosc.propose(second, 3) is second


def test_they_keep_out_of_a_study_s_layer_and_its_margin(study):
    lat, lon = CONCORDIA
    reserve = shapely.box(lon - 0.3, lat - 0.1, lon + 0.3, lat + 0.1)
    study, _notes = with_reference_layers(study, "Reserva.geojson", geojson_of(reserve))
    edge = shapely.get_coordinates(reserve.exterior.segmentize(0.001))[:, ::-1]
    for margin_km in (0, 15):
        point = last_point(biosc.propose(study, 1, exclude="reserva", margin_km=margin_km))
        assert not reserve.contains(shapely.Point(point[0, ::-1]))
        assert margin_km - 0.2 <= straight_km(edge, point).min() < margin_km + 6


def test_the_command_takes_a_file_in_any_system_and_saves_the_study(study, tmp_path):
    north = gpd.GeoDataFrame(geometry=[shapely.box(-60, -32.5, -56, -30)], crs=4326).to_crs(32721)
    biosc.save_study(study, folder := tmp_path / "study")
    done = run("propose", folder, "--count", 1, "--exclude", write_layer(north, tmp_path / "north.zip"))
    (added,) = rows(done.stdout)
    assert float(added["lat"]) < -32.49
    assert np.allclose(last_point(biosc.open_study(folder)), [float(added["lat"]), float(added["lon"])])


def test_what_cannot_be_done_names_its_cause(study, example, tmp_path):
    (everywhere := tmp_path / "all.geojson").write_bytes(geojson_of(shapely.box(-70, -40, -50, -20)))
    for message, asked in (
        ("does not choose among sites", lambda: biosc.propose(example)),
        ("import the supply first", lambda: biosc.propose(study.with_table("supply", []))),
        ("between 1 and 300", lambda: biosc.propose(study, 301)),
        ("is not one of: plant_site", lambda: biosc.propose(study, kind="sawmill")),
        ("outside the excluded areas", lambda: biosc.propose(study, exclude=everywhere)),
    ):
        with pytest.raises(biosc.InputError, match=message):
            asked()


def test_plants_that_could_stand_anywhere_can_be_confined_to_the_candidates():
    network = with_csv(
        biosc.blank_study("network"),
        sites="id,kind,lat,lon | N,farm,{},{} | S,farm,{},{}".format(*CONCORDIA, *GUALEGUAYCHU),
        supply="site,material,tonnes | N,crop,9000 | S,crop,1000",
        options="site,technology,most | ,plant,2",
    )
    assert list(biosc.propose(network, 1).keyed("options")) == [(None, "plant")]
    options = biosc.propose(network, 2, only_there=True).table("options")
    assert options[["site", "most"]].to_numpy().tolist() == [["PL1", 2], ["PL2", 2]]
    with pytest.warns(biosc.BioscWarning, match="Nothing can be built"):
        biosc.propose(network, 1, kind="depot")
