"""Marginal prices, each in one direction.

Where a limit is met exactly, a tonne more and a tonne less are worth different sums, and a solver's dual value may be
either, or anything between. Moving the row by a sliver gives the value for that side.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, Literal, NamedTuple

import numpy as np

from biosc.solver.highs import loaded, run_lp
from biosc.solver.program import Program

Side = Literal[1, -1]
MORE: Side = 1
LESS: Side = -1
_SLIVER = 0.01
_AT_BOUND = 1e-4
_STILL = 1e-9
# A move that would cost so many times the model's dearest price counts as impossible.
_PROHIBITIVE = 1e4
# Where a trial leaves more than this share of its moves unsettled, they are tried in halves.
_SLOW_PROGRESS = 0.8

# For each row's index, the gain from a unit more on its right side, or the loss from a unit less.
ShadowPrices = dict[Any, float | None]
# Rows whose dual values rise and fall together, each with its sign. The first is positive.
_Group = dict[int, int]


class _Move(NamedTuple):
    row: int
    side: int


def shadow_prices(program: Program, family: Any, keys: Collection[Any], *sides: Side) -> list[ShadowPrices]:
    """Of these rows of a family, in the relaxation as it stands, for each side. None where no solution is left.

    A row for which the time runs out is left out of every side, and the search is told that it `lacks_prices`.
    """
    key_of = {row: key for row, key in program.rows(family).items() if key in keys}
    if not key_of:
        return [{} for _side in sides]
    if not program.relax(finishing=True):
        program.search.lacks_prices = True
        return [{} for _side in sides]
    optimum = _Optimum(program)
    groups = optimum.uncertain(list(key_of))
    prices = {side: _certain(optimum, groups, key_of) for side in sides}
    # The rows, each with its side, whose dual value a move finds.
    served = defaultdict(list)
    for group in groups:
        for row, sign in group.items():
            for side in sides:
                served[_Move(next(iter(group)), side * sign)].append((row, side))
    trials = _Trials(program, optimum, list(served))
    for move, duals in trials.duals_after_each():
        for row, side in served[move]:
            prices[side][key_of[row]] = None if duals is None else 0.0 - duals[row]
    # A column that the matrix lacks may undercut those prices.
    if sum(map(program.add_columns_for, trials.all_duals)):
        return shadow_prices(program, family, keys, *sides)
    complete = [key for key in key_of.values() if all(key in found for found in prices.values())]
    program.search.lacks_prices |= len(complete) < len(key_of)
    return [{key: prices[side][key] for key in complete} for side in sides]


def certain_shadow_prices(program: Program, family: Any, keys: Collection[Any]) -> ShadowPrices:
    """Of those of the rows that are worth the same on both sides for certain. It takes no further solves."""
    key_of = {row: key for row, key in program.rows(family).items() if key in keys}
    if not key_of or not program.relax(finishing=True):
        return {}
    optimum = _Optimum(program)
    return _certain(optimum, optimum.uncertain(list(key_of)), key_of)


def _certain(optimum: "_Optimum", groups: list[_Group], key_of: dict[int, Any]) -> ShadowPrices:
    uncertain = {row for group in groups for row in group}
    return {key: 0.0 - optimum.duals[row] for row, key in key_of.items() if row not in uncertain}


class _Optimum:
    """A solved relaxation, and the limits that its solution meets exactly."""

    def __init__(self, program: Program) -> None:
        # Its stubs lack the methods of the basis.
        self.highs: Any = program.relaxation
        self.lp, solution = self.highs.getLp(), self.highs.getSolution()
        self.duals = solution.row_dual
        self.row_lower, self.row_upper = np.array(self.lp.row_lower_), np.array(self.lp.row_upper_)
        # Of each column, and then of each row's slack, which HiGHS counts as minus the row's value.
        values = np.concatenate([solution.col_value, np.negative(solution.row_value)])
        self.cannot_fall = values - np.concatenate([self.lp.col_lower_, -self.row_upper]) <= _AT_BOUND
        self.cannot_rise = np.concatenate([self.lp.col_upper_, -self.row_lower]) - values <= _AT_BOUND

    def uncertain(self, rows: list[int]) -> list[_Group]:
        """The rows whose dual value may not be the only one.

        The duals can only move by making a basic variable that is at a bound unprofitable. Two random moves of that
        kind show which rows they reach, and in what proportion. One solve then serves a whole group, such as all the
        markets that one plant supplies.
        """
        degenerate, random = (self.cannot_fall | self.cannot_rise)[_basic(self.highs)], np.random.default_rng(0)
        one, other = (
            self.highs.getBasisTransposeSolve(degenerate * random.uniform(1, 2, len(degenerate)))[1]
            for _move in range(2)
        )
        groups: dict[str, _Group] = defaultdict(dict)
        for row in rows:
            if abs(one[row]) > _STILL:
                group = groups[f"{other[row] / one[row]:.9g}"]
                first = next(iter(group), row)
                group[row] = 1 if one[row] * one[first] > 0 else -1
        return list(groups.values())


class _Trials:
    """A copy of a solved relaxation, in which rows are moved. Each can give way, at a prohibitive cost.

    Most moves have no bearing on each other. So they are made all at once, and then checked one by one against the
    basis that comes of it, which is far quicker than a solve for each. Those that fail the check are tried again.
    """

    def __init__(self, program: Program, optimum: _Optimum, moves: list[_Move]) -> None:
        self._clock, self._optimum, self._moves = program.search.clock, optimum, moves
        self._random = np.random.default_rng(0)
        self.all_duals: list[list[float]] = []
        self._highs: Any = loaded(optimum.lp)
        self._highs.setBasis(optimum.highs.getBasis())
        count, columns = len(moves), optimum.lp.num_col_
        rows, sides = np.array(moves, np.int32).reshape(-1, 2).T
        dearest = max((abs(optimum.duals[row]) for row in rows), default=0)
        is_free = np.less(optimum.lp.col_lower_, optimum.lp.col_upper_)
        costs = np.full(count, _PROHIBITIVE * np.abs(optimum.lp.col_cost_)[is_free].max(initial=max(dearest, 1)))
        starts = np.arange(count, dtype=np.int32)
        self._highs.addCols(
            count, costs, np.zeros(count), np.full(count, np.inf), count, starts, rows, sides.astype(float)
        )
        self._gives_way = np.insert(np.zeros(len(optimum.cannot_fall), bool), columns, np.ones(count, bool))
        self._cannot_fall = np.insert(optimum.cannot_fall, columns, np.ones(count, bool))
        self._cannot_rise = np.insert(optimum.cannot_rise, columns, np.zeros(count, bool))

    def duals_after_each(self) -> Iterator[tuple[_Move, list[float] | None]]:
        """The dual values after each move alone, or None where it leaves no solution."""
        batches = [[move for move in self._moves if move.side == side] for side in (MORE, LESS)]
        while batches and self._clock.to_finish > 0:
            if not (batch := batches.pop()):
                continue
            settled = self._try_together(batch)
            yield from settled.items()
            rest = [move for move in batch if move not in settled]
            if len(rest) > max(1, _SLOW_PROGRESS * len(batch)):
                batches += [rest[::2], rest[1::2]]
            elif settled:
                batches.append(rest)

    def _try_together(self, moves: list[_Move]) -> dict[_Move, list[float] | None]:
        highs = self._highs
        rows, sides = np.array(moves, np.int32).T
        steps = _SLIVER * sides * self._random.uniform(0.5, 1, len(moves))
        lower, upper = self._optimum.row_lower[rows], self._optimum.row_upper[rows]
        highs.changeRowsBounds(len(rows), rows, lower + steps, upper + steps)
        settled = dict(self._check(moves)) if run_lp(highs, lambda: self._clock.to_finish) else {}
        highs.changeRowsBounds(len(rows), rows, lower, upper)
        return settled

    def _check(self, moves: list[_Move]) -> Iterator[tuple[_Move, list[float] | None]]:
        """Where the basis can follow a move alone, with no variable passing a limit, its duals are that move's."""
        basic, duals = _basic(self._highs), self._highs.getSolution().row_dual
        self.all_duals.append(duals)
        cannot_fall, cannot_rise, gives_way = self._cannot_fall[basic], self._cannot_rise[basic], self._gives_way[basic]
        for move in moves:
            change = move.side * self._highs.getBasisInverseCol(move.row)[1]
            falls, rises = change < -_STILL, change > _STILL
            if len(moves) == 1 or not (cannot_fall & falls | cannot_rise & rises).any():
                yield move, None if (gives_way & rises).any() else duals


def _basic(highs: Any) -> np.ndarray:
    """The basic variables, with the slacks numbered after the columns. HiGHS numbers that of row r as −1 − r."""
    basic = highs.getBasicVariables()[1]
    return np.where(basic >= 0, basic, highs.getNumCol() - 1 - basic)
