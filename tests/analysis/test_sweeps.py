import pytest

import biosc
from biosc.analysis.inputs import find_input, parse_values
from biosc.analysis.sweeps import Axis, sweep, tornado, tornado_axes
from tests.support.batches import batch_of
from tests.support.markets import hand_case


def axis(study, name, *values, scales=False):
    return Axis(find_input(study, name), values, scales)


def test_a_cane_sweep_passes_through_the_published_totals():
    swept = biosc.sweep("villa-clara-bagasse", scale={"mills.cane_t": parse_values("0.3:1:8")}, rounds=0)
    runs = swept.tables["runs"].set_index("mills.cane_t")
    assert runs["objective"][[0.3, 0.6, 1]].tolist() == pytest.approx([646_236, 1_088_809, 1_814_682], abs=5)
    assert runs["plan"][0.6] == runs["plan"][1] != runs["plan"][0.3]
    assert "PF → HR" in swept.tables["changes"]["lost"][0]


def test_the_value_at_which_the_plan_changes():
    # Y's last 30 t cost 30 − d/10 + 4 from B, which also serves X, or 31 from A: the same at 30 km.
    study = hand_case()
    swept = sweep(batch_of(study), [axis(study, "distances.km[from=B,to=X]", 10, 45)])
    ((low, high, gained, lost),) = swept.tables["changes"].to_numpy()
    assert (low < 30 < high, high - low, gained, lost) == (True, pytest.approx(35 / 128), "B → X", "A → X")


def test_a_grid_has_every_combination():
    study = hand_case()
    axes = [
        axis(study, "offers.offer_usd_per_t[site=X]", 30, 40),
        axis(study, "offers.offer_usd_per_t[site=Y]", 1, 1.2, scales=True),
    ]
    # X's offer is paid on 90 t, and Y's on 100.
    assert sweep(batch_of(study), axes).tables["runs"]["objective"].tolist() == pytest.approx([4170, 4470, 5070, 5370])


def test_a_tornado_puts_the_widest_swing_first():
    study = hand_case()
    inputs = [find_input(study, name) for name in ("market.haul_usd_per_t_km", "offers.offer_usd_per_t")]
    rows = tornado(batch_of(study), tornado_axes(study, inputs, 0.1)).tables["inputs"]
    # The total is 90 x + 100 y − 300 h.
    assert rows[["objective_low", "objective_high", "swing"]].to_numpy().ravel() == pytest.approx(
        [3750, 4590, 840, 4173, 4167, 6]
    )


def test_a_tornado_keeps_a_fraction_within_its_range(example):
    (one,) = tornado_axes(example, [find_input(example, "power.availability")], 0.2)
    assert one.values == pytest.approx((0.8, 1 / 0.91), abs=1e-6)
    one.refuse_bad_values(example)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.5:1.5:3", [0.5, 1, 1.5]),
        ("0,5:1,5:3", [0.5, 1, 1.5]),
        ("80%:120%:2", [0.8, 1.2]),
        ("1,2,4", [1, 2, 4]),
        ("0,5; 0,75", [0.5, 0.75]),
        ("0.1, 0.2", [0.1, 0.2]),
    ],
)
def test_values_as_people_type_them(text, values):
    assert parse_values(text) == values


@pytest.mark.parametrize(
    "text",
    ["0,3,0,6", "0,8", "1,5", "0,8,1,2", "250.000", "0,05", "a:b", "1:2:0", "1:2:1e9", "1:2:2.5", "", "nan", "1,500;2"],
)
def test_doubtful_values_are_refused(text):
    with pytest.raises(biosc.InputError):
        parse_values(text)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"values": {"supply.tones": [1]}}, "Did you mean “supply.tonnes”"),
        ({"values": {"supply.tonnes[site=Z]": [1]}}, "no row of supply matches"),
        ({"values": {"materials.moisture_wet": [40]}}, "Write 30% as 0.3"),
        ({"scale": {"supply.tonnes": [-1]}}, "below the least"),
        ({"scale": {"supply.tonnes": range(200), "demand.tonnes": range(200)}}, "10,000 runs"),
        ({}, "Name each input"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_solve(given, message, monkeypatch):
    monkeypatch.setattr("biosc.api.analyses.batch_of", None)
    with pytest.raises(biosc.InputError, match=message):
        biosc.sweep(hand_case(), **given)
