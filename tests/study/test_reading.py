import io

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from biosc.errors import InputError, errors_in
from biosc.files.cells import to_csv_bytes
from biosc.models.prices.tables import SCHEMA
from biosc.study.manifest import read_manifest
from biosc.study.study import Study
from biosc.study.table_reading import file_reader, with_tables_read

CLEAN = "id,name,kind,lat,lon\nW1,Aserradero Ñandú,sawmill,-31.25,-58.125\nS1,Rodal Chajarí,stand,-30.5,-58\n"
ROWS = [
    ["W1", "Aserradero Ñandú", "sawmill", -31.25, -58.125, True],
    ["S1", "Rodal Chajarí", "stand", -30.5, -58, True],
]
SPANISH = CLEAN.replace(",", ";").replace(".", ",")


def read(content, table="sites", name="file.csv"):
    reader = file_reader(table, name, content.encode() if isinstance(content, str) else content)
    study, problems = with_tables_read(Study(SCHEMA), {table: reader})
    return study.tables[table], problems


def tonnes(*cells, separator=";"):
    lines = [("site", "material", "tonnes"), *(("W1", "chips", f'"{cell}"') for cell in cells)]
    frame, problems = read("\n".join(map(separator.join, lines)), "supply")
    return [str(problem) for problem in problems] or frame["tonnes"].tolist()


@pytest.mark.parametrize(
    "content",
    [
        *(
            CLEAN.encode(code)
            for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman", "cp850")
        ),
        SPANISH,
        "sep=;\n" + SPANISH,
        SPANISH + "Total;;;-61,75;-116,125\n",
        CLEAN + "\nFuente: INTA, 2020\nDatos tomados en el campo\n",
        SPANISH.replace("lon\n", "lon;;\n").replace("-58\n", "-58;;revisar\n"),
        SPANISH.replace("lat;lon\n", "Coordenadas;\n;;;Latitud;Longitud\n"),
        "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
        CLEAN.replace("S1,Rodal Chajarí,stand,-30.5,-58", '"S1,""Rodal Chajarí"",stand,-30.5,-58"'),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n,,,,,,\n"),
        CLEAN.replace("-", "−"),
        "Sitios del estudio, 2026\n\n" + SPANISH,
        CLEAN.replace("id,name,kind,lat,lon", "Código,NOMBRE,Tipo,Latitud,Longitud").replace("sawmill", "ASERRADERO"),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(content):
    frame, problems = read(content)
    assert errors_in(problems) == []
    assert frame.iloc[:, :6].to_numpy().tolist() == ROWS


def test_a_workbook_reads_like_a_clean_file():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        book.add_worksheet("Notes").write(0, 0, "Nothing here")
        sheet = book.add_worksheet("Hoja1")
        for number, row in enumerate([["Sitios"], [], ["Id", "Nombre", "Tipo", "Lat", "Lon", "Activo"], *ROWS]):
            sheet.write_row(number, 1, row)
    frame, problems = read(buffer.getvalue(), name="sites.xlsx")
    assert (frame.iloc[:, :6].to_numpy().tolist(), frame.index.tolist(), problems) == (ROWS, [4, 5], [])


def test_a_guessed_encoding_is_named():
    assert "read as cp1252" in read(CLEAN.encode("cp1252"))[1][0].text


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "2.146"], [1234.5, 2146]),
        (["1,234.5", "2,146"], [1234.5, 2146]),
        (["0,5", "2,146"], [0.5, 2.146]),
        (["1 234,5", "1.000.000", "1E3", "0.125"], [1234.5, 1e6, 1000, 0.125]),
    ],
)
def test_neighbours_settle_the_decimal_mark(cells, expected):
    assert tonnes(*cells) == expected


def test_an_ambiguous_number_is_refused_with_its_place_and_its_fix():
    assert tonnes("30", "2.146") == [
        "supply, row 3, column tonnes: “2.146” could be 2.146 or 2146. Write it as 2.1460 or as 2146."
    ]
    assert "could be" in tonnes("2,146", separator=",")[0]
    assert "could be 2146, but was read as 2.146" in tonnes("2.146", separator=",")[0]


@pytest.mark.parametrize("cell", ["mucho", "nan", "inf", "1e999", "1,2,3", "12 kg", "1_000", "5%"])
def test_what_is_not_a_number_is_refused(cell):
    assert tonnes(cell) == [f"supply, row 2, column tonnes: “{cell}” is not a number."]


