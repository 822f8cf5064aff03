import pytest

from biosc.i18n import in_this_language
from biosc.places.place_names import name_key
from biosc.places.towns import find_towns, likeliest_towns, towns, towns_named


def labels(*asked):
    return [town.label for town in towns_named(*asked)]


@pytest.mark.parametrize(
    "asked",
    [
        ("Oberá",),
        ("OBERA", "misiones"),
        (" Oberá ", "Pcia. de Misiones", "Argentina"),
        ("Oberá, Misiones",),
        ("Oberá (Misiones)", "", "AR"),
        ("Oberá - Provincia de Misiones, Argentina",),
        ("Oberá", "", "ARG"),
    ],
)
def test_one_town_however_it_is_typed(asked):
    (town,) = towns_named(*asked)
    assert (town.label, town.country, town.exact, town.unchecked) == ("Oberá, Misiones", "AR", True, "")
    assert (town.lat, town.lon) == pytest.approx((-27.49, -55.12), abs=0.02)


@pytest.mark.parametrize(
    ("name", "province", "meant"),
    [
        ("Wanda", "Misiones", "Colonia Wanda"),
        ("Col. Wanda", "", "Colonia Wanda"),
        ("El Dorado", "Misiones", "Eldorado"),
        ("Leandro Alem", "Misiones", "Leandro N. Alem"),
        ("L. N. Alem", "Misiones", "Leandro N. Alem"),
        ("Gral. Pico", "", "General Pico"),
        ("Gdor. Virasoro", "Ctes.", "Gobernador Virasoro"),
        ("Cnel. Suárez", "Bs. As.", "Coronel Suárez"),
        ("Pto. Rico", "Misiones", "Puerto Rico"),
        ("Sta. Clara", "Villa Clara", "Santa Clara"),
        ("Va. Ángela", "Chaco", "Villa Ángela"),
        ("C. del Uruguay", "Entre Ríos", "Concepción del Uruguay"),
        ("Capital Federal", "CABA", "Buenos Aires"),
        ("Tucumán", "", "San Miguel de Tucumán"),
    ],
)
def test_another_name_is_said_to_be_one(name, province, meant):
    assert [(town.name, town.exact) for town in towns_named(name, province)] == [(meant, False)]


def test_namesakes_all_come_back_largest_first():
    first, second = towns_named("San Vicente", "Misiones")
    assert first.population > second.population
    assert (second.lat, second.lon) == pytest.approx((-26.99, -54.48), abs=0.01)


def test_an_exact_name_wins_but_does_not_hide_a_city():
    # Villa General Roca, in San Luis, is also called General Roca.
    assert labels("General Roca", "", "Argentina") == ["General Roca, Río Negro", "General Roca, Córdoba"]
    assert labels("Londres") == ["London, England, United Kingdom", "Londres, Catamarca"]


@pytest.mark.parametrize(
    "asked",
    [
        ("Oberá", "Chaco"),
        ("Oberá", "", "Brasil"),
        ("Oberá, Paraguay",),
        ("Obeará", "Misiones"),
        ("Puerto Wanda", "Misiones"),
        ("Villa Oberá", "Misiones"),
        ("S. Alta", "Salta"),
        ("", "Misiones"),
        ("(),",),
        ("a" * 10_000,),
    ],
)
def test_nothing_is_guessed(asked):
    assert towns_named(*asked) == []


def test_an_unknown_province_or_country_confirms_nothing():
    assert [town.unchecked for town in towns_named("Oberá", "Zona Centro")] == ["Zona Centro"]
    assert [town.unchecked for town in towns_named("Oberá (km 8)", "Misiones", "Argentna")] == ["Argentna, km 8"]


def test_the_world_in_either_language():
    for country in ("Alemania", "germany", "DE", "DEU"):
        assert labels("Bayreuth", "", country) == ["Bayreuth, Bavaria, Germany"]
    assert in_this_language(labels, "es")("Toluca", "Edo. de México") == ["Toluca, Estado de México, México"]
    assert labels("Trinidad", "Sancti Spiritus") == ["Trinidad, Sancti Spíritus"]
    assert labels("Buenos Aires", "Bs. As.") == ["Buenos Aires, Ciudad de Buenos Aires"]


def test_the_stored_keys_are_those_of_this_code():
    table = towns()
    assert table["key"].is_monotonic_increasing
    sample = table[(table["country"] == "AR") | (table.index % 50 == 0)]
    assert sample["name"].map(name_key).tolist() == sample["key"].tolist()


def test_suggestions():
    def suggested(text):
        return find_towns(text)["label"].tolist()

    assert suggested("madrid")[0] == "Madrid, Madrid, Spain"
    assert suggested("colon, entre")[0] == "Colón, Entre Ríos"
    assert suggested("gualeguayc") == ["Gualeguaychú, Entre Ríos"]
    assert len(set(suggested("San Vicente, Misiones"))) == 2
    assert suggested("") == suggested("Oberá, zzz") == []


def test_a_town_of_argentina_or_cuba_needs_no_country():
    assert len(towns_named("Concordia")) > 1
    assert [town.label for town in likeliest_towns("Concordia")] == ["Concordia, Entre Ríos"]
    assert [town.label for town in likeliest_towns("Havana")] == ["La Habana, La Habana"]
    assert [town.country for town in likeliest_towns("Concordia, Antioq")] == ["CO"]
    assert len(likeliest_towns("Colón")) == 3
