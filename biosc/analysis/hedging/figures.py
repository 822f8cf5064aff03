"""What a design's outcomes come to over the futures, with the doubt that gaps and draws leave."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.stats import t as student

from biosc.analysis.runs import Outcome
from biosc.solver.two_stage import TAIL


@dataclass(frozen=True)
class Costs:
    """For each future, the cost of its plan and the least that it could be. A profit is a cost below zero.

    A future with no plan costs infinitely much, so it can never be passed over.
    """

    found: np.ndarray
    floor: np.ndarray

    @classmethod
    def of(cls, outcomes: Sequence[Outcome], sign: int) -> "Costs":
        found = [math.inf if one.objective is None else sign * one.objective for one in outcomes]
        floor = [-math.inf if one.bound is None else sign * one.bound for one in outcomes]
        return cls(np.array(found), np.array(floor))

    @property
    def is_complete(self) -> bool:
        return bool(np.isfinite(self.found).all())


@dataclass(frozen=True)
class Estimate:
    """A figure, and the interval in which its true value lies."""

    value: float
    low: float
    high: float

    def __sub__(self, other: "Estimate") -> "Estimate":
        return Estimate(self.value - other.value, self.low - other.high, self.high - other.low)

    def widened(self, by: float) -> "Estimate":
        return Estimate(self.value, self.low - by, self.high + by)

    def at_least_zero(self) -> "Estimate":
        return Estimate(max(self.value, 0), max(self.low, 0), max(self.high, 0))

    def figures(self, name: str, sign: int = 1) -> dict[str, float | None]:
        """As an analysis gives them, with None for what is not known."""
        low, high = sorted((sign * self.low, sign * self.high))
        named = {name: sign * self.value, f"{name}_low": low, f"{name}_high": high}
        if not math.isfinite(self.value):
            return dict.fromkeys(named)
        return {name: float(value) + 0.0 if math.isfinite(value) else None for name, value in named.items()}


def expected(costs: Costs, chances: np.ndarray) -> Estimate:
    """The plans were found, so they are the high end. The bounds are the low one."""
    found = float(chances @ costs.found)
    return Estimate(found, min(float(chances @ costs.floor), found), found)


def bad_case(costs: np.ndarray, chances: np.ndarray) -> float:
    """The mean cost of the worst tenth of outcomes."""
    worst_first = np.argsort(-costs)
    within_tail = np.diff(np.minimum(np.cumsum(chances[worst_first]), TAIL), prepend=0)
    counts = within_tail > 0
    return float(within_tail[counts] @ costs[worst_first][counts] / TAIL)


def weighed(costs: np.ndarray, chances: np.ndarray, caution: float) -> float:
    """What a design with this caution minimises."""
    if not np.isfinite(costs).all():
        return float(costs[~np.isfinite(costs)].max())
    return (1 - caution) * float(chances @ costs) + caution * bad_case(costs, chances)


def sampling_error(costs: np.ndarray, chances: np.ndarray, draws: int) -> float:
    """Half the 95% interval of a mean over rounds of draws. Each round has one draw of every named future."""
    if draws < 2 or not np.isfinite(costs).all():
        return math.inf
    rounds = draws * (chances * costs).reshape(draws, -1).sum(axis=1)
    return float(student.ppf(0.975, draws - 1) * rounds.std(ddof=1) / math.sqrt(draws))
