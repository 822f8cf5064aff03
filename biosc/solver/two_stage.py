"""One program for several futures: some columns are decided once for all, and the rest in each future.

It joins matrices that are already compiled, so it knows nothing of any formulation.
"""

import math
import time
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import highspy
import numpy as np
from scipy import sparse

from biosc.solver.highs import loaded, run_lp
from biosc.solver.program import Program
from biosc.solver.search import Search, Solution

# The bad case is the mean of this share of outcomes, the worst ones.
TAIL = 0.1
# Rows of money are scaled to about this size, near that of the other rows.
_MONEY_ROW_SIZE = 1e4
_WARM_SHARE = 0.15
_BASIC, _AT_LIMIT = highspy.HighsBasisStatus.kBasic, highspy.HighsBasisStatus.kLower


class Stage(NamedTuple):
    """One future's program, and for each shared decision the columns that add up to it."""

    program: Program
    chance: float
    decisions: Mapping[Any, np.ndarray]


class TwoStage(Program):
    """The extensive form. It minimises (1 − caution) × the expected cost + caution × the bad case's.

    The bad case is the conditional value at risk, in the linear form of Rockafellar and Uryasev (2000).
    """

    def __init__(
        self,
        stages: Sequence[Stage],
        totals: Mapping[Any, Sequence[Any]],
        caution: float,
        usual_cost: float,
        search: Search,
    ) -> None:
        """`totals` name sums of whole decisions, to branch on. `usual_cost` gives the size of a future's cost."""
        self.search, self.was_infeasible, self.last_floor = search, False, -math.inf
        joint = _Builder()
        columns = [joint.add_stage(stage) for stage in stages]
        self.shared = {name: joint.shared_column(stages[0], name) for name in stages[0].decisions}
        for stage, own in zip(stages, columns, strict=True):
            for name, parts in stage.decisions.items():
                joint.equate(self.shared[name], own[parts])
        self._stages = stages
        for stage, own in zip(stages, columns, strict=True):
            joint.charge(own, (1 - caution) * stage.chance * stage.program.costs)
        self.totals = {name: joint.add_total([self.shared[one] for one in parts]) for name, parts in totals.items()}
        if caution:
            joint.add_bad_case(stages, columns, caution, max(abs(usual_cost), 1) / _MONEY_ROW_SIZE)
        self.offset = (1 - caution) * sum(stage.chance * stage.program.offset for stage in stages)
        self.lower, self.upper, self.costs = map(np.array, (joint.lower, joint.upper, joint.costs()))
        self.integers = np.flatnonzero(joint.is_whole).astype(np.int32)
        self.coefficients, self.row_lower, self.row_upper = joint.rows()
        self.relaxation = loaded(self._as_lp())

    def cost_of(self, decision: Any) -> float:
        """What one more of a shared decision costs in the first future."""
        first = self._stages[0]
        return float(first.program.costs[first.decisions[decision]].sum())

    def relax_from_scratch(self) -> Solution | None:
        """As `relax_whole`. Where the futures disagree too much for a warm start, the interior point method wins."""
        self.release_all()
        self._start_from_each_alone()
        patience = time.monotonic() + _WARM_SHARE * self.search.seconds_left
        if not run_lp(self.relaxation, lambda: min(patience - time.monotonic(), self.search.seconds_left)):
            self.relaxation.clearSolver()
            self.relaxation.setOptionValue("solver", "ipm")
            run_lp(self.relaxation, lambda: self.search.seconds_left)
            self.relaxation.setOptionValue("solver", "choose")
        return self.relax_whole()

    def _start_from_each_alone(self) -> None:
        """Begin at each future's own relaxed optimum, so that only their disagreement is left to be settled.

        That basis is dual feasible. From it the relaxation takes a fraction of the time that it takes from nothing.
        """
        columns: list[Any] = []
        rows: list[Any] = []
        last = None
        for program in (stage.program for stage in self._stages):
            if last and last.coefficients.shape == program.coefficients.shape:
                program.relaxation.setBasis(last.relaxation.getBasis())
            if not len(program.costs) or not program.relax():
                return
            last, own = program, program.relaxation.getBasis()
            columns += own.col_status
            rows += own.row_status
        # A shared column takes its value from the first future, and a total from its parts.
        for_bad_case = len(self.costs) - len(columns) - len(self.shared) - len(self.totals)
        columns += [_BASIC] * (len(self.shared) + len(self.totals))
        columns += [highspy.HighsBasisStatus.kZero, *[_AT_LIMIT] * (for_bad_case - 1)] if for_bad_case else []
        rows += [_AT_LIMIT] * len(self.shared) + [_BASIC] * (len(self.shared) * (len(self._stages) - 1))
        rows += [_AT_LIMIT] * len(self.totals)
        rows += [_BASIC] * (len(self.row_lower) - len(rows))
        basis = highspy.HighsBasis()
        basis.col_status, basis.row_status = columns, rows
        self.relaxation.setBasis(basis)


