from dataclasses import replace

import pytest
import shapely
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

import biosc
from biosc.distance.edits import with_road_file
from biosc.files.sheet_reading import read_sheets
from biosc.models.registry import MODELS, SCHEMAS
from biosc.study.storage import to_files
from biosc.study.workbook import from_workbook, to_workbook
from tests.support.markets import hand_case
from tests.support.studies import solved


def reopened(study):
    opened, notes = from_workbook("s.xlsx", to_workbook(study), SCHEMAS)
    assert notes == []
    return opened


def edited(study, path, change):
    """The study's workbook, saved again by a spreadsheet after a change to its sheets."""
    sheets = {sheet.title: sheet.rows for sheet in read_sheets("s.xlsx", to_workbook(study))}
    change(sheets)
    with xlsxwriter.Workbook(path) as book:
        for title, rows in sheets.items():
            sheet = book.add_worksheet(title)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return path


@pytest.mark.parametrize("name", biosc.examples())
def test_an_example_opens_again_as_the_same_study(name):
    assert to_files(reopened(biosc.open_study(name))) == to_files(biosc.open_study(name))


@pytest.mark.parametrize("name", MODELS)
def test_a_template_is_a_study_with_no_sites(name):
    assert to_files(reopened(biosc.blank_study(name))) == to_files(biosc.blank_study(name))


def test_road_files_and_an_outline_too_long_for_a_cell_come_back():
    outline = shapely.Point(-58.1, -31.4).buffer(0.01, quad_segs=600).wkt
    study = hand_case().with_site("A", outline=outline)
    study = replace(study, roads=with_road_file(study.roads, "mis caminos.osm", bytes(range(256)) * 500))
    assert len(outline) > 32_767
    assert to_files(reopened(study)) == to_files(study)


@settings(max_examples=15)
@given(
    st.floats(1e-9, 1e12),
    st.lists(
        st.sampled_from(["=", "'", "_x000D_", "&amp;", "ñ", "😀", "1", "e", "-", '"', "\n1"]), min_size=1, max_size=4
    ),
)
def test_numbers_keep_every_digit_and_texts_every_letter(area, parts):
    name = "".join(parts).strip()
    site = reopened(hand_case().with_site("A", area_ha=area, name=name)).sites["A"]
    assert (site["area_ha"], site["name"]) == (area, name)


def test_a_workbook_as_people_edit_it(tmp_path):
    def change(sheets):
        sheets["Supply"] = [
            ["Oferta 2026"],
            [],
            ["Sitio", "Material", "Toneladas"],
            ["a", "chips", "100,0"],
            [],
            ["B", "CHIPS", 100],
        ]
        sheets["settings"] = [
            ["Ajustes"],
            ["", "Value", "unit", "Setting"],
            ["", "1", "", "MONTHS"],
            ["", "0,0", "", "gap"],
        ]
        sheets["Notas"] = [["llamar a Juan"]]
        del sheets["supply"], sheets["closures"]

    with pytest.warns(biosc.BioscWarning, match="Notas is not a table"):
        assert solved(biosc.open_study(edited(hand_case(), tmp_path / "s.xlsx", change))).objective == pytest.approx(
            4170
        )


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda sheets: sheets["study"][1].__setitem__(1, 2), "format 2, from a newer biosc"),
        (lambda sheets: sheets.update(supply_=sheets["demand"]), "two sheets that pass for “supply”"),
        (lambda sheets: sheets["settings"][0].__setitem__(1, "amount"), "needs one column headed “value”"),
        (lambda sheets: sheets.pop("study"), "no sheet “study”"),
        (
            lambda sheets: sheets["demand"][2].__setitem__(2, "mucho"),
            "demand, row 3, column tonnes: “mucho” is not a number",
        ),
        (lambda sheets: sheets["settings"].append(["months", 3]), "months: is set twice"),
        (lambda sheets: sheets.update(files=[["x"], ["not packed"]]), "“files” of s.xlsx was changed"),
    ],
)
def test_a_fault_names_its_place(change, message, tmp_path):
    with pytest.raises(biosc.InputError, match=message):
        biosc.open_study(edited(hand_case(), tmp_path / "s.xlsx", change))
