import json

import pytest

import biosc
from biosc.i18n import in_currency
from biosc.study.placeholders import placeholders
from tests.support import own_files
from tests.support.commands import run
from tests.support.networks import small
from tests.support.own_files import OWN

PLACE = "Aserradero;Lat;Lon;{}\nEl Pino;-26,4;-54,6;{}\n"


def tonnes(study):
    return study.table("supply")["tonnes"].tolist()


@pytest.mark.parametrize(
    ("model", "file", "holds"),
    [
        ("prices", "misiones.xlsx", own_files.holds_misiones),
        ("bagasse", "ingenios.csv", own_files.holds_ingenios),
        ("cogeneration", "ingenios.csv", own_files.holds_ingenios),
        ("network", "cultivos.xlsx", own_files.holds_cultivos),
    ],
)
def test_a_planners_file_arrives_whole(imported, model, file, holds):
    study, _said = imported(model, OWN / file)
    holds(study)
    assert not [problem for problem in biosc.check(study) if problem.severity == "error"]


def test_a_town_that_fits_two_places_is_named_and_left_out(imported):
    study, said = imported("plantation", OWN / "localidades.xlsx")
    assert len(study.site_ids("sawmill")) == 14
    assert "-26.62" in said
    assert "-27.00" in said
    assert "Wanda = Colonia Wanda" in said
    assert {row["mark"] for row in study.rows("marks") if row["table"] == "sites"} == {"approximate"}


@pytest.mark.parametrize(
    ("heading", "cell", "a_month"),
    [
        ("Chips (t/mes)", "1.200,5", 1200.5),
        ("Chips (tn/año)", "1200", 100),
        ("Chips (kg por mes)", "250000", 250),
        ("Chips (miles de t al año)", "2,4", 200),
        ("CHIPS [t a month]", "75", 75),
    ],
)
def test_units_in_a_heading_are_converted(imported, heading, cell, a_month):
    assert tonnes(imported("prices", PLACE.format(heading, cell))[0]) == pytest.approx([a_month])


def test_units_may_have_a_row_of_their_own(imported):
    study, _said = imported("prices", "Aserradero;Lat;Lon;Chips;Humedad\n;;;t/año;%\nEl Pino;-26,4;-54,6;2400;45\n")
    assert tonnes(study) == [200]
    assert study.table("materials")["moisture_wet"].tolist() == [0.45]


def test_a_volume_asks_for_its_density(imported):
    text = PLACE.format("Chips (m³/mes)", "1000")
    with pytest.raises(biosc.InputError, match="one m³ weigh"):
        imported("prices", text)
    assert tonnes(imported("prices", text, columns={"density": "0,3"})[0]) == [300]


@pytest.mark.parametrize("months", ["Ene;Feb;Mar", "enero;febrero;marzo", "2027-01;2027-02;2027-03"])
def test_a_column_for_each_month_gives_each_its_tonnes(imported, months):
    study, _said = imported("prices", PLACE.format(months, "10;20;30"))
    assert {row["month"]: row["tonnes"] for row in study.rows("supply")} == {1: 10, 2: 20, 3: 30}
    assert study.settings["first_month"] == 1


def test_a_newer_file_updates_the_same_sites_whatever_their_case_and_accents(imported):
    study, _said = imported(
        "prices", "Aserradero;Lat;Lon;Aserrín (t/mes)\nEl Ñandú;-26,4;-54,6;100\nOtro;-26,5;-54,7;7\n"
    )
    newer, _said = imported(study, "Aserradero;ASERRIN (t/mes)\nel nandu;150\n")
    assert list(newer.sites) == list(study.sites)
    assert tonnes(newer) == [150, 7]


def test_a_bad_row_is_named_and_the_others_arrive(imported):
    text = PLACE.format("Chips (t/mes);Dueño", "5;Ana") + "Malo;-26,5;-54,7;mucho;Luis\nBueno;-26,6;-54,8;9;Eva\n"
    study, said = imported("prices", text)
    assert [site["name"] for site in study.sites.values()] == ["El Pino", "Bueno"]
    assert tonnes(study) == [5, 9]
    assert "row 3" in said
    assert "not used: Dueño" in said


def test_a_column_can_be_told_what_it_means(imported):
    study, _said = imported("prices", PLACE.format("Zeta", "42"), columns={"supply.tonnes": "Zeta"})
    assert tonnes(study) == [42]


def test_tonnes_are_placeholders_only_where_the_file_gives_none(imported):
    given = imported("prices", PLACE.format("Chips (t/mes)", "5"))[0]
    lacking = imported("prices", PLACE.format("Dueño", "Ana"))[0]
    assert "supply" not in {one.table for one in placeholders(given)}
    assert ("supply", "tonnes") in {(one.table, one.column) for one in placeholders(lacking)}