def test_percent_signs_and_currency():
    assert read("site;type;max_share\nX;Aserrín;12,5 %", "shares")[0].iloc[0].tolist() == ["X", "sawdust", 0.125]
    assert read("site,material,offer_usd_per_t\nX,chips,US$ 21.5", "offers")[0]["offer_usd_per_t"].tolist() == [21.5]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("-31.25", "-31,25"), "row 2: has more cells than the header"),
        (CLEAN.replace("Aserradero", '"Aserradero'), "row 2: opens a quote that is never closed"),
        (CLEAN.replace(",lon", ",east"), "column lon: is missing"),
        (CLEAN.replace("name", "LAT"), "column lat: appears twice"),
        (CLEAN.encode() + "S2,Colón,stand,1,1".encode("cp1252"), "mixes encodings"),
        (b"\x89PNG\x00\x00\x01\x02" * 3, "not a text file"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "has a password, or is damaged"),
        (b"id,kind,lat,lon" + b"\n" * 1_100_000, "over the limit"),
    ],
    ids=range(9),
)
def test_a_broken_file_names_its_cause(content, message):
    assert message in "\n".join(map(str, errors_in(read(content)[1])))


def test_a_misspelt_optional_column_is_kept_and_pointed_out():
    frame, (warning,) = read("site,material,mnth,tonnes\nW1,chips,3,10", "supply")
    assert frame["mnth"].tolist() == ["3"]
    assert "Did you mean “month”?" in warning.text


def test_text_that_looks_like_a_formula_is_written_as_text():
    assert to_csv_bytes(pd.DataFrame({"name": ["=1+1", "@x"], "lat": [-1.5, 2.0]})) == b"name,lat\n'=1+1,-1.5\n'@x,2\n"


@given(st.text("ab ñ'\"=+-@,;\t\n|{}<", max_size=12).map(str.strip), st.floats(-90, 90))
def test_what_is_written_reads_back_the_same(name, lat):
    frame = SCHEMA.table("sites").frame([{"id": "W1", "name": name, "kind": "stand", "lat": lat, "lon": 1}])
    again, problems = read(to_csv_bytes(frame))
    assert (again.equals(frame), problems) == (True, [])


@given(
    st.lists(st.tuples(st.integers(0, 10**9), st.integers(0, 4)), min_size=1, max_size=4),
    st.sampled_from([",.", ".,", " ,", "_.", "_,"]),
    st.sampled_from(";\t|"),
)
def test_numbers_end_in_the_right_value_or_a_clear_error(numbers, marks, separator):
    values = [whole / 10**decimals for whole, decimals in numbers]
    cells = [
        f"{v:,.{d}f}".translate(str.maketrans(",.", marks)).replace("_", "")
        for v, (_, d) in zip(values, numbers, strict=True)
    ]
    found = tonnes(*cells, separator=separator)
    assert found == values or all("could be" in message for message in found)


@given(
    st.binary(max_size=200)
    | st.text('idkatlon,;"\n\r\t1.- \x00é', max_size=80).map(lambda text: f"id,kind,lat,lon\n{text}".encode())
)
def test_any_bytes_end_in_a_table_or_a_clear_error(content):
    frame, problems = read(content)
    assert list(frame)[:5] == ["id", "name", "kind", "lat", "lon"]
    assert all(problem.text for problem in problems)


def test_totals_are_left_out_only_if_they_add_up():
    frame, (warning,) = read("site;material;tonnes\nW1;c;1.200,5\nW2;c;20\nTOTAL;;1.220,5", "supply")
    assert (frame["tonnes"].tolist(), warning.text) == ([1200.5, 20], "totals or notes are left out: row 4.")
    assert read("site;material;tonnes\nW1;c;20\nTotal;c;20", "supply")[0]["site"].tolist() == ["W1", "Total"]
    assert read("site;material;tonnes\nW1;c;20\nTotal;;7", "supply")[0]["site"].tolist() == ["W1", "Total"]


def test_a_currency_after_the_number():
    assert read("site;material;offer_usd_per_t\nX;c;21,5 USD", "offers")[0]["offer_usd_per_t"].tolist() == [21.5]


def test_hidden_sheets_like_sheets_and_error_cells():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheets = [book.add_worksheet(title) for title in ("Old", "North", "South")]
        for sheet in sheets:
            sheet.write_row(0, 0, ["site", "material", "tonnes", "month"])
            sheet.write_row(1, 0, [sheet.name, "chips", 5])
        sheets[1].write_formula(1, 3, "=NA()", None, "#N/A")
        sheets[1].activate()
        sheets[0].hide()
    frame, (warning, error) = read(buffer.getvalue(), "supply", "a.xlsx")
    assert frame["site"].tolist() == ["North"]
    assert "only sheet “North” was read, and not: South." in warning.text
    assert str(error) == "supply, row 2, column month: “#N/A” is not a number."


@pytest.mark.parametrize(
    ("line", "hint"), [("gap = 0,01", "with a point"), ("title = “a”", "straight quotes"), ("a\u00a0= 1", "no-break")]
)
def test_a_mistyped_manifest_names_the_cause(line, hint):
    with pytest.raises(InputError, match=hint):
        read_manifest(f'model = "prices"\n{line}\n'.encode(), {"prices": SCHEMA})
