"""The futures that a design has to face, each with its chance."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from biosc.analysis.batch import Variant
from biosc.analysis.inputs import usual_inputs
from biosc.analysis.risk import Ranges, drawn_study
from biosc.errors import InputError
from biosc.i18n import _, number
from biosc.models.common.design import without_design
from biosc.models.common.shortfall_price import shortfall_price
from biosc.models.registry import MODELS
from biosc.study.common import GAP, RUN_TIME_LIMIT, TIME_LIMIT
from biosc.study.digests import study_digest
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Study

BASE = "base"
MAX_FUTURES = 1000
# Three chances of 0.33 pass for thirds.
_ROUNDING = 0.0101
_PRICE_UNITS = ("USD/t", "USD/MWh")


@dataclass(frozen=True)
class Future:
    """`key` says all that sets it apart from other futures, for the journal."""

    name: str
    chance: float
    study: Variant
    key: object


@dataclass(frozen=True)
class Drawing:
    """So many draws of each future, from ranges of factors as in the risk run."""

    count: int
    ranges: Ranges
    seed: int = 1

    def __post_init__(self) -> None:
        if self.seed < 0:
            raise InputError(_("The seed is a whole number from 0."))


def named_futures(base: Study, chances: Mapping[str, float]) -> dict[str, tuple[float, Study]]:
    """Each scenario's chance and study. The chances add up to 1, or to 100."""
    for name, chance in chances.items():
        if not 0 < chance < math.inf:
            raise InputError(_("The chance of “{name}” must be above zero.").format(name=name))
    total = sum(chances.values())
    if not any(abs(total / whole - 1) <= _ROUNDING for whole in (1, 100)):
        raise InputError(_("The chances add up to {total:g}. They must add up to 1, or to 100.").format(total=total))
    return {
        name: (chance / total, apply_scenario(base, None if name == BASE else name)) for name, chance in chances.items()
    }


def usual_shortfall_price(studies: list[Study], usd_per_t_hauled: float) -> float:
    """The highest that any of the studies states. Failing that, twice the dearest price: buying beats falling short."""
    if stated := [price for price in map(shortfall_price, studies) if price is not None]:
        return max(stated)
    prices = [usd_per_t_hauled, 1.0]
    for study in studies:
        inputs = usual_inputs(study, MODELS[study.model].uncertainty.prices)
        prices += [usd for one in inputs if one.declared(study).unit in _PRICE_UNITS for usd in one.values(study)]
    return float(f"{2 * max(prices):.2g}")


def on_todays_terms(today: Study, future: Study, shortfall_usd: float) -> Study:
    """A future in which anything may be built that may be today, and which is solved as closely."""
    limits = {one.name: today.settings[one.name] for one in (GAP, TIME_LIMIT, RUN_TIME_LIMIT)}
    future = without_design(future).with_settings(shortfall_usd=shortfall_usd, **limits)
    screening = MODELS[today.model].screening
    return screening.as_today(without_design(today), future) if screening else future


def as_futures(named: Mapping[str, tuple[float, Study]]) -> list[Future]:
    return [
        Future(name, chance, partial(_as_it_is, study), (name, study_digest(study)))
        for name, (chance, study) in named.items()
    ]


def _as_it_is(study: Study) -> Study:
    return study


def drawn_futures(around: list[Future], drawing: Drawing, fresh: bool) -> list[Future]:
    """The `fresh` draws follow those that a design is made for, and share none with them."""
    if not 1 <= drawing.count * len(around) <= MAX_FUTURES:
        raise InputError(_("A design can face from 1 to {limit} futures.").format(limit=number(MAX_FUTURES)))
    ranges = tuple((str(one), *ends) for one, ends in drawing.ranges.items())
    first = 1 + fresh * drawing.count * len(around)
    centres = [future for _round in range(drawing.count) for future in around]
    return [
        Future(
            f"{centre.name} {draw}",
            centre.chance / drawing.count,
            partial(drawn_study, centre.study(), drawing.ranges, drawing.seed, False, draw),
            (centre.key, ranges, drawing.seed, draw),
        )
        for draw, centre in enumerate(centres, first)
    ]
