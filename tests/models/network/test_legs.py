"""A farm F, terminals A and B, and a market M, along the equator. All figures are worked by hand.

A tonne costs 50 by road all the way, and 2 + 3 + 0.02 × 500 + 4 + 1 = 20 through the terminals by rail.
"""

from dataclasses import replace

import pytest
import shapely

import biosc
from biosc.distance.leg_files import with_line_file
from biosc.maps.picture import svg_picture
from biosc.maps.plan_map import add_plan
from biosc.maps.scene import site_scene
from biosc.models.network.audit import audit
from biosc.planning.prepare import prepare
from biosc.planning.tracks import tracks_on_demand
from biosc.progress import Monitor
from tests.support.layers import geojson_of
from tests.support.studies import solved, study_of, tampered, with_csv

SITES = "id,kind,lat,lon | F,farm,0,19.9 | A,terminal,0,20 | B,terminal,0,24 | M,market,0,24.05"
ROADS = "from,to,km | F,A,20 | F,B,490 | F,M,500 | A,M,480 | B,M,10 | A,B,470"
TERMINALS = "site,mode,transfer_usd_per_t,most_t | A,tren,3, | B,rail,4,"


def corridor(**tables):
    usual = {
        "sites": SITES,
        "distances": ROADS,
        "materials": "id | chips",
        "supply": "site,material,tonnes | F,chips,1000",
        "demand": "site,material,tonnes | M,chips,1000",
        "trucks": "id,usd_per_t_km,mode | truck,0.1, | train,0.02,rail",
        "loads": "truck,material | truck,chips | train,chips",
        "terminals": TERMINALS,
        "legs": "from,to,mode,km | B,A,rail,500",
    }
    return with_csv(study_of("network", {}, {}, years=1, discount_rate=0, objective="cost"), **usual | tables)


def flows(plan):
    return {(row["from"], row["to"], row["mode"]): row["tonnes"] for row in plan.tables["flows"].to_dict("records")}


def warnings(study):
    return "\n".join(map(str, biosc.check(study)))


@pytest.fixture(scope="module")
def limited():
    return solved(corridor(legs="from,to,mode,km,most_t | A,B,rail,500,600"))


def test_a_load_goes_by_rail_and_pays_both_transfers():
    plan = solved(corridor())
    assert plan.objective == pytest.approx(20_000)
    assert flows(plan) == pytest.approx({("F", "A", "road"): 1000, ("A", "B", "rail"): 1000, ("B", "M", "road"): 1000})
    assert plan.tables["costs"].set_index("item")["usd"].to_dict() == pytest.approx(
        {"haulage": 13_000, "transfers": 7000}
    )
    assert plan.kpis["co2e_haulage_t"] == pytest.approx(30 * 0.10327 + 500 * 0.035)
    assert warnings(plan.study) == ""


def test_what_a_leg_or_a_terminal_cannot_take_goes_by_road(limited):
    assert limited.objective == pytest.approx(600 * 20 + 400 * 50)
    small_terminal = corridor(terminals=TERMINALS + "250")
    assert solved(small_terminal).objective == pytest.approx(250 * 20 + 750 * 50)
    barred = corridor(legs="from,to,mode,km,barred | B,A,rail,500,yes")
    assert solved(barred).objective == pytest.approx(50_000)


def test_a_carbon_limit_moves_loads_to_a_dearer_train():
    dear = corridor(trucks="id,usd_per_t_km,mode | truck,0.1, | train,0.1,rail")
    by_road_t, by_rail_t = 500 * 0.10327, 30 * 0.10327 + 500 * 0.035
    plan = solved(dear.with_settings(carbon_limit_t=(by_road_t + by_rail_t) / 2))
    assert plan.objective == pytest.approx(500 * 50 + 500 * 60)


