"""The state of one solve: its clock, its best plan and the bound proven so far."""

import copy
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from biosc.i18n import _
from biosc.progress import Monitor, Progress
from biosc.solver.clock import Clock
from biosc.solver.start import Start

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]
# HiGHS's own. The audits import this module, and do without HiGHS.
Basis = Any
# Differences this small are rounding, in USD and as a share of the objective.
_ABSOLUTE_NOISE = 1e-6
_RELATIVE_NOISE = 1e-9
_NEWS_SECONDS = 3


def noise(cost: float) -> float:
    """Costs that differ by no more than this are the same."""
    return _ABSOLUTE_NOISE + _RELATIVE_NOISE * abs(cost)


@dataclass(frozen=True)
class Solution:
    """`cost` is the objective as it is minimised: a profit with its sign changed."""

    cost: float
    values: np.ndarray


class Search:
    """One solve: what is asked of it, its clock, its best plan and its bound."""

    def __init__(
        self,
        gap: float,
        time_limit: float,
        monitor: Monitor,
        maximise: bool = False,
        kept: Any = None,
        *,
        start: Start | None = None,
        started: float | None = None,
        in_batch: bool = False,
    ) -> None:
        """`kept` holds the investments of an earlier plan that this solve is to keep; `start` only saves it time.

        The time limit runs from `started`, as in `Clock`. A run `in_batch` is read once, and without its slow prices.
        """
        self.wanted_gap, self.monitor, self.kept, self.start = gap, monitor, kept, start
        self.clock = Clock(time_limit, monitor.stop, started)
        self.wants_prices = not in_batch
        self.best: Solution | None = None
        # No plan costs less. Infinite once it is proven that there is no plan.
        self.floor = -math.inf
        # Some of the plan's prices were left out for want of time.
        self.lacks_prices = False
        # The last plan whose flows were solved for its whole numbers: those numbers, and that basis.
        self.polished: tuple[np.ndarray, Basis] | None = None
        # Makes the start for a later solve, from a plan, its floor and its basis.
        self.next_start: Callable[[Solution, float, Basis | None], Start] | None = None
        self.building_since = time.monotonic()
        self._next_news = math.inf if in_batch else time.monotonic()
        self._sign = -1 if maximise else 1

    def aside(self, gap: float, seconds: float) -> "Search":
        """A search for a side question, which a stop also ends and which reports nothing."""
        return Search(gap, min(seconds, self.seconds_left), Monitor(stop=self.monitor.stop), self._sign < 0)

    def in_another_program(self) -> "Search":
        """This search, with its clock and bound, for another formulation. Its plans are its own."""
        other = copy.copy(self)
        other.best, other.polished, other.building_since = None, None, time.monotonic()
        return other

    def has_news(self) -> bool:
        """Whether it is time to show another plan. Each takes a moment to read and audit."""
        if due := time.monotonic() >= self._next_news and not self.interrupted:
            self._next_news = time.monotonic() + _NEWS_SECONDS
        return due

    def start_for_later(self) -> Start | None:
        """What a later solve can use of this one, as it now stands."""
        if not self.best or not self.next_start:
            return None
        return self.next_start(self.best, min(self.floor, self.best.cost), self.polished[1] if self.polished else None)

    def is_near_enough(self, floor: float) -> bool:
        """Whether plans that cost no less than this are of no interest, given the gap."""
        return (
            self.best is not None and floor >= self.best.cost - self.wanted_gap * abs(self.best.cost) - _ABSOLUTE_NOISE
        )

    def offer(self, solution: Solution | None) -> None:
        if solution and (self.best is None or solution.cost <= self.best.cost):
            self.best = solution
            self._report()

    def prove(self, floor: float) -> None:
        """Record a bound that holds for the full model."""
        if (floor := min(floor, self.best.cost if self.best else math.inf)) > self.floor:
            self.floor = floor
            self._report()

    def _report(self) -> None:
        self.monitor.report(Progress(_("Solving"), objective=self.objective, gap=self.gap))

    @property
    def seconds_left(self) -> float:
        return self.clock.to_search

    @property
    def interrupted(self) -> bool:
        return self.seconds_left == 0

    @property
    def done(self) -> bool:
        return self.interrupted or self.status in ("optimal", "infeasible")

    @property
    def objective(self) -> float | None:
        return self._sign * self.best.cost + 0.0 if self.best else None

    @property
    def bound(self) -> float | None:
        floor = min(self.floor, self.best.cost) if self.best else self.floor
        return self._sign * floor + 0.0 if math.isfinite(floor) else None

    @property
    def gap(self) -> float | None:
        """The distance from plan to bound as a share of the plan's objective, as HiGHS defines it."""
        if self.objective is None or self.bound is None:
            return None
        distance, size = abs(self.objective - self.bound), abs(self.objective)
        if distance <= noise(size):
            return 0.0
        return distance / size if size > _ABSOLUTE_NOISE else None

    @property
    def status(self) -> Status:
        if self.best is None:
            return "infeasible" if self.floor == math.inf else "no_plan"
        return "optimal" if self.gap is not None and self.gap <= self.wanted_gap + _RELATIVE_NOISE else "feasible"
