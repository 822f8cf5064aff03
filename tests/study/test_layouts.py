"""A study's tables under other headings, in other units and in other layouts."""

import shutil
from operator import attrgetter
from pathlib import Path

import pytest

import biosc
from biosc.errors import errors_in
from biosc.i18n import in_this_language
from biosc.models.registry import SCHEMAS
from biosc.study.headings import column_headed
from biosc.study.storage import from_zip, load, to_zip
from biosc.study.table_reading import with_table_from_file
from biosc.study.validation import validate

CASES = Path(__file__).parents[1] / "data" / "files"


@pytest.fixture(scope="module")
def study():
    return load(CASES / "base", SCHEMAS)[0]


def read(study, table, text, *columns):
    """The study, some columns of the table, and all that was said. Lines are joined by ` | `."""
    study, problems = with_table_from_file(study, table, "file.csv", text.replace(" | ", "\n").encode())
    return study, study.tables[table][list(columns)].to_numpy().tolist(), "\n".join(map(str, problems))


@pytest.mark.parametrize("language", ["en", "es"])
def test_every_heading_that_biosc_shows_is_read_back(language):
    tables = [table for schema in SCHEMAS.values() for table in schema.tables]
    shown = [
        (table, column, in_this_language(attrgetter("heading"), language)(column))
        for table in tables
        for column in table.columns
    ]
    misread = [
        heading for table, column, heading in shown if (column_headed(table, heading) or [None])[0] is not column
    ]
    assert misread == []


@pytest.mark.parametrize(
    "text",
    [
        "Sitio;Material;Ene;Feb;Mar | W1;chips;10;20;30",
        "site;material;enero (t);febrero (t);marzo (t);Total | W1;chips;10;20;30;60",
        "site;material;Toneladas ene;Toneladas feb;Toneladas mar | W1;chips;10;20;30",
        "site;material;Ene (kg);Feb (kg);Mar (kg) | W1;chips;10000;20000;30000",
        "site;material;1;2;3 | W1;chips;10;20;30",
        "site;material;Mes 1;Mes 2;Mes 3 | W1;chips;10;20;30",
        "site;material;nov-26;dic-26;ene-27 | W1;chips;10;20;30",
        "site;material;01/01/2027;01/02/2027;01/03/2027 | W1;chips;10;20;30",
        "site;material;month;tonnes;Nov;Dic;Ene | W1;chips;;;10;20;30",
        "site;material;Toneladas;; | ;;Ene;Feb;Mar | W1;chips;10;20;30",
        "site;material;mes;tonnes | W1;chips;Noviembre;10 | W1;chips;Diciembre;20 | W1;chips;Enero;30",
        "site;material;mes;tonnes | W1;chips;jul;30 | W1;chips;jun;20 | W1;chips;may;10",
        "site;material;mes;tonnes | W1;chips;2027-01;30 | W1;chips;2026-11;10 | W1;chips;2026-12;20",
        "site;material;mes;tonnes | ;;-;- | W1;chips;46388;10 | W1;chips;46419;20 | W1;chips;46447;30",
        "site;material;mes;Disponible (t/año) | W1;chips;1;120 | W1;chips;2;240 | W1;chips;3;360",
        "site;material;mes;tonnes | ASERRADERO EL NANDU;Chips de pino;1;10 t | w1;CHIPS;2;20 tn | W1;chips;3;30",
    ],
)
def test_three_months_of_supply(study, text):
    _study, found, said = read(study, "supply", text, "site", "material", "month", "tonnes")
    assert sorted(found) == [["W1", "chips", 1, 10], ["W1", "chips", 2, 20], ["W1", "chips", 3, 30]], said


def test_a_calendar_that_had_to_be_chosen_is_said_and_kept(study):
    dated, _found, said = read(study, "supply", "site;material;nov-26;dic-26 | W1;chips;10;20")
    assert "the plan is taken to start in Nov 2026" in said
    assert read(dated, "demand", "site;month;tonnes | P1;Ene;5", "month")[1:] == ([[3]], "")
    assert "before the study's first period" in read(dated, "demand", "site;month;tonnes | P1;2026-10;5")[2]


def test_years_across_the_header():
    text = "site;material;2027;2028 | A;maize;1.870.000;1.915.000"
    dated, found, _said = read(biosc.blank_study("network"), "supply", text, "year", "tonnes")
    assert (found, dated.settings["first_year"]) == ([[1, 1_870_000], [2, 1_915_000]], 2027)


def test_columns_of_notes_beside_a_whole_table_stay_notes(study):
    text = "site,material,month,tonnes,Ene,Feb,Toneladas por año | W1,chips,,7,1,2,3"
    assert read(study, "supply", text, "tonnes", "Ene", "Toneladas por año")[1] == [[7, "1", "3"]]


@pytest.mark.parametrize("cell", ["40", "40%", "0,4"])
def test_a_percentage_in_the_heading(study, cell):
    assert read(study, "materials", f"id;type;Humedad (%) | a;chips;{cell}", "moisture_wet")[1] == [[0.4]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("site,material,tonnes | W1,chips,1.200 | W2,chips,2.400", "“1.200” could be 1.2 or 1200"),
        ("site,material,tonnes | W1,chips,1.200 | W2,chips,850.5", "“1.200” could be 1.2 or 1200"),
        ("site,material,tonnes | W1,chips,1.234 | W2,chips,850", "could be 1234, but was read as 1.234"),
        ("site;material;Toneladas (m3) | W1;chips;5", "is in m3"),
        ("site;material;Toneladas (ha) | W1;chips;5", "cannot be converted"),
        ("site;material;month;tonnes | W1;chips;2027;5", "is a year, but this study goes by months"),
        ("site;material;month;tonnes | W1;chips;03/04/2027;5", "either way round"),
    ],
)
def test_what_is_doubtful_is_said(study, text, message):
    assert message in read(study, "supply", text)[2]


def test_three_decimals_throughout_are_decimals(study):
    text = "site,material,tonnes | W1,chips,1.200 | W2,chips,1850.000"
    assert read(study, "supply", text, "tonnes")[1:] == ([[1.2], [1850]], "")


def test_a_saved_study_with_three_decimals_opens_as_it_was(study):
    rows = [{"site": "W1", "material": "chips", "tonnes": 1.234}, {"site": "W2", "material": "chips", "tonnes": 850}]
    opened = from_zip("a.zip", to_zip(study.with_table("supply", rows)), SCHEMAS)[0]
    assert opened.tables["supply"]["tonnes"].tolist() == [1.234, 850]


def test_a_name_that_two_sites_share_is_not_guessed(study):
    twins = study.with_site("W2", name="Aserradero Ubajay")
    read_in = read(twins, "supply", "site;material;tonnes | Aserradero Ubajay;chips;5")[0]
    assert "“Aserradero Ubajay” is not an id" in str(errors_in(validate(read_in))[0])


def test_a_table_that_is_only_a_workbook_is_read(tmp_path):
    shutil.copytree(CASES / "base", tmp_path / "study", ignore=shutil.ignore_patterns("supply.csv"))
    shutil.copy(CASES / "table-saved-as-xlsx/study/supply.xlsx", tmp_path / "study/Supply.csv.xlsx")
    assert biosc.solve(tmp_path / "study").objective == pytest.approx(213_375)


@pytest.mark.parametrize(("code", "faults"), [("ARS", 0), ("CUP", 0), ("pesos", 1), ("ars", 1), ("<b>", 1), (5, 1)])
def test_the_currency_is_a_known_code(study, code, faults):
    assert len(validate(study.with_settings(currency=code))) == faults
