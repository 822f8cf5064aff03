"""Among equally cheap plans, the one with the fewest tonne-kilometres. No plan is ever made dearer for it."""

from collections.abc import Callable

import numpy as np

from biosc.solver.highs import loaded, run_lp
from biosc.solver.program import Program
from biosc.solver.search import Search, Solution, noise

# USD a unit: HiGHS's own tolerance on a reduced cost.
_FREE = 1e-7
_TRIFLE_A_T_KM = 1e-5
_SAME_SHARE = 1e-6
# A model with no more whole numbers than this is searched again even where its plan is proven only within a gap.
_FEW_CHOICES = 100
_SECONDS = 2.0
_NO_COLUMNS = np.zeros(0, np.int32)


def may_choose_again(search: Search, choices: int) -> bool:
    """Whether a search for a shorter plan can afford to change so many whole numbers."""
    return search.gap == 0 or choices <= _FEW_CHOICES


class Ties:
    def __init__(self, program: Program, km: np.ndarray) -> None:
        """`km` has the kilometres of each column of tonnes shipped, and zero for the others."""
        self._program, self.km = program, km

    def t_km(self, solution: Solution) -> float:
        return float(self.km @ solution.values)

    def relax(self, finishing: bool = False) -> Solution | None:
        """As `Program.relax`, with its ties broken."""
        solution = self._program.relax(finishing)
        return solution and self.shortest(solution)

    def relax_leaning(self) -> Solution | None:
        """A quicker stand-in for `relax`, which charges a trifle for each t·km. It can only guide a search."""
        program = self._program
        program.charge(program.costs + _TRIFLE_A_T_KM * self.km)
        found = program.relax()
        program.charge(program.costs)
        return found and Solution(float(program.costs @ found.values) + program.offset, found.values)

    def shortest(self, solution: Solution) -> Solution:
        """Of all optima of the relaxation that has just given this one.

        Those are the solutions that leave in place each column and row that has a dual value.
        """
        if self.t_km(solution) <= 0:
            return solution
        solved = self._program.relaxation
        lp, found = solved.getLp(), solved.getSolution()
        held = np.abs(found.col_dual) > _FREE
        lp.col_lower_ = np.where(held, solution.values, lp.col_lower_)
        lp.col_upper_ = np.where(held, solution.values, lp.col_upper_)
        lower, upper, duals = np.array(lp.row_lower_), np.array(lp.row_upper_), np.array(found.row_dual)
        lp.row_lower_ = np.where((duals < -_FREE) & np.isfinite(upper), upper, lower)
        lp.row_upper_ = np.where((duals > _FREE) & np.isfinite(lower), lower, upper)
        lp.col_cost_ = self.km
        highs = loaded(lp)
        highs.setBasis(solved.getBasis())
        if not run_lp(highs, lambda: self._program.search.clock.to_finish):
            return solution
        values = np.array(highs.getSolution().col_value)
        dearer_by = self._program.costs @ (values - solution.values)
        return Solution(solution.cost, values) if dearer_by <= noise(solution.cost) else solution

    def polish(self) -> Solution:
        """As `Program.polish`, with the ties broken that its whole numbers leave."""
        search = self._program.search
        before = search.best
        polished = self._program.polish()
        search.best = polished if polished is before else self.shortest(polished)
        return search.best

    def settle(self, polish: Callable[[], Solution] | None = None, counts: np.ndarray = _NO_COLUMNS) -> None:
        """Let the whole numbers of the polished best plan change too, where that can be afforded.

        `counts` are whole numbers that only count what the flows need, such as trips. They may always change.
        """
        program, search = self._program, self._program.search
        best = search.best
        assert best
        if search.interrupted or self.t_km(best) <= 0:
            return
        program.release_all()
        choices = np.setdiff1d(program.integers, counts)
        choices = choices[program.lower[choices] < program.upper[choices]]
        if not may_choose_again(search, len(choices)):
            program.fix(choices, best)
            if not len(counts) or not self.leave_room(best, unless_cheaper=True):
                return
        elif not self.leave_room(best):
            return
        if len(counts):
            # Without whole counts the search is quick, and it seldom finds anything.
            loose, _is_least = program.least(self.km, _SECONDS, relaxed=counts)
            if not loose or not self._is_shorter(loose, best):
                return
        found, _is_least = program.least(self.km, _SECONDS)
        if found and self._is_shorter(found, best):
            search.best = found
            polished = (polish or self.polish)()
            search.best = polished if polished.cost <= best.cost + noise(best.cost) else best

    def leave_room(self, best: Solution, unless_cheaper: bool = False) -> bool:
        """Whether the relaxation leaves room for a shorter plan. One that is cheaper than the plan rules out none."""
        if not (relaxed := self._program.relax()):
            return False
        if relaxed.cost < best.cost - noise(best.cost):
            return not unless_cheaper
        return self._is_shorter(self.shortest(relaxed), best)

    def _is_shorter(self, one: Solution, other: Solution) -> bool:
        return self.t_km(one) < (1 - _SAME_SHARE) * self.t_km(other)
