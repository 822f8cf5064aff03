import json
import socket
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import osmnx as ox
import pytest

from biosc.errors import CancelledError, DownloadError, InputError
from biosc.geo.download import Server, download, is_cached
from biosc.geo.download_area import cells_for
from biosc.geo.roadmap import RoadMap
from biosc.geo.router import Router
from biosc.geo.trucks import Profile
from biosc.progress import Monitor
from tests.support.overpass import NOBODY_HOME, elements

A, B = (-31.4, -58.4), (-31.35, -58.4)
WHOLE = {
    "elements": elements(
        ({"highway": "tertiary"}, [A, B]), ({"highway": "residential", "hgv": "no"}, [B, (-31.35, -58.39)])
    )
}
CELLS = cells_for(np.array([A, B]))
QUICK = {"waits": (0, 0)}


def test_a_download_reports_progress_is_cached_and_leaves_this_process_alone(overpass):
    overpass.reply, seen = WHOLE, []
    before = socket.getaddrinfo, ox.settings.overpass_url, ox.settings.all_oneway
    links = download(CELLS, Monitor(seen.append))
    assert links["km"].tolist() == [pytest.approx(5.56, abs=0.01)]
    assert [progress.fraction for progress in seen] == [n / len(CELLS) for n in range(len(CELLS))]
    assert download(CELLS, Monitor()).equals(links)
    assert len(overpass.queries) == len(CELLS)
    assert (socket.getaddrinfo, ox.settings.overpass_url, ox.settings.all_oneway) == before


def test_a_busy_server_is_tried_again(overpass):
    overpass.reply, overpass.script = WHOLE, [429, 504]
    assert len(download(CELLS, Monitor(), Server(**QUICK))) == 1


@pytest.mark.parametrize(
    ("reply", "message", "tries"),
    [
        (429, "busy", 3),
        (500, "error 500", 1),
        (WHOLE | {"remark": "runtime error: Query timed out"}, "only part", 3),
        (json.dumps(WHOLE).encode()[:-40], "only part", 3),
        ({"elements": WHOLE["elements"][:1] + WHOLE["elements"][2:]}, "only part", 3),
    ],
    ids=["busy", "broken", "remark", "cut short", "missing nodes"],
)
def test_a_failure_is_bounded_and_nothing_of_it_is_cached(overpass, reply, message, tries):
    overpass.reply = reply
    with pytest.raises(DownloadError, match=message):
        download(CELLS, Monitor(), Server(**QUICK))
    assert len(overpass.queries) == tries
    assert not any(map(is_cached, CELLS))


def test_no_server_is_a_clear_failure(overpass):
    with pytest.raises(DownloadError, match="Check the internet connection"):
        download(CELLS, Monitor(), Server(NOBODY_HOME))


def test_a_hanging_download_can_be_cancelled_and_has_a_deadline(overpass):
    overpass.reply, monitor = "hang", Monitor()
    threading.Thread(target=lambda: overpass.asked.wait(60) and monitor.stop.set()).start()
    with pytest.raises(CancelledError):
        download(CELLS, monitor)
    with pytest.raises(DownloadError, match="deadline"):
        download(CELLS, Monitor(), Server(deadline_seconds=1))


def test_two_downloads_at_once_keep_their_own_settings(overpass):
    overpass.reply = WHOLE
    with_tracks = cells_for(np.array([(10.1, 10.1)]), tracks=True)[:1]
    with ThreadPoolExecutor() as threads:
        threads.submit(download, with_tracks, Monitor())
        download(CELLS, Monitor())
    assert sorted(("track" in query, "-31." in query) for query in overpass.queries) == [(False, True)] * len(CELLS) + [
        (True, False)
    ]


def test_a_country_takes_local_roads_near_the_sites_and_major_ones_between():
    cells = cells_for(np.array([(-34.6, -58.4), (-26.8, -65.2)]))
    assert {cell.level for cell in cells} == {"local", "major"}
    assert sum(cell.km2 for cell in cells if cell.is_local) < 6000
    assert all("secondary" not in cell.overpass_filter for cell in cells if not cell.is_local)
    with pytest.raises(InputError, match="over the limit"):
        cells_for(np.random.default_rng(0).uniform((-40, -70), (-25, -58), (400, 2)))


def test_a_recorded_reply_routes(overpass, outside):
    overpass.reply = (outside / "osm" / "overpass_reply.json").read_bytes()
    points = np.array([(-5.1060745, -36.2692523), (-5.1345076, -36.4602757)])
    router = Router(download(cells_for(points), Monitor()), Profile())
    found = RoadMap(Profile(), router, main=False).routes(points, np.array([[0, 1]])).iloc[0]
    # The two lie 21.4 km apart.
    assert found["method"] == "osm"
    assert 21.4 < found["km"] < 2 * 21.4
