"""The bookkeeping that every audit shares."""

from collections.abc import Iterable
from typing import Any

from biosc.i18n import _

# Well above the solver's tolerances, and far below anything that a planner would notice.
_ABSOLUTE = 1e-3
_RELATIVE = 1e-6


class Audit:
    """Collects broken rules. The comparisons are written so that NaN fails them."""

    def __init__(self) -> None:
        self.violations: list[str] = []

    def require(self, holds: bool, rule: str, where: Iterable[Any] = ()) -> None:
        if not holds:
            place = ", ".join(map(str, where))
            self.violations.append(f"{rule} ({place})" if place else rule)

    def at_most(self, value: float, limit: float, rule: str, where: Iterable[Any] = ()) -> None:
        if not value <= limit + _tolerance(limit):
            self.require(
                False, _("{rule}: {value:.8g} is over {limit:.8g}").format(rule=rule, value=value, limit=limit), where
            )

    def equal(self, value: float, expected: float, rule: str, where: Iterable[Any] = ()) -> None:
        if not abs(value - expected) <= _tolerance(expected):
            text = _("{rule}: {value:.8g} should be {expected:.8g}")
            self.require(False, text.format(rule=rule, value=value, expected=expected), where)


def _tolerance(size: float) -> float:
    return _ABSOLUTE + _RELATIVE * abs(size)
