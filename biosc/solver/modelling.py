"""The words in which formulations are written: named dimensions, sums over them, and families of constraints.

model.lanes = Index(lanes, "origin", "destination")
model.shipped_t = pyo.Var(model.lanes, within=pyo.NonNegativeReals)
leaving = total(model.shipped_t, by="origin")

@constraints(model, model.suppliers)
def supply(site: SiteId) -> Relation:
    "(2): what leaves a supplier ≤ what it has."
    return leaving[site] <= available_t[site]
"""

import inspect
from collections import defaultdict
from collections.abc import Callable, Iterable
from operator import itemgetter
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.set import OrderedScalarSet

from biosc.solver.clock import check_building_time

# Pyomo has no types of its own. These names say what is meant.
PyomoModel = Any
Variable = Any
# A number, or a linear expression of variables.
Expression = Any
# An equation or an inequality between expressions.
Relation = Any

# A bound that only tightens a model gets this much room, or it would take a share of the shadow prices.
HEADROOM = 1.001
_ROUNDING = 1e-6


class Index(OrderedScalarSet):
    """A Pyomo set whose dimensions have names, as in `Index(lanes, "origin", "destination")`."""

    def __init__(self, members: Iterable[Any], *dimensions: str) -> None:
        super().__init__(initialize=list(members), dimen=len(dimensions))
        self.dimensions = dimensions


class Sums(dict[Any, Expression]):
    """Sums by key. A key with no terms reads as zero, and is not added by being read."""

    def __missing__(self, key: Any) -> int:
        return 0


def sum_by(terms: Iterable[tuple[Any, Expression]]) -> Sums:
    """Add up (key, term) pairs, for sums whose key is not part of a variable's own index."""
    check_building_time()
    groups = defaultdict(list)
    for key, term in terms:
        groups[key].append(term)
    return Sums({key: sum(members) for key, members in groups.items()})


def total(variable: Variable, by: str | tuple[str, ...], weight: Callable[..., float] | None = None) -> Sums:
    """Sum a variable over all its dimensions but those in `by`, which are the keys of the result, in that order.

    `weight` is called with each index and multiplies that term; a term that weighs nothing is left out.
    """
    dimensions = [name for index in variable.index_set().subsets() for name in index.dimensions]
    wanted = (by,) if isinstance(by, str) else by
    for name in wanted:
        if dimensions.count(name) != 1:
            raise ValueError(f"{variable.name} needs one dimension {name}, but has: {', '.join(dimensions)}")
    key_of = itemgetter(*map(dimensions.index, wanted))
    terms = variable.items()
    if len(dimensions) == 1:
        terms = (((index,), term) for index, term in terms)
    if weight:
        terms = ((index, factor * term) for index, term in terms if (factor := weight(*index)))
    return sum_by((key_of(index), term) for index, term in terms)


def constraints(model: PyomoModel, *indices: Iterable[Any]) -> Callable[[Callable[..., Relation]], None]:
    """Add the decorated function to a model as a family of constraints, with one for each index.

    The family takes the function's name. Its docstring gives the paper's number and the inequality in words.
    Where the function returns None, or a relation that is plainly true for want of variables, there is no constraint.
    """

    def add(relation_at: Callable[..., Relation]) -> None:
        # Not within a rule, since Pyomo logs whatever is raised there.
        check_building_time()

        def rule(_model: PyomoModel, *index: Any) -> Relation:
            relation = relation_at(*index) if indices else relation_at()
            if relation is None or relation is True:
                return pyo.Constraint.Skip
            return relation

        family = pyo.Constraint(*indices, rule=rule, doc=inspect.getdoc(relation_at))
        model.add_component(relation_at.__name__, family)

    return add


def amount(variable: Any) -> float:
    """A non-negative variable's value, without the solver's rounding."""
    return float(variable.value) if variable.value > _ROUNDING else 0.0
