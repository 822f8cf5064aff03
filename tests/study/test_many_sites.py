import pytest

from biosc.errors import InputError
from biosc.models.prices.model import PRICES
from biosc.study.editing import delete_sites
from biosc.study.many_sites import quantities, scaled, with_kind, with_sites_set
from biosc.study.names import names_of
from biosc.study.placeholders import placeholders
from biosc.study.validation import validate
from tests.support.studies import clicked_together, with_csv

SUPPLY = PRICES.schema.table("supply")
TONNES = SUPPLY.by_name["tonnes"]


@pytest.fixture(scope="module")
def study():
    return clicked_together("prices", copies=2)


def test_only_the_chosen_sites_are_switched_off(study):
    assert study.sites.keys() - with_sites_set(study, {"W1", "S2"}, active=False).sites.keys() == {"W1", "S2"}


def test_a_quantity_is_scaled_in_the_chosen_sites_with_no_stray_digits(study):
    typed = with_csv(study, supply="site,material,tonnes | W1,chips_40,1300 | W1,sawdust_40,7 | W2,chips_40,500")
    assert scaled(typed, {"W1"}, SUPPLY, TONNES, 1.1).table("supply")["tonnes"].tolist() == [1430, 7.7, 500]


def test_scaled_placeholders_stay_placeholders_also_in_a_site_that_is_off(study):
    assert ("supply", "tonnes") in {(one.table, one.column) for one in placeholders(study)}
    halved = scaled(with_sites_set(study, {"W1"}, active=False), {"W1", "W2"}, SUPPLY, TONNES, 0.5)
    assert placeholders(with_sites_set(halved, {"W1"}, active=True)) == placeholders(study)


def test_a_factor_that_breaks_a_limit_is_refused(study):
    with pytest.raises(InputError, match="Nothing was changed"):
        scaled(study, {"W1"}, SUPPLY, TONNES, -1)


def test_only_what_the_sites_have_is_offered_for_scaling(study):
    offered = {(table.name, column.name) for table, column in quantities(study, {"W1"})}
    assert ("supply", "tonnes") in offered
    assert not offered & {("demand", "tonnes"), ("sites", "lat")}


def test_sites_of_a_new_kind_lose_the_old_rows_and_start_with_the_new(study):
    turned = with_kind(study, {"W1", "W2"}, "board_plant", PRICES.starting_rows)
    assert not {"W1", "W2"} & set(turned.table("supply")["site"])
    assert {"W1", "W2"} <= set(turned.table("demand")["site"])
    assert [problem for problem in validate(turned) if problem.severity == "error"] == []


def test_deleting_a_site_keeps_the_marks_of_a_material_with_its_id(study):
    twin = study.with_rows("sites", [{"id": "chips_40", "kind": "sawmill", "lat": -31, "lon": -58}])
    assert delete_sites(twin, {"chips_40"}).table("marks").equals(study.table("marks"))


def test_sites_of_one_name_are_told_apart(study):
    names = names_of(with_sites_set(study, {"W1", "W2"}, name="Norte"), "sites")
    assert (names["W1"], names["W2"], names["S1"]) == ("Norte (W1)", "Norte (W2)", "Stand S1")
