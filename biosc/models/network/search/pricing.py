"""A program that begins with few lanes, and adds those that its duals show to be worth having.

Its relaxation is solved only once no lane that is left out could lower the cost. So its bound, its proof that there is
no plan and its prices hold for the whole model.
"""

import math
from collections.abc import Iterator
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from biosc.models.common.columns import DUST_T
from biosc.models.network.formulation.money import MILLION
from biosc.models.network.lanes import Lane
from biosc.models.network.search.coupling import Coupling, couplings
from biosc.models.network.search.lane_table import LaneTable
from biosc.solver.highs import loaded
from biosc.solver.matrix import Matrix
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.search import Search, Solution
from biosc.solver.ties import Ties

_ABSENT = -1
# USD a tonne: HiGHS's own tolerance on a reduced cost.
_WORTH_HAVING = 1e-7
# At each end, in one round of pricing.
_LANES_A_ROUND = 3
# The share of its most by which a lane must pass its coupling for that to be added.
_BREACH = 1e-4


class LaneProgram(Program):
    """It has two relaxations with the same columns. The coupled one gives bounds; the loose one, plans and prices."""

    def __init__(self, matrix: Matrix, table: LaneTable, present: np.ndarray, search: Search) -> None:
        """`present` has the lanes of the table that the model was made with, in its order. It gives their costs."""
        super().__init__(matrix, search)
        model, network, years = matrix.model, table.network, len(table.network.years)
        self.table = table
        self.is_complete = len(present) == len(table.lanes)
        # The columns by option and year, by technology, and by lane and year.
        self.units = matrix.columns(model.units).reshape(-1, years)
        self.capacity = matrix.columns(model.capacity).reshape(-1, years)
        self.standing = self.columns(model.standing.values())
        self.shipped = np.full((len(table.lanes), years), _ABSENT, np.int32)
        self.shipped[present] = matrix.columns(model.shipped_t).reshape(-1, years)
        costs = self.costs.copy()
        costs[self.shipped[present]] = table.cost[present]
        self.take_costs(costs)
        self._loose = self.relaxation
        self._coupled: highspy.Highs | None = None
        self.couplings = couplings(table)
        self._is_coupled = [np.zeros(self.shipped.shape, bool) for _side in self.couplings]
        self.balance_rows = np.zeros((len(network.nodes), years), np.int32)
        for row, (*node, year) in self.rows(model.balance).items():
            self.balance_rows[table.node_number[tuple(node)], year - 1] = row
        self._other_terms = [] if self.is_complete else list(self._find_other_terms(model))

    def _find_other_terms(self, model: PyomoModel) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Where a plain lane stands outside the balances: its row by lane and year, and its coefficient by lane."""
        table, years = self.table, self.table.network.years
        if rows := {index: row for row, index in self.rows(model.fleet_hours).items()}:
            by_truck = {truck: [rows[truck, year] for year in years] for truck in table.network.fleets}
            hired = [0] * len(years)
            yield np.array([by_truck.get(lane.truck, hired) for lane in table.lanes]), table.rate("hours")
        if rows := {index: row for row, index in self.rows(model.component("haul_work")).items()}:
            by_lane = np.array([rows[lane.material] for lane in table.lanes])
            yield np.broadcast_to(by_lane[:, None], self.shipped.shape), table.rate("km")
        for row in self.rows(model.capital_limit):
            yield np.broadcast_to(row, self.shipped.shape), table.rate("capital_usd") / MILLION

    @property
    def can_couple(self) -> bool:
        """Whether any lane has a coupling."""
        return any(
            (side.needs_plant[side.node] & np.isfinite(side.most_t).any(axis=1)[side.other_node]).any()
            for side in self.couplings
        )

    def use_couplings(self, wanted: bool) -> None:
        """Turn to one of the two relaxations. Each keeps its own restrictions."""
        if wanted and self._coupled is None:
            self._coupled = loaded(self._loose.getLp())
            self._coupled.setBasis(self._loose.getBasis())
        self.relaxation = self._coupled if wanted and self._coupled else self._loose

    def relax(self, finishing: bool = False) -> Solution | None:
        """As `Program.relax`, adding lanes and couplings until no more are needed."""
        while (solution := self.relax_as_coupled(finishing)) and self.add_couplings(solution):
            pass
        return solution

    def relax_as_coupled(self, finishing: bool = False) -> Solution | None:
        """The same with only the couplings so far. Its cost is a bound all the same."""
        while True:
            solution = super().relax(finishing)
            if solution and not self._add_lanes_that_pay():
                return solution
            if not solution and not (self.was_infeasible and self._add_lanes_that_help()):
                return None

    def reduced_costs(self) -> np.ndarray:
        """Of each lane in each year, in the relaxation that has just been solved, leaving its couplings aside."""
        return self.table.cost - self._valued_at(np.array(self.relaxation.getSolution().row_dual))

    def _valued_at(self, duals: np.ndarray) -> np.ndarray:
        at_nodes = duals[self.balance_rows]
        value = at_nodes[self.table.start] - at_nodes[self.table.end]
        for rows, coefficients in self._other_terms:
            value += duals[rows] * coefficients[:, None]
        return value

    def _add_lanes_that_pay(self) -> bool:
        return not self.is_complete and self._add_best(self.reduced_costs())

    def add_columns_for(self, duals: list[float]) -> bool:
        """Add lanes that would pay at these duals. False if there are none."""
        return not self.is_complete and self._add_best(self.table.cost - self._valued_at(np.array(duals)))

    def _add_lanes_that_help(self) -> bool:
        """HiGHS proves that there is no solution by a sum of rows. Only a lane that spoils that proof can help."""
        if self.is_complete:
            return False
        # Its stubs lack this method.
        highs: Any = self.relaxation
        _status, has_proof, weights = highs.getDualRay()
        if not has_proof:
            return self.add_all_lanes()
        helps = self._valued_at(np.array(weights) / np.abs(weights).max()) > _WORTH_HAVING
        # The cheapest of them first.
        return self._add_best(np.where(helps, self.table.cost - self.table.cost.max() - 1, 0))

    def _add_best(self, scores: np.ndarray) -> bool:
        """Add some of the absent lanes whose score is below zero, but none whose plant may not stand."""
        is_wanted = (scores < -_WORTH_HAVING) & self._could_be_added()
        chosen = np.zeros(is_wanted.shape, bool)
        for year in np.flatnonzero(is_wanted.any(axis=0)):
            among = np.flatnonzero(is_wanted[:, year])
            chosen[self.table.least_at_each_end(scores[:, year], _LANES_A_ROUND, among), year] = True
        return self.add_lanes(*np.nonzero(chosen))

    def _could_be_added(self) -> np.ndarray:
        """By lane and year: it has no column, and the plants that it needs may stand."""
        most_units = self.limits(self.units.ravel())[1].reshape(self.units.shape)
        is_open = self.shipped == _ABSENT
        for side in self.couplings:
            is_open &= ~side.is_shut(most_units)
        return is_open

    def add_all_lanes(self) -> bool:
        """Make it the whole model. False if it was."""
        self.is_complete = True
        return self.add_lanes(*np.nonzero(self.shipped == _ABSENT))

    def add_lanes(self, lanes: np.ndarray, years: np.ndarray) -> bool:
        """Give a column to each of these lanes in its year. False if they all had one."""
        is_new = self.shipped[lanes, years] == _ABSENT
        lanes, years = np.unique([lanes[is_new], years[is_new]], axis=1)
        if not (count := len(lanes)):
            return False
        terms = [
            (self.balance_rows[self.table.start[lanes], years], np.ones(count)),
            (self.balance_rows[self.table.end[lanes], years], -np.ones(count)),
            *((rows[lanes, years], coefficients[lanes]) for rows, coefficients in self._other_terms),
        ]
        rows, values = map(np.concatenate, zip(*terms, strict=True))
        columns = sparse.csc_array((values, (rows, np.tile(np.arange(count), len(terms)))))
        columns.eliminate_zeros()
        costs, lower, upper = self.table.cost[lanes, years], np.zeros(count), np.full(count, math.inf)
        for highs in filter(None, (self._loose, self._coupled)):
            highs.addCols(count, costs, lower, upper, columns.nnz, columns.indptr[:-1], columns.indices, columns.data)
        self.shipped[lanes, years] = len(self.costs) + np.arange(count)
        self.costs = np.append(self.costs, costs)
        self.lower, self.upper = np.append(self.lower, lower), np.append(self.upper, upper)
        return True

    def add_couplings(self, solution: Solution) -> bool:
        """Add those that a solution breaks. False if there are none, or this is the loose relaxation."""
        if self.relaxation is self._loose:
            return False
        lanes, years, tonnes = self.loads(solution)
        added = False
        for side, is_coupled in zip(self.couplings, self._is_coupled, strict=True):
            nodes, most_t = side.node[lanes], side.most_t[side.other_node[lanes], years]
            plants = (side.plants @ solution.values[self.units])[nodes, years]
            is_broken = side.needs_plant[nodes] & (tonnes > (plants + _BREACH) * most_t) & ~is_coupled[lanes, years]
            if is_broken.any():
                self._couple(side, lanes[is_broken], years[is_broken])
                is_coupled[lanes[is_broken], years[is_broken]] = added = True
        return added

    def _couple(self, side: Coupling, lanes: np.ndarray, years: np.ndarray) -> None:
        count, most_t = len(lanes), side.most_t[side.other_node[lanes], years]
        of_lane, options = side.plants[side.node[lanes]].nonzero()
        row_numbers = np.concatenate([np.arange(count), of_lane])
        columns = np.concatenate([self.shipped[lanes, years], self.units[options, years[of_lane]]])
        rows = sparse.csr_array((np.concatenate([np.ones(count), -most_t[of_lane]]), (row_numbers, columns)))
        lower, upper = np.full(count, -math.inf), np.zeros(count)
        self.relaxation.addRows(count, lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)

    def limits(self, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The least and the most of some columns, as they are now restricted."""
        if not len(columns):
            return np.zeros(0), np.zeros(0)
        # HiGHS wants them in order.
        ordered, back = np.unique(columns, return_inverse=True)
        _status, _count, _costs, lower, upper, _entries = self.relaxation.getCols(len(ordered), ordered)
        return lower[back], upper[back]

    def loads(self, solution: Solution) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The lane, the year and the tonnes of each load in a solution."""
        lanes, years = np.nonzero(self.shipped != _ABSENT)
        tonnes = self.padded(solution)[self.shipped[lanes, years]]
        is_used = tonnes > DUST_T
        return lanes[is_used], years[is_used], tonnes[is_used]

    def shipped_in(self, solution: Solution) -> dict[tuple[Lane, int], float]:
        """The same, as a plan is read."""
        loads = zip(*(column.tolist() for column in self.loads(solution)), strict=True)
        return {(self.table.lanes[lane], year + 1): tonnes for lane, year, tonnes in loads}

    def km(self) -> np.ndarray:
        """For each column, the kilometres of its lane."""
        lanes, years = np.nonzero(self.shipped != _ABSENT)
        km = np.zeros(len(self.costs))
        km[self.shipped[lanes, years]] = self.table.rate("km")[lanes]
        return km

    def _as_lp(self) -> highspy.HighsLp:
        if not hasattr(self, "relaxation"):
            return super()._as_lp()
        assert self.is_complete, "only the whole model can prove anything"
        lp = self.relaxation.getLp()
        lp.col_lower_, lp.col_upper_ = self.lower, self.upper
        return lp


class LaneTies(Ties):
    """Ties broken among the lanes that the program has by then."""

    _program: LaneProgram

    def __init__(self, program: LaneProgram) -> None:
        super().__init__(program, program.km())

    def t_km(self, solution: Solution) -> float:
        self.km = self._program.km()
        return float(self.km @ self._program.padded(solution))
