"""Fixing a formulation's investments at those of an earlier plan."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import pyomo.environ as pyo

from biosc.errors import InputError, Problem
from biosc.i18n import _, listed
from biosc.models.common.investments import COUNT, Investment
from biosc.models.common.results import Tables
from biosc.solver.modelling import PyomoModel, Relation, constraints
from biosc.study.study import Study

# A size that was read from a solution may pass its own limit by this much.
_ROUNDING = 1e-4
# A setting that no study declares: a `Plant`, and whether a solve must build it or must not.
INSISTED = "insisted"


class Plant(NamedTuple):
    """One thing that can be built at one site, in any period."""

    site: str
    item: str


class CannotKeepError(InputError):
    """The study rules out some of what was to be kept, or demands more."""


def keep(model: PyomoModel, study: Study, investments: Iterable[Investment], kept: Tables | None) -> None:
    """Hold the formulation's variables at the amounts in `kept`, which has each investment's rows by its name."""
    if INSISTED in study.settings:
        _insist(model, study, investments, *study.settings[INSISTED])
    if kept is None:
        return
    refused = []
    # For the amounts that several variables add up to. One with a single variable is held by its bounds.
    held_sums: list[Relation] = []
    for investment in investments:
        for amount in investment.variables:
            levels = investment.levels(study, kept[investment.name], amount)
            variables = investment.in_model(study, model, amount, also=levels)
            for key in variables | levels:
                if not _hold(variables.get(key, []), levels.get(key, 0), investment.can_grow(study), held_sums):
                    refused.append(investment.describe(study, key))
    if refused:
        text = _("The investments cannot stay as they are: this study rules out, or asks for more of, {names}.")
        raise CannotKeepError([Problem(text.format(names=listed(list(dict.fromkeys(refused)))), "impossible")])

    @constraints(model, range(len(held_sums)))
    def kept_amount(number: int) -> Relation:
        """The variables of one investment = its amount in the earlier plan; ≥ where it may grow."""
        return held_sums[number]


def _insist(model: PyomoModel, study: Study, investments: Iterable[Investment], plant: Plant, is_wanted: bool) -> None:
    counts = []
    for investment in investments:
        for key, variables in investment.in_model(study, model, COUNT).items():
            row = dict(zip(investment.key, key, strict=True))
            if (row.get("site"), row[investment.item]) == plant:
                counts += variables
    if not (any(count.ub != 0 for count in counts) if is_wanted else all(count.lb == 0 for count in counts)):
        raise CannotKeepError([Problem(_("The study leaves no choice about that plant."), "impossible")])
    if is_wanted:
        model.insisted = pyo.Constraint(expr=sum(counts) >= 1)
    else:
        for count in counts:
            count.setub(0)


def _hold(variables: list[Any], level: float, may_grow: bool, held_sums: list[Relation]) -> bool:
    """False if the variables' own limits do not allow it."""
    least = sum(variable.lb for variable in variables)
    most = sum(math.inf if variable.ub is None else variable.ub for variable in variables)
    if level > most + _ROUNDING or (level < least - _ROUNDING and not may_grow):
        return False
    level = min(max(level, least), most)
    if len(variables) == 1:
        variables[0].bounds = level, variables[0].ub if may_grow else level
    elif variables:
        held_sums.append(sum(variables) >= level if may_grow else sum(variables) == level)
    return True
