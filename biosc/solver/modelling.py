"""Small helpers for writing Pyomo formulations and reading their solutions."""

from collections import defaultdict
from operator import itemgetter
from typing import Any

import pyomo.environ as pyo

Model = Any
Relation = Any
# A bound that only tightens a model gets this much room, or it would take a share of the shadow prices.
HEADROOM = 1.001
_ROUNDING = 1e-6


def grouped(terms: Any, *positions: int) -> defaultdict[Any, Any]:
    """Sums of indexed terms, by some positions of their index. A group with no terms sums to zero."""
    key_of, groups = itemgetter(*positions), defaultdict(list)
    for index, term in terms.items():
        groups[key_of(index)].append(term)
    return defaultdict(int, {key: sum(members) for key, members in groups.items()})


def holds(relation: Relation) -> Relation:
    """A relation that may have come out as plain True, for want of variables, as Pyomo takes it."""
    return pyo.Constraint.Skip if relation is True else relation


def amount(variable: Any) -> float:
    """A non-negative variable's value, without the solver's rounding."""
    return float(variable.value) if variable.value > _ROUNDING else 0.0
