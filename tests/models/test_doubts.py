"""Inputs that break no rule, but give an empty plan, a free one or an uncounted load, are named."""

import pytest

import biosc
from tests.support import markets, mills
from tests.support.networks import small
from tests.support.parks import one_park
from tests.support.studies import solved, study_of, with_csv

UNREACHED, UNUSED = "Nothing can reach the demand of ", "Nothing within reach can use the supply of "
MOVED = "the tariff of F → M is still used"


def told(study):
    problems = biosc.check(study)
    assert {problem.severity for problem in problems} <= {"warning"}
    return "\n".join(map(str, problems))


def trade(km=700, lanes="F,M,fuel,5", **settings):
    """1,000 t go from F to M at a tariff."""
    return with_csv(
        study_of("network", {"F": "mill", "M": "market"}, {("F", "M"): km}, years=1, **settings),
        materials="id | fuel",
        supply="site,material,tonnes | F,fuel,1000",
        demand="site,material,tonnes,usd_per_t | M,fuel,1000,50",
        lanes=f"from,to,material,usd_per_t | {lanes}",
    )


def barred(study, site):
    rows = study.table("distances")
    return study.with_table("distances", rows.assign(km=rows["km"].mask((rows[["from", "to"]] == site).any(axis=1))))


@pytest.mark.parametrize("study", [trade, small, markets.hand_case, mills.hand_case])
def test_a_sound_study_raises_no_doubt(study):
    assert [problem for problem in biosc.check(study()) if problem.table not in ("", "distances")] == []


@pytest.mark.parametrize(
    ("study", "texts"),
    [
        (lambda: trade(lanes="M,F,fuel,5"), [UNREACHED + "M (fuel)", UNUSED + "F (fuel)"]),
        (lambda: trade(lanes="F,M,,5"), [UNREACHED + "M (fuel)", "nothing goes by F → M"]),
        (lambda: with_csv(small(), trucks="id,payload_t | lorry,20"), ["lorry has no plain rate"]),
        (lambda: with_csv(small(), supply="site,material,tonnes | M,crop,9"), [UNREACHED + "M", UNUSED + "M (crop)"]),
        (lambda: barred(markets.hand_case(), "X"), [UNREACHED + "X,"]),
        (lambda: barred(markets.hand_case(), "B"), [UNUSED + "B (chips)"]),
        (
            lambda: with_csv(markets.hand_case(), market="material,floor_usd_per_t,haul_usd_per_t_km | chips,5,0"),
            ["costs nothing"],
        ),
        (lambda: barred(one_park(), "W"), [UNUSED + "W (chips)"]),
        (lambda: with_csv(one_park(), markets="site,tonnes,usd_per_t | M,10,150"), [UNREACHED + "M,"]),
        (lambda: with_csv(mills.hand_case(), conversions="depot,input,output | yard,bagasse,piled"), [UNUSED + "FB"]),
        (lambda: with_csv(mills.hand_case(), bands="from_km,usd_per_t_km | 0,0"), ["costs nothing"]),
    ],
)
def test_what_is_out_of_reach_or_free_is_named(study, texts):
    said = told(study())
    assert [text for text in texts if text not in said] == []


def test_bagasse_that_may_stay_and_cannot_go_is_named():
    study = biosc.open_study("villa-clara-bagasse").with_settings(ship="needed")
    assert UNUSED + "Abel Santamaría." in told(barred(study, "AS"))


def test_a_lane_with_a_tariff_emits_and_keeps_to_the_carbon_limit():
    assert solved(trade()).kpis["co2e_haulage_t"] == pytest.approx(72.3, abs=0.05)
    assert solved(trade(carbon_limit_t=0)).tables["flows"].empty


def test_a_tariff_with_no_distance_ships_and_says_what_is_not_counted():
    plan = solved(trade(km=None))
    assert plan.tables["flows"]["tonnes"].sum() == pytest.approx(1000)
    (warning,) = plan.problems
    assert "F → M" in warning.text
    assert "emissions are not counted" in warning.text


def test_a_tariff_whose_site_has_moved_is_noted_until_it_is_checked(tmp_path):
    assert MOVED not in told(trade().with_site("F", name="Farm"))
    biosc.save_study(trade().with_site("F", lat=-31.3), tmp_path / "moved.zip")
    moved = biosc.open_study(tmp_path / "moved.zip")
    assert MOVED in told(moved)
    assert MOVED not in told(moved.with_table("lanes", moved.table("lanes").assign(moved=False)))


def test_a_move_made_in_the_file_is_noted_too(tmp_path):
    biosc.save_study(solved(trade().with_table("distances", [])).study, tmp_path / "study")
    sites = tmp_path / "study" / "sites.csv"
    sites.write_bytes(sites.read_bytes().replace(b"-31.4", b"-31.3", 1))
    assert MOVED in told(tmp_path / "study")


def test_a_quoted_tariff_says_whether_it_lapsed_or_outlived_a_move():
    study = with_csv(mills.hand_case(), tariffs="from,to,usd_per_t,km | FA,A,1,5 | FA,B,9,")
    said = told(study.with_site("FA", lat=-31.3))
    assert "the bands replace the tariff of FA → A." in said
    assert "the tariff of FA → B is still used" in said


def test_with_table_reads_headings_as_a_file_does():
    row = {"Sitio": "M", "material": "fuel", "tonnes": 1000, "usd_per_ton": 50}
    with pytest.warns(biosc.BioscWarning, match="usd_per_ton.*not used. Did you mean “usd_per_t”") as warned:
        study = trade().with_table("demand", [row])
    assert (len(warned), study.table("demand")["site"].tolist()) == (1, ["M"])
