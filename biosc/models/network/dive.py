"""The search for a plan: round the relaxation's fractions of plants, then let HiGHS improve on that."""

import math
from collections.abc import Iterator

import numpy as np

from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.search import Solution

_WHOLE = 1e-6
# The share of the fractional plants that one step settles.
_STEP = 0.2
_LINK_SECONDS = 20.0


def find_plans(program: Program, model: PyomoModel) -> Iterator[None]:
    """Yields whenever there is a better plan and the search goes on."""
    search = program.search
    if search.done or not (root := program.relax_whole()):
        return
    units = program.columns(model.units.values()).reshape(-1, len(model.years))
    dived = _dive(program, units, np.array([id for _site, id in model.options]), root)
    program.release_all()
    # Rounding up keeps all capacity, so it is a plan even when there is no time left to solve for a better one.
    for start in (dived, root):
        program.restrict(units.ravel(), *(np.ceil(start.values[units.ravel()] - _WHOLE),) * 2)
        if len(program.integers) > units.size:
            program.branch(restricted=True, seconds=_LINK_SECONDS)
        else:
            search.offer(program.relax(finishing=True))
        if search.best:
            break
    if search.best and not search.done:
        yield
    # Good plans seldom need a plant that neither the relaxation nor the dive touched.
    unused = np.maximum(root.values[units[:, -1]], dived.values[units[:, -1]]) <= _WHOLE
    best = search.best
    program.release_all()
    program.restrict(units[unused].ravel(), 0, 0)
    if not search.done and unused.any():
        program.branch(restricted=True, seconds=0, share=1 / 3)
        if search.best is not best and not search.done:
            yield
    program.branch()


def _dive(program: Program, units: np.ndarray, technologies: np.ndarray, solution: Solution) -> Solution:
    """Make whole the plants nearest to it, a few of one technology at a time, leaving the rest free to adjust."""
    while not program.search.interrupted:
        values = solution.values[units]
        fraction = (values - np.floor(values + _WHOLE)).max(axis=1)
        if fraction.max(initial=0) <= _WHOLE:
            break
        peers = np.flatnonzero((fraction > _WHOLE) & (technologies == technologies[fraction.argmax()]))
        wanted = fraction[peers].sum()
        rows = peers[np.argsort(-fraction[peers])][: math.ceil(_STEP * wanted)]
        columns, up = units[rows].ravel(), np.ceil(values[rows] - _WHOLE).ravel()
        program.restrict(columns, up, up)
        step = program.relax()
        # While slivers add up to a plant, leaving one out would only move it to a worse site.
        if wanted < 0.5 or not step:
            down = np.floor(values[rows] + _WHOLE).ravel()
            program.restrict(columns, down, down)
            if (other := program.relax()) and (not step or other.cost < step.cost):
                step = other
            else:
                program.restrict(columns, up, up)
        if not step:
            break
        solution = step
    return solution
