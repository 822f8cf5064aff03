"""From a relaxation towards whole numbers, a few columns at a time. Each model says which columns, and which way."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from biosc.solver.program import Program
from biosc.solver.search import Solution


class Step(NamedTuple):
    """Some columns to fix at their `first` values, or at their `second` if the first leave no solution."""

    columns: np.ndarray
    first: np.ndarray
    second: np.ndarray
    # Try both in any case, and take the second if it costs less.
    compares: bool = False


def round_by_steps(
    program: Program,
    solution: Solution,
    next_step: Callable[[Solution], Step | None],
    relax: Callable[[], Solution | None] | None = None,
) -> Solution:
    """Take steps, solving again after each, until `next_step` has none, neither way has a solution, or time is up.

    Returns the last solution, which is whole only in the first case. The program keeps the restrictions.
    `relax` stands in for the program's own.
    """
    relax = relax or program.relax
    while not program.search.interrupted and (step := next_step(solution)):
        program.restrict(step.columns, step.first, step.first)
        taken = relax()
        if step.compares or not taken:
            program.restrict(step.columns, step.second, step.second)
            other = relax()
            if other and (not taken or other.cost < taken.cost):
                taken = other
            else:
                program.restrict(step.columns, step.first, step.first)
        if not taken:
            break
        solution = taken
    return solution
