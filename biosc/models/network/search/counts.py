"""Branching on how many of each technology stand, over all sites, before asking where.

The relaxation builds 4.6 plants if it can. Ruling that out moves the bound more than any choice of a site does, and
HiGHS has no way to be told so.
"""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from biosc.models.network.search.pricing import LaneProgram
from biosc.solver.rounding import CLEAR_FRACTION
from biosc.solver.search import Solution


@dataclass(order=True)
class Counts:
    """A range for the number of each technology."""

    # No plan within these ranges costs less.
    floor: float
    least: np.ndarray = field(compare=False)
    most: np.ndarray = field(compare=False)
    relaxed: Solution | None = field(compare=False, default=None)

    def impose(self, program: LaneProgram) -> None:
        """Make these ranges the program's only restriction."""
        program.release_all()
        program.restrict(program.standing, self.least, self.most)


class CountTree:
    """Its `leaves` cover every plan, so the least of their floors is a bound."""

    def __init__(self, program: LaneProgram) -> None:
        self._program = program
        network = program.table.network
        self.leaves = [Counts(-math.inf, program.lower[program.standing], program.upper[program.standing])]
        self._unit_usd = np.zeros(len(network.technologies))
        numbers = {id: number for number, id in enumerate(network.technologies)}
        for (_site, id), terms in network.options.items():
            usd = terms.fixed_usd + terms.min_capacity * terms.usd_per_capacity
            self._unit_usd[numbers[id]] = max(self._unit_usd[numbers[id]], usd)

    def settle(self, most_relaxations: int) -> Counts | None:
        """Branch until the most promising leaf has whole numbers, and return it. None if that takes too long."""
        program, search = self._program, self._program.search
        for _relaxation in range(most_relaxations):
            while self.leaves and self.leaves[0].relaxed:
                if (technology := self._most_fractional(self.leaves[0].relaxed)) is None:
                    return self.leaves[0]
                self._split(technology)
            if not self.leaves or search.done:
                break
            leaf = self.leaves[0]
            leaf.impose(program)
            if relaxed := self._relax(leaf):
                heapq.heapreplace(self.leaves, Counts(leaf.floor, leaf.least, leaf.most, relaxed))
            elif program.was_infeasible:
                heapq.heappop(self.leaves)
            else:
                heapq.heapify(self.leaves)
                break
            search.prove(self.leaves[0].floor if self.leaves else math.inf)
        return None

    def _relax(self, first: Counts) -> Solution | None:
        """Couplings come in rounds, which in a large model may outlast the time. Each round raises the floor."""
        program = self._program
        others = min((leaf.floor for leaf in self.leaves[1:]), default=math.inf)
        while relaxed := program.relax_as_coupled():
            first.floor = max(first.floor, relaxed.cost)
            program.search.prove(min(first.floor, others))
            if not program.add_couplings(relaxed):
                break
        return relaxed

    def forget_solutions(self) -> None:
        """For a tighter relaxation. The floors still hold."""
        for leaf in self.leaves:
            leaf.relaxed = None

    def raise_floor(self, leaf: Counts, floor: float) -> None:
        """Record what a search within one leaf has proven."""
        leaf.floor = max(leaf.floor, floor)
        heapq.heapify(self.leaves)
        self._program.search.prove(self.leaves[0].floor)

    def _most_fractional(self, relaxed: Solution) -> int | None:
        """The technology with the most money at stake."""
        counts = relaxed.values[self._program.standing]
        distance = np.abs(counts - np.rint(counts))
        if not (distance > CLEAR_FRACTION).any():
            return None
        return int(np.argmax(np.where(distance > CLEAR_FRACTION, distance * self._unit_usd, -1)))

    def _split(self, technology: int) -> None:
        leaf = heapq.heappop(self.leaves)
        assert leaf.relaxed
        count = leaf.relaxed.values[self._program.standing[technology]]
        fewer, more = leaf.most.copy(), leaf.least.copy()
        fewer[technology], more[technology] = math.floor(count), math.ceil(count)
        heapq.heappush(self.leaves, Counts(leaf.floor, leaf.least, fewer))
        heapq.heappush(self.leaves, Counts(leaf.floor, more, leaf.most))
