import pytest

import biosc
from biosc.models.registry import MODELS
from biosc.study.marks import marks_of
from biosc.study.placeholders import is_placeholder
from biosc.ui.data.data_menu import menu_groups
from biosc.ui.widgets.cells import NO_EDITS, Sheet, labels_of
from tests.support.studies import clicked_together


@pytest.fixture(scope="module")
def study():
    return clicked_together("prices")


def supply_sheet(study):
    table = study.schema.table("supply")
    labels = {column.name: labels_of(study, table, column) for column in table.columns}
    return Sheet(table, study.tables["supply"], labels, marks_of(study, "supply"))


def test_a_grid_shows_names_for_ids(study):
    sheet = supply_sheet(study)
    assert sheet.options("material")["chips_40"] == "Chips 40%"
    assert sheet.options("site")["W1"] == "Sawmill W1"


def test_a_cell_that_cannot_be_read_holds_back_no_other(study):
    sheet = supply_sheet(study)
    edits = NO_EDITS | {"edited_rows": {0: {"tonnes": "plenty"}, 1: {"tonnes": "26,5"}}}
    tonnes = sheet.applied_to(study, None, edits).table("supply")["tonnes"].tolist()
    assert tonnes[:2] == [study.table("supply")["tonnes"].iloc[0], 26.5]
    assert [(fault.row, fault.column) for fault in sheet.faults] == [(2, "tonnes")]


def test_a_typed_value_is_no_placeholder_even_if_it_is_the_same(study):
    same = f"{study.table('supply')['tonnes'].iloc[0]:g}"
    edited = supply_sheet(study).applied_to(study, None, NO_EDITS | {"edited_rows": {0: {"tonnes": same}}})
    marks = marks_of(edited, "supply")
    assert [is_placeholder(marks.get((row, "tonnes"))) for row in (2, 3)] == [False, True]


@pytest.mark.parametrize("model", MODELS)
def test_the_menu_has_each_table_once_in_its_group(model):
    schema = MODELS[model].schema
    groups = menu_groups(schema)
    entries = [name for group in groups.values() for name in group]
    assert sorted(entries) == sorted(["settings", "scenarios", *(table.name for table in schema.tables)])
    assert {"distances", "closures", "speeds"} <= groups["Transport"].keys()


def test_a_longest_haul_does_not_put_the_materials_under_transport():
    groups = menu_groups(biosc.blank_study("network").schema)
    assert {"materials", "recipes", "trends"} <= groups["Materials and technologies"].keys()
    assert {"trucks", "loads", "lanes"} <= groups["Transport"].keys()
