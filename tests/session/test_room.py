import os
import time
from contextlib import closing
from dataclasses import replace

import pytest

import biosc
from biosc.distance.edits import with_road_file
from biosc.paths import cache_folder, trim
from biosc.planning import plan_cache
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.session import room
from biosc.session.store import Quota, StudyStore, clear_out
from biosc.session.tasks import Task
from biosc.workers.pool import Pool
from tests.support import jobs
from tests.support.markets import hand_case
from tests.support.studies import with_csv


def until(holds):
    assert any(holds() or time.sleep(0.05) for _ in range(1200))


def with_roads(study, mb):
    return replace(study, roads=with_road_file(study.roads, "a.osm", os.urandom(int(mb * 2**20))))


def test_a_closed_tab_frees_its_solver_and_its_return_solves_again(example):
    tabs, endless = (
        {"tab"},
        example.with_table("power", example.table("power").assign(min_use=0.9)).with_settings(gap=0, time_limit=600),
    )
    with closing(Pool(1)) as pool:
        here = room.Room(pool, True, tabs.__contains__)
        space = here.enter("a" * 32, "tab")
        space.open(endless)
        until(lambda: space.live.shown)
        here.look_round(time.monotonic() + 100)
        assert not space.live.task.stopping
        tabs.clear()
        here.look_round(time.monotonic() + 200)
        assert space.live.task.wait(60)
        assert pool.run(jobs.process_id, monitor=Monitor())
        tabs.add("new tab")
        assert here.enter("a" * 32, "new tab").live.is_solving
        space.live.task.stop()
        assert space.live.task.wait(60)


def test_a_full_room_lets_one_in_for_one_who_left(monkeypatch):
    monkeypatch.setattr(room, "MOST_PRESENT", 1)
    tabs = {"first"}
    with closing(Pool(1)) as pool:
        here = room.Room(pool, True, tabs.__contains__)
        assert here.enter("b" * 32, "first").live.task.wait(60)
        with pytest.raises(biosc.BioscError, match="The room is full"):
            here.enter("c" * 32, "second")
        tabs.clear()
        here.look_round(time.monotonic())
        assert here.enter("c" * 32, "second").live.task.wait(60)


def test_a_long_job_ends_its_turn_only_when_another_waits():
    with closing(Pool(1, turn_seconds=0.1)) as pool:
        long = Task(lambda monitor: pool.run(jobs.until_stopped, monitor=monitor), "")
        until(lambda: long.progress.stage == "started")
        assert not long.wait(0.5)
        places = []
        assert pool.run(jobs.process_id, monitor=Monitor(places.append))
    assert (long.result, places[0].stage) == (True, "Waiting: place 1 in the queue")


def test_one_who_waits_ends_one_turn():
    with closing(Pool(2, turn_seconds=0)) as pool:
        long = []
        for _ in range(2):
            long.append(Task(lambda monitor: pool.run(jobs.slow_to_stop, monitor=monitor), ""))
            until(lambda: long[-1].progress.stage == "started")
        assert pool.run(jobs.process_id, monitor=Monitor())
        stopped = [task.stopping for task in long]
        for task in long:
            task.stop()
            assert task.wait(60)
    assert sorted(stopped) == [False, True]


def test_a_quota_refuses_more_and_keeps_what_is_there(tmp_path):
    quota, study = Quota(studies=2, workspace_mb=1, room_mb=1.5), hand_case()
    mine, theirs = StudyStore(tmp_path / "a", quota), StudyStore(tmp_path / "b", quota)
    mine.save("1", large := with_roads(study, 0.8))
    mine.save("2", study)
    for store, slot, more, message in (
        (mine, "3", study, "2 studies here already"),
        (mine, "2", with_roads(study, 0.5), "Your studies would take more"),
        (theirs, "1", with_roads(study, 0.9), "The server keeps no more"),
    ):
        with pytest.raises(biosc.InputError, match=message):
            store.save(slot, more)
    assert mine.load("1").roads.files == large.roads.files
    mine.delete("1")
    theirs.save("1", with_roads(study, 0.9))


def test_errors_name_no_path_of_the_server(tmp_path):
    (tmp_path / "taken").write_text("")
    for act in (lambda store: store.save("1", hand_case()), lambda store: store.load("1")):
        with pytest.raises(biosc.InputError) as refusal:
            act(StudyStore(tmp_path / "taken"))
        assert tmp_path.name not in str(refusal.value)


def test_a_study_cannot_name_a_file_of_the_server_as_its_roads(tmp_path):
    (secret := tmp_path / "roads.geojson").write_text('{"type": "LineString", "coordinates": [[-58, -31], [-58, -32]]}')
    study = hand_case().with_table("distances", [])
    with pytest.raises(biosc.InputError, match="is not main, osm, straight or a file in the roads folder"):
        biosc.solve(replace(study, roads=replace(study.roads, sources=(str(secret),))))


def test_only_a_room_forgets_old_workspaces(tmp_path):
    for name, days in (("old", 31), ("recent", 29)):
        StudyStore(tmp_path / name).save("1", hand_case())
        os.utime(tmp_path / name, (time.time() - days * 86_400,) * 2)
    clear_out(tmp_path, None)
    assert len(list(tmp_path.iterdir())) == 2
    clear_out(tmp_path, Quota())
    assert [path.name for path in tmp_path.iterdir()] == ["recent"]


def test_a_cache_drops_what_was_used_longest_ago(tmp_path):
    for age in range(4):
        (tmp_path / str(age)).write_bytes(bytes(2**19))
        os.utime(tmp_path / str(age), (1000 - age,) * 2)
    trim(tmp_path, "*", 1)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0", "1"]


def test_the_cache_of_plans_is_keyed_on_the_inputs(tmp_path, monkeypatch):
    monkeypatch.setenv("BIOSC_HOME", str(tmp_path))
    study, plan = hand_case(), biosc.solve(hand_case())

    def recalled(study):
        return plan_cache.recall(prepare(study, Monitor()))

    plan_cache.remember(prepare(study, Monitor()), replace(plan, status="feasible"))
    assert recalled(study) is None
    plan_cache.remember(prepare(study, Monitor()), plan)
    found = recalled(replace(study, title="Another"))
    assert (found.summary(), found.study.title) == (plan.summary(), "Another")
    assert all(found.tables[name].equals(frame) for name, frame in plan.tables.items())
    farther = study.with_table("distances", study.table("distances").assign(km=[10, 20, 50, 40.001]))
    for other in (farther, study.with_settings(gap=0.1), with_csv(study, demand="site,tonnes | X,60 | Y,131")):
        assert recalled(other) is None
    (path,) = cache_folder("solves").glob("*.json.gz")
    path.write_bytes(path.read_bytes()[:50])
    assert recalled(study) is None
