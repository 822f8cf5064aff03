"""Money against emissions: the best plan under each of a row of carbon limits."""

from dataclasses import replace
from functools import partial

import pandas as pd

from biosc.analysis import runs
from biosc.analysis.batch import Batch
from biosc.analysis.inputs import spaced
from biosc.analysis.result import Analysis
from biosc.analysis.runs import Outcome, outcome_of
from biosc.errors import InputError
from biosc.i18n import _
from biosc.models.common.carbon import carbon_limit
from biosc.models.registry import model_of
from biosc.planning.optimise import judged
from biosc.planning.plan import Plan
from biosc.planning.plan_cache import plan_from_data
from biosc.study.schema import LARGEST
from biosc.study.study import Study

POINTS = 6
MAX_POINTS = 50
NET = "co2e_net_t"
# The very least emissions leave the solver no room, and cost out of all proportion.
_REACH = 0.99
_SAME_T = 0.01


def without_limit(study: Study) -> Study:
    return study.with_settings(carbon_limit_t=None)


def trade_off(batch: Batch, points: int = POINTS) -> Analysis:
    """From the best plan for money to the cleanest. The batch's study has no limit of its own."""
    if not 2 <= points <= MAX_POINTS:
        raise InputError(_("A trade-off has from 2 to {limit} points.").format(limit=MAX_POINTS))
    present, study = batch.planned(), batch.study

    def limited(limit: float | None) -> Study:
        return study.with_settings(carbon_limit_t=limit)

    def curve(outcomes: dict[float, Outcome]) -> Analysis:
        # A plan whose limit gave way is one for a limit at its own emissions.
        met = {max(limit, round(one.kpis.get(NET) or limit, 3)): one for limit, one in outcomes.items()}
        plans = [
            _within(present, plan_from_data(limited(limit), one.plan)) if one.plan else present
            for limit, one in _undominated({None: outcome_of(present)} | met, model_of(study).sign).items()
        ]
        rows = [{"carbon_limit_t": carbon_limit(plan.study), **outcome_of(plan).row, **plan.kpis} for plan in plans]
        frame = pd.DataFrame(rows).astype({"carbon_limit_t": float})
        abated = (model_of(study).sign * frame["objective"].diff() / -frame[NET].diff()).rename("usd_per_t_co2e")
        frame = pd.concat(
            [frame[["carbon_limit_t", NET, "objective"]], abated, frame.iloc[:, 1:].drop(columns=[NET, "objective"])],
            axis=1,
        )
        return Analysis(study, {"points": frame}, {}, batch.notes(), plans)

    (least,) = batch.run({"": partial(limited, LARGEST)}, _("Finding the least emissions"), runs.cleanest).values()
    most, reachable = present.kpis[NET] or 0, least.bound if least.objective is None else least.objective
    if reachable is None:
        return replace(curve({}), notes=[_("The least emissions were not found in time."), *batch.notes()])
    if most - reachable <= _SAME_T:
        return replace(curve({}), notes=[_("The best plan for money is also the cleanest that was found.")])
    limits = [round(limit, 3) for limit in spaced(most, most - _REACH * (most - reachable), points)[1:]]
    variants = {limit: partial(limited, limit) for limit in limits}
    # Steep: the whole range of emissions would cost as much as the plan is worth.
    job = partial(runs.solve_near_limit, max(abs(present.objective or 0), 1) / (most - reachable))
    found = curve(batch.run(variants, _("Solving"), job, partial=curve))
    if left_out := points - len(found.plans):
        text = _("Limits that gave no plan, the same as another, or one that another beats on both counts: {count}.")
        found.notes.append(text.format(count=left_out))
    return found


def _within(free: Plan, limited: Plan) -> Plan:
    """What is proven with no limit holds under any, and may be the better bound."""
    assert limited.objective is not None
    bounds = [bound for bound in (free.bound, limited.bound) if bound is not None]
    return judged(
        limited, limited.objective, max(bounds, key=lambda usd: model_of(free.study).sign * usd, default=None)
    )


def _undominated(outcomes: dict[float | None, Outcome], sign: int) -> dict[float | None, Outcome]:
    """In order of cost, each plan that is cleaner than all the cheaper ones."""
    plans = [
        (round(sign * one.objective, 2), one.kpis[NET] or 0, limit)
        for limit, one in outcomes.items()
        if one.objective is not None
    ]
    kept, cleanest = {}, float("inf")
    for _cost, net, limit in sorted(plans, key=lambda plan: plan[:2]):
        if net < cleanest - _SAME_T:
            kept[limit], cleanest = outcomes[limit], net
    return kept
