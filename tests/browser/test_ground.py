import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
import shapely
import vl_convert
from playwright.sync_api import expect

from tests.support.layers import geojson_of


class OneTile(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        return super().translate_path("/tile.png")

    def log_message(self, *_arguments):
        pass


@pytest.fixture
def tile_address(tmp_path):
    square = (
        '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><rect width="8" height="8" fill="tan"/></svg>'
    )
    (tmp_path / "tile.png").write_bytes(vl_convert.svg_to_png(square))
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(OneTile, directory=tmp_path)) as tiles:
        threading.Thread(target=tiles.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{tiles.server_port}/{{z}}/{{x}}/{{y}}.png"
        tiles.shutdown()


def test_a_layer_and_tiles_from_an_own_address_outlast_a_refresh(user, tile_address, tmp_path):
    credit, towns = user.map.locator(".leaflet-control-attribution"), user.map.locator(".layer-towns")
    expect(credit.get_by_role("link")).to_have_attribute("href", "https://www.openstreetmap.org/copyright")
    expect(towns).to_contain_text("Villaguay")
    park = geojson_of(shapely.box(-59.4, -31.5, -58.9, -31.1), nombre="Selva de Montiel")
    (tmp_path / "Reservas.geojson").write_bytes(park)

    user.map.get_by_role("button", name="Layers…").click()
    user.sees("Protected areas")
    user.upload(tmp_path / "Reservas.geojson")
    expect(user.map.locator(".legend")).to_contain_text("Reservas")
    user.page.get_by_role("tab", name="Online maps").click()
    user.type("Address of the street tiles", tile_address)
    user.sees("Type the credit")
    user.type("Credit that their provider", "<b>Catastro</b>")
    expect(user.page.get_by_role("dialog")).to_have_count(0)
    user.page.reload()
    user.await_plan()
    user.map.get_by_role("button", name="Streets").click()
    user.page.reload()

    expect(credit).to_contain_text("<b>Catastro</b>")
    expect(user.map.locator("img.leaflet-tile-loaded").first).to_be_visible()
    expect(towns).to_have_text("Selva de Montiel")
