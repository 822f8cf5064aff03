"""Searching a model that has a fleet. Whole trips and trucks seldom change a plan, so they are found last."""

from collections.abc import Iterator

import numpy as np

from biosc.errors import Problem
from biosc.i18n import _
from biosc.models.common.base import Distances
from biosc.models.common.columns import DUST_T
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.resuming import Earlier
from biosc.solver.rounding import WHOLE
from biosc.solver.search import Solution
from biosc.solver.ties import Ties

_FINISHING_SECONDS = 5.0


class FleetSearch:
    """For a model that `haul_by_truck` was added to. A loose plan is one whose trips and trucks are not yet whole."""

    def __init__(self, program: Program, model: PyomoModel, distances: Distances) -> None:
        self._program, self._search, self._model = program, program.search, model
        self._shipped = program.columns(model.shipped_t.values())
        self._trips = program.columns(model.trips.values())
        self._trucks = program.columns(model.trucks.values())
        self._bought = program.columns(model.bought.values())
        self._counts = np.concatenate([self._trips, self._trucks, self._bought])
        self._choices = np.setdiff1d(program.integers, self._counts)
        self._trips_for_sale = program.columns(
            trips for (*_haul, truck), trips in model.trips.items() if truck in model.bought
        )
        hauls = ((tonnes, distances[start, end]) for (start, end, _material), tonnes in model.shipped_t.items())
        self.ties = Ties(program, program.weights(hauls))

    def resume(self) -> Iterator[None]:
        """As `resuming.resume`, with the trips and trucks worked out again. Yields if that gives a plan."""
        program, earlier = self._program, Earlier(self._program)
        if self._search.start is not None and len(program.integers):
            chosen = earlier.choices()[self._choices]
            program.restrict(self._choices, chosen, chosen)
            self._search.offer(self._make_whole())
            if self._search.best:
                yield
        if root := earlier.relax():
            earlier.carry_bound(root)

    def branch(self) -> None:
        """Let HiGHS find the best loose plan, which also gives the bound, and complete it."""
        program = self._program
        # Trucks that cost nothing can be left out at first. If the fleet then falls short, search again with it.
        for ignoring in (self._model.within_fleet, None):
            if loose := program.branch(relaxed=self._counts, ignoring=ignoring):
                self.complete(loose)
        program.branch()

    def complete(self, loose: Solution) -> None:
        """Offer a plan that makes the choices of a loose one. Where rounding costs too much, HiGHS tries its routes."""
        program, search = self._program, self._search
        program.release_all()
        program.fix(self._choices, loose)
        search.offer(self._make_whole())
        if not search.is_near_enough(loose.cost):
            program.release(self._counts)
            unused = self._shipped[loose.values[self._shipped] <= DUST_T]
            program.restrict(unused, 0, 0)
            program.branch(restricted=True, gap=0.1 * search.wanted_gap, seconds=_FINISHING_SECONDS, share=1 / 3)
            program.release(unused)

    def _make_whole(self) -> Solution | None:
        """Round the trips and trucks of the relaxation, whose other whole numbers are fixed."""
        program = self._program
        # Rounded up, the trips may not fit the trucks at hand. Then those that can be bought take the remainders.
        for growing in (self._trips, self._trips_for_sale):
            program.release(self._counts)
            solution = program.relax()
            solution = self._rounded(solution, np.setdiff1d(self._trips, growing), upward=False)
            for columns in (growing, self._trucks, self._bought):
                solution = self._rounded(solution, columns, upward=True)
            if solution or not len(self._bought):
                break
        return solution

    def _rounded(self, solution: Solution | None, columns: np.ndarray, upward: bool) -> Solution | None:
        """Fix these columns at whole numbers, and solve the rest again."""
        if not solution or not len(columns):
            return solution
        values = solution.values[columns]
        whole = np.ceil(values - WHOLE) if upward else np.floor(values + WHOLE)
        self._program.restrict(columns, whole, whole)
        return self._program.relax()

    def settle_ties(self, other_flows: bool) -> list[Problem]:
        """Among plans as cheap as the best, load the one with the fewest t·km, and then the fewest trucks.

        Unless `other_flows` may be taken, the trucks are the fewest for the plan's own flows.
        """
        program, ties = self._program, self.ties
        counts = np.concatenate([self._trips, self._trucks])
        ties.polish()
        ties.settle(counts=counts)
        polished = ties.polish()
        if other_flows and self._search.gap == 0:
            program.release_all()
        else:
            program.fix(self._shipped, polished)
            program.release(counts)
        is_proven = not len(self._trips) or self._take_fewest_trucks()
        program.load(ties.polish())
        return [] if is_proven else [Problem(_("The number of trucks is not proven to be the least."), "warning")]

    def _take_fewest_trucks(self) -> bool:
        """Make the best plan one with the fewest trucks, for no more cost or t·km. False if that is not proven."""
        program, search, km = self._program, self._search, self.ties.km
        assert search.best
        trucks = program.weights((count, 1) for count in self._model.trucks.values())
        # With trips in fractions it is quick, and no plan takes fewer trucks. Whole trips mostly fit in the same.
        loose, is_least = program.least(trucks, _FINISHING_SECONDS, relaxed=self._trips, holding=km)
        if loose and is_least:
            if round(trucks @ loose.values) == round(trucks @ search.best.values):
                return True
            program.fix(self._trucks, loose)
            found, _is_least = program.least(0 * trucks, _FINISHING_SECONDS, holding=km)
            if found:
                search.best = found
                return True
            program.release(self._trucks)
        found, is_least = program.least(trucks, _FINISHING_SECONDS, holding=km)
        search.best = found or search.best
        return is_least
