"""Sums over named dimensions, and families of constraints."""

import pyomo.environ as pyo
import pytest

from biosc.solver.modelling import Index, constraints, total


@pytest.fixture
def model():
    model = pyo.ConcreteModel()
    model.lanes = Index([("A", "X"), ("A", "Y"), ("B", "X")], "origin", "destination")
    model.years = Index([1, 2], "year")
    tonnes = {("A", "X"): 1, ("A", "Y"): 10, ("B", "X"): 100}
    model.shipped_t = pyo.Var(model.lanes, model.years, initialize=lambda m, a, b, year: tonnes[a, b] * year)
    return model


def values(sums):
    return {key: pyo.value(expression) for key, expression in sums.items()}


def test_a_total_is_keyed_by_the_dimensions_named_in_their_order(model):
    assert values(total(model.shipped_t, by="origin")) == {"A": 33, "B": 300}
    arriving = total(model.shipped_t, by=("year", "destination"))
    assert arriving[3, "X"] == 0
    assert values(arriving) == {(1, "X"): 101, (2, "X"): 202, (1, "Y"): 10, (2, "Y"): 20}


def test_terms_are_weighed_and_those_of_no_weight_left_out(model):
    km = {"X": 2, "Y": 0}
    t_km = total(model.shipped_t, by="destination", weight=lambda origin, destination, year: km[destination])
    assert values(t_km) == {"X": 606}


def test_a_variable_of_one_dimension(model):
    model.built = pyo.Var(model.years, initialize=5)
    assert values(total(model.built, by="year", weight=lambda year: year)) == {1: 5, 2: 10}


def test_an_unknown_dimension_is_refused(model):
    with pytest.raises(ValueError, match="has: origin, destination, year"):
        total(model.shipped_t, by="orign")


def test_a_family_has_its_function_s_name_and_words_and_no_empty_members(model):
    leaving = total(model.shipped_t, by="origin")

    @constraints(model, ["A", "B", "C"])
    def supply(site):
        """(1): what leaves ≤ 50."""
        return None if site == "B" else leaving[site] <= 50

    @constraints(model)
    def in_all():
        """(2): all that leaves ≤ 60."""
        return sum(leaving.values()) <= 60

    assert (list(model.supply), model.supply.doc) == (["A"], "(1): what leaves ≤ 50.")
    assert (pyo.value(model.in_all.body), model.in_all.upper) == (333, 60)
