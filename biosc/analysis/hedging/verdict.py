"""A hedged design beside today's, as the figures and tables of an analysis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from biosc.analysis.hedging.figures import Costs, Estimate, bad_case, expected, sampling_error
from biosc.analysis.hedging.futures import Future
from biosc.analysis.hedging.tables import HEDGED, QUESTION, TODAYS, Built, FutureResult, TradeOff
from biosc.analysis.result import Analysis
from biosc.i18n import N_, _, listed, number, short_number
from biosc.models.common.design import Commitment, Design, with_design
from biosc.models.common.results import plan_tables
from biosc.models.common.shortfall_price import SHORTFALL_USD
from biosc.models.registry import model_of
from biosc.planning.ordering import natural
from biosc.planning.plan import Plan
from biosc.solver.search import noise

_INTERVALS = {
    "value_of_hedging": N_("Hedging gains {usd} on today's design."),
    "value_of_foresight": N_("Knowing the future beforehand would gain a further {usd}."),
}


class Hedged(NamedTuple):
    """A design, its weighed cost over the futures that it was made for, and the cost that no design can beat."""

    design: Design
    cost: float
    floor: float

    @property
    def gap(self) -> float | None:
        distance = self.cost - self.floor
        if distance <= noise(self.cost):
            return 0.0
        return distance / abs(self.cost) if np.isfinite(distance) and self.cost else None


@dataclass(frozen=True)
class Judgement:
    """All that was solved. `futures` are those that the designs are judged on, and `costs` are by caution."""

    today: Plan
    futures: list[Future]
    draws: int
    caution: float
    shortfall_usd: float
    todays_design: Design
    hedged: Hedged
    plans: list[Plan]
    costs: dict[float, Costs]
    todays_costs: Costs
    foresight: Costs

    @property
    def chances(self) -> np.ndarray:
        return np.array([future.chance for future in self.futures])

    @property
    def sign(self) -> int:
        return model_of(self.today.study).sign

    @property
    def best_alone(self) -> Costs:
        """Knowing the future, one could always choose any of the designs at hand."""
        designs = [self.foresight, self.todays_costs, *self.costs.values()]
        return replace(self.foresight, found=np.min([one.found for one in designs], axis=0))


def analysis(judged: Judgement, notes: list[str]) -> Analysis:
    """Its study is today's, with the hedged design adopted."""
    study = with_design(judged.today.study, judged.hedged.design).with_settings(shortfall_usd=judged.shortfall_usd)
    declared = FutureResult, Built, TradeOff
    tables = plan_tables(declared, [*_futures(judged), *_investments(judged), *_designs(judged)])
    figures = _figures(judged)
    answer = _sentence(figures, model_of(study).maximise)
    notes = _notes(judged, figures) + notes
    return Analysis(study, tables, figures, notes, judged.plans, QUESTION, answer, declared, has_plans_of_futures=True)


def _sentence(figures: dict[str, Any], is_a_profit: bool) -> str:
    """What the design is worth, and how that compares with today's."""
    usd = {name: short_number(abs(figures[name] or 0)) for name in ("value_of_hedging", "value_of_foresight")}
    usd |= {name: short_number(figures[name]) for name in ("expected", "bad_case")}
    if is_a_profit:
        worth = _(
            "One design for all these futures has an expected NPV of {expected} USD, and {bad_case} in a bad case"
        )
    else:
        worth = _("One design for all these futures is expected to cost {expected} USD, and {bad_case} in a bad case")
    low, high = figures["value_of_hedging_low"], figures["value_of_hedging_high"]
    if figures["value_of_hedging"] is None:
        against = _("today's design has no plan in some of them")
    elif low is not None and low > 0.5:
        against = _("on average that is {value_of_hedging} USD better than today's design")
    elif high is not None and high < -0.5:
        against = _("on average that is {value_of_hedging} USD worse than today's design")
    else:
        against = _("on average it cannot be told from today's design")
    return f"{worth.format(**usd)}; {against.format(**usd)}."