def test_a_longest_haul_binds_trucks_alone_and_no_truck_relays_at_a_terminal():
    assert solved(corridor(materials="id,longest_haul_km | chips,30")).objective == pytest.approx(20_000)
    no_leg = corridor(materials="id,longest_haul_km | chips,495", legs="from,to,mode,km,barred | A,B,rail,500,yes")
    assert biosc.solve(no_leg).status == "infeasible"


def test_a_farm_and_a_market_may_be_terminals_and_a_load_may_change_from_train_to_barge():
    study = corridor(
        trucks="id,usd_per_t_km,mode | train,0.02,rail | barge,0.01,water",
        loads="truck,material | train,chips | barge,chips",
        terminals="site,mode,transfer_usd_per_t | F,rail,1 | A,rail,2 | A,water,3 | M,water,4",
        legs="from,to,mode,km | F,A,rail,15 | A,M,water,600",
    )
    plan = solved(study)
    assert flows(plan) == pytest.approx({("F", "A", "rail"): 1000, ("A", "M", "water"): 1000})
    assert plan.objective == pytest.approx(1000 * (0.3 + 6 + 1 + 2 + 3 + 4))


@pytest.mark.parametrize("lanes", ["direct", "all"])
def test_what_must_pass_a_depot_does_so_before_the_train(lanes):
    study = corridor(
        materials="id,via_depot | chips,yes",
        technologies="id,type,product,max_capacity,usd_per_t | yard,depot,chips,5000,5",
        options="site,technology | A,yard",
    )
    assert solved(study.with_settings(lanes=lanes)).objective == pytest.approx(25_000)


def test_a_leg_follows_the_study_s_line_on_the_map_and_outlasts_saving_and_other_roads(tmp_path):
    """Along three sides of a box: 4° of longitude at 111.3 km, and twice 1° of latitude at 110.6 km."""
    line = geojson_of(shapely.LineString([(20, 0), (20, 1), (24, 1), (24, 0)]))
    study = corridor(legs="from,to,mode")
    assert "no leg reaches A, B" in warnings(study)
    study = replace(study, roads=with_line_file(study.roads, "rail", "ramal.geojson", line))
    biosc.save_study(biosc.with_roads(study, "straight"), tmp_path / "sent.zip")
    plan = solved(tmp_path / "sent.zip")
    (leg,) = plan.tables["flows"].query("mode == 'rail'").to_dict("records")
    assert (leg["km"], leg["method"]) == (pytest.approx(666.4, abs=0.1), "own")
    scene = site_scene(plan.study)
    add_plan(scene, plan, tracks_on_demand(plan, Monitor()))
    assert [(stretch["mode"], stretch["path"][1]) for stretch in scene.stretches] == [("rail", (1, 20))]
    assert "By rail" in svg_picture(scene)
    assert "over 10 km from any line, and so with no leg: B" in warnings(study.with_site("B", lon=24.2))


def test_doubtful_legs_are_named():
    assert "A → B is 50 km, but they are 445 km apart" in warnings(corridor(legs="from,to,mode,km | A,B,rail,50"))
    assert "A terminal has moved since" in warnings(corridor().with_site("A", lat=0.01))
    assert "no row of this mode for A, B" in warnings(corridor(legs="from,to,mode,km | A,B,water,500"))
    assert "no vehicle serves the terminals" in warnings(corridor(loads="truck,material | truck,chips"))


@pytest.mark.parametrize(
    ("cells", "rule"),
    [
        ({"tonnes": 700.0}, "Most carried"),
        ({"transfer_usd": 0.0}, "Transfers"),
        ({"km": 470.0}, "Distance"),
        ({"truck": "truck"}, "A leg needs"),
        ({"mode": "road"}, "A flow needs"),
    ],
)
def test_the_audit_finds_a_leg_that_breaks_a_rule(limited, cells, rule):
    prepared, row = prepare(limited.study, Monitor()), limited.tables["flows"]["mode"].tolist().index("rail")
    found = audit(prepared.study, prepared.distances, tampered(limited, "flows", row, **cells), limited.objective)
    assert rule in "\n".join(found)
