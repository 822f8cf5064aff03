"""The supply curve of a place, and the cost of a need over the region."""

import json
from dataclasses import replace

import pytest

import biosc
from biosc.analysis import supply_region
from biosc.places.measure import straight_km
from biosc.progress import Monitor
from tests.support import mills
from tests.support.commands import rows, run
from tests.support.markets import hand_case, scattered_sawmills
from tests.support.networks import small
from tests.support.parks import one_park
from tests.support.studies import solved, with_csv


def steps(found):
    return found.tables["curve"].round(6).to_numpy().tolist()


def figures(found):
    return [found.figures[name] for name in ("mean_usd_per_t", "last_usd_per_t", "radius_km")]


def test_by_hand():
    """A and B have 100 t a month at a floor of 5, and lie 10 and 50 km from X at 0.1 USD/t·km."""
    found = biosc.supply(hand_case(), "X", 1500)
    assert steps(found) == [["A", "chips", 10, 1200, 6, 1200], ["B", "chips", 50, 1200, 10, 2400]]
    assert figures(found) == pytest.approx([(1200 * 6 + 300 * 10) / 1500, 10, 50])
    assert found.answer == (
        "At X, 1,500 t a year cost 6.80 USD/t delivered, from 2 suppliers within 50 km, "
        "and the last tonne costs 10.00 USD. That is at the floor prices; where buyers compete, the plan pays more."
    )
    assert figures(biosc.supply(hand_case(), "X", 1200)) == [6, 6, 10]
    assert biosc.supply(hand_case(), "X", 3000).answer.startswith("Only 2,400 of the 3,000 t a year can reach X")


def test_what_the_plan_uses_can_be_left_out():
    # The plan takes all of A, and 90 of B's 100 t.
    assert steps(biosc.supply(solved(hand_case()), "X", unused=True)) == [["B", "chips", 50, 120, 10, 120]]


def test_months_are_weighed_by_their_tonnes():
    study = with_csv(
        hand_case().with_settings(months=2),
        supply="site,material,month,tonnes | A,chips,1,100 | A,chips,2,300",
        market="material,month,floor_usd_per_t,haul_usd_per_t_km | chips,1,4,0.1 | chips,2,8,0.5",
    )
    assert steps(biosc.supply(study, "X")) == [["A", "chips", 10, 2400, (100 * 5 + 300 * 13) / 400, 2400]]


def test_the_other_models_price_their_own_haulage():
    assert steps(biosc.supply(one_park(), "P")) == [["W", "chips", 10, 1000, 6, 1000]]
    assert steps(biosc.supply(small(), "M")) == [["F", "crop", 100, 4000, 15 + 6.5, 4000]]
    assert steps(biosc.supply(small(), "F")) == [["F", "crop", 0, 4000, 15, 4000]]
    assert steps(biosc.supply(mills.hand_case(), "A", materials="straw")) == [["FB", "straw", 45, 5000, 19, 5000]]
    # The thesis quotes 7.47 USD/t for these 33 km.
    first = steps(biosc.supply("villa-clara-bagasse", "HR"))[0]
    assert (first[0], first[2], first[4]) == ("AS", 33, 7.47)


def test_a_lane_s_own_terms_hold():
    assert steps(biosc.supply(with_csv(small(), lanes="from,to,usd_per_t | F,M,2"), "M"))[0][4] == 17
    for tables in (
        {"lanes": "from,to,barred | F,M,yes"},
        {"materials": "id,longest_haul_km | crop,99 | fuel, | waste,"},
    ):
        found = biosc.supply(with_csv(small(), **tables), "M")
        assert (steps(found), found.figures["mean_usd_per_t"]) == ([], None)
        assert "4,000 t a year cannot be hauled here" in found.notes[-1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"place": "Zzyzxq"}, "neither a position nor a known town"),
        ({"place": "X", "need": 0}, "above zero"),
        ({"need": float("nan")}, "above zero"),
        ({"place": "X", "materials": ["bark"]}, "not one of: chips"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(biosc.InputError, match=message):
        biosc.supply(hand_case(), **arguments)


def test_a_list_that_was_just_imported_has_a_curve_and_says_what_is_made_up(tmp_path):
    (tmp_path / "aserraderos.csv").write_text("Aserradero,lat,lon,Chips (t/mes)\nEl Pino,-31.62,-58.17,400\n")
    biosc.save_study(biosc.import_file(biosc.blank_study("prices"), tmp_path / "aserraderos.csv"), tmp_path / "study")
    done = run("supply", tmp_path / "study", "-31.4,-58.07", "--need", "1000,5")
    assert done.stdout.splitlines()[0] == "site,material,km,tonnes,delivered_usd_per_t,cumulative_t"
    (row,) = rows(done.stdout)
    km = biosc.distances(tmp_path / "aserraderos.csv", with_point(tmp_path, -31.4, -58.07))["km"].item()
    assert [float(row[name]) for name in ("km", "tonnes")] == pytest.approx([km, 4800], abs=0.001)
    assert float(row["delivered_usd_per_t"]) == pytest.approx(5.45 + 0.12 * km, abs=0.001)
    assert "made up" in done.stderr
    assert "Floor price" in done.stderr


def with_point(folder, lat, lon):
    (folder / "point.csv").write_text(f"id,lat,lon\nP,{lat},{lon}\n")
    return folder / "point.csv"


def test_the_region_on_straight_lines_matches_a_plain_sum():
    study = scattered_sawmills(150)
    study = replace(study, roads=replace(study.roads, sources=("straight",)))
    found = biosc.supply(study, need=100_000)
    json.dumps(found.summary(), allow_nan=False)
    supply = study.table("supply")
    for point in found.tables["points"].iloc[::400].itertuples():
        costs = 5 + 0.1 * 1.3 * straight_km(study.positions(supply["site"]), (point.lat, point.lon))
        left_t, usd = 100_000, 0
        for cost, tonnes in sorted(zip(costs, 12 * supply["tonnes"], strict=True)):
            usd, left_t = usd + cost * min(tonnes, left_t), left_t - min(tonnes, left_t)
        assert point.mean_usd_per_t == pytest.approx(usd / 100_000, rel=0.002)


def test_the_region_by_road_is_each_point_s_own_curve_while_suppliers_are_few(example):
    region = supply_region.survey(example, Monitor())
    points = supply_region.gather(region, 40_000).tables["points"]
    for point in points.iloc[[0, len(points) // 2]].itertuples():
        own = biosc.supply(example, (point.lat, point.lon), 40_000)
        assert point.mean_usd_per_t == pytest.approx(own.figures["mean_usd_per_t"], abs=0.01)
    too_much = supply_region.gather(region, 1e6)
    assert too_much.answer.startswith("No place can gather 1,000,000 t")
