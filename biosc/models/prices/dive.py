"""The search for a plan.

In the relaxation each buyer pays its own netback, and only a few lots are split between levels. Settling
those a few at a time, with warm re-solves, usually ends within the gap. If not, the levels that were turned down are
tried one by one, and then HiGHS branches. A solve that starts from an earlier plan first tries hastier dives.
"""

import math
from collections.abc import Iterator

import numpy as np

from biosc.errors import BioscError
from biosc.i18n import _
from biosc.models.common.columns import DUST_T
from biosc.models.prices.market import Market
from biosc.solver.highs import only_costs_changed
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.resuming import Earlier
from biosc.solver.rounding import Step, round_by_steps
from biosc.solver.search import Solution, noise
from biosc.solver.ties import Ties

# The share of the split lots that one step settles.
_STEP = 0.15
# Each hasty dive ends on another plan, and takes a small part of the time that HiGHS would.
_HASTY_STEPS = (1, 0.5, 0.3)
_MOST_DOUBTS = 200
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

    def step(self, chosen: np.ndarray, failing_that: np.ndarray) -> Step:
        """Fixes some lots at these levels, or else at those."""
        affected = np.flatnonzero(np.isin(self.lot, self.lot[chosen]))
        return Step(self.columns[affected], np.isin(affected, chosen), np.isin(affected, failing_that))

    def settle(self, chosen: np.ndarray) -> None:
        """Fix these levels' lots at them."""
        step = self.step(chosen, chosen)
        self._program.restrict(step.columns, step.first, step.first)


def find_plans(program: Program, model: PyomoModel, market: Market) -> Iterator[tuple[Solution, bool]]:
    """Yields each plan that is worth showing, and whether another follows."""
    search, earlier = program.search, Earlier(program)
    if not (root := earlier.relax()):
        return
    if not market.lots:
        search.offer(root)
        yield root, False
        return
    levels = _Levels(program, model, market)
    km = {(lot, bid.buyer): bid.km for lot in market.lots for bid in lot.bids}
    ties = Ties(program, ((tonnes, km[lot, buyer]) for (lot, _level, buyer), tonnes in model.shipped_t.items()))
    earlier.carry_bound(root)
    dives = _Dives(program, ties, levels, root)
    for share in _HASTY_STEPS if search.start else ():
        if not search.done:
            dives.dive(share)
    if not search.done or not search.best:
        dives.dive(_STEP, is_careful=True)
    if not search.best:
        return
    if not search.done and search.has_news():
        yield search.best, True
    dives.reconsider()
    if not search.done:
        exact = search.best
        program.branch()
        search.best = dives.priced(search.best) or exact
    exact = search.best
    if search.gap == 0 and search.has_news():
        # Among plans that are exactly as cheap, the search for the shortest can take seconds.
        yield exact, True
    ties.settle(lambda: dives.priced(search.best or exact) or exact)
    yield search.best, False


class _Dives:
    """Ways from the relaxation down to a plan. Each plan that they reach is offered to the search."""

    def __init__(self, program: Program, ties: Ties, levels: _Levels, root: Solution) -> None:
        self._program, self._search, self._ties, self._levels = program, program.search, ties, levels
        self._root, self._root_basis = root, program.relaxation.getBasis()
        # For each level of a lot that was split, the most that was at stake.
        self._doubts_usd = np.zeros(len(levels.columns))

    def dive(self, share: float, is_careful: bool = False) -> None:
        """Settle this share of the split lots at a time, each at the level at which most is sold.

        It breaks ties as it goes: a buyer pays its offer however far the load comes, and once a lot's level is settled
        its nearest buyer may be shut out. Unless it `is_careful`, it gives up once it can no longer end within the gap.
        """
        program, search, levels = self._program, self._search, self._levels
        program.release_all()
        program.relaxation.setBasis(self._root_basis)
        settled = np.zeros(levels.lot[-1] + 1, bool)

        def is_in_vain(solution: Solution) -> bool:
            return not is_careful and solution.cost * (1 - search.wanted_gap) > search.floor + noise(solution.cost)

        def next_step(solution: Solution) -> Step | None:
            tonnes = levels.tonnes(solution)
            top = levels.highest(tonnes)
            # What it would add to charge every buyer of a lot the highest of their netbacks.
            premium = np.bincount(levels.lot, tonnes * (levels.price[top][levels.lot] - levels.price))
            split = np.flatnonzero((premium > 0) & ~settled)
            near_enough = solution.cost + premium[split].sum() <= search.floor * (1 + _GAP_SHARE * search.wanted_gap)
            if not split.size or near_enough or is_in_vain(solution):
                return None
            self._doubts_usd = np.maximum(self._doubts_usd, premium[levels.lot] * (tonnes > 0))
            lots = split[np.argsort(-premium[split])][: math.ceil(share * len(split))]
            settled[lots] = True
            chosen = np.array([np.argmax(np.where(levels.lot == lot, tonnes, 0)) for lot in lots])
            # Turning buyers away may leave a least stock unmet. The highest level turns nobody away.
            return levels.step(chosen, failing_that=top[lots])

        with self._ties.leaning() as relax:
            with only_costs_changed(program.relaxation):
                root = relax() or self._root
            dived = round_by_steps(program, root, next_step, relax)
        if not is_in_vain(dived):
            search.offer(self.priced(dived))

    def reconsider(self) -> None:
        """Try each level that a dive was in doubt of, with the other lots as in the best plan, until the gap is met."""
        program, search, levels = self._program, self._search, self._levels
        if search.done or not (best := search.best):
            return
        chosen = levels.highest(levels.tonnes(best))
        levels.settle(chosen)
        for level in np.argsort(-self._doubts_usd)[: min(np.count_nonzero(self._doubts_usd), _MOST_DOUBTS)]:
            lot = levels.lot[level]
            if level == chosen[lot]:
                continue
            levels.settle(np.array([level]))
            if (tried := program.relax()) and tried.cost < best.cost - noise(best.cost):
                best, chosen[lot] = tried, level
            else:
                levels.settle(chosen[[lot]])
            if search.interrupted or best.cost <= search.floor * (1 + search.wanted_gap):
                break
        search.offer(self.priced(best))

    def priced(self, solution: Solution) -> Solution | None:
        """A true plan from any solution, if there is time: each lot's price becomes its buyers' highest netback."""
        levels = self._levels
        chosen = levels.highest(levels.tonnes(solution))
        while True:
            levels.settle(chosen)
            if not (priced := self._ties.relax(finishing=True)):
                if self._search.clock.to_finish == 0:
                    return None
                raise BioscError(_("The solver lost precision. Look for values of very different sizes in the tables."))
            tonnes = levels.tonnes(priced)
            needed = np.where(np.bincount(levels.lot, tonnes) > 0, levels.highest(tonnes), chosen)
            if (needed == chosen).all():
                return priced
            chosen = needed
