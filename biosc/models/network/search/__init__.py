"""The search for a plan and its proof. It works on the compiled model, and reads the network only to guide it."""

from collections.abc import Iterator

import numpy as np

from biosc.models.network.search.counts import Counts, CountTree
from biosc.models.network.search.dive import dive, offer_rounded_up
from biosc.models.network.search.pricing import LaneProgram
from biosc.models.network.search.relocating import Relocator
from biosc.solver.rounding import WHOLE
from biosc.solver.search import Solution

# The counts of more technologies than this have too many combinations to be settled first.
_FEW_TECHNOLOGIES = 4
_MOST_RELAXATIONS = 40
# HiGHS searches so few as quickly as it would the likeliest of them.
_FEW_OPTIONS = 25
# With more lanes than this, counting each year's, HiGHS's own search would not get past its first relaxation.
MANY_LANES = 200_000


def find_plans(program: LaneProgram) -> Iterator[None]:
    """Yields whenever there is a better plan. The caller may use the program in between."""
    search = program.search
    if search.done or not (root := program.relax_whole()):
        return
    technologies = {technology for _site, technology in program.table.network.options}
    if program.can_couple and len(technologies) <= _FEW_TECHNOLOGIES:
        yield from _site_by_counts(program, root)
    else:
        dived = dive(program, root)
        if offer_rounded_up(program, dived) or offer_rounded_up(program, root):
            yield
        yield from _search_among(program, [root, dived])
    yield from _search_everywhere(program)


def _site_by_counts(program: LaneProgram, root: Solution) -> Iterator[None]:
    """Settle how many plants stand, round, and move them about: with lanes coupled to plants, and first without."""
    search, tree, relocator = program.search, CountTree(program), Relocator(program)
    leaf, touched = None, []
    # In a large model the coupled relaxation may take all the time there is.
    for is_coupled in [True] if program.is_complete else [False, True]:
        program.use_couplings(is_coupled)
        tree.forget_solutions()
        leaf = tree.settle(_MOST_RELAXATIONS)
        if search.done and (search.best or search.status == "infeasible"):
            return
        relaxed = leaf.relaxed if leaf and leaf.relaxed else root
        program.release_all()
        if leaf:
            counts = np.rint(relaxed.values[program.standing])
            program.restrict(program.standing, counts, counts)
        dived = dive(program, relaxed)
        touched = [relaxed, dived]
        if plan := offer_rounded_up(program, dived) or offer_rounded_up(program, root):
            if search.best is plan:
                yield
            # Even within the gap, since moves are quick and often close most of it.
            if search.gap != 0:
                yield from relocator.improve(plan)
    if len(program.units) > _FEW_OPTIONS:
        yield from _search_among(program, touched, leaf)
    if program.is_complete:
        yield from _search_each_leaf(program, tree)


def _search_among(program: LaneProgram, touched: list[Solution], within: Counts | None = None) -> Iterator[None]:
    """Good plans seldom need a plant that neither a relaxation nor the best plan touched."""
    search, best = program.search, program.search.best
    built = [solution.values[program.units[:, -1]] for solution in (*touched, best) if solution]
    unused = np.max(built, axis=0) <= WHOLE
    if search.done or not unused.any():
        return
    program.use_couplings(program.can_couple and within is not None)
    program.release_all()
    if within:
        within.impose(program)
    program.restrict(program.units[unused].ravel(), 0, 0)
    program.branch(restricted=True, seconds=0, share=1 / 3)
    if search.best is not best:
        yield


def _search_each_leaf(program: LaneProgram, tree: CountTree) -> Iterator[None]:
    """Let HiGHS search within the counts that hold the bound back."""
    search, searched = program.search, list[Counts]()
    while not search.done:
        program.use_couplings(True)
        leaf, best = tree.settle(_MOST_RELAXATIONS), search.best
        if not leaf or any(leaf is other for other in searched):
            return
        searched.append(leaf)
        leaf.impose(program)
        program.branch(restricted=True)
        tree.raise_floor(leaf, program.last_floor)
        if search.best is not best:
            yield


def _search_everywhere(program: LaneProgram) -> Iterator[None]:
    """HiGHS on the lanes so far, and then on the whole model. Only that can raise the bound."""
    search, best = program.search, program.search.best
    if search.done:
        return
    program.use_couplings(program.can_couple)
    program.release_all()
    if not program.is_complete:
        program.branch(restricted=True)
        if search.best is not best:
            yield
        if search.done or (search.best and program.shipped.size > MANY_LANES):
            return
        program.add_all_lanes()
    program.use_couplings(program.can_couple)
    program.branch()
