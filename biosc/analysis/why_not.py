"""Why not here? Forces in what the plan rejects, and finds what that costs."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from biosc.analysis import runs
from biosc.analysis.batch import Batch, refuse_many_runs
from biosc.analysis.result import Analysis
from biosc.analysis.runs import Outcome
from biosc.errors import InputError
from biosc.i18n import _, listed
from biosc.models.common.base import Candidate
from biosc.models.registry import MODELS, model_of
from biosc.planning.plan import Plan
from biosc.planning.plan_cache import plan_from_data
from biosc.planning.prepare import with_distances

_COLUMNS = ["option", "label", "cost", "least_cost", "most_cost", "status", "objective", "bound", "gap", "reason"]


def rejected(plan: Plan) -> list[Candidate]:
    return list(MODELS[plan.model].candidates(plan.study, plan.tables))


def why_not(batch: Batch, site: str, options: Sequence[str] | None = None) -> Analysis:
    """The cheapest first. `plans` are those of the rows that have one, in their order."""
    present, study = batch.planned(), batch.study
    site = study.active_site(site)
    candidates = {one.id: one for one in rejected(present) if site in one.sites}
    if not candidates:
        raise InputError(_("The plan rejects nothing at {site} that could be forced in.").format(site=site))
    if unknown := [option for option in options or () if option not in candidates]:
        text = _("“{text}” is not one of: {choices}.").format(text=unknown[0], choices=listed(list(candidates), 30))
        raise InputError(text)
    refuse_many_runs(len(options or candidates))

    def table(outcomes: dict[str, Outcome]) -> Analysis:
        rows = [
            {"option": id, "label": candidates[id].label, "reason": o.reason, **o.row} for id, o in outcomes.items()
        ]
        frame = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(["objective", "bound", "gap"], float))
        sign, best_possible = model_of(study).sign, float("nan") if present.bound is None else present.bound
        frame["cost"] = sign * (frame["objective"] - present.objective)
        # Both optima are known only within their gaps, so their difference lies between these.
        frame["least_cost"] = sign * (frame["bound"] - present.objective)
        frame["most_cost"] = sign * (frame["objective"] - best_possible)
        frame = frame.sort_values("cost", kind="stable", ignore_index=True)
        return Analysis(study, {"options": frame}, {"site": site, "objective": present.objective}, batch.notes())

    variants = {id: partial(candidates[id].force, study) for id in options or candidates}
    outcomes = batch.run(variants, _("Solving"), runs.solve_whole, partial=table)
    found = table(outcomes)
    for id in found.tables["options"]["option"]:
        if data := outcomes[id].plan:
            found.plans.append(plan_from_data(with_distances(variants[id]()), data))
    return found
