"""Marginal prices, each in one direction.

Where a limit is met exactly, a tonne more and a tonne less are worth different sums, and a solver's dual value may be
either, or anything between. Moving the row by a sliver gives the value for that side.
"""

from collections import defaultdict
from collections.abc import Collection
from typing import Any, Literal

import numpy as np

from biosc.solver.program import Program

Side = Literal[1, -1]
MORE: Side = 1
LESS: Side = -1
_SLIVER = 0.01
_AT_BOUND = 1e-4
_STILL = 1e-9

# For each row's index, the gain from a unit more on its right side, or the loss from a unit less.
ShadowPrices = dict[Any, float | None]


def shadow_prices(program: Program, family: Any, keys: Collection[Any], *sides: Side) -> list[ShadowPrices]:
    """Of these rows of a family, in the relaxation as it stands, for each side. None where no solution is left."""
    key_of = {row: key for row, key in program.rows(family).items() if key in keys}
    if not key_of or not program.relax(finishing=True):
        return [{} for _side in sides]
    duals = program.relaxation.getSolution().row_dual
    prices: dict[Side, ShadowPrices] = {side: {key: 0.0 - duals[row] for row, key in key_of.items()} for side in sides}
    for group in _uncertain(program, list(key_of)):
        first = next(iter(group))
        for push in {side * sign for side in sides for sign in group.values()}:
            pushed = _duals_when_moved(program, first, push * group[first] * _SLIVER)
            for row, sign in group.items():
                for side in sides:
                    if side * sign == push:
                        prices[side][key_of[row]] = None if pushed is None else 0.0 - pushed[row]
    return [prices[side] for side in sides]


def certain_shadow_prices(program: Program, family: Any, keys: Collection[Any]) -> ShadowPrices:
    """Of those of the rows that are worth the same on both sides for certain. It takes no further solves."""
    key_of = {row: key for row, key in program.rows(family).items() if key in keys}
    if not key_of or not program.relax(finishing=True):
        return {}
    duals = program.relaxation.getSolution().row_dual
    uncertain = {row for group in _uncertain(program, list(key_of)) for row in group}
    return {key: 0.0 - duals[row] for row, key in key_of.items() if row not in uncertain}


def _uncertain(program: Program, rows: list[int]) -> list[dict[int, int]]:
    """The rows whose dual value may not be the only one, in groups that rise and fall together, each with its sign.

    The duals can only move by making a basic variable that is at a bound unprofitable. Two random moves of that kind
    show which rows they reach, and in what proportion. One solve then serves a whole group, such as all the markets
    that one plant supplies.
    """
    # Its stubs lack the methods of the basis.
    highs: Any = program.relaxation
    lp, solution = highs.getLp(), highs.getSolution()
    values = np.concatenate([solution.col_value, solution.row_value])
    lower, upper = np.concatenate([lp.col_lower_, lp.row_lower_]), np.concatenate([lp.col_upper_, lp.row_upper_])
    at_bound = np.minimum(values - lower, upper - values) <= _AT_BOUND
    # HiGHS numbers the slack of row r as −1 − r.
    basic = highs.getBasicVariables()[1]
    degenerate = at_bound[np.where(basic >= 0, basic, lp.num_col_ - 1 - basic)]
    random = np.random.default_rng(0)
    one, other = (highs.getBasisTransposeSolve(degenerate * random.uniform(1, 2, len(basic)))[1] for _move in range(2))
    groups: dict[str, dict[int, int]] = defaultdict(dict)
    for row in rows:
        if abs(one[row]) > _STILL:
            groups[f"{other[row] / one[row]:.9g}"][row] = 1 if one[row] > 0 else -1
    return list(groups.values())


def _duals_when_moved(program: Program, row: int, by: float) -> list[float] | None:
    highs = program.relaxation
    _status, lower, upper, _entries = highs.getRow(row)
    highs.changeRowBounds(row, lower + by, upper + by)
    highs.run()
    duals = highs.getSolution().row_dual if program.is_solved else None
    highs.changeRowBounds(row, lower, upper)
    return duals
