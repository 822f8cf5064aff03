"""From a relaxation to a plan, by rounding its fractions of plants."""

import math

import numpy as np

from biosc.models.network.search.pricing import LaneProgram
from biosc.solver.rounding import Step, round_by_steps
from biosc.solver.search import Solution

WHOLE = 1e-6
# The share of the fractional plants that one step settles.
_STEP = 0.2
_COMPLETING_SECONDS = 20.0


def dive(program: LaneProgram, solution: Solution) -> Solution:
    """Make whole the plants nearest to it, a few of one technology at a time, leaving the rest free to adjust."""
    units = program.units
    technologies = np.array([technology for _site, technology in program.table.network.options])

    def next_step(relaxed: Solution) -> Step | None:
        values = relaxed.values[units]
        fraction = (values - np.floor(values + WHOLE)).max(axis=1)
        if fraction.max(initial=0) <= WHOLE:
            return None
        peers = np.flatnonzero((fraction > WHOLE) & (technologies == technologies[fraction.argmax()]))
        wanted = fraction[peers].sum()
        options = peers[np.argsort(-fraction[peers])][: math.ceil(_STEP * wanted)]
        up, down = np.ceil(values[options] - WHOLE), np.floor(values[options] + WHOLE)
        # While slivers add up to a plant, leaving one out would only move it to a worse site.
        return Step(units[options].ravel(), up.ravel(), down.ravel(), compares=wanted < 0.5)

    return round_by_steps(program, solution, next_step)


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
