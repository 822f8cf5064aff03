import pytest
import shapely

from biosc.errors import InputError
from biosc.maps.ground_picture import land_marks, towns_in
from biosc.maps.picture import svg_picture
from biosc.maps.scene import Scene, site_scene
from biosc.maps.tiles import Tiles
from biosc.maps.window import Window
from biosc.study.reference_layers import with_reference_layers
from tests.support.layers import geojson_of


@pytest.mark.parametrize(
    ("lat", "lon", "names"),
    [(-25.3, -57.6, {"Asunción", "R. Paraguay"}), (-32.9, -60.6, {"Rosario", "R. Paraná"}), (15.6, 32.5, {"Khartoum"})],
)
def test_towns_and_rivers_are_named_anywhere(lat, lon, names):
    offered = {name for name, *_place in towns_in(Window(lat, lon, 8, 800, 600), Scene())}
    assert names <= offered
    assert not any("Cuiab" in name for name in offered)


def test_a_picture_of_lisbon_has_land_to_the_east_and_sea_to_the_west():
    window = Window(38.7, -9.3, 8, 800, 600)
    _sea, land, *_rest = land_marks(window)
    rings = [
        [list(map(float, xy.split())) for xy in ring.split("L")] for ring in land["attributes"]["d"].split("M")[1:]
    ]
    areas = [shapely.Polygon(ring).buffer(0) for ring in rings if len(ring) > 3]
    on_land = [shapely.contains_xy(areas, *window.pixels(point)).any() for point in [(38.57, -7.9), (38.7, -10.5)]]
    assert on_land == [True, False]


def test_a_users_layer_is_in_the_picture_and_its_legend(example):
    park = geojson_of(shapely.box(-59.3, -32.1, -58.9, -31.7), nombre="El <Palmar>")
    picture = svg_picture(site_scene(with_reference_layers(example, "Reservas.geojson", park)[0]))
    assert "El &lt;Palmar&gt;" in picture
    assert "Reservas" in picture


def test_tiles_need_a_whole_address_a_credit_and_for_imagery_a_key():
    for address in ("https://tiles.example/{z}/{x}.png", "https://tiles.example/{z}/{x}/{y}?{key}", "{z}/{x}/{y}"):
        with pytest.raises(InputError, match="looks like this"):
            Tiles(address, "Someone").check()
    with pytest.raises(InputError, match="credit"):
        Tiles("https://tiles.example/{z}/{x}/{y}.png", "").check()
    assert Tiles(esri_key="").sources()["satellite"] is None
    imagery = Tiles(esri_key="a&b").sources()["satellite"]
    assert (imagery["address"][-11:], imagery["credits"][0]["text"]) == ("token=a%26b", "Powered by Esri")
