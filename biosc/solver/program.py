"""A Pyomo model compiled once for HiGHS, then solved many times.

Pyomo's own HiGHS interfaces capture the process's output, which hangs when two threads solve, and
offer callbacks only through private attributes. Its standard-form compiler has neither fault.
"""

import math
from collections.abc import Iterable
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat

from biosc.errors import BioscError
from biosc.i18n import _
from biosc.solver.search import Search, Solution

Model = Any
Relation = Any
_Status = highspy.HighsModelStatus
_NO_SOLUTION = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible)


class Program:
    """The matrix of a linear model. Changes of bounds apply to `relax`, and to `branch` on request."""

    def __init__(self, model: Model, search: Search) -> None:
        self.search = search
        try:
            self._form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        except InfeasibleConstraintException as error:
            raise AssertionError("give every constraint a variable, or explain it in the checks") from error
        self._model, self._variables = model, self._form.columns
        self._position = {id(variable): i for i, variable in enumerate(self._variables)}
        bounds = np.array([variable.bounds for variable in self._variables], float).reshape(-1, 2)
        self.lower = np.where(np.isnan(bounds[:, 0]), -math.inf, bounds[:, 0])
        self.upper = np.where(np.isnan(bounds[:, 1]), math.inf, bounds[:, 1])
        self.integers = np.flatnonzero([variable.is_integer() for variable in self._variables]).astype(np.int32)
        self._lp = self._highs(self._matrix())

    def _matrix(self) -> highspy.HighsLp:
        form, lp = self._form, highspy.HighsLp()
        sides, rhs = np.array([row.bound_type for row in form.rows]), np.asarray(form.rhs, float)
        lp.num_col_, lp.num_row_ = len(self._variables), len(form.rows)
        lp.col_cost_, lp.offset_ = form.c.toarray().ravel(), float(form.c_offset[0])
        lp.col_lower_, lp.col_upper_ = self.lower, self.upper
        lp.row_lower_ = np.where(sides == BoundType.UPPER, -math.inf, rhs)
        lp.row_upper_ = np.where(sides == BoundType.LOWER, math.inf, rhs)
        columns = form.A.tocsc()
        lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = columns.indptr, columns.indices, columns.data
        return lp

    @staticmethod
    def _highs(lp: highspy.HighsLp) -> highspy.Highs:
        highs = highspy.Highs()
        highs.silent()
        if highs.passModel(lp) == highspy.HighsStatus.kError:
            raise BioscError(_("Some values are too large for the solver. Check their units."))
        return highs

    def columns(self, variables: Iterable[Any]) -> np.ndarray:
        return np.array([self._position[id(variable)] for variable in variables], np.int32)

    def restrict(self, columns: np.ndarray, lower: Any, upper: Any) -> None:
        lower, upper = (np.broadcast_to(bound, len(columns)).astype(float) for bound in (lower, upper))
        self._lp.changeColsBounds(len(columns), columns, lower, upper)

    def release(self, columns: np.ndarray) -> None:
        self.restrict(columns, self.lower[columns], self.upper[columns])

    def relax(self, finishing: bool = False) -> Solution | None:
        """Solve without integrality, warm. None if infeasible or out of time; `finishing` ignores the clock."""
        if self.search.interrupted and not finishing:
            return None
        # HiGHS counts its time limit over all runs of an instance.
        self._lp.setOptionValue(
            "time_limit", math.inf if finishing else self._lp.getRunTime() + self.search.seconds_left
        )
        self._lp.run()
        status = self._lp.getModelStatus()
        if status == _Status.kModelEmpty:
            return Solution(float(self._form.c_offset[0]), np.zeros(0))
        if status != _Status.kOptimal:
            return None
        return Solution(self._lp.getObjectiveValue(), np.array(self._lp.getSolution().col_value))

    def relax_whole(self) -> Solution | None:
        """The relaxation before any restriction, whose outcome is a bound."""
        root = self.relax()
        if root:
            self.search.prove(root.cost)
        elif self._lp.getModelStatus() in _NO_SOLUTION:
            self.search.prove(math.inf)
        return root

    def branch(self, restricted: bool = False, seconds: float = math.inf, **options: Any) -> None:
        """Let HiGHS search, from the best plan so far. A restricted search finds plans but proves nothing."""
        search = self.search
        if search.done:
            return
        highs = self._highs(self._lp.getLp() if restricted else self._matrix())
        kinds = np.full(len(self.integers), highspy.HighsVarType.kInteger, np.uint8)
        highs.changeColsIntegrality(len(self.integers), self.integers, kinds)
        limits = {"mip_rel_gap": search.wanted_gap, "time_limit": min(seconds, search.seconds_left)}
        for name, value in (limits | options).items():
            highs.setOptionValue(name, value)
        if search.best:
            start = highspy.HighsSolution()
            start.col_value = search.best.values
            highs.setSolution(start)

        def on_plan(event: Any) -> None:
            search.offer(Solution(event.data_out.objective_function_value, np.array(event.data_out.mip_solution)))

        def on_poll(event: Any) -> None:
            if not restricted and math.isfinite(event.data_out.mip_dual_bound):
                search.prove(event.data_out.mip_dual_bound)
            event.interrupt(search.done)

        highs.cbMipImprovingSolution.subscribe(on_plan)
        highs.cbMipInterrupt.subscribe(on_poll)
        highs.run()
        info, status = highs.getInfo(), highs.getModelStatus()
        if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
            search.offer(Solution(info.objective_function_value, np.array(highs.getSolution().col_value)))
        if restricted:
            return
        if status in _NO_SOLUTION and not search.best:
            search.prove(math.inf)
        elif len(self.integers) and math.isfinite(info.mip_dual_bound):
            search.prove(info.mip_dual_bound)

    def load(self, solution: Solution) -> None:
        """Put a solution into the Pyomo model's variables."""
        # The compiler leaves out variables that stand in no row and cost nothing.
        for variable in self._model.component_data_objects(pyo.Var):
            if not variable.fixed:
                position = self._position.get(id(variable))
                value = variable.lb or 0.0 if position is None else solution.values[position]
                variable.set_value(float(value), skip_validation=True)

    def shortfalls(self, family: Any) -> dict[Any, float]:
        """By how much the `>=` rows of a family must give way, at the least, for the relaxation to have a solution."""
        rows = np.flatnonzero([row.constraint.parent_component() is family for row in self._form.rows])
        lp, count = self._matrix(), len(rows)
        lp.col_cost_ = np.zeros(lp.num_col_)
        highs = self._highs(lp)
        signs = [-1.0 if self._form.rows[row].bound_type == BoundType.UPPER else 1.0 for row in rows]
        starts = np.arange(count, dtype=np.int32)
        free = (np.ones(count), np.zeros(count), np.full(count, math.inf))
        highs.addCols(count, *free, count, starts, rows.astype(np.int32), np.array(signs))
        highs.run()
        if highs.getModelStatus() != _Status.kOptimal:
            return {}
        slack = highs.getSolution().col_value[lp.num_col_ :]
        return {self._form.rows[row].constraint.index(): s for row, s in zip(rows, slack, strict=True) if s > 1e-6}
