from dataclasses import replace

import pytest

import biosc
from biosc.models.prices.model import PRICES
from biosc.study.editing import add_sites, delete_sites, new_site
from biosc.study.marks import marks_of
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Change, Scenario
from tests.support.markets import hand_case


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
