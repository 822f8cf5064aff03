"""What a future lets one build: its model's investments, as columns of its matrix."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from biosc.errors import InputError, raise_errors
from biosc.i18n import _, listed
from biosc.models.common.investments import Key
from biosc.models.registry import model_of
from biosc.planning.prepare import Prepared, checked
from biosc.progress import Monitor
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.study import Study


class Choice(NamedTuple):
    """One amount of one investment, such as the count of a plant at a site in a year."""

    investment: str
    amount: str
    key: Key


# A rule among choices alone: their weights, and the limits on the sum.
Rule = tuple[frozenset[tuple[Choice, float]], float, float]


@dataclass(frozen=True)
class Buildable:
    """All that limits the design in one future, and the size of that future's model."""

    rules: frozenset[Rule]
    columns: int


def compiled(name: str, routed: Prepared, search: Search) -> tuple[Program, dict[Choice, np.ndarray]]:
    """A future's program, and the columns of each choice in it."""
    prepared = checked(routed)
    raise_errors(prepared.problems)
    if reasons := [problem for problem in prepared.problems if problem.severity == "impossible"]:
        raise InputError(_("No design has a plan in “{name}”: {why}").format(name=name, why=reasons[0]))
    model = model_of(prepared.study)
    formulated = model.formulate(prepared.ordered, prepared.distances)
    program = Program(formulated, search)
    choices = {
        Choice(investment.name, amount, key): program.columns(variables)
        for investment in model.investments
        for amount in investment.variables
        for key, variables in investment.in_model(prepared.ordered, formulated, amount).items()
    }
    return program, choices


def buildable(name: str, routed: Prepared, monitor: Monitor) -> Buildable:
    """A job for a worker."""
    program, choices = compiled(name, routed, Search(0, routed.study.settings["time_limit"], monitor))
    rules = {
        _rule({choice: 1}, program.lower[columns].sum(), program.upper[columns].sum())
        for choice, columns in choices.items()
    }
    choice_at = {int(columns[0]): choice for choice, columns in choices.items() if len(columns) == 1}
    rows = program.coefficients.tocsr()
    is_operation = ~np.isin(np.arange(rows.shape[1]), list(choice_at))
    for row in np.flatnonzero(abs(rows) @ is_operation == 0):
        part = slice(*rows.indptr[row : row + 2])
        weights = dict(zip(map(choice_at.__getitem__, rows.indices[part]), rows.data[part], strict=True))
        rules.add(_rule(weights, program.row_lower[row], program.row_upper[row]))
    return Buildable(frozenset(rules), rows.shape[1])


def _rule(weights: Mapping[Choice, float], lower: float, upper: float) -> Rule:
    return frozenset((choice, float(weight)) for choice, weight in weights.items()), float(lower), float(upper)


def refuse_differences(study: Study, found: Mapping[str, Buildable]) -> None:
    """One design cannot answer futures that disagree on what may be built."""
    investments = {one.name: one for one in model_of(study).investments}
    (first, allowed), *others = found.items()
    for name, other in others:
        differing = sorted({choice for weights, *_limits in allowed.rules ^ other.rules for choice, _weight in weights})
        if differing:
            names = dict.fromkeys(investments[one.investment].describe(study, one.key) for one in differing)
            text = _("“{first}” and “{other}” differ in what can be built, or in its limits: {names}.")
            raise InputError(text.format(first=first, other=name, names=listed(list(names))))