class _Builder:
    """Collects the columns and rows of the joint matrix."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.is_whole: list[bool] = []
        self._charges: list[tuple[np.ndarray, np.ndarray]] = []
        self._entries: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self._row_lower: list[float] = []
        self._row_upper: list[float] = []

    def add_column(self, lower: float, upper: float, is_whole: bool = False) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.is_whole.append(is_whole)
        return len(self.lower) - 1

    def add_row(self, columns: np.ndarray, weights: np.ndarray, lower: float, upper: float) -> None:
        self._entries.append((np.full(len(columns), len(self._row_lower)), columns, weights))
        self._row_lower.append(lower)
        self._row_upper.append(upper)

    def charge(self, columns: np.ndarray, costs: np.ndarray) -> None:
        self._charges.append((columns, costs))

    def shared_column(self, stage: Stage, name: Any) -> int:
        program, parts = stage.program, stage.decisions[name]
        is_whole = bool(np.isin(parts, program.integers).all())
        return self.add_column(program.lower[parts].sum(), program.upper[parts].sum(), is_whole)

    def add_stage(self, stage: Stage) -> np.ndarray:
        """Returns the joint column of each of its columns."""
        program = stage.program
        columns = len(self.lower) + np.arange(len(program.costs))
        is_whole = np.isin(np.arange(len(columns)), program.integers)
        # The copy of a shared decision is whole because that is.
        is_whole[[parts[0] for parts in stage.decisions.values() if len(parts) == 1]] = False
        self.lower += program.lower.tolist()
        self.upper += program.upper.tolist()
        self.is_whole += is_whole.tolist()
        entries = program.coefficients.tocoo()
        self._entries.append((entries.row + len(self._row_lower), columns[entries.col], entries.data))
        self._row_lower += program.row_lower.tolist()
        self._row_upper += program.row_upper.tolist()
        return columns

    def add_total(self, parts: Sequence[int]) -> int:
        total = self.add_column(0, sum(self.upper[part] for part in parts), is_whole=True)
        self.equate(total, np.array(parts, int))
        return total

    def equate(self, total: int, parts: np.ndarray) -> None:
        self.add_row(np.append(parts, total), np.append(np.ones(len(parts)), -1), 0, 0)

    def add_bad_case(self, stages: Sequence[Stage], columns: list[np.ndarray], weight: float, unit: float) -> None:
        """The bad case = a threshold + the expected cost above it ÷ the tail's share. Both are counted in `unit`s."""
        threshold = self.add_column(-math.inf, math.inf)
        self.charge(np.array([threshold]), np.array([weight * unit]))
        for stage, own in zip(stages, columns, strict=True):
            above = self.add_column(0, math.inf)
            self.charge(np.array([above]), np.array([weight * unit * stage.chance / TAIL]))
            paid = np.flatnonzero(stage.program.costs)
            weights = np.append(stage.program.costs[paid] / unit, [-1, -1])
            self.add_row(np.append(own[paid], [threshold, above]), weights, -math.inf, -stage.program.offset / unit)

    def costs(self) -> np.ndarray:
        columns, costs = map(np.concatenate, zip(*self._charges, strict=True))
        return np.bincount(columns, costs, len(self.lower))

    def rows(self) -> tuple[sparse.csc_array, np.ndarray, np.ndarray]:
        rows, columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        shape = len(self._row_lower), len(self.lower)
        return sparse.csc_array((weights, (rows, columns)), shape), np.array(self._row_lower), np.array(self._row_upper)
