"""Rules that may give way at a price, so that a design can be judged in a year in which it cannot meet them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from biosc.models.common.auditing import Shortfall
from biosc.models.common.base import Distances, Model
from biosc.models.common.results import Tables
from biosc.models.common.shortfall_price import shortfall_price
from biosc.solver.modelling import PyomoModel, Variable
from biosc.study.study import Study


@dataclass(frozen=True)
class Promise:
    """A family of constraints that a bad year can break. Its audit reports them with `Audit.at_least`."""

    family: str
    covers: Callable[[Any], bool] = lambda _constraint: True


def allow_shortfalls(model: PyomoModel, study: Study, promises: Iterable[Promise]) -> None:
    """Let each promise be missed, and charge the objective for that. An equation's left side may fall short.

    The amounts are the variable `FAMILY_short`, with the family's own indices.
    """
    price = shortfall_price(study)
    if price is None:
        return
    shortfalls: list[Variable] = []
    for promise in promises:
        family = model.component(promise.family)
        covered = [index for index, constraint in family.items() if promise.covers(constraint)]
        short = pyo.Var(pyo.Any, dense=False, within=pyo.NonNegativeReals)
        model.add_component(f"{promise.family}_short", short)
        for index in covered:
            left, right = family[index].expr.args
            relation = left + short[index] == right if family[index].equality else left <= right + short[index]
            family[index].set_value(relation)
        shortfalls += short.values()
    for objective in model.component_data_objects(pyo.Objective):
        sign = 1 if objective.is_minimizing() else -1
        objective.expr += sign * price * sum(shortfalls)


@dataclass(frozen=True)
class Audited:
    """The rules that a plan breaks, and what it is charged for those that may give way."""

    violations: list[str]
    shortfall_usd: float = 0
    short_rules: tuple[str, ...] = ()


def audited(model: Model, study: Study, distances: Distances, tables: Tables, objective: float) -> Audited:
    """The model's audit. The charge is worked out from the tables too, so the objective must agree with it."""
    violations = model.audit(study, distances, tables, objective)
    price = shortfall_price(study)
    short = [one for one in violations if isinstance(one, Shortfall)]
    if price is None or not short:
        return Audited(list(map(str, violations)))
    usd = price * sum(one.amount for one in short)
    violations = model.audit(study, distances, tables, objective - model.sign * usd)
    rules = tuple(dict.fromkeys(one.rule for one in short))
    return Audited([one for one in violations if not isinstance(one, Shortfall)], usd, rules)
