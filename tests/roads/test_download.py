import json
import re
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import osmnx as ox
import pytest

import biosc
from biosc.distance.sources import site_points
from biosc.errors import CancelledError, DownloadError, InputError
from biosc.progress import Monitor
from biosc.roads.download import download, is_cached
from biosc.roads.download_area import cells_for, in_requests
from biosc.roads.overpass import Server, ask, turn
from biosc.roads.roadmap import RoadMap
from biosc.roads.router import Router
from biosc.roads.trucks import Profile
from tests.support.overpass import NOBODY_HOME, QUICK, StandIn, elements

A, B = (-31.4, -58.4), (-31.35, -58.4)
WHOLE = {
    "elements": elements(
        ({"highway": "tertiary"}, [A, B]), ({"highway": "residential", "hgv": "no"}, [B, (-31.35, -58.39)])
    )
}
CELLS = cells_for(np.array([A, B]))
REQUESTS = in_requests(CELLS)


def test_a_download_reports_progress_is_cached_and_leaves_this_process_alone(overpass):
    overpass.reply, seen = WHOLE, []
    before = socket.getaddrinfo, ox.settings.overpass_url, ox.settings.all_oneway
    links = download(CELLS, Monitor(seen.append))
    assert links["km"].tolist() == [pytest.approx(5.56, abs=0.01)]
    assert [progress.fraction for progress in seen] == [0, 0.5]
    assert download(CELLS, Monitor()).equals(links)
    assert len(overpass.queries) == len(REQUESTS) == 2
    assert all(headers["User-Agent"].startswith("biosc/") for headers in overpass.headers)
    assert overpass.times[1] - overpass.times[0] >= 1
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
        download(CELLS[:1], Monitor(), Server(**QUICK))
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


def test_downloads_take_turns_and_share_what_they_fetch(overpass):
    overpass.reply, overpass.seconds = WHOLE, 0.5
    wanted = [CELLS[:1], cells_for(np.array([A]), tracks=True)[:1], CELLS[:1]]
    with ThreadPoolExecutor() as threads:
        found = list(threads.map(lambda cells: download(cells, Monitor(), Server(**QUICK)), wanted))
    assert [len(links) for links in found] == [1, 1, 1]
    assert sorted("track" in query for query in overpass.queries) == [False, True]
    assert overpass.times[1] - overpass.times[0] >= 0.5


def test_the_turn_binds_other_processes_and_ends_with_its_holder(overpass):
    program = "from biosc.roads.overpass import Monitor, turn\nwith turn(Monitor()): print(flush=True); input()"
    waiting = Monitor(lambda progress: waiting.stop.set())
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        with pytest.raises(CancelledError):
            download(CELLS, waiting)
        holder.kill()
    with turn(Monitor()):
        assert overpass.queries == []


@pytest.mark.parametrize("code", [406, 429])
def test_a_refusal_pauses_even_the_next_download(overpass, code):
    overpass.reply = code
    with pytest.raises(DownloadError):
        download(CELLS, Monitor(), Server(waits=()))
    stages = []
    monitor = Monitor(
        lambda progress: stages.append(progress.stage) or ("waiting" in progress.stage and monitor.stop.set())
    )
    with pytest.raises(CancelledError):
        download(CELLS, monitor)
    waited = time.monotonic() - overpass.times[0]
    assert int(re.search(r"waiting (\d+) s", stages[-1])[1]) + waited >= 30
    assert len(overpass.queries) == 1


def test_each_server_has_its_own_cache(overpass):
    overpass.reply = WHOLE
    download(CELLS[:1], Monitor())
    with StandIn() as other:
        assert is_cached(CELLS[0])
        assert not is_cached(CELLS[0], Server(other.url))


def test_cells_far_apart_share_a_request_which_is_halved_if_it_is_too_much(overpass):
    north = (-24.1, -65.4), (-24.12, -65.4)
    cells = [cell for cell in cells_for(np.array([A, north[0]])) if cell.is_local]
    overpass.reply = {"elements": elements(({"highway": "road"}, [A, B]), ({"highway": "road"}, north))}
    overpass.script = [{"elements": [], "remark": "runtime error: Query ran out of memory"}]
    assert len(download(cells, Monitor(), Server(**QUICK))) == 2
    roads = r'way\["highway"~"[^"]+"\]\([-\d.,]+\);>;'
    grammar = rf"""\[out:json\]\[timeout:180\];\(({roads})+way\["route"="ferry"\]\(poly:'[-\d. ]+'\);>;\);out;"""
    assert all(re.fullmatch(grammar, query) for query in overpass.queries)
    assert "(-31.5,-58.5,-31.25,-58.25)" in overpass.queries[0]
    assert [len(re.findall(roads, query)) for query in overpass.queries] == [2, 1, 1]
    assert download(cells[-1:], Monitor())["lat1"].tolist() == [-24.1]


def test_the_examples_need_few_requests():
    for name in biosc.examples():
        assert len(in_requests(cells_for(site_points(biosc.open_study(name))))) <= 11


def test_any_query_of_osmnx_runs_by_the_same_rules_and_is_cached(overpass):
    sawmill = {"type": "node", "id": 1, "lat": -31.4, "lon": -58.4, "tags": {"craft": "sawmill"}}
    overpass.reply, overpass.script = {"elements": [sawmill]}, [429]
    query = ox.features_from_bbox, (-58.5, -31.5, -58.3, -31.3), {"craft": "sawmill"}
    for _again in range(2):
        assert len(ask(*query, monitor=Monitor(), server=Server(waits=(0,), refused_seconds=2))) == 1
    assert [headers["User-Agent"][:6] for headers in overpass.headers] == ["biosc/"] * 2
    assert overpass.times[1] - overpass.times[0] >= 2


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
