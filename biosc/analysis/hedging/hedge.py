"""The whole analysis: find the design, then judge it beside today's and beside foresight."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from biosc.analysis import runs
from biosc.analysis.batch import Batch, Job
from biosc.analysis.hedging import verdict
from biosc.analysis.hedging.choices import buildable, refuse_differences
from biosc.analysis.hedging.designing import Brief, Designed, design
from biosc.analysis.hedging.figures import Costs, weighed
from biosc.analysis.hedging.futures import (
    Drawing,
    Future,
    as_futures,
    drawn_futures,
    named_futures,
    on_todays_terms,
    usual_shortfall_price,
)
from biosc.analysis.result import Analysis
from biosc.analysis.runs import Outcome
from biosc.errors import BioscError, InputError
from biosc.i18n import _
from biosc.models.common.design import Design, design_of, with_design
from biosc.models.common.results import Tables
from biosc.models.registry import model_of
from biosc.planning.keeping import investments_of
from biosc.planning.optimise import optimise
from biosc.planning.plan import Plan
from biosc.planning.plan_cache import plan_from_data
from biosc.planning.prepare import Prepared, checked, route
from biosc.progress import Monitor
from biosc.study.study import Study

# Futures are designed for together while their models have no more columns than this in all.
_MOST_COLUMNS = 400_000
_LEAST_TOGETHER = 3
_MOST_STARTS = 12


@dataclass(frozen=True)
class Asked:
    """The chances are by the name of a scenario of `base`. A blank price of shortfalls is chosen from the study."""

    base: Study
    chances: Mapping[str, float]
    caution: float = 0
    drawing: Drawing | None = None
    shortfall_usd: float | None = None

    def __post_init__(self) -> None:
        if not model_of(self.base).builds:
            raise InputError(_("This model invests in nothing, so it has no design to choose."))
        if not self.chances:
            raise InputError(_("Name the futures with their chances, or ask for draws."))
        if not 0 <= self.caution <= 1:
            raise InputError(_("The caution is a number from 0 to 1."))
        if self.shortfall_usd is not None and not 0 <= self.shortfall_usd < math.inf:
            raise InputError(_("The price of a shortfall is a number from 0."))
        named_futures(self.base, self.chances)

    @property
    def cautions(self) -> list[float]:
        """A cautious design is shown between the two extremes."""
        return sorted({0, self.caution, 1}) if self.caution else [0]


def shortfall_price_for(asked: Asked, today: Plan) -> float:
    if asked.shortfall_usd is not None:
        return asked.shortfall_usd
    studies = [study for _chance, study in named_futures(asked.base, asked.chances).values()]
    hauled_t = today.tables["flows"]["tonnes"].sum()
    return usual_shortfall_price([today.study, *studies], abs(today.objective or 0) / max(hauled_t, 1))


def hedge(batch: Batch, asked: Asked) -> Analysis:
    """Today's design is that of the batch's present plan."""
    today = batch.planned()
    price, sign = shortfall_price_for(asked, today), model_of(today.study).sign
    named = as_futures(
        {
            name: (chance, on_todays_terms(today.study, study, price))
            for name, (chance, study) in named_futures(asked.base, asked.chances).items()
        }
    )
    made_for = drawn_futures(named, asked.drawing, fresh=False) if asked.drawing else named
    judged_on = drawn_futures(named, asked.drawing, fresh=True) if asked.drawing else named
    together = _how_many_together(batch, named)
    foresight = _solved(batch, judged_on, None, _("Planning for each future alone"), _solve_freely)
    _refuse_futures_without_a_plan(judged_on, foresight)
    todays = _design_in(today)
    # Fresh draws must have no say in the design.
    alone = [] if asked.drawing else foresight
    judge = _Judge(batch, judged_on)
    designer = _Designer(_Judge(batch, made_for) if asked.drawing else judge, together, todays, alone)
    found = {caution: designer.best(caution) for caution in asked.cautions}
    hedged = found[asked.caution]
    outcomes = _solved(batch, judged_on, hedged.design, _("Judging the designs"), runs.solve_whole)
    _refuse_futures_without_a_plan(judged_on, outcomes)
    judgement = verdict.Judgement(
        today=today,
        futures=judged_on,
        draws=asked.drawing.count if asked.drawing else 0,
        caution=asked.caution,
        shortfall_usd=price,
        todays_design=todays,
        hedged=hedged,
        plans=[_plan(future, hedged.design, one) for future, one in zip(judged_on, outcomes, strict=True)],
        costs={
            caution: Costs.of(outcomes, sign) if caution == asked.caution else judge.costs(one.design)
            for caution, one in found.items()
        },
        todays_costs=judge.costs(todays),
        foresight=Costs.of(foresight, sign),
    )
    return verdict.analysis(judgement, batch.notes())


class _Judge:
    """Tries designs in some futures, each design once."""

    def __init__(self, batch: Batch, futures: list[Future]) -> None:
        self.batch, self.futures = batch, futures
        self._costs: dict[str, Costs] = {}

    def costs(self, one: Design) -> Costs:
        if repr(one) not in self._costs:
            outcomes = _solved(self.batch, self.futures, one, _("Judging the designs"))
            self._costs[repr(one)] = Costs.of(outcomes, model_of(self.batch.study).sign)
        return self._costs[repr(one)]


class _Designer:
    """Finds designs for groups of futures on the workers, and keeps the one that does best over all of them."""

    def __init__(self, judge: _Judge, together: int, todays: Design, alone: list[Outcome]) -> None:
        futures, sign = judge.futures, model_of(judge.batch.study).sign
        self._judge, self._batch = judge, judge.batch
        self._chances = np.array([future.chance for future in futures])
        count = math.ceil(len(futures) / together)
        self._groups = [group.tolist() for group in np.array_split(np.arange(len(futures)), count)]
        self._known = [todays, *(one.design for one in alone)]
        self._floors = Costs.of(alone, sign).floor if alone else np.full(len(futures), -math.inf)

    def best(self, caution: float) -> verdict.Hedged:
        """The groups' bounds, by their chances, bound the whole: each group may have a design of its own."""
        briefs = [partial(self._brief, group, caution) for group in self._groups]
        found: list[Designed] = self._batch.each(design, briefs, _("Choosing one design for all futures"))
        floor = sum(self._chances[group].sum() * one.floor for group, one in zip(self._groups, found, strict=True))
        designs = [self._known[0], *(one.design for one in found if one.design is not None)]
        cost, best = min(((self._cost(one, caution), one) for one in designs), key=lambda pair: pair[0])
        self._known.insert(1, best)
        return verdict.Hedged(best, cost, min(floor, cost))

    def _brief(self, group: list[int], caution: float) -> tuple[Brief]:
        chances = self._chances[group] / self._chances[group].sum()
        members = [self._judge.futures[position] for position in group]
        futures = [(one.name, chance, _routed(one)) for one, chance in zip(members, chances, strict=True)]
        floor = weighed(self._floors[group], chances, caution)
        return (Brief(futures, caution, self._known[:_MOST_STARTS], self._batch.present.objective or 0, floor),)

    def _cost(self, one: Design, caution: float) -> float:
        return weighed(self._judge.costs(one).found, self._chances, caution)


