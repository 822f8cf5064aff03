import pytest

from biosc.files.periods import is_day_first, parse_period, split_period


@pytest.mark.parametrize(
    ("cell", "period"),
    [
        *((text, (None, 1)) for text in ("Ene", "enero", "ENERO", "Jan", "ene.")),
        *((text, (None, 9)) for text in ("Sept", "set", "setiembre", "September")),
        *((text, (2027, 3)) for text in ("2027-03", "202703", 202703.0, "03/2027", "mar-27", "Marzo de 2027")),
        *((text, (2027, 3)) for text in ("2027-03-15", "2027-03-01 00:00:00", "15/03/2027", "2027 mar", "1-mar-27")),
        *((text, (2027, None)) for text in ("2027", 2027.0, "2027/28", "2027-2028", "Año 2027", "Zafra 2027/28")),
        *((text, None) for text in ("", "3", 3.0, "Total", "Marca", "202713", "1500", "2027/31", "13/2027")),
    ],
)
def test_periods_as_people_write_them(cell, period):
    assert parse_period(cell) == period


@pytest.mark.parametrize(
    ("heading", "parts"),
    [
        ("Chips Ene", ("Chips", (None, 1))),
        ("chips_2027", ("chips", (2027, None))),
        ("Prod2028", ("Prod", (2028, None))),
        ("Enero 2027 aserrín", ("aserrín", (2027, 1))),
        ("Producción (2027)", ("Producción", (2027, None))),
        ("Chips 40%", ("Chips 40%", None)),
    ],
)
def test_a_period_within_a_heading(heading, parts):
    assert split_period(heading) == parts


def test_the_order_of_day_and_month_follows_from_the_other_dates():
    assert is_day_first(["01/01/2027", "01/02/2027", "01/03/2027"])
    assert not is_day_first(["1/1/2027", "2/1/2027", "3/1/2027"])
    assert not is_day_first(["02/03/2027", "04/30/2027"])
    assert is_day_first(["Ene", "2027-02"])
    with pytest.raises(ValueError, match="01/02/2027"):
        is_day_first(["01/02/2027"])
