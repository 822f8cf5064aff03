"""From an earlier plan: its compiled model serves again, and so do the buyers who set its prices."""

import pytest

import biosc
from biosc.models.prices import model
from tests.support.markets import hand_case
from tests.support.studies import solved, study_of, with_csv


def flows(plan):
    return plan.tables["flows"].set_index(["from", "to"])["tonnes"].to_dict()


@pytest.mark.parametrize(
    ("tables", "cost"),
    [
        # Y pays 15 at A, and X's netback of 35 at B: 100 × 15 + 60 × 40 + 30 × 39.
        ({"offers": "site,material,offer_usd_per_t | X,chips,40 | Y,chips,15"}, 5070),
        # A alone serves Y, and no lot is shared: 130 × 15 + 60 × 30.
        ({"supply": "site,material,tonnes | A,chips,130 | B,chips,100"}, 3750),
        ({"demand": "site,tonnes | X,60 | Y,90"}, 90 * 15 + 60 * 30),
        # Sharing B would cost Y 28 + 4, so it shares A at 29 + 2: 100 × 15 + 60 × 30 + 30 × 31.
        ({"distances": "from,to,km | A,X,10 | A,Y,20 | B,X,20 | B,Y,40"}, 4230),
    ],
)
def test_other_prices_tonnages_and_distances_need_no_new_model(monkeypatch, tables, cost):
    first = solved(hand_case())
    monkeypatch.delattr(model, "formulate_open_market")
    assert solved(with_csv(first.study, **tables), start=first).objective == pytest.approx(cost)


def test_another_penalty_is_charged():
    first = solved(hand_case())
    careless = with_csv(first.study, demand="site,tonnes,penalty_usd_per_t | X,60,100 | Y,130,16")
    assert solved(careless, start=first).objective == pytest.approx(100 * 15 + 30 * 16 + 60 * 30)


def test_a_small_supplier_that_moves_sells_to_the_buyer_who_is_now_near():
    """Either way costs the same, and C's 1,000 t hide the swap in the total t·km."""
    kinds = dict.fromkeys("ABC", "sawmill") | dict.fromkeys("XYZ", "board_plant")
    others = "from,to,km | B,X,30 | B,Y,30 | B,Z,500 | C,X,500 | C,Y,500 | C,Z,200"
    study = with_csv(
        study_of("prices", kinds, {}, months=24),
        distances=f"{others} | A,X,10 | A,Y,40 | A,Z,500",
        materials="id,type,moisture_wet | chips,chips,0.5",
        market="material,floor_usd_per_t,haul_usd_per_t_km | chips,1,0.1",
        supply="site,material,tonnes | A,chips,10 | B,chips,10 | C,chips,1000",
        offers="site,material,offer_usd_per_t | X,chips,30 | Y,chips,20 | Z,chips,30",
        demand="site,tonnes,penalty_usd_per_t | X,10,100 | Y,10,100 | Z,1000,100",
    )
    first = solved(study)
    assert set(flows(first)) == {("A", "X"), ("B", "Y"), ("C", "Z")}
    moved = with_csv(first.study, distances=f"{others} | A,X,40 | A,Y,10 | A,Z,510")
    drafts = []
    last = solved(moved, start=first, monitor=biosc.Monitor(lambda progress: drafts.append(progress.plan)))
    for plan in filter(None, [*drafts, last]):
        assert set(flows(plan)) == {("A", "Y"), ("B", "X"), ("C", "Z")}