def _figures(judged: Judgement) -> dict[str, Any]:
    chances, sign, gap = judged.chances, judged.sign, judged.hedged.gap
    own, todays, alone = judged.costs[judged.caution], judged.todays_costs, judged.best_alone
    hedged, base, foresight = (expected(one, chances) for one in (own, todays, alone))
    is_for_the_mean = not judged.caution and not judged.draws
    if is_for_the_mean:
        # Then the doubt is of how good the best design could be, and not only of this one's operation.
        hedged = replace(hedged, low=min(max(judged.hedged.floor, foresight.low), hedged.value))
    of_hedging, of_foresight = base - hedged, (hedged - foresight).at_least_zero()
    if is_for_the_mean:
        of_hedging = of_hedging.at_least_zero()

    def with_draws(estimate: Estimate, costs: np.ndarray) -> Estimate:
        return estimate.widened(sampling_error(costs, chances, judged.draws)) if judged.draws else estimate

    return {
        **with_draws(hedged, own.found).figures("expected", sign),
        **with_draws(foresight, alone.found).figures("foresight", sign),
        **with_draws(base, todays.found).figures("base_design", sign),
        **with_draws(of_hedging, todays.found - own.found).figures("value_of_hedging"),
        **with_draws(of_foresight, own.found - alone.found).at_least_zero().figures("value_of_foresight"),
        "bad_case": sign * bad_case(own.found, chances),
        "base_design_bad_case": sign * bad_case(todays.found, chances) if todays.is_complete else None,
        "caution": judged.caution,
        "draws": judged.draws,
        "shortfall_usd": judged.shortfall_usd,
        "status": "optimal" if gap is not None and gap <= judged.today.study.settings["gap"] + 1e-9 else "feasible",
        "gap": gap,
    }


def _objective(judged: Judgement, cost: float) -> float | None:
    return judged.sign * cost + 0.0 if np.isfinite(cost) else None


def _futures(judged: Judgement) -> Iterator[FutureResult]:
    others = zip(judged.todays_costs.found, judged.best_alone.found, strict=True)
    for future, plan, (todays, alone) in zip(judged.futures, judged.plans, others, strict=True):
        yield FutureResult(
            future=future.name,
            chance=future.chance,
            objective=plan.objective or 0.0,
            base_design=_objective(judged, todays),
            foresight=judged.sign * alone + 0.0,
            shortfall_usd=plan.kpis.get(SHORTFALL_USD) or 0.0,
        )


def _designs(judged: Judgement) -> Iterator[TradeOff]:
    designs = [(TODAYS, None, judged.todays_costs), *((HEDGED, *one) for one in judged.costs.items())]
    for name, caution, costs in designs:
        mean, bad = float(judged.chances @ costs.found), bad_case(costs.found, judged.chances)
        yield TradeOff(
            design=name, caution=caution, expected=_objective(judged, mean), bad_case=_objective(judged, bad)
        )


def _investments(judged: Judgement) -> Iterator[Built]:
    study = judged.today.study
    investments = {one.name: one for one in model_of(study).investments}
    hedged, todays = (
        with_design(study, design).keyed(Commitment) for design in (judged.hedged.design, judged.todays_design)
    )
    nothing = Commitment(count=0)
    for key, one in sorted((hedged | todays).items(), key=lambda pair: natural(str(pair[0]))):
        new, old = hedged.get(key, nothing), todays.get(key, nothing)
        yield Built(
            investment=one.investment,
            site=one.site,
            item=one.item,
            what=investments[one.investment].item_name(study, one.item),
            year=one.year,
            count=round(new.count),
            base_count=round(old.count),
            capacity=new.capacity,
            base_capacity=old.capacity,
        )


def _notes(judged: Judgement, figures: dict[str, Any]) -> list[str]:
    text = _("Each tonne or MWh by which a least use, delivery or collection is missed is charged at {usd} USD.")
    notes = [text.format(usd=number(judged.shortfall_usd))]
    notes += [line for name, text in _INTERVALS.items() if (line := _interval(figures, name, _(text)))]
    if figures["status"] != "optimal":
        notes.append(_("The design is not proven to be the best within the study's gap."))
    if judged.draws:
        text = _(
            "The design was made for one set of draws and is judged on {count} fresh ones. "
            "The intervals hold with 95% confidence."
        )
        notes.append(text.format(count=number(len(judged.futures))))
    lacking = [one.name for one, cost in zip(judged.futures, judged.todays_costs.found, strict=True) if cost == np.inf]
    if lacking:
        text = _("Today's design has no plan in {names}, so it has no expected value.")
        notes.append(text.format(names=listed(lacking)))
    return notes


def _interval(figures: dict[str, Any], name: str, text: str) -> str:
    value, *ends = (figures[name + end] for end in ("", "_low", "_high"))
    if value is None:
        return ""
    low, high = ("?" if end is None else short_number(end) for end in ends)
    usd = _("{usd} USD") if low == high != "?" else _("{usd} USD (between {low} and {high})")
    return text.format(usd=usd.format(usd=short_number(value), low=low, high=high))
