"""One-sided prices, against solving again with each row moved."""

import numpy as np
import pyomo.environ as pyo
import pytest
from scipy.optimize import linprog

from biosc.progress import Monitor
from biosc.solver.margins import LESS, MORE, shadow_prices
from biosc.solver.program import Program
from biosc.solver.search import Search

ROWS, COLUMNS, STEP = 8, 16, 1e-3


@pytest.mark.parametrize("seed", range(12))
def test_each_side_is_what_a_move_of_that_row_alone_costs(seed):
    random = np.random.default_rng(seed)
    # Small whole numbers, with most columns at a limit, make many limits meet exactly.
    matrix = random.choice([-2, -1, 0, 0, 0, 0, 0, 1, 1], (ROWS, COLUMNS))
    matrix[range(ROWS), range(ROWS)] = 1
    sides, costs = matrix @ random.choice([0, 0, 0, 2], COLUMNS), random.integers(1, 9, COLUMNS)

    def cost(row, move):
        return linprog(costs, A_eq=matrix, b_eq=sides + move * (np.arange(ROWS) == row), bounds=(0, 2)).fun

    model = pyo.ConcreteModel()
    model.amount = pyo.Var(range(COLUMNS), bounds=(0, 2))

    def weighed(weights):
        return sum(int(weight) * model.amount[column] for column, weight in enumerate(weights))

    model.balance = pyo.Constraint(range(ROWS), rule=lambda _m, row: weighed(matrix[row]) == int(sides[row]))
    model.cost = pyo.Objective(expr=weighed(costs))
    found = shadow_prices(Program(model, Search(0, 60, Monitor())), model.balance, range(ROWS), MORE, LESS)
    present = cost(0, 0)
    for side, prices in zip((MORE, LESS), found, strict=True):
        moved = [cost(row, side * STEP) for row in range(ROWS)]
        expected = [None if one is None else side * (present - one) / STEP for one in moved]
        assert list(prices.values()) == pytest.approx(expected, abs=1e-4)
