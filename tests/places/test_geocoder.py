import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest

from biosc.errors import DownloadError
from biosc.places import geocoder
from biosc.places.geocoder import geocode

# An invented village, in the fields of Nominatim's `json` format.
VILLAGE = {
    "place_id": 1,
    "osm_type": "node",
    "osm_id": 2,
    "lat": "-28.05",
    "lon": "-56.02",
    "class": "place",
    "type": "village",
    "place_rank": 19,
    "importance": 0.3,
    "addresstype": "village",
    "name": "Tres Pinos",
    "display_name": "Tres Pinos, Departamento Santo Tomé, Corrientes, W3342, Argentina",
    "boundingbox": ["-28.07", "-28.03", "-56.04", "-56.00"],
    "geojson": {"type": "Point", "coordinates": [-56.02, -28.05]},
}


class Nominatim(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append((time.monotonic(), dict(parse_qsl(urlsplit(self.path).query)), self.headers))
        self.send_response(self.server.status)
        self.end_headers()
        self.wfile.write(self.server.reply.encode())

    def log_message(self, *_arguments):
        pass


@pytest.fixture(autouse=True)
def _fresh(tmp_path, monkeypatch):
    monkeypatch.setenv("BIOSC_HOME", str(tmp_path))
    monkeypatch.setattr(geocoder, "_server", geocoder._Server())


@pytest.fixture
def server(monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Nominatim) as server:
        server.asked, server.status, server.reply = [], 200, json.dumps([VILLAGE])
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("BIOSC_NOMINATIM_URL", f"http://127.0.0.1:{server.server_port}")
        yield server
        server.shutdown()


def test_a_town_is_asked_for_once(server):
    town = geocode("Tres Pinos (Corrientes)", country="Argentina")
    assert (town.label, town.country, town.lat, town.lon) == ("Tres Pinos, Corrientes", "AR", -28.05, -56.02)
    assert town.exact and not town.unchecked
    assert geocode("TRES PINOS", "corrientes", "argentina") == town
    ((_time, query, headers),) = server.asked
    assert (query["city"], query["state"], query["country"]) == ("Tres Pinos", "Corrientes", "Argentina")
    assert headers["User-Agent"].startswith("biosc/")


def test_threads_keep_a_second_apart_and_doubts_are_told(server):
    with ThreadPoolExecutor(2) as threads:
        elsewhere, other_name = threads.map(geocode, ["Tres Pinos, Chaco", "Pinos, Zona Norte"])
    assert elsewhere is None
    assert (other_name.exact, other_name.unchecked) == (False, "Zona Norte")
    assert server.asked[1][0] - server.asked[0][0] >= 1


@pytest.mark.parametrize("reply", [[], [VILLAGE | {"class": "highway", "place_rank": 26}]])
def test_no_town_is_remembered_too(server, reply):
    server.reply = json.dumps(reply)
    assert geocode("Tres Pinos") is None
    assert geocode("Tres Pinos") is None
    assert len(server.asked) == 1


def test_a_refusal_is_not_answered_with_more_requests(server):
    server.status = 429
    for name in ("Uno", "Dos"):
        with pytest.raises(DownloadError, match="busy"):
            geocode(name)
    assert len(server.asked) == 1


def test_a_long_list_is_refused(server, monkeypatch):
    monkeypatch.setattr(geocoder, "_MOST_AN_HOUR", 1)
    town = geocode("Tres Pinos")
    with pytest.raises(DownloadError, match="a few towns"):
        geocode("Dos Pinos")
    assert geocode("Tres Pinos") == town


def test_a_hotel_login_page_is_not_taken_for_no_town(server):
    server.reply = "<html>Log in</html>"
    with pytest.raises(DownloadError, match="could not be read"):
        geocode("Tres Pinos")


def test_offline():
    with pytest.raises(DownloadError, match="internet connection"):
        geocode("Tres Pinos")
