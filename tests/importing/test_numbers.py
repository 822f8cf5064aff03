"""The traps of a study's tables, met again on the way in through an import."""

import warnings

import pytest

import biosc

POINTS = ["-31.62", "-58.17"], ["-31.22", "-58.01"]
COMMAS = ["-31,62", "-58,17"], ["-31,22", "-58,01"]


def imported(tmp_path, headings, cells, positions=POINTS, separator=";"):
    """The study made of two sawmills with these further cells, and all that was said."""
    rows = [["Aserradero", "Latitud", "Longitud", *headings]]
    rows += [[name, *point, *own] for name, point, own in zip("AB", positions, cells, strict=True)]
    (tmp_path / "lista.csv").write_text("\n".join(map(separator.join, rows)), "utf-8")
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        study = biosc.import_file(biosc.blank_study("prices"), tmp_path / "lista.csv")
    return study, " ".join(str(one.message) for one in said)


@pytest.mark.parametrize(
    ("cells", "positions", "separator", "tonnes", "says"),
    [
        (["1.200", "850"], POINTS, ",", [1200, 850], "was read as 1200"),
        (["1.200", "2.500"], POINTS, ";", [1200, 2500], "was read as 1200"),
        (["1.523", "850"], COMMAS, ";", [1523, 850], ""),
        (["1,523", "850"], POINTS, ";", [1523, 850], ""),
        (["1.200 t", "850 t"], COMMAS, ";", [1200, 850], ""),
        (["1.523", "850"], POINTS, ",", [1.523, 850], "could be 1523"),
        (["1.200", "0.250"], POINTS, ",", [1.2, 0.25], ""),
        (["1.200,5", "850"], POINTS, ";", [1200.5, 850], ""),
        (["1.200", "850.5"], POINTS, ",", [850.5], "could be 1.2 or 1200"),
    ],
)
def test_thousands_are_not_taken_for_decimals_in_silence(tmp_path, cells, positions, separator, tonnes, says):
    study, said = imported(tmp_path, ["Chips (t/mes)"], [[cell] for cell in cells], positions, separator)
    assert list(study.table("supply")["tonnes"]) == tonnes
    assert says in said if says else "“" not in said


def test_a_date_that_lost_its_format_is_still_its_month(tmp_path):
    # Excel's numbers for 1 January and 1 February 2027.
    study, _said = imported(tmp_path, ["Mes", "Chips (t)"], [["46388", "100"], ["46419", "200"]])
    assert (study.settings["first_year"], study.settings["first_month"]) == (2027, 1)
    assert study.table("supply").query("tonnes > 0")[["month", "tonnes"]].values.tolist() == [[1, 100], [2, 200]]


def test_sawmills_with_a_price_are_not_taken_for_buyers(tmp_path):
    study, _said = imported(tmp_path, ["Astillas (t)", "Precio (USD/t)"], [["100", "10"], ["200", "12"]])
    assert list(study.table("sites")["kind"]) == ["sawmill", "sawmill"]
    assert list(study.table("supply")["tonnes"]) == [100, 200]
    assert list(study.table("supply")["own_floor_usd_per_t"]) == [10, 12]


@pytest.mark.parametrize(
    ("heading", "cells", "tonnes"),
    [
        ("Chips (t/mes)", ["1000 t", "850 t"], [1000, 850]),
        ("Chips (t/mes)", ["2.000 t", "1.234 t"], [2000, 1234]),
        ("Chips (t/mes)", ["2 mil t", "500 kg"], [2000, 0.5]),
        ("Chips (t/mes)", ["4000 aprox", "aprox. 850 t"], [4000, 850]),
        ("Chips (miles de t/mes)", ["2", "500 t"], [2000, 500]),
    ],
)
def test_a_figure_may_bring_its_own_unit(tmp_path, heading, cells, tonnes):
    study, _said = imported(tmp_path, [heading], [[cell] for cell in cells], COMMAS)
    assert list(study.table("supply")["tonnes"]) == tonnes


def test_a_sign_of_money_in_a_cell_keeps_the_headings_kilogram(tmp_path):
    (tmp_path / "a.csv").write_text(
        "Planta;Latitud;Longitud;Demanda (t/mes);Precio (USD/kg)\nA;-31,6;-58,1;90;U$S 0,05"
    )
    study = biosc.import_file(biosc.blank_study("prices"), tmp_path / "a.csv", kind="board_plant")
    assert set(study.table("offers")["offer_usd_per_t"]) == {50}
