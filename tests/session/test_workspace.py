from dataclasses import replace

import pytest

from biosc.distance.edits import with_road_file
from biosc.session.map_events import apply_event
from biosc.session.store import StudyStore
from biosc.session.workspace import Workspace
from biosc.workers.pool import Pool
from tests.support.overpass import osm_xml
from tests.support.studies import with_csv


@pytest.fixture(scope="module")
def pool():
    pool = Pool()
    yield pool
    pool.close()


@pytest.fixture
def space(pool, tmp_path):
    return settled(Workspace(StudyStore(tmp_path), pool))


def settled(space):
    assert space.live.task.wait(120)
    return space


def move(space, site, lat):
    apply_event(space, {"kind": "move", "id": site, "lat": lat, "lon": -58.2})


def test_rapid_edits_end_in_the_plan_of_the_last(space):
    for lat in (-31.7, -31.8, -31.9):
        move(space, "W1", lat)
    assert settled(space).live.shown.plan.study.sites["W1"]["lat"] == -31.9
    assert not space.live.is_stale
    space.undo()
    space.undo()
    space.redo()
    assert settled(space).live.shown.plan.study.sites["W1"]["lat"] == -31.8


def test_an_impossible_edit_is_kept_explained_and_there_after_a_restart(space, pool):
    space.edit(lambda study: with_csv(study, contracts="from,to,material,tonnes | W8,PM1,chips_30,500"))
    assert settled(space).live.is_stale
    assert space.live.problems[0].sites == ("W8", "PM1")
    assert len(settled(Workspace(space.store, pool)).study.tables["contracts"]) == 1


def test_opening_another_study_keeps_the_edited_one_with_its_roads(space, example):
    roads = osm_xml(({"highway": "road"}, [(1, 1), (1, 1.1)]))
    space.edit(lambda study: replace(study, title="Mine", roads=with_road_file(study.roads, "a.osm", roads)))
    space.open(example)
    (kept,) = settled(space).store.studies()
    assert (kept.title, space.store.load(kept.slot).roads.files) == ("Mine", {"a.osm": roads})


def test_a_study_opens_again_with_its_last_plan_and_can_be_solved_anew(space, pool):
    move(space, "W1", -31.7)
    last = settled(space).live.shown.plan
    again = settled(Workspace(space.store, pool))
    assert (last.is_saved, again.live.shown.plan.is_saved) == (False, True)
    assert again.live.shown.plan.objective == last.objective
    again.solve_again()
    assert not settled(again).live.shown.plan.is_saved


def test_an_edit_under_a_scenario_goes_to_the_base(space):
    space.choose_scenario("no-power-plant")
    move(space, "W1", -31.9)
    assert "BP1" not in settled(space).live.shown.plan.study.sites
    assert (space.study.sites["W1"]["lat"], "BP1" in space.study.sites) == (-31.9, True)


def test_choosing_a_scenario_that_is_gone_shows_the_base(space):
    space.edit(lambda study: study.with_scenario("first"))
    space.undo()
    space.choose_scenario("first")
    assert (space.scenario, space.shows_kept_state, settled(space).live.is_stale) == (None, False, False)


def test_a_kept_state_refuses_edits_until_it_is_continued_from(space):
    space.edit(lambda study: study.with_scenario("first"))
    move(space, "W1", -31.9)
    space.choose_scenario("first")
    move(space, "W2", -31.5)
    assert "is a kept state" in space.notices.pop().text
    assert (space.in_editors.sites["W1"]["lat"], space.study.sites["W1"]["lat"]) == (-31.62, -31.9)
    space.continue_from_scenario()
    assert (space.scenario, [space.study.sites[site]["lat"] for site in ("W1", "W2")]) == (None, [-31.62, -31.02])
    space.undo()
    assert settled(space).study.sites["W1"]["lat"] == -31.9
