import pytest

from biosc.files.units import FactorNeededError, conversion, parse_unit, split_unit


@pytest.mark.parametrize(
    ("heading", "rest", "target", "factor"),
    [
        ("Chips (t/mes)", "Chips", "t/month", 1),
        ("Chips [tn/año]", "Chips", "t/month", 1 / 12),
        ("chips_tn_mes", "chips", "t/year", 12),
        ("Aserrín kg por mes", "Aserrín", "t/month", 0.001),
        ("Toneladas al año", "", "t/year", 1),
        ("Producción mensual (t)", "Producción mensual", "t/year", 12),
        ("Chips 40% (t)", "Chips 40%", "t/month", 1),
        ("Caña molida (miles de t)", "Caña molida", "t", 1000),
        ("Caña (millones de arrobas/zafra)", "Caña", "t", 11_502),
        ("Humedad (%)", "Humedad", "fraction", 0.01),
        ("Distancia (m)", "Distancia", "km", 0.001),
        ("Superficie (m²)", "Superficie", "ha", 0.0001),
        ("Potencia (kW)", "Potencia", "MW", 0.001),
        ("Precio en planta (U$S/t)", "Precio en planta", "USD/t", 1),
        ("Precio ($/kg)", "Precio", "USD/t", 1000),
        ("Precio (USD)", "Precio", "USD/t", 1),
        ("Flete (USD/t/km)", "Flete", "USD/t·km", 1),
        ("Inversión (millones de USD)", "Inversión", "USD", 1e6),
    ],
)
def test_a_heading_gives_its_unit(heading, rest, target, factor):
    name, unit = split_unit(heading)
    assert name == rest
    assert conversion(unit, parse_unit(target)) == pytest.approx(factor)


@pytest.mark.parametrize("heading", ["Chips 40%", "Mes", "Año", "Distancia a planta", "Tipo y clase"])
def test_other_words_are_no_unit(heading):
    assert split_unit(heading) == (heading, None)


@pytest.mark.parametrize(
    ("source", "target", "name", "given", "factor"),
    [
        ("m³/mes", "t/month", "density", 0.3, 0.3),
        ("USD/m3", "USD/t", "density", 0.25, 4),
        ("t/día", "t/month", "days", 300, 25),
        ("t/h", "t/year", "hours", 8000, 8000),
        ("t secas", "t", "wet", 2, 2),
        ("ARS/t", "USD/t", "rate", 0.001, 0.001),
    ],
)
def test_what_only_the_user_knows_is_asked_for(source, target, name, given, factor):
    units = parse_unit(source), parse_unit(target)
    with pytest.raises(FactorNeededError) as asked:
        conversion(*units)
    assert asked.value.factor == name
    assert conversion(*units, factors={name: given}) == pytest.approx(factor)


def test_units_of_different_things_are_refused():
    with pytest.raises(ValueError, match="MW cannot be converted to t/month"):
        conversion(parse_unit("MW"), parse_unit("t/month"))


@pytest.mark.parametrize(
    ("heading", "measure", "size", "per"),
    [
        ("Toneladas (t)", "t", 1, ()),
        ("tonnes (kg)", "t", 0.001, ()),
        ("Hectáreas [ha]", "ha", 1, ()),
        ("Toneladas (por mes)", "t", 1, ("month",)),
        ("Toneladas (t/año)", "t", 1, ("year",)),
    ],
)
def test_a_unit_in_brackets_after_a_heading_that_is_one(heading, measure, size, per):
    unit = split_unit(heading)[1]
    assert (unit.measure, unit.size, unit.per) == (measure, size, per)
