"""A compiled model in HiGHS, which one search solves many times."""

import math
import time
from collections.abc import Callable, Iterable
from typing import Any

import highspy
import numpy as np

from biosc.solver.highs import NO_SOLUTION, Ending, Status, loaded, make_whole, option_set, run_lp, run_mip
from biosc.solver.matrix import Matrix
from biosc.solver.modelling import PyomoModel
from biosc.solver.search import Search, Solution

# In USD, or in t·km.
_SAME_SUM = 1e-4
_EXPLAINING_SECONDS = 20.0
# Reading and auditing a plan take up to this share of the time that building its model took.
_READING_SHARE = 0.7


class Program:
    """The matrix of a linear model. Changes of bounds apply to `relax`, and to `branch` on request."""

    # False in a subclass whose matrix holds only a part of its model. No bound is carried to or from that.
    is_complete = True

    def __init__(self, model: PyomoModel | Matrix, search: Search) -> None:
        self.search = search
        # Of the last relaxation.
        self.was_infeasible = False
        # What the last `branch` or `relax_below` proved, within its restrictions.
        self.last_floor = -math.inf
        self.matrix = matrix = model if isinstance(model, Matrix) else Matrix(model)
        self.lower, self.upper, self.integers = matrix.lower, matrix.upper, matrix.integers
        self.costs, self.offset = matrix.costs, matrix.offset
        self.coefficients, self.row_lower, self.row_upper = matrix.coefficients, matrix.row_lower, matrix.row_upper
        self.relaxation = loaded(self._as_lp())
        matrix.building_seconds = max(matrix.building_seconds, time.monotonic() - search.building_since)
        search.clock.allow_for_reading(_READING_SHARE * matrix.building_seconds)

    def _as_lp(self) -> highspy.HighsLp:
        lp, columns = highspy.HighsLp(), self.coefficients
        lp.num_row_, lp.num_col_ = columns.shape
        lp.col_cost_, lp.offset_ = self.costs, self.offset
        lp.col_lower_, lp.col_upper_ = self.lower, self.upper
        lp.row_lower_, lp.row_upper_ = self.row_lower, self.row_upper
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = columns.indptr, columns.indices, columns.data
        return lp

    def columns(self, variables: Iterable[Any]) -> np.ndarray:
        """The columns of those variables that have one."""
        column_of = self.matrix.column_of
        return np.array([column_of[id(one)] for one in variables if id(one) in column_of], np.int32)

    def weights(self, terms: Iterable[tuple[Any, float]]) -> np.ndarray:
        """Variables with their weights, as a weight for every column."""
        weights = np.zeros(len(self.costs))
        for variable, weight in terms:
            if id(variable) in self.matrix.column_of:
                weights[self.matrix.column_of[id(variable)]] = weight
        return weights

    def restrict(self, columns: np.ndarray, lower: Any, upper: Any) -> None:
        lower, upper = (np.broadcast_to(bound, len(columns)).astype(float) for bound in (lower, upper))
        self.relaxation.changeColsBounds(len(columns), columns, lower, upper)

    def fix(self, columns: np.ndarray, solution: Solution) -> None:
        values = solution.values[columns]
        values = np.where(np.isin(columns, self.integers), np.rint(values), values)
        self.restrict(columns, values, values)

    def release(self, columns: np.ndarray) -> None:
        self.restrict(columns, self.lower[columns], self.upper[columns])

    def release_all(self) -> None:
        self.release(np.arange(len(self.lower), dtype=np.int32))

    def take_costs(self, costs: np.ndarray) -> None:
        """In place of the matrix's own."""
        self.costs = costs
        self.charge(costs)

    def take_limits(self, lower: np.ndarray, upper: np.ndarray) -> None:
        """Of the rows, in place of the matrix's own."""
        for row in np.flatnonzero((lower != self.row_lower) | (upper != self.row_upper)).tolist():
            self.relaxation.changeRowBounds(row, lower[row], upper[row])
        self.row_lower, self.row_upper = lower, upper

    def charge(self, costs: np.ndarray) -> None:
        """Give the relaxation other costs, until it is given its own again."""
        self.relaxation.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)

    def relax(self, finishing: bool = False) -> Solution | None:
        """Solve without integrality, warm. None if infeasible or out of time, of which `finishing` a plan has more."""
        clock, self.was_infeasible = self.search.clock, False
        if self.search.interrupted and not finishing:
            return None
        if run_lp(self.relaxation, lambda: clock.to_finish if finishing else clock.to_search):
            return Solution(self.relaxation.getObjectiveValue(), np.array(self.relaxation.getSolution().col_value))
        status = self.relaxation.getModelStatus()
        self.was_infeasible = status in NO_SOLUTION
        return Solution(self.offset, np.zeros(0)) if status == Status.kModelEmpty else None

    def relax_below(self, cost: float) -> Solution | None:
        """As `relax`, but None as soon as it is sure to cost more. It leaves what it has proven in `last_floor`."""
        with option_set(self.relaxation, "objective_bound", cost):
            relaxed = self.relax()
        if relaxed:
            self.last_floor = relaxed.cost
        elif self.was_infeasible:
            self.last_floor = math.inf
        else:
            # With no time left it was not run, and the status is that of an earlier one.
            gave_up = not self.search.interrupted and self.relaxation.getModelStatus() == Status.kObjectiveBound
            self.last_floor = cost if gave_up else -math.inf
        return relaxed

    def add_columns_for(self, _duals: list[float]) -> bool:
        """In a subclass that is not complete, add the columns that would pay at these dual values. True if any did."""
        return False

    def relax_whole(self) -> Solution | None:
        """The relaxation with every restriction lifted, whose outcome is a bound."""
        self.release_all()
        root = self.relax()
        if root:
            self.search.prove(root.cost)
        elif self.was_infeasible:
            self.search.prove(math.inf)
        return root

    def branch(
        self,
        *,
        restricted: bool = False,
        relaxed: np.ndarray | None = None,
        ignoring: Any = None,
        gap: float | None = None,
        seconds: float | None = None,
        share: float = 0,
    ) -> Solution | None:
        """Let HiGHS search, from the best plan so far, and return the best that it finds.

        A `restricted` search proves nothing. With some columns `relaxed`, and perhaps `ignoring` a family of
        constraints too, it finds no plans, but its bound holds.
        Given `seconds`, it takes no more than those, or a `share` of the time left if that is more, which a slow or
        busy machine needs. With no plan yet to fall back on, it may then use the time that is set aside for finishing.
        """
        search, exact, self.last_floor = self.search, relaxed is None, -math.inf
        had_a_plan = search.best is not None
        if search.done and (seconds is None or had_a_plan):
            return None
        if not len(self.costs):
            search.offer(self.relax_whole())
            return search.best
        whole = self.integers if relaxed is None else np.setdiff1d(self.integers, relaxed)
        highs = self._mip(restricted, whole, search.wanted_gap if gap is None else gap)
        for row in self.rows(ignoring) if ignoring is not None else ():
            highs.changeRowBounds(row, -math.inf, math.inf)
        ends_at = math.inf if seconds is None else time.monotonic() + max(seconds, share * search.seconds_left)

        def seconds_left() -> float:
            is_last_resort = seconds is not None and search.best is None
            return min(search.clock.to_finish if is_last_resort else search.seconds_left, ends_at - time.monotonic())

        def on_plan(cost: float, values: np.ndarray) -> None:
            if exact:
                search.offer(Solution(cost, values))

        def has_enough(floor: float) -> bool:
            if not restricted and math.isfinite(floor):
                search.prove(floor)
            is_pointless = restricted and exact and had_a_plan and search.is_near_enough(floor)
            return is_pointless or search.status == "optimal"

        ending = run_mip(highs, seconds_left, on_plan, has_enough)
        found = None if ending.values is None else Solution(ending.objective, ending.values)
        if exact:
            search.offer(found)
        self.last_floor = _floor_of(ending, is_linear=not len(whole))
        if not restricted and not (search.best and self.last_floor == math.inf):
            search.prove(self.last_floor)
        return found

    def _mip(self, restricted: bool, whole: np.ndarray, gap: float) -> highspy.Highs:
        highs = loaded(self.relaxation.getLp() if restricted else self._as_lp())
        make_whole(highs, whole)
        highs.setOptionValue("mip_rel_gap", gap)
        self._start_from_best(highs)
        return highs

    def _within(self, seconds: float) -> Callable[[], float]:
        """The seconds left for a step of finishing that may take so many."""
        ends_at = time.monotonic() + seconds
        return lambda: min(ends_at - time.monotonic(), self.search.clock.to_finish)

    def padded(self, solution: Solution) -> np.ndarray:
        """Its values, with zero for any columns that were added since."""
        return np.pad(solution.values, (0, len(self.costs) - len(solution.values)))

    def _start_from_best(self, highs: highspy.Highs) -> None:
        if self.search.best:
            start = highspy.HighsSolution()
            start.col_value = self.padded(self.search.best)
            highs.setSolution(start)

    def least(
        self, weights: np.ndarray, seconds: float, relaxed: np.ndarray | None = None, holding: np.ndarray | None = None
    ) -> tuple[Solution | None, bool]:
        """The restricted plan, as cheap as the best, with the least sum of weights; and whether that is proven.

        The sum of the weights in `holding` does not rise either.
        """
        best = self.search.best
        assert best
        if self.search.clock.to_finish == 0:
            return None, False
        highs = self._mip(True, self.integers if relaxed is None else np.setdiff1d(self.integers, relaxed), 0)
        for held in [self.costs] if holding is None else [self.costs, holding]:
            columns = np.flatnonzero(held).astype(np.int32)
            highs.addRow(-math.inf, held @ best.values + _SAME_SUM, len(columns), columns, held[columns])
        highs.changeColsCost(len(weights), np.arange(len(weights), dtype=np.int32), weights)
        highs.changeObjectiveOffset(0)
        self._start_from_best(highs)
        ending = run_mip(highs, self._within(seconds))
        if ending.values is None:
            return None, False
        return Solution(
            float(self.costs @ ending.values + self.offset), ending.values
        ), ending.status == Status.kOptimal

    def polish(self) -> Solution:
        """The best plan with its integers made exactly whole and the rest solved again for them."""
        search = self.search
        assert search.best
        choices = np.rint(search.best.values[self.integers])
        self.release_all()
        self.restrict(self.integers, choices, choices)
        if search.polished and np.array_equal(search.polished[0], choices):
            # A proof leaves the basis far away. One of another size is refused, which does no harm.
            self.relaxation.setBasis(search.polished[1])
        if polished := self.relax(finishing=True):
            search.best, search.polished = polished, (choices, self.relaxation.getBasis())
        return search.best

    def duals(self, family: Any) -> dict[Any, float]:
        """By how much the last relaxation would gain from one more on the right side of each row of a family."""
        duals = self.relaxation.getSolution().row_dual
        return {index: 0.0 - duals[row] for row, index in self.rows(family).items()}

    def rows(self, family: Any) -> dict[int, Any]:
        """The index of each constraint of a family, by its row."""
        return self.matrix.rows(family)

    def load(self, solution: Solution) -> None:
        """Put a solution into the Pyomo model's variables."""
        self.matrix.load(solution.values)

    def shortfalls(self, family: Any, whole: bool = False) -> dict[Any, float]:
        """By how much a family's rows must give way, at the least, for there to be a solution.

        Empty if that would not be enough. Unless `whole`, it asks this of the relaxation.
        """
        rows = np.array(list(self.rows(family)), int)
        lp, count = self._as_lp(), len(rows)
        lp.col_cost_ = np.zeros(lp.num_col_)
        highs = loaded(lp)
        signs = [-1.0 if self.row_lower[row] == -math.inf else 1.0 for row in rows]
        starts = np.arange(count, dtype=np.int32)
        free = (np.ones(count), np.zeros(count), np.full(count, math.inf))
        highs.addCols(count, *free, count, starts, rows.astype(np.int32), np.array(signs))
        if whole:
            make_whole(highs, self.integers)
        ending = run_mip(highs, self._within(_EXPLAINING_SECONDS))
        if ending.values is None:
            return {}
        slack = ending.values[lp.num_col_ :].tolist()
        return {self.matrix.constraints[row].index(): s for row, s in zip(rows, slack, strict=True) if s > 1e-6}


def _floor_of(ending: Ending, is_linear: bool) -> float:
    if ending.status in NO_SOLUTION:
        return math.inf
    if is_linear:
        return ending.objective if ending.status == Status.kOptimal else -math.inf
    return ending.bound if ending.bound < math.inf else -math.inf
