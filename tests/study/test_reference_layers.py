import json

import geopandas as gpd
import numpy as np
import pytest
import shapely

import biosc
from biosc.errors import InputError
from biosc.study.reference_layers import MAX_POINTS, read_features, with_reference_layers
from tests.support.layers import geojson_of

PARK = shapely.box(-58.35, -31.95, -58.2, -31.8)


@pytest.mark.parametrize("target", ["folder", "study.zip", "study.xlsx"])
def test_a_projected_layer_is_kept_in_degrees_with_its_names_however_the_study_is_saved(example, tmp_path, target):
    layer = gpd.GeoDataFrame({"NOMBRE": ["El Palmar"]}, geometry=[PARK], crs=4326).to_crs(32721)
    layer.to_file(tmp_path / "Áreas protegidas.gpkg")
    study, notes = with_reference_layers(example, "Áreas protegidas.gpkg", next(tmp_path.iterdir()).read_bytes())
    biosc.save_study(study, tmp_path / target)
    ((file, content),) = biosc.open_study(tmp_path / target).reference_layers.items()
    features = read_features(file, content)
    assert (notes, file, features.names) == ([], "Áreas protegidas.geojson", ["El Palmar"])
    assert features.shapes[0].bounds == pytest.approx(PARK.bounds, abs=1e-5)


def test_a_very_detailed_layer_moves_no_more_than_its_note_says(example):
    along = np.linspace(0, 1, MAX_POINTS + 1)
    river = shapely.linestrings(along - 59, 0.1 * np.sin(20 * along) - 32)
    study, (note,) = with_reference_layers(example, "river.geojson", geojson_of(river))
    (kept,) = read_features("river.geojson", study.reference_layers["river.geojson"]).shapes
    assert "within 10 m" in note.text
    assert shapely.distance(kept, shapely.points(river.coords)[::997]).max() * 111_195 < 11


def test_an_empty_layer_one_in_unstated_metres_and_a_seventh_are_refused(example):
    with pytest.raises(InputError, match="no points, lines or polygons"):
        with_reference_layers(example, "a.geojson", json.dumps({"type": "FeatureCollection", "features": []}).encode())
    with pytest.raises(InputError, match="coordinate system"):
        with_reference_layers(example, "a.geojson", geojson_of(shapely.Point(380_000, 6_470_000)))
    for name in "abcdefA":
        example, _notes = with_reference_layers(example, f"{name}.geojson", geojson_of(PARK))
    with pytest.raises(InputError, match="at most 6 layers"):
        with_reference_layers(example, "g.geojson", geojson_of(PARK))