def _routed(future: Future) -> Prepared:
    return route(future.study(), Monitor()).without_road_files()


def _how_many_together(batch: Batch, named: list[Future]) -> int:
    """Refuses futures that differ in what can be built, before any of them is solved."""
    orders: list[Callable[[], tuple]] = [partial(lambda one: (one.name, _routed(one)), one) for one in named]
    found = batch.each(buildable, orders, _("Checking the futures"))
    refuse_differences(batch.study, {future.name: one for future, one in zip(named, found, strict=True)})
    return max(_MOST_COLUMNS // max(1, *(one.columns for one in found)), _LEAST_TOGETHER)


def _solved(
    batch: Batch, futures: list[Future], one: Design | None, stage: str, job: Job = runs.solve
) -> list[Outcome]:
    """Each future's outcome with this design, or with a free hand."""

    def variant(future: Future) -> Study:
        return future.study() if one is None else with_design(future.study(), one)

    variants = {(future.key, repr(one)): partial(variant, future) for future in futures}
    return list(batch.run(variants, stage, job).values())


def _solve_freely(routed: Prepared, kept: Tables | None, monitor: Monitor) -> Outcome:
    plan = optimise(checked(routed), kept, Monitor(stop=monitor.stop), in_batch=True)
    outcome = runs.outcome_of(plan)
    return outcome if outcome.objective is None else replace(outcome, design=_design_in(plan))


def _design_in(plan: Plan) -> Design:
    return design_of(model_of(plan.study).investments, investments_of(plan) or {})


def _plan(future: Future, one: Design, outcome: Outcome) -> Plan:
    assert outcome.plan
    return plan_from_data(route(with_design(future.study(), one), Monitor()).study, outcome.plan)


def _refuse_futures_without_a_plan(futures: list[Future], outcomes: list[Outcome]) -> None:
    """Leaving such a future out would make the design look better than it is."""
    for future, outcome in zip(futures, outcomes, strict=True):
        if outcome.objective is None:
            text = _("No plan was found for the future “{name}”, and no future may be left out. {why}")
            raise BioscError(text.format(name=future.name, why=outcome.reason).strip())
