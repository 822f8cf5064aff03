"""Models that are small enough to enumerate."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pyomo.environ as pyo

from biosc.progress import Monitor
from biosc.solver.program import Program
from biosc.solver.resuming import resume
from biosc.solver.search import Search

ITEMS = 6


@dataclass(frozen=True)
class Knapsack:
    gains: np.ndarray
    weights: np.ndarray
    room: np.ndarray
    most: np.ndarray
    bonus: float = 0

    def best(self):
        picks = np.array(list(product(*(range(most + 1) for most in self.most))))
        return (picks[(picks @ self.weights.T <= self.room).all(axis=1)] @ self.gains).max() + self.bonus

    def program(self, gap, start=None):
        model = pyo.ConcreteModel()
        model.picks = pyo.Var(range(ITEMS), within=pyo.Integers, bounds=lambda _m, item: (0, int(self.most[item])))

        def weighed(weights):
            return sum(float(weight) * model.picks[item] for item, weight in enumerate(weights))

        model.fits = pyo.Constraint(range(2), rule=lambda _m, row: weighed(self.weights[row]) <= float(self.room[row]))
        model.gain = pyo.Objective(expr=weighed(self.gains) + self.bonus, sense=pyo.maximize)
        return Program(model, Search(gap, 60, Monitor(), maximise=True, start=start))

    def resumed(self, gap, start=None):
        program = self.program(gap, start)
        for _first in resume(program):
            # As a model does when it shows a plan.
            program.polish()
        return program

    def start(self):
        program = self.resumed(gap=0)
        program.branch()
        return program.search.start_for_later()


def knapsack(random):
    return Knapsack(
        random.uniform(5, 20, ITEMS), random.uniform(5, 20, (2, ITEMS)), np.full(2, 33.0), np.full(ITEMS, 2)
    )
