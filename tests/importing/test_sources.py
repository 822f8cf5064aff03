"""Every format of table gives the same source, within the same limits."""

import datetime
import io

import pytest
import xlsxwriter
import xlwt

import biosc
from biosc.files import cells, disk, vector
from biosc.importing.picking import find_place
from biosc.importing.positions import NoPositionsError, read_shapes
from biosc.importing.source import guess_columns, read_sources

JANUARY = datetime.date(2027, 1, 1)
# The kind is merged down over both sites, and the second site's row is hidden.
ROWS = [["Aserraderos"], ["Nombre", "Tipo", JANUARY, 2028], ["Ñandú", "aserradero", 1200.5, 7], ["Colón", "", 850, 8]]


def xlsx():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "mmm-yy"}) as book:
        sheet = book.add_worksheet("Oferta")
        sheet.merge_range(2, 1, 3, 1, "")
        for number, row in enumerate(ROWS):
            sheet.write_row(number, 0, row)
        sheet.set_row(3, options={"hidden": True})
    return buffer.getvalue()


def xls():
    book, buffer = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Oferta", cell_overwrite_ok=True)
    sheet.merge(2, 3, 1, 1)
    for number, row in enumerate(ROWS):
        for at, value in enumerate(row):
            sheet.write(number, at, value, xlwt.easyxf(num_format_str="mmm-yy" if value == JANUARY else "General"))
    sheet.row(3).hidden = True
    book.save(buffer)
    return buffer.getvalue()


def ods(more=""):
    def cell(value):
        if value == "":
            return "<table:covered-table-cell/>"
        if value == JANUARY:
            return f'<table:table-cell office:value-type="date" office:date-value="{value}"/>'
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        span = 2 if value == "aserradero" else 1
        return f'<table:table-cell table:number-rows-spanned="{span}"><text:p>{value}</text:p></table:table-cell>'

    rows = "".join(
        f'<table:table-row table:visibility="{"collapse" if row is ROWS[3] else "visible"}">'
        f'{"".join(map(cell, row))}<table:table-cell table:number-columns-repeated="16380"/></table:table-row>'
        for row in ROWS
    )
    to_the_edge = '<table:table-row table:number-rows-repeated="1048572"><table:table-cell/></table:table-row>'
    spaces = " ".join(
        f'xmlns:{one}="urn:oasis:names:tc:opendocument:xmlns:{one}:1.0"' for one in ("office", "table", "text")
    )
    sheet = f'<table:table table:name="Oferta">{rows}{to_the_edge}</table:table>'
    return disk.zip_files(
        {"content.xml": f"<office:document-content {spaces}>{more}{sheet}</office:document-content>".encode()}
    )


FILES = {
    "a.xlsx": xlsx,
    "a.xls": xls,
    "a.ods": ods,
    "a.zip": lambda: disk.zip_files({"datos/Oferta.xls": xls(), "leeme.txt": b"Datos de campo"}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_format_gives_the_same_source(name):
    (source,) = read_sources(name, FILES[name]())
    assert (source.sheet, source.title) == ("Oferta", "Aserraderos")
    assert list(source.cells) == ["Nombre", "Tipo", "2027-01-01", "2028"]
    assert source.cells.to_numpy().tolist() == [["Ñandú", "aserradero", 1200.5, 7], ["Colón", "aserradero", 850, 8]]
    assert [note.text[:17] for note in source.notes] == ["rows 4 are hidden"]


@pytest.mark.parametrize("name", FILES)
def test_each_format_keeps_to_the_limit_on_cells(name, monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELLS", 10)
    (source,) = read_sources(name, FILES[name]())
    assert source.cells.empty
    assert "over the limit" in source.notes[0].text


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_is_cut_short_is_refused(name):
    with pytest.raises(biosc.InputError, match="damaged"):
        read_sources(name, FILES[name]()[:300])


def test_a_sheet_past_the_limit_does_not_stop_the_others():
    huge = (
        '<table:table table:name="Todo"><table:table-row table:number-rows-repeated="1000000">'
        '<table:table-cell table:number-columns-repeated="16000"><text:p>x</text:p></table:table-cell>'
        "</table:table-row></table:table>"
    )
    refused, read = read_sources("a.ods", ods(huge))
    assert (refused.sheet, refused.notes[0].severity, len(read.cells)) == ("Todo", "error", 2)


def test_gpx_keeps_to_the_limit_on_features(monkeypatch):
    monkeypatch.setattr(vector, "MAX_FEATURES", 2)
    with pytest.raises(biosc.InputError, match="over the limit"):
        read_sources("a.gpx", b"<gpx>" + b'<wpt lat="-31" lon="-58"/>' * 3 + b"</gpx>")


def test_a_bad_row_is_told_from_no_positions_at_all():
    (source,) = read_sources("a.csv", b"nombre;lat;lon\nA;-31,4;-58,1\nB;cerca;-58\nC;s/d;s/d\nD;-131;-258")
    shapes, notes = read_shapes(source, guess_columns(source))
    assert [shape and shape.wkt for shape in shapes] == ["POINT (-58.1 -31.4)", None, None, None]
    assert [(note.row, note.severity) for note in notes] == [(3, "error"), (5, "error")]
    with pytest.raises(NoPositionsError):
        read_shapes(source, {"name": "nombre"})


@pytest.mark.parametrize(
    ("text", "point"),
    [
        ("Concordia", (-31.39, -58.02)),
        ("colon, entre rios", (-32.22, -58.14)),
        ("Santa Clara, Villa", (22.41, -79.97)),
        ("Paysandú", (-32.32, -58.08)),
    ],
)
def test_a_town_at_home_needs_no_country(text, point):
    assert find_place(text) == pytest.approx(point, abs=0.03)
