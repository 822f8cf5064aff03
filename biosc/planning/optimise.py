"""Solving a prepared study and auditing the result."""

from dataclasses import replace

import numpy as np

from biosc.errors import Problem, raise_errors
from biosc.files.collector import collector_paused
from biosc.i18n import _, in_this_language, listed, number
from biosc.models.common import carbon
from biosc.models.common.base import Answer
from biosc.models.common.design import adopted_investments, keeps_design
from biosc.models.common.fixing import CannotKeepError
from biosc.models.common.investments import audit_kept
from biosc.models.common.results import Tables
from biosc.models.common.shortfall_price import SHORTFALL_USD
from biosc.models.common.shortfalls import audited
from biosc.models.registry import model_of
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared
from biosc.progress import Monitor, Progress
from biosc.solver.clock import OutOfTimeError, building_until
from biosc.solver.search import Search, Solution
from biosc.solver.start import Start


def optimise(
    prepared: Prepared,
    kept: Tables | None,
    monitor: Monitor,
    *,
    start: Start | None = None,
    started: float | None = None,
    in_batch: bool = False,
    first_only: bool = False,
) -> Plan:
    """Build the model, search, read the best plan and audit it. Plans found on the way go to the monitor.

    `kept` holds the investments that are to stay as they are, as `investments_of` gives them.
    With `first_only`, the first plan that is worth showing ends the solve. The other options are those of `Search`.
    """
    study, problems = prepared.study, prepared.problems
    raise_errors(problems)
    if prepared.is_impossible:
        return Plan(study, "infeasible", problems=problems)
    model = model_of(study)
    monitor.report(Progress(_("Building the model")))
    gap, time_limit = study.settings["gap"], study.settings["time_limit"]
    kept = kept or adopted_investments(study, model.investments)
    search = Search(gap, time_limit, monitor, model.maximise, kept, start=start, started=started, in_batch=in_batch)
    plan = None
    try:
        with collector_paused(), building_until(lambda: search.interrupted and not search.best):
            for answer in model.solve(prepared.ordered, prepared.distances, search):
                plan = _plan(prepared, answer, search)
                search.lacks_prices = False
                if answer.is_draft or not search.done:
                    if first_only:
                        return replace(plan, is_cut_short=True)
                    monitor.report(Progress(_("Solving"), objective=plan.objective, gap=plan.gap, plan=plan))
    except OutOfTimeError:
        return _plan(prepared, Answer(), search)
    except CannotKeepError as error:
        return Plan(study, "infeasible", problems=error.problems + problems, kept=True)
    return plan or _plan(prepared, Answer(), search)


def _plan(prepared: Prepared, answer: Answer, search: Search) -> Plan:
    study, tables, violations = prepared.study, answer.tables, []
    notes = (
        [*answer.notes, _("The investments are those of the adopted design.")] if keeps_design(study) else answer.notes
    )
    model, reasons, kpis = model_of(study), answer.problems, answer.kpis
    if search.objective is None:
        reasons = reasons or [_why_no_plan(search)]
        if search.status == "infeasible" and carbon.carbon_limit(study) is not None:
            text = _("may be too low for any plan. Raise it, or clear it.")
            reasons = [Problem(text, "impossible", "settings", column="carbon_limit_t"), *reasons]
    else:
        account, emissions = carbon.account(model, prepared.ordered, tables)
        # An audit words thousands of rules, and the language is then looked up once.
        found = in_this_language(audited)(model, prepared.ordered, prepared.distances, tables, search.objective)
        if found.short_rules:
            kpis = kpis | {model.kpis[0].name: search.objective, SHORTFALL_USD: found.shortfall_usd}
            text = _("The total counts {usd} USD for shortfalls, which the tables of costs do not show: {rules}.")
            notes = [*notes, text.format(usd=number(found.shortfall_usd), rules=listed(list(found.short_rules)))]
        violations = found.violations + carbon.audit_limit(study, account)
        violations += audit_kept(study, model.investments, search.kept, tables)
        if search.lacks_prices:
            reasons = [*reasons, Problem(_("Some prices are left out, since the solve was cut short."), "warning")]
        kpis = kpis | emissions
        tables = tables | account | {"flows": prepared.with_methods(tables["flows"])}
    figures = search.objective, search.bound, search.gap, search.clock.seconds
    return Plan(
        study,
        search.status,
        *figures,
        kpis,
        tables,
        violations,
        reasons + prepared.problems,
        notes,
        search.kept is not None and not keeps_design(study),
        is_cut_short=search.interrupted,
        start=search.start_for_later(),
    )


def judged(plan: Plan, objective: float, bound: float | None) -> Plan:
    """The plan with these figures, and the gap and status that follow from them."""
    model = model_of(plan.study)
    search = Search(plan.study.settings["gap"], 0, Monitor(), model.maximise)
    search.offer(Solution(model.sign * objective, np.zeros(0)))
    if bound is not None:
        search.prove(model.sign * bound)
    return replace(plan, objective=objective, status=search.status, bound=search.bound, gap=search.gap)


def _why_no_plan(search: Search) -> Problem:
    if search.status == "infeasible":
        return Problem(_("No plan meets every rule of this study."), "impossible")
    if search.interrupted:
        return Problem(_("The search was stopped, or reached its time limit, before it found a plan."), "warning")
    return Problem(_("The solver found no plan. Look for values of very different sizes in the tables."), "warning")
