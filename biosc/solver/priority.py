"""Branch and bound that settles the important decisions first. HiGHS has no branching priorities of its own."""

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

import highspy
import numpy as np

from biosc.solver.program import Program
from biosc.solver.rounding import CLEAR_FRACTION, Step, round_by_steps
from biosc.solver.search import Solution

_COMPLETING_SECONDS = 4
_MOST_SPLITS = 12
# The share of the fractional columns that one step of rounding settles.
_STEP = 0.1
# A limit's headroom leaves values such as 0.999, and a split on one of those hardly moves the bound.
_TELLING_FRACTION = 0.01
# Past so many waiting nodes, new ones keep no basis. That bounds the memory of a long search.
_MOST_BASES = 1000

# Integer columns, each with a weight for how much it matters.
Tier = tuple[np.ndarray, np.ndarray]


@dataclass(order=True)
class _Node:
    # No plan within these limits costs less.
    floor: float
    limits: dict[int, tuple[float, float]] = field(compare=False)
    # Its relaxation settles every tier, and the rest is left to HiGHS.
    is_leaf: bool = False
    # Its parent's, which is a nearer start than that of whichever node came before.
    basis: highspy.HighsBasis | None = field(compare=False, default=None)


def search_by_priority(
    program: Program, tiers: Sequence[Tier], complete: Callable[[Solution], None] | None = None
) -> Iterator[Solution]:
    """Branch on each tier before the next, diving from the most promising node. Yields each better plan.

    Where the tiers are settled, HiGHS first completes the plan in haste, or else the rest is rounded. Later, if
    that node is what holds the bound back, HiGHS searches it in full. The caller may use the program between yields.
    A model may have its own way to `complete` a relaxation in haste, which offers the search what it finds.
    """
    search = program.search
    decisive = np.concatenate([columns for columns, _weights in tiers])
    waiting, closed = [_Node(-math.inf, {})], math.inf
    node: _Node | None = None
    while (node or waiting) and not search.done:
        if not node:
            node = heapq.heappop(waiting)
            if node.basis:
                program.relaxation.setBasis(node.basis)
        best = search.best
        _impose(program, node)
        children = []
        if node.is_leaf:
            program.branch(restricted=True)
            closed = min(closed, max(node.floor, program.last_floor))
        elif not (relaxed := program.relax_below(best.cost if best and node.limits else math.inf)):
            # A node that ran out of time or precision still limits the bound.
            closed = min(closed, max(node.floor, program.last_floor))
        elif (column := _most_fractional(relaxed, tiers)) is not None:
            children = _split(program, node, relaxed, column)
            if len(waiting) < _MOST_BASES:
                children[0].basis = children[1].basis = program.relaxation.getBasis()
        else:
            heapq.heappush(waiting, _Node(relaxed.cost, node.limits, is_leaf=True))
            if not search.is_near_enough(relaxed.cost):
                if complete:
                    complete(relaxed)
                else:
                    _complete(program, node, relaxed, decisive)
        node = children.pop() if children and not search.is_near_enough(children[-1].floor) else None
        for child in children:
            heapq.heappush(waiting, child)
        search.prove(min([closed, *(other.floor for other in (node, *waiting[:1]) if other)]))
        if search.best and search.best is not best:
            yield search.best


def prove_by_branching(program: Program, root: Solution) -> None:
    """Raise the bound by a few splits on the dearest fractions, given the whole relaxation's solution.

    Where a plan is just outside the gap, that often proves it before HiGHS would have solved its own first relaxation.
    """
    search = program.search
    tiers = [(program.integers, 1 + np.abs(program.costs[program.integers]))]
    solved = [(_Node(root.cost, {}), root)]
    for _attempt in range(_MOST_SPLITS):
        if search.done or not solved:
            break
        node, relaxed = solved.pop()
        if (column := _most_fractional(relaxed, tiers)) is None:
            search.offer(relaxed)
            break
        for child in _split(program, node, relaxed, column):
            _impose(program, child)
            if outcome := program.relax():
                solved.append((_Node(outcome.cost, child.limits), outcome))
            elif not program.was_infeasible:
                # What this side holds is unknown, so nothing more can be proven.
                program.release_all()
                return
        solved.sort(key=lambda one: -one[0].floor)
        if solved:
            search.prove(solved[-1][0].floor)
    program.release_all()


def _complete(program: Program, node: _Node, relaxed: Solution, decisive: np.ndarray) -> None:
    search = program.search
    program.fix(decisive, relaxed)
    if program.branch(restricted=True, gap=search.wanted_gap / 2, seconds=_COMPLETING_SECONDS):
        return
    if not (rounded := _round_the_rest(program, relaxed)):
        _impose(program, node)
        program.fix(decisive, relaxed)
        rounded = _round_the_rest(program, relaxed, upward=True)
    search.offer(rounded)


def _impose(program: Program, node: _Node) -> None:
    program.release(program.integers)
    if node.limits:
        lower, upper = np.array(list(node.limits.values())).T
        program.restrict(np.array(list(node.limits), np.int32), lower, upper)


def _round_the_rest(program: Program, relaxed: Solution, upward: bool = False) -> Solution | None:
    """Raise the largest fractions a few at a time, or drop them where that costs less.

    Dropping can leave too little for a limit to be met. Going `upward`, one at a time, drops only what cannot rise.
    """

    def next_step(solution: Solution) -> Step | None:
        values = solution.values[program.integers]
        fraction = values - np.floor(values + CLEAR_FRACTION)
        if not (count := np.count_nonzero(fraction > CLEAR_FRACTION)):
            return None
        chosen = np.argsort(-fraction)[: 1 if upward else math.ceil(_STEP * count)]
        columns, down, up = program.integers[chosen], np.floor(values[chosen]), np.ceil(values[chosen])
        return Step(columns, up, down) if upward else Step(columns, down, up, compares=True)

    rounded = round_by_steps(program, relaxed, next_step)
    return None if next_step(rounded) else rounded


def _most_fractional(relaxed: Solution, tiers: Sequence[Tier]) -> int | None:
    for least, (columns, weights) in product((_TELLING_FRACTION, CLEAR_FRACTION), tiers):
        values = relaxed.values[columns]
        distance = np.abs(values - np.rint(values))
        if (distance > least).any():
            return int(columns[np.argmax(np.where(distance > least, distance * weights, -1))])
    return None


def _split(program: Program, node: _Node, relaxed: Solution, column: int) -> list[_Node]:
    """Two children, the one nearer to the relaxation last."""
    value = relaxed.values[column]
    lower, upper = node.limits.get(column, (program.lower[column], program.upper[column]))
    sides = [(lower, math.floor(value)), (math.ceil(value), upper)]
    return [_Node(relaxed.cost, node.limits | {column: side}) for side in (sides if value % 1 >= 0.5 else sides[::-1])]
