"""Closing in on the value at which something starts to pay, when each solve knows its gain only within a gap."""

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

# A gain of less than this is none.
_CENT = 0.01
# The search ends when it knows each end of the interval to this share of the value...
_SHARE_OF_VALUE = 0.002
# ...or of the range between them in which the gaps cannot tell.
_SHARE_OF_DOUBT = 0.2
# Every so many rounds the ranges are halved, since a straight line may close in on a bent gain only slowly.
_HALVING_EVERY = 3
_OVERSHOOT = 0.5


class Gain(NamedTuple):
    """The gain of the best plans that were found, and the limits within which the true gain lies."""

    found: float
    least: float
    most: float

    @property
    def pays(self) -> bool | None:
        """None where the gaps cannot tell."""
        if self.least > _CENT:
            return True
        return False if self.most <= _CENT else None


Gains = Mapping[float, Gain]


class Interval(NamedTuple):
    """Two values that surely differ in whether it pays, with no other sure one between them."""

    low: float
    high: float
    pays_above: bool


def intervals(gains: Gains) -> list[Interval]:
    sure = [(value, pays) for value in sorted(gains) if (pays := gains[value].pays) is not None]
    return [Interval(low, high, after) for (low, before), (high, after) in pairwise(sure) if before != after]


def nearest_interval(gains: Gains, present: float) -> Interval | None:
    return min(intervals(gains), key=lambda one: max(one.low - present, present - one.high), default=None)


def next_values(gains: Gains, interval: Interval, rounds_done: int, whole: bool = False) -> list[float]:
    """Where to solve next, to move each end of the interval inward. None are left once it is narrow enough."""
    inside = _values_in(gains, interval)
    doubt = inside[-2] - inside[1] if len(inside) > 2 else 0
    values: list[float] = []
    for sure, other in ((inside[0], inside[1]), (inside[-1], inside[-2])):
        low, high = sorted((sure, other))
        zero = _zero_between({x: gain.least if gains[sure].pays else gain.most for x, gain in gains.items()}, low, high)
        enough = max(_SHARE_OF_VALUE * abs(zero), _SHARE_OF_DOUBT * doubt)
        if high - low <= enough:
            continue
        # One on either side of a right guess ends the search.
        guesses = [guess for guess in (zero - 0.45 * enough, zero + 0.45 * enough) if low < guess < high]
        values += [(low + high) / 2] if not guesses or (rounds_done + 1) % _HALVING_EVERY == 0 else guesses
    return _untried(gains, values, whole)


def likely_crossings(gains: Gains, whole: bool = False) -> list[float]:
    """Where to look while all verdicts agree: a little past where the gain heads for zero, if that is in the range.

    A plant may pay only between a price that is too low for it and one at which a larger plant beats it.
    """
    values = []
    for low, high in pairwise(sorted(gains)):
        first, second = gains[low].found, gains[high].found
        if math.isfinite(first + second) and first != second:
            zero = low + (high - low) * first / (first - second)
            values.append(zero + _OVERSHOOT * (zero - min(max(zero, low), high)))
    return _untried(gains, [value for value in values if min(gains) < value < max(gains)], whole)


def _untried(gains: Gains, values: list[float], whole: bool) -> list[float]:
    rounded = {float(round(value)) if whole else float(f"{value:.6g}") for value in values}
    return sorted(rounded.difference(gains))


def estimate(gains: Gains, interval: Interval) -> float:
    """Where the gain of the plans that were found passes zero."""
    for low, high in pairwise(_values_in(gains, interval)):
        if (gains[low].found > _CENT) != (gains[high].found > _CENT):
            return _zero_between({value: gain.found for value, gain in gains.items()}, low, high)
    return (interval.low + interval.high) / 2


def _values_in(gains: Gains, interval: Interval) -> list[float]:
    return [value for value in sorted(gains) if interval.low <= value <= interval.high]


def _zero_between(usd: Mapping[float, float], low: float, high: float) -> float:
    """Where a straight line through the gains meets zero, or else half way."""
    through = [low, high]
    # Where building nothing is best the gain stays at zero, and only the other side shows its slope.
    if abs(usd[low]) <= _CENT:
        through = sorted(x for x in usd if x >= high)[:2]
    elif abs(usd[high]) <= _CENT:
        through = sorted(x for x in usd if x <= low)[-2:]
    first, second = through[0], through[-1]
    if not math.isfinite(usd[first] + usd[second]) or usd[first] == usd[second]:
        return (low + high) / 2
    return min(max(first + (second - first) * usd[first] / (usd[first] - usd[second]), low), high)
