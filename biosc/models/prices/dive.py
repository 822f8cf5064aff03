"""The search for a plan.

In the relaxation each buyer pays its own netback, and only a few lots are split between levels. Settling
those a few at a time, with warm re-solves, usually ends within the gap; if not, HiGHS branches from there.
"""

import math
from collections.abc import Iterator

import numpy as np

from biosc.errors import BioscError
from biosc.i18n import _
from biosc.models.common.columns import DUST_T
from biosc.models.prices.market import Market
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.search import Solution
from biosc.solver.ties import Ties

# The share of the split lots that one step settles.
_STEP = 0.15
# The dive aims well inside the gap, so that the figures change less from one edit to the next.
_GAP_SHARE = 0.25


class _Levels:
    """The price levels of all lots, as arrays over (lot, level) in the model's order."""

    def __init__(self, program: Program, model: PyomoModel, market: Market) -> None:
        self._program = program
        position = {key: i for i, key in enumerate(model.lot_levels)}
        self.columns = program.columns(model.sells_at.values())
        self.price = np.array([lot.levels[level] for lot, level in position])
        self.lot = np.repeat(np.arange(len(market.lots)), [len(lot.levels) for lot in market.lots])
        self._first = np.searchsorted(self.lot, np.arange(len(market.lots)))
        self._shipments = program.columns(model.shipped_t.values())
        # For each shipment, the lowest level that its buyer could be served at.
        own = {
            (lot, bid.buyer): position[lot, int(np.searchsorted(lot.levels, bid.netback))]
            for lot in market.lots
            for bid in lot.bids
        }
        self._own = np.array([own[lot, buyer] for lot, _level, buyer in model.sales], int)

    def tonnes(self, solution: Solution) -> np.ndarray:
        """What is sold to the buyers whose own netback is each level."""
        sold = np.bincount(self._own, solution.values[self._shipments], len(self.columns))
        return np.where(sold > DUST_T, sold, 0)

    def highest(self, tonnes: np.ndarray) -> np.ndarray:
        """For each lot, the level that serves all its present buyers."""
        return np.maximum(np.maximum.reduceat(np.arange(len(tonnes)) * (tonnes > 0), self._first), self._first)

    def settle(self, chosen: np.ndarray) -> None:
        """Fix these levels' lots at them."""
        affected = np.flatnonzero(np.isin(self.lot, self.lot[chosen]))
        on = np.isin(affected, chosen)
        self._program.restrict(self.columns[affected], on, on)


def find_plans(program: Program, model: PyomoModel, market: Market) -> Iterator[Solution]:
    search = program.search
    if not (root := program.relax_whole()):
        return
    if not market.lots:
        search.offer(root)
        yield root
        return
    levels = _Levels(program, model, market)
    km = {(lot, bid.buyer): bid.km for lot in market.lots for bid in lot.bids}
    ties = Ties(program, ((tonnes, km[lot, buyer]) for (lot, _level, buyer), tonnes in model.shipped_t.items()))
    search.offer(first := _price_exactly(ties, levels, _dive(program, ties, levels, ties.shortest(root))))

    def priced() -> Solution:
        return _price_exactly(ties, levels, search.best or first)

    if not search.done:
        yield first
        program.branch()
        search.best = priced()
    ties.settle(priced)
    yield search.best or first


def _dive(program: Program, ties: Ties, levels: _Levels, solution: Solution) -> Solution:
    search, settled = program.search, np.zeros(levels.lot[-1] + 1, bool)
    while True:
        tonnes = levels.tonnes(solution)
        top = levels.highest(tonnes)
        # What it would add to charge every buyer of a lot the highest of their netbacks.
        premium = np.bincount(levels.lot, tonnes * (levels.price[top][levels.lot] - levels.price))
        split = np.flatnonzero((premium > 0) & ~settled)
        near_enough = solution.cost + premium[split].sum() <= search.floor * (1 + _GAP_SHARE * search.wanted_gap)
        if not split.size or near_enough or search.interrupted:
            return solution
        lots = split[np.argsort(-premium[split])][: math.ceil(_STEP * len(split))]
        settled[lots] = True
        levels.settle(np.array([np.argmax(tonnes * (levels.lot == lot)) for lot in lots]))
        if not (step := ties.relax()):
            # Turning buyers away left a least stock unmet. The highest level turns nobody away.
            levels.settle(top[lots])
            step = ties.relax()
        solution = step or solution


def _price_exactly(ties: Ties, levels: _Levels, solution: Solution) -> Solution:
    """A true plan from any solution: each lot's price becomes the highest netback among its buyers."""
    chosen = levels.highest(levels.tonnes(solution))
    while True:
        levels.settle(chosen)
        if not (priced := ties.relax(finishing=True)):
            raise BioscError(_("The solver lost precision. Look for values of very different sizes in the tables."))
        solution = priced
        tonnes = levels.tonnes(solution)
        needed = np.where(np.bincount(levels.lot, tonnes) > 0, levels.highest(tonnes), chosen)
        if (needed == chosen).all():
            return solution
        chosen = needed
