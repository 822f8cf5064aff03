"""Break-even values, and a new buyer's effect on prices."""

import json
import math

import pytest

import biosc
from biosc.analysis import threshold
from biosc.analysis.break_even import ROUNDS, break_even, search_axis
from biosc.analysis.inputs import find_input
from biosc.analysis.new_buyer import new_buyer
from biosc.analysis.threshold import Gain
from tests.support import mills
from tests.support.batches import batch_of
from tests.support.commands import run
from tests.support.markets import hand_case
from tests.support.networks import PLANT, small, two_routes
from tests.support.parks import one_park
from tests.support.studies import solved, study_of, with_csv

UNTAXED = {"tax_rate": 0, "salvage_share": 0}


def searched(study, name, between=None, **options):
    return break_even(batch_of(study), search_axis(study, find_input(study, name), between), **options)


def assert_finds(found, value, pays_above):
    figures = found.figures
    assert figures["low"] - 1e-4 <= value <= figures["high"] + 1e-4
    assert figures["high"] - figures["low"] <= 0.005 * value
    assert (figures["value"], figures["pays_above"]) == (pytest.approx(value, rel=0.003), pays_above)


@pytest.mark.parametrize("options", [{}, {"redesign": True}, {"plant": "F/still"}])
def test_the_price_at_which_a_still_pays(options):
    """A tonne costs 47 to make and haul, and 1,000 t a year must repay 15,000."""
    found = searched(small(**UNTAXED), "demand.usd_per_t", **options)
    assert_finds(found, 62, pays_above=True)
    assert len(found.tables["trials"]) <= 10
    assert "is above about 62.0 USD/t. It is now 100 USD/t." in found.answer


def test_a_plant_must_beat_its_rival_and_not_only_pay():
    """The still costs 14,995 USD a year more than the pot, and saves 1,000 t of crop."""
    found = searched(two_routes().with_settings(**UNTAXED), "supply.usd_per_t", (5, 20), plant="F/still")
    assert_finds(found, 14.995, pays_above=True)


def test_the_dearest_chips_that_a_boiler_can_bear():
    """Three years leave 156,080 USD for 3,000 t."""
    found = searched(one_park().with_settings(discount_rate=0), "supply.usd_per_t", (0, 80), plant="P/boiler")
    assert_finds(found, 156_080 / 3000, pays_above=False)


@pytest.mark.slow
def test_plain_solves_agree_on_either_side():
    study = mills.hand_case()
    plant = solved(study).tables["builds"].query("technology == 'new'")["site"].iloc[0]
    figures = searched(study, "fuel_usd_per_t", (0, 400), plant=f"{plant}/new").figures
    for value, is_built in ((figures["low"] - 0.1, False), (figures["high"] + 0.1, True)):
        builds = solved(study.with_settings(fuel_usd_per_t=value)).tables["builds"]
        assert ((builds["site"] == plant) & (builds["technology"] == "new")).any() == is_built


def test_rows_that_differ_are_scaled():
    study = with_csv(
        small(**UNTAXED), demand="site,material,year,tonnes,usd_per_t | M,fuel,1,1000,90 | M,fuel,2,1000,110"
    )
    found = searched(study.with_settings(discount_rate=0), "demand.usd_per_t")
    assert_finds(found, 0.62, pays_above=True)
    assert "0.620 times its present values" in found.answer


def test_a_plant_that_pays_only_in_the_middle_of_the_range_is_found():
    """The small still saves 1,000 t of crop for 15,000 a year. Past 30 USD/t, the large one's 2,000 t beat that."""
    study = with_csv(
        small(**UNTAXED),
        technologies=f"{PLANT} | pot,fuel,0,5000,0,0,0 | still,fuel,0,5000,30000,0,0 | large,fuel,0,5000,90000,0,0",
        recipes="technology,material,per_t | pot,crop,-3 | still,crop,-2 | large,crop,-1",
        options="site,technology | F,pot | F,still | F,large",
        supply="site,material,tonnes,usd_per_t | F,crop,4000,10",
        demand="site,material,tonnes,usd_per_t | M,fuel,1000,200",
    )
    assert_finds(searched(study, "supply.usd_per_t", plant="F/still"), 15, pays_above=True)


def test_a_range_with_no_change_says_so():
    found = searched(small(**UNTAXED), "demand.usd_per_t", (70, 90))
    assert found.figures["value"] is None
    assert "at every value" in found.answer
    assert "No value" in searched(small(**UNTAXED), "demand.usd_per_t", (10, 50)).answer


