import pytest
from pandas.testing import assert_frame_equal

import biosc
from biosc.analysis.risk import find_ranges, risk
from biosc.charts.analysis_charts import spread_chart
from tests.support.batches import batch_of
from tests.support.markets import hand_case
from tests.support.studies import clicked_together, with_csv


def drawn(study, ranges, draws, **options):
    return risk(batch_of(study), find_ranges(study, ranges), draws, **options)


@pytest.fixture(scope="module")
def hand():
    return drawn(hand_case(), {"supply": (0.6, 1.4)}, 12)


def test_a_shortfall_is_a_supply_under_the_demand_of_190_t(hand):
    draws = hand.tables["draws"]
    short = 200 * draws["supply.tonnes"] < 190
    assert 0 < short.sum() < 12
    assert draws["shortfall"].tolist() == short.tolist()
    assert (
        hand.figures["shortfall_chance_low"]
        < hand.figures["shortfall_chance"]
        == short.mean()
        < hand.figures["shortfall_chance_high"]
    )
    assert hand.figures["p50"] == pytest.approx(draws["objective"].median())
    assert spread_chart(hand).to_dict()


def test_how_often_a_link_is_used(hand):
    # Y, the low bidder, needs B only while A has less than its 130 t.
    links, draws = hand.tables["links"].set_index(["from", "to"]), hand.tables["draws"]
    enough = draws[~draws["shortfall"]]
    assert links["share"]["A", "Y"] == 1
    assert links["share"]["B", "Y"] >= (enough["supply.tonnes"] < 1.3).sum() / 12
    assert links["mean_tonnes"].sum() == pytest.approx((200 * draws["supply.tonnes"]).clip(upper=190).mean())


def test_the_seed_settles_the_draws_and_more_draws_add_to_them(hand):
    assert_frame_equal(drawn(hand_case(), {"supply": (0.6, 1.4)}, 3).tables["draws"], hand.tables["draws"].head(3))
    assert (
        drawn(hand_case(), {"supply": (0.6, 1.4)}, 1, seed=2).tables["draws"]["supply.tonnes"][0]
        != hand.tables["draws"]["supply.tonnes"][0]
    )


def test_site_by_site_draws_even_out():
    runs = drawn(hand_case(), {"demand": (0.5, 1)}, 4, each_site=True).tables["draws"]
    together = drawn(hand_case(), {"demand": (0.5, 1)}, 4).tables["draws"]
    assert together["bought_t"].tolist() == pytest.approx((190 * together["demand.tonnes"]).tolist())
    assert runs["bought_t"].between(95, 190).all()
    assert not set(runs["bought_t"]) & set(together["bought_t"])


def test_the_plants_are_kept_and_a_demand_that_they_cannot_meet_is_a_shortfall():
    study = with_csv(
        clicked_together("network").with_settings(years=2),
        demand="site,material,tonnes,usd_per_t,least_share | M1,product,30000,800,1",
    )
    found = drawn(study, {"demand": (0.8, 1.4)}, 6)
    draws = found.tables["draws"]
    assert draws["shortfall"].tolist() == (draws["demand.tonnes"] > 1).tolist()
    # One plant of 30,000 t: 5 M and 600 USD a tonne.
    assert draws["investment_musd"].dropna().tolist() == pytest.approx([23] * (~draws["shortfall"]).sum())
    assert "left out of the spread" in found.notes[1]


@pytest.mark.parametrize("ranges", [{"supply": (1.2, 0.8)}, {"rain": (1, 2)}, {"materials.moisture_wet": (1, 3)}])
def test_bad_ranges_are_refused(ranges):
    with pytest.raises(biosc.InputError):
        biosc.risk(hand_case(), ranges)