def test_an_example_has_no_placeholders():
    assert not [name for name in biosc.examples() if placeholders(biosc.open_study(name))]


@pytest.mark.parametrize(
    "matrix",
    [
        "InputID,TargetID,Distance (km)\nW1,PM1,123\n",
        "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost\nW1,PM1,0,123000,0,123000\n",
        "FROM_ID,TO_ID,DURATION_H,DIST_KM\nW1,PM1,2,123\n",
        ",PM1\nW1,123\n",
    ],
)
def test_distances_come_in_any_layout(imported, matrix):
    study, _said = imported(imported("prices", OWN / "misiones.xlsx")[0], matrix, table="distances")
    assert [(row["from"], row["to"], row["km"]) for row in study.rows("distances")] == [("W1", "PM1", 123)]


def test_the_commands_lead_from_nothing_to_a_plan_that_names_its_placeholders(tmp_path):
    folder = tmp_path / "mills"
    assert run("new", "bagasse", folder).returncode == 0
    assert "4 new sites" in run("import", folder, OWN / "ingenios.csv", "--dry-run").stdout
    assert not biosc.open_study(folder).sites
    assert "placeholders that biosc made up" in run("import", folder, OWN / "ingenios.csv").stdout
    assert "4 sites as they were" in run("import", folder, OWN / "ingenios.csv").stdout
    made_up = json.loads(run("solve", folder, "--json").stdout)["placeholders"]
    assert {"table": "plants", "column": "demand_t", "rows": [2]} in made_up
    assert "cane_t" not in {one["column"] for one in made_up}


@pytest.mark.slow
@in_currency("USD")
def test_every_label_follows_the_currency_and_says_that_values_are_made_up(imported, tmp_path):
    study = imported("bagasse", OWN / "ingenios.csv")[0].with_settings(currency="CUP")
    biosc.save_study(study, tmp_path / "mills")
    assert run("export", tmp_path / "mills", tmp_path / "report.html").returncode == 0
    for text in (run("solve", tmp_path / "mills").stdout, (tmp_path / "report.html").read_text("utf-8")):
        words = " ".join(word for word in text.split() if "base64" not in word)
        assert " CUP" in words
        assert "USD" not in words
        assert "placeholders that biosc made up" in words


def test_ids_that_differ_in_where_their_digits_part_are_two_sites(imported):
    head = "id,nombre,lat,lon,Chips (t/mes)\n"
    first, _said = imported("prices", head + "R1-12,Uno,-31.6,-58.1,100")
    both, _said = imported(first, head + "R11-2,Dos,-31.2,-58.3,200")
    assert both.table("sites")[["id", "lat"]].values.tolist() == [["R1-12", -31.6], ["R11-2", -31.2]]


def test_figures_arrive_for_a_site_that_has_no_position(imported):
    study, _said = imported(small().with_site("F", lat=None, lon=None), "id,crop (t/year)\nF,3000")
    assert study.table("supply")["tonnes"].tolist() == [3000]


def test_a_sheet_without_a_flag_leaves_the_studys_flag(imported):
    barred = small().with_table("lanes", [{"from": "F", "to": "M", "barred": True}])
    study, _said = imported(barred, "from,to,usd_per_t\nF,M,7", table="lanes")
    assert study.table("lanes")[["usd_per_t", "barred"]].values.tolist() == [[7, True]]


def test_each_material_s_price_at_a_sawmill_is_its_own_floor(imported):
    headings = (
        "Chip (t/mes);Aserrín (t/mes);Corteza (t/mes);Precio chip en origen (U$S/tn);Precio aserrín en origen (U$S/tn)"
    )
    study, _said = imported("prices", PLACE.format(headings, "300;200;100;14;4,5"))
    floors = {row["tonnes"]: row["own_floor_usd_per_t"] for row in study.rows("supply")}
    assert floors == {300: 14, 200: 4.5, 100: None}


def test_a_delivered_price_is_no_sawmill_s_floor(imported):
    study, said = imported("prices", PLACE.format("Chips (t/mes);Precio puesto en planta (USD/t)", "300;30"))
    assert [row["own_floor_usd_per_t"] for row in study.rows("supply")] == [None]
    assert "Precio puesto en planta (USD/t): is not used" in said


def test_a_price_alone_is_a_buyer_s_offer(imported):
    study, _said = imported("prices", "Nombre;Lat;Lon;Precio (USD/t)\nAcme;-26,4;-54,6;30\n")
    assert {row["offer_usd_per_t"] for row in study.rows("offers")} == {30}


def test_a_list_of_rates_is_not_taken_for_sites(imported):
    with pytest.raises(biosc.InputError, match="has no column of names, towns or coordinates"):
        imported("prices", "Concepto;Valor;Unidad\nFlete camión batea;0,11;U$S/tn/km\nCarga útil;28;tn\n")
