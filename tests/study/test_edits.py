from dataclasses import replace

import pytest

import biosc
from biosc.models.prices.model import PRICES
from biosc.study.editing import add_sites, delete_sites, new_site
from biosc.study.marks import marks_of
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Change, Scenario
from biosc.study.table_reading import with_table_from_file
from tests.support.markets import hand_case
from tests.support.networks import small


def test_a_scenario_sets_scales_adds_and_removes_and_leaves_the_base_alone():
    changes = (
        Change("supply", {"site": ["A", "B"]}, scale={"tonnes": 1.5}),
        Change("offers", {"site": "X"}, set={"offer_usd_per_t": 31}),
        Change("demand", {"site": "Y"}, remove=True),
        Change("contracts", add={"from": "A", "to": "X", "material": "chips", "tonnes": 5}),
    )
    base = replace(hand_case(), scenarios={"all": Scenario(settings={"months": 2}, changes=changes)})
    study = apply_scenario(base, "all")
    assert study.table("supply")["tonnes"].tolist() == [150, 150]
    assert study.table("offers")["offer_usd_per_t"].tolist() == [31, 15]
    assert study.table("demand")["site"].tolist() == ["X"]
    assert list(study.keyed("contracts")) == [("A", "X", "chips", 1), ("A", "X", "chips", 2)]
    assert base.table("supply")["tonnes"].tolist() == [100, 100]


def test_an_unknown_scenario_lists_the_known_ones(example):
    with pytest.raises(biosc.InputError, match="base, no-power-plant"):
        apply_scenario(example, "nope")


def test_a_changed_value_loses_its_mark(example):
    assert marks_of(example, "demand")[2, "tonnes"].name == "published"
    demand = example.table("demand")
    demand.loc[2, "tonnes"] = 1
    marks = marks_of(example.with_table("demand", demand), "demand")
    assert (2, "tonnes") not in marks
    assert marks[3, "tonnes"].name == "published"


@pytest.mark.parametrize("kind", [kind.name for kind in PRICES.schema.kinds])
def test_a_new_site_takes_part_at_once(example, kind):
    site = new_site(example, kind, -31.3, -58.09)
    flows = biosc.solve(add_sites(example, [site], PRICES.starting_rows), gap=0.01).tables["flows"]
    assert site["id"] not in example.sites
    assert flows[flows[["from", "to"]].eq(site["id"]).any(axis=1)]["tonnes"].sum() > 100


def test_a_deleted_site_leaves_no_trace(example):
    study = delete_sites(example, ["W1"])
    assert not any(frame.astype(str).eq("W1").any(axis=None) for frame in study.tables.values())
    assert len(study.sites) == len(example.sites) - 1


def test_a_flag_given_as_text_means_what_it_says():
    assert list(hand_case().with_site("A", active="no").sites) == ["B", "X", "Y"]
    with pytest.raises(biosc.InputError, match="neither yes nor no"):
        hand_case().with_site("A", active="perhaps")


def test_a_site_moved_by_a_new_file_marks_its_tariffs():
    study = small().with_table("lanes", [{"from": "F", "to": "M", "usd_per_t": 7}])
    moved, _notes = with_table_from_file(
        study, "sites", "a.csv", b"id,kind,lat,lon\nF,mill,-31,-58\nM,market,-31.4,-58.1"
    )
    assert moved.table("lanes")["moved"].tolist() == [True]


def test_dollars_are_not_read_as_the_studys_pesos():
    content = b"site,material,offer_usd_per_t\nX,chips,U$S 24"
    _study, (problem,) = with_table_from_file(hand_case().with_settings(currency="ARS"), "offers", "a.csv", content)
    assert (problem.severity, problem.row) == ("error", 2)
    assert "Give it in ARS" in problem.text


def test_a_workbook_keeps_the_system_of_its_roads(tmp_path):
    study = hand_case()
    biosc.save_study(replace(study, roads=replace(study.roads, crs="EPSG:22185")), tmp_path / "a.xlsx")
    assert biosc.open_study(tmp_path / "a.xlsx").roads.crs == "EPSG:22185"


def test_saving_into_another_studys_folder_names_what_is_left_there(tmp_path):
    (tmp_path / "layers").mkdir()
    (tmp_path / "layers" / "parks.geojson").write_text("{}")
    with pytest.warns(biosc.BioscWarning, match="layers/parks.geojson"):
        biosc.save_study(hand_case(), tmp_path)
