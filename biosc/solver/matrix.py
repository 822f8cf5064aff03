"""A Pyomo model compiled to arrays.

Pyomo's own HiGHS interfaces capture the process's output, which hangs when two threads solve, and
offer callbacks only through private attributes. Its standard-form compiler has neither fault.
"""

import math
import zlib
from collections import defaultdict
from functools import cached_property
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.common.errors import InfeasibleConstraintException
from pyomo.repn.plugins.standard_form import BoundType, LinearStandardFormCompiler, StandardFormFormat

from biosc.solver.clock import check_building_time
from biosc.solver.modelling import PyomoModel, Variable


class Matrix:
    """No solve changes its arrays, so it can serve one solve after another. Its costs are those of a minimum."""

    def __init__(self, model: PyomoModel) -> None:
        check_building_time()
        try:
            form = LinearStandardFormCompiler().write(model, format=StandardFormFormat.MIXED_STANDARD_FORM)
        except InfeasibleConstraintException as error:
            raise AssertionError("give every constraint a variable, or explain it in the checks") from error
        self.model = model
        # The longest that a solve has taken to get as far as its first relaxation.
        self.building_seconds = 0.0
        # The variable of each column, and the constraint of each row.
        self.variables: list[Any] = form.columns
        self.constraints: list[Any] = [row.constraint for row in form.rows]
        self.column_of = {id(variable): column for column, variable in enumerate(self.variables)}
        self._columns_by_family: dict[int, np.ndarray] = {}
        bounds = np.array([variable.bounds for variable in self.variables], float).reshape(-1, 2)
        self.lower = np.where(np.isnan(bounds[:, 0]), -math.inf, bounds[:, 0])
        self.upper = np.where(np.isnan(bounds[:, 1]), math.inf, bounds[:, 1])
        self.integers = np.flatnonzero([variable.is_integer() for variable in self.variables]).astype(np.int32)
        self.costs: np.ndarray = form.c.toarray().ravel()
        self.offset = float(form.c_offset[0])
        self.coefficients = form.A.tocsc()
        sides, rhs = np.array([row.bound_type for row in form.rows]), np.asarray(form.rhs, float)
        self.row_lower = np.where(sides == BoundType.UPPER, -math.inf, rhs)
        self.row_upper = np.where(sides == BoundType.LOWER, math.inf, rhs)

    @cached_property
    def labels(self) -> np.ndarray:
        """For each whole number, a label that is the same in every process and study. Two may chance to share one."""
        wholes = (self.variables[column] for column in self.integers.tolist())
        names = (f"{variable.parent_component().local_name}{variable.index()!r}" for variable in wholes)
        return np.array([zlib.crc32(name.encode()) for name in names], np.uint32)

    def columns(self, family: Variable) -> np.ndarray:
        """Of a whole family of variables, all of which must have one. They are looked up once."""
        if id(family) not in self._columns_by_family:
            columns = [self.column_of[id(variable)] for variable in family.values()]
            self._columns_by_family[id(family)] = np.array(columns, np.int32)
        return self._columns_by_family[id(family)]

    def rows(self, family: Any) -> dict[int, Any]:
        """The index of each constraint of a family, by its row."""
        return {row: self.constraints[row].index() for row in self._rows_by_family.get(id(family), ())}

    @cached_property
    def _rows_by_family(self) -> dict[int, list[int]]:
        found = defaultdict(list)
        for row, constraint in enumerate(self.constraints):
            found[id(constraint.parent_component())].append(row)
        return found

    def load(self, values: np.ndarray) -> None:
        """Put the columns' values into the Pyomo model's variables."""
        for variable, value in zip(self.variables, values[: len(self.variables)].tolist(), strict=True):
            variable.set_value(value, skip_validation=True)
        for variable in self._left_out:
            variable.set_value(float(variable.lb or 0), skip_validation=True)

    @cached_property
    def _left_out(self) -> list[Any]:
        """The compiler leaves out variables that stand in no row and cost nothing."""
        every = self.model.component_data_objects(pyo.Var)
        return [variable for variable in every if not variable.fixed and id(variable) not in self.column_of]
