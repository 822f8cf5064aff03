"""From a relaxation to a plan, by rounding its fractions of plants."""

import numpy as np

from biosc.models.network.search.pricing import LaneProgram
from biosc.solver.rounding import WHOLE, round_units
from biosc.solver.search import Solution

_COMPLETING_SECONDS = 20.0


def dive(program: LaneProgram, solution: Solution) -> Solution:
    """Round the plants, a few of one technology at a time."""
    technologies = np.array([technology for _site, technology in program.table.network.options])
    return round_units(program, solution, program.units, technologies)


def offer_rounded_up(program: LaneProgram, relaxed: Solution) -> Solution | None:
    """Offer the plan with a relaxation's plants rounded up, and return it.

    That keeps all capacity, so it is usually a plan even when there was no time to round with more care.
    """
    units = program.units.ravel()
    counts = np.ceil(relaxed.values[units] - WHOLE)
    program.use_couplings(False)
    program.release_all()
    program.restrict(units, counts, counts)
    plan = program.relax(finishing=program.search.best is None)
    if len(program.integers) > len(units):
        # Links, lanes, sources and trucks are still to be chosen.
        return program.branch(restricted=True, seconds=_COMPLETING_SECONDS)
    program.search.offer(plan)
    return plan
