"""From a relaxation towards whole numbers, a few columns at a time. Each model says which columns, and which way."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from biosc.solver.program import Program
from biosc.solver.search import Solution

# A value within this of a whole number is one: HiGHS's own tolerance. A branch needs a clearer fraction.
WHOLE = 1e-6
CLEAR_FRACTION = 1e-5
# The share of the fractional plants that one step settles.
_STEP = 0.2


class Step(NamedTuple):
    """Some columns to fix at their `first` values, or at their `second` if the first leave no solution."""

    columns: np.ndarray
    first: np.ndarray
    second: np.ndarray
    # Try both in any case, and take the second if it costs less.
    compares: bool = False


def round_by_steps(program: Program, solution: Solution, next_step: Callable[[Solution], Step | None]) -> Solution:
    """Take steps, solving again after each, until `next_step` has none, neither way has a solution, or time is up.

    Returns the last solution, which is whole only in the first case. The program keeps the restrictions.
    """
    while not program.search.interrupted and (step := next_step(solution)):
        program.restrict(step.columns, step.first, step.first)
        taken = program.relax()
        if step.compares or not taken:
            program.restrict(step.columns, step.second, step.second)
            other = program.relax()
            if other and (not taken or other.cost < taken.cost):
                taken = other
            else:
                program.restrict(step.columns, step.first, step.first)
        if not taken:
            break
        solution = taken
    return solution


def round_units(program: Program, solution: Solution, units: np.ndarray, kinds: np.ndarray) -> Solution:
    """Make whole the plants nearest to it, a few of one kind at a time, leaving the rest free to adjust.

    `units` has a row for each plant, with the column of its count in each period. `kinds` has the kind of each row.
    """

    def next_step(solution: Solution) -> Step | None:
        values = solution.values[units]
        fraction = (values - np.floor(values + WHOLE)).max(axis=1)
        if fraction.max(initial=0) <= WHOLE:
            return None
        peers = np.flatnonzero((fraction > WHOLE) & (kinds == kinds[fraction.argmax()]))
        wanted = fraction[peers].sum()
        rows = peers[np.argsort(-fraction[peers])][: math.ceil(_STEP * wanted)]
        up, down = np.ceil(values[rows] - WHOLE), np.floor(values[rows] + WHOLE)
        # While slivers add up to a plant, leaving one out would only move it to a worse site.
        return Step(units[rows].ravel(), up.ravel(), down.ravel(), compares=wanted < 0.5)

    return round_by_steps(program, solution, next_step)
