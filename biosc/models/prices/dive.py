"""The search for a plan.

In the open market each buyer pays its own netback, and only a few lots are split between levels. Settling
those a few at a time, with warm re-solves, usually ends within the gap. If not, some lots at a time are opened and
settled again, and then HiGHS branches. A solve that starts from an earlier plan first tries hastier ways.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from biosc.errors import BioscError
from biosc.i18n import _
from biosc.models.common.results import ratio
from biosc.models.prices.branching import WholeModel
from biosc.models.prices.levels import OPEN, Levels
from biosc.models.prices.setters import Setters
from biosc.solver.highs import only_costs_changed
from biosc.solver.modelling import PyomoModel
from biosc.solver.resuming import Earlier
from biosc.solver.search import Solution, noise
from biosc.solver.ties import Ties, may_choose_again

# The share of the split lots that one step settles.
_STEP = 0.15
# Each hasty dive ends on another plan, and takes a small part of the time that HiGHS would.
_HASTY_STEPS = (1, 0.3)
# The share of the lots that one round of reconsidering opens, and of the split ones that each of its steps settles.
_OPENED, _RECONSIDERING_STEP = 0.3, 0.5
_MOST_ROUNDS = 100
# Only HiGHS can raise the bound, so it keeps this share of the time that is left.
_HIGHS_SHARE = 0.75
# The dive aims well inside the gap, so that the figures change less from one edit to the next.
_GAP_SHARE = 0.25
# A dive's plan has up to about so many times the t·km of the open market, and the mean haul of a site.
_LONGER = 1.005
_LONGER_IF_MOVED = 1.05


def find_plans(levels: Levels, formulate: Callable[[], PyomoModel]) -> Iterator[tuple[Solution, bool]]:
    """Yields each plan that is worth showing, and whether another follows. `formulate` gives the whole model."""
    search = levels.program.search
    if not (root := Earlier(levels.program).relax()):
        return
    if not levels.sales:
        search.offer(root)
        yield root, False
        return
    setters, dives = Setters(levels), _Dives(levels, root)
    if plain := search.next_start:
        # No bound is handed on: the open market's costs alone do not tell what a plan costs.
        search.next_start = lambda best, _floor, _basis: setters.added_to(plain(best, -math.inf, None), best)
    dives.find_first_plan(setters)
    if not search.best:
        return
    if not search.done and search.has_news():
        yield search.best, True
    dives.reconsider()
    whole = WholeModel(levels, formulate)
    if not search.done:
        search.offer(dives.priced(whole.cheapest()))
    if search.gap == 0 and search.has_news():
        # Among plans that are exactly as cheap, the search for the shortest can take seconds.
        yield search.best, True
    if dives.may_be_shortened():
        shortest = dives.priced(whole.shortest())
        if shortest and shortest.cost <= search.best.cost + noise(search.best.cost):
            search.best = shortest
    yield search.best, False


class _Dives:
    """Ways from the open market down to a plan. Each plan that they reach is offered to the search.

    They break ties as they go: a buyer pays its offer however far the load comes, and once a lot's level is settled
    its nearest buyer may be shut out.
    """

    def __init__(self, levels: Levels, root: Solution) -> None:
        self._levels, self._program, self._search = levels, levels.program, levels.program.search
        shipped_t = self._program.matrix.model.shipped_t.values()
        self._ties = Ties(self._program, self._program.weights(zip(shipped_t, levels.km, strict=True)))
        with only_costs_changed(self._program.relaxation):
            self._root = self._ties.relax_leaning() or root
        self._root_basis = self._program.relaxation.getBasis()

    def find_first_plan(self, setters: Setters) -> None:
        """The quickest ways come first, and each is the last if it meets the gap."""
        search, as_before = self._search, None
        if search.start:
            self._levels.hold(setters.prices_as_in(search.start))
            as_before = self._ties.relax_leaning()
            moved = setters.sales_of_moved_sites(search.start)
            if as_before and self._is_within_gap(as_before) and self._is_short(as_before, moved):
                search.offer(self.priced(self._levels.tonnes(as_before)))
        for share in _HASTY_STEPS if search.start else ():
            if not search.done:
                self._dive_from_root(share, self._is_within_gap)
        if not search.done or not search.best:
            self._dive_from_root(_STEP, lambda _solution: True)
        if as_before and not search.done:
            search.offer(self.priced(self._levels.tonnes(as_before)))

    def _is_within_gap(self, solution: Solution) -> bool:
        return solution.cost * (1 - self._search.wanted_gap) <= self._search.floor + noise(solution.cost)

    def _is_short(self, solution: Solution, moved: list[np.ndarray]) -> bool:
        """Whether its hauls are about as short as the open market's: in all, and for the sales of each moved site."""
        levels = self._levels
        tonnes, open_t = levels.tonnes(solution), levels.tonnes(self._root)

        def mean_km(tonnes: np.ndarray) -> float:
            return ratio(tonnes @ levels.km, tonnes.sum()) or 0

        if tonnes @ levels.km > _LONGER * (open_t @ levels.km):
            return False
        return all(mean_km(tonnes * own) <= _LONGER_IF_MOVED * mean_km(open_t * own) for own in moved)

    def _dive_from_root(self, share: float, is_promising: Callable[[Solution], bool]) -> None:
        self._program.relaxation.setBasis(self._root_basis)
        self._dive(self._root, self._levels.all_open, share, is_promising)

    def _dive(
        self, solution: Solution, prices: np.ndarray, share: float, is_promising: Callable[[Solution], bool]
    ) -> None:
        """Settle this share of the split lots at a time, each at the level at which most is sold. Costs only rise."""
        search, levels = self._search, self._levels
        aim = search.floor * (1 + _GAP_SHARE * search.wanted_gap)
        while is_promising(solution):
            tonnes = levels.tonnes(solution)
            premium = np.where(np.isnan(prices), levels.sold(tonnes).premium_usd, 0)
            split = np.flatnonzero(premium)
            settled = None
            if split.size and solution.cost + premium.sum() > aim:
                dearest = split[np.argsort(-premium[split])][: math.ceil(share * len(split))]
                settled = self._settle(prices, dearest, tonnes)
            if not settled:
                search.offer(self.priced(tonnes))
                return
            solution, prices = settled

    def _settle(self, prices: np.ndarray, lots: np.ndarray, tonnes: np.ndarray) -> tuple[Solution, np.ndarray] | None:
        """The solution with these lots held too, and its prices. None if time is up."""
        levels, prices = self._levels, prices.copy()
        most_sold_at = np.array([levels.most_sold_at(tonnes, lot) for lot in lots])
        # Turning buyers away may leave a least stock unmet. The highest level turns nobody away.
        for choice in most_sold_at, levels.sold(tonnes).highest[lots]:
            prices[lots] = choice
            levels.hold(prices)
            if solution := self._ties.relax_leaning():
                return solution, prices
        return None

    def reconsider(self) -> None:
        """Open some lots of the best plan, and settle them again, until the gap is met. The draw is seeded."""
        search, levels, random = self._search, self._levels, np.random.default_rng(0)

        def is_cheaper(solution: Solution) -> bool:
            return search.best is not None and solution.cost < search.best.cost - noise(solution.cost)

        seconds_for_highs = _HIGHS_SHARE * search.seconds_left
        for _round in range(min(_MOST_ROUNDS, len(levels.all_open))):
            if search.done or not search.best or search.seconds_left < seconds_for_highs:
                return
            prices = levels.sold(levels.tonnes(search.best)).highest
            prices[random.random(len(prices)) < _OPENED] = OPEN
            levels.hold(prices)
            if opened := self._ties.relax_leaning():
                self._dive(opened, prices, _RECONSIDERING_STEP, is_cheaper)

    def may_be_shortened(self) -> bool:
        """Whether it is worth searching the whole model for a plan that is as cheap as the best, and shorter."""
        search, levels = self._search, self._levels
        assert search.best
        if not may_choose_again(search, levels.count):
            return False
        levels.hold(levels.all_open)
        return self._ties.leave_room(search.best)

    def priced(self, tonnes: np.ndarray | None) -> Solution | None:
        """A true plan from any sales, if there is time: each lot's price becomes its buyers' highest netback."""
        if tonnes is None:
            return None
        levels = self._levels
        prices = levels.prices_for(tonnes)
        while True:
            levels.hold(prices)
            if not (priced := self._ties.relax(finishing=True)):
                if self._search.clock.to_finish == 0:
                    return None
                raise BioscError(_("The solver lost precision. Look for values of very different sizes in the tables."))
            needed = np.fmin(levels.sold(levels.tonnes(priced)).highest, prices)
            if np.array_equal(needed, prices):
                return priced
            prices = needed