@pytest.mark.parametrize("gap", [0, 3, 40])
@pytest.mark.parametrize("curve", [lambda x: 2 * (x - 37), lambda x: 50 * math.log((x + 1) / 38)])
def test_the_interval_holds_all_that_the_gaps_leave_and_little_more(curve, gap):
    gains, values = {}, [0, 400]
    for done in range(ROUNDS):
        gains |= {x: Gain(curve(x), curve(x) - gap, curve(x) + gap) for x in values}
        interval = threshold.nearest_interval(gains, 100)
        values = threshold.next_values(gains, interval, done)
    doubtful = [x / 100 for x in range(40_000) if abs(curve(x / 100)) <= gap + 1e-9]
    assert values == []
    assert interval.low <= doubtful[0] + 0.01 and doubtful[-1] - 0.01 <= interval.high
    assert interval.high - interval.low <= 1.4 * (doubtful[-1] - doubtful[0]) + 0.16


@pytest.mark.parametrize(
    ("study", "name", "options", "message"),
    [
        (hand_case, "supply.tonnes", {}, "has no NPV"),
        (small, "demand.usd_per_t", {"plant": "F/oven"}, "not one of: F/still"),
        (mills.hand_case, "fuel_usd_per_t", {"plant": "B/old"}, "not one of: (?!.*old)"),
        (small, "demand.usd_per_t", {"between": (9, 1)}, "the lower first"),
        (small, "trucks.usd_per_t_km", {}, "is zero now"),
    ],
)
def test_bad_questions_are_named(study, name, options, message):
    with pytest.raises(biosc.InputError, match=message):
        searched(study(), name, **options)


def market():
    """The park's sawmill W, with 100 t a month, and Y, 20 km away, who offers 15 for 10 t."""
    return with_csv(
        study_of("prices", {"W": "sawmill", "Y": "board_plant"}, {("W", "Y"): 20}, months=1),
        materials="id,type,moisture_wet | astillas,chips,0.5",
        market="material,floor_usd_per_t,haul_usd_per_t_km | astillas,5,0.1",
        supply="site,material,tonnes | W,astillas,100",
        offers="site,material,offer_usd_per_t | Y,astillas,15",
        demand="site,tonnes | Y,10",
    )


def test_a_new_buyer_by_hand():
    """From 10 km, the same offer nets W 14 instead of Y's 13. The plan had counted on 5, for 3,000 t."""
    batch = batch_of(one_park().with_settings(discount_rate=0))
    found = new_buyer(batch, market())
    assert found.figures == pytest.approx(
        {
            "site": "P",
            "price_before": 13,
            "price_after": 14,
            "others_extra_usd": 10,
            "npv_planned": 141_080,
            "npv_at_those_prices": 141_080 - 9 * 3000,
        }
    )
    assert list(found.tables["buyers"]["after_t"]) == pytest.approx([1000 / 12, 10])
    # With a lower offer it still pays Y's bid for the lot that they share.
    assert new_buyer(batch, market(), offer_usd_per_t=6).figures["npv_at_those_prices"] == pytest.approx(117_080)


def test_sawmills_go_by_their_place_and_not_by_their_ids():
    batch = batch_of(one_park())
    found = new_buyer(batch, with_csv(market().with_site("W", lat=-31.2), demand="site,tonnes | Y,50"))
    assert "lacks 1 of these sawmills. Each takes the price of the nearest that it has, up to 22 km" in found.notes[0]
    assert found.answer.endswith("There is not enough for all, and these go short: Y.")
    with pytest.raises(biosc.InputError, match="no supplier of these by-products within 100 km"):
        new_buyer(batch, market().with_site("W", lat=-27))


def test_a_new_buyer_needs_the_two_models_and_one_currency():
    for other, message in ((one_park(), "into a study of prices"), (market().with_settings(currency="ARS"), "ARS")):
        with pytest.raises(biosc.InputError, match=message):
            biosc.new_buyer(one_park(), other)


@pytest.mark.slow
def test_the_commands_and_their_reports(tmp_path):
    biosc.save_study(one_park().with_settings(discount_rate=0), tmp_path / "park")
    biosc.save_study(market(), tmp_path / "market")
    for words, name, value in (
        (["break-even", tmp_path / "park", "supply.usd_per_t", "--between", "0,5:80"], "value", 52.03),
        (["new-buyer", tmp_path / "park", tmp_path / "market"], "npv_at_those_prices", 114_080),
    ):
        done = run(*words, "--workers", "1", "--json", "--report", tmp_path / "report.html")
        assert done.returncode == 0, done.stderr
        said = json.loads(done.stdout)
        assert said[name] == pytest.approx(value, abs=0.01)
        assert said["answer"].replace("'", "&#39;") in (tmp_path / "report.html").read_text("utf-8")
