"""The open market in HiGHS, in which a search holds lots to price levels by changing costs and bounds.

A lot that is held to a level charges that price to the buyers who bid less, and turns away those who bid more.
With every lot held, a solution is a plan of the whole model.
"""

from dataclasses import dataclass, replace

import numpy as np

from biosc.models.common.columns import DUST_T
from biosc.models.prices.market import Bid, Lot, Market
from biosc.solver.matrix import Matrix
from biosc.solver.modelling import HEADROOM
from biosc.solver.program import Program
from biosc.solver.search import Search, Solution

# In place of a price, for a lot that is not held.
OPEN = np.nan


def shape_of(market: Market) -> str:
    """All that the open market's matrix takes from a market, apart from what `Levels` puts in."""
    lots = [(lot, [(bid.buyer, bid.contract_t) for bid in lot.bids]) for lot in market.lots]
    needs = {where: {**vars(need), "least": None, "most": None} for where, need in market.needs.items()}
    return repr((lots, needs, replace(market, lots=[], needs={})))


def without_dust(tonnes: np.ndarray) -> np.ndarray:
    """A sale of less than that sets no price."""
    return np.where(tonnes > DUST_T, tonnes, 0)


@dataclass(frozen=True)
class Sold:
    """What a solution sells, by lot. Prices are `OPEN` where it sells nothing."""

    # The highest netback among the buyers, which is the true price.
    highest: np.ndarray
    # What it would add to charge them all that price.
    premium_usd: np.ndarray


class Levels:
    """Arrays over sales have one entry for each bid, lot after lot. Arrays of prices have one for each lot."""

    def __init__(self, matrix: Matrix, market: Market, search: Search) -> None:
        """The matrix is that of any market of the same shape."""
        self.program = Program(matrix, search)
        self.sales: list[tuple[Lot, Bid]] = [(lot, bid) for lot in market.lots for bid in lot.bids]
        self.lot = np.repeat(np.arange(len(market.lots)), [len(lot.bids) for lot in market.lots])
        self.own_price = np.array([lot.levels[lot.level_of(bid)] for lot, bid in self.sales])
        self.count = sum(len(lot.levels) for lot in market.lots)
        self.all_open = np.full(len(market.lots), OPEN)
        self._first = np.searchsorted(self.lot, np.arange(len(market.lots)))
        self._columns = matrix.columns(matrix.model.shipped_t)
        self._on_top_usd = np.array([bid.delivered_at(0) for _lot, bid in self.sales])
        available_t = np.array([lot.available_t for lot in market.lots])
        # With a bound on each sale, the dual simplex method can go on from any basis after a change of prices.
        self._most_t = HEADROOM * available_t[self.lot]
        self.km = np.array([bid.km for _lot, bid in self.sales])
        self._take_tonnages(market, available_t)
        self._charge(self.own_price)

    def _take_tonnages(self, market: Market, available_t: np.ndarray) -> None:
        program, model = self.program, self.program.matrix.model
        lower, upper = program.row_lower.copy(), program.row_upper.copy()
        upper[list(program.rows(model.supply))] = available_t
        for row, where in program.rows(model.least_output).items():
            lower[row] = market.needs[where].least
        for row, where in program.rows(model.most_output).items():
            upper[row] = market.needs[where].most
        program.take_limits(lower, upper)

    def _charge(self, price_of_sale: np.ndarray) -> None:
        costs = self.program.costs.copy()
        costs[self._columns] = price_of_sale + self._on_top_usd
        self.program.take_costs(costs)

    def hold(self, prices: np.ndarray) -> None:
        """Hold each lot to its price, or leave it open."""
        held = prices[self.lot]
        self._charge(np.fmax(self.own_price, held))
        self.program.restrict(self._columns, 0, np.where(self.own_price > held, 0, self._most_t))

    def tonnes(self, solution: Solution) -> np.ndarray:
        """Of each sale."""
        return without_dust(solution.values[self._columns])

    def sold(self, tonnes: np.ndarray) -> Sold:
        """From the tonnes of each sale."""
        highest = np.fmax.reduceat(np.where(tonnes > 0, self.own_price, OPEN), self._first)
        below_highest = np.nan_to_num(highest[self.lot] - self.own_price)
        return Sold(highest, np.bincount(self.lot, tonnes * below_highest))

    def prices_for(self, tonnes: np.ndarray) -> np.ndarray:
        """The true price of each lot that sells, and the lowest level of any other."""
        return np.fmax(self.sold(tonnes).highest, np.minimum.reduceat(self.own_price, self._first))

    def most_sold_at(self, tonnes: np.ndarray, lot: int) -> float:
        """The netback of the buyers who take the most of a lot."""
        sales = self.lot == lot
        prices, level = np.unique(self.own_price[sales], return_inverse=True)
        return float(prices[np.bincount(level, tonnes[sales]).argmax()])
