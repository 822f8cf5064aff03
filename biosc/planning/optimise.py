"""Solving a prepared study and auditing the result."""

import time
from dataclasses import replace

import numpy as np

from biosc.errors import Problem, raise_errors
from biosc.i18n import _
from biosc.models.common import carbon
from biosc.models.common.base import Answer, Tables
from biosc.models.common.fixing import CannotKeepError
from biosc.models.common.investments import audit_kept
from biosc.models.registry import MODELS
from biosc.planning import plan_cache
from biosc.planning.keeping import at_sites_of
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared
from biosc.progress import Monitor, Progress
from biosc.solver.search import Search, Solution
from biosc.workers.pool import Workers

_CENT = 0.01


def optimise(prepared: Prepared, kept: Tables | None, monitor: Monitor, wants_prices: bool = True) -> Plan:
    """`kept` holds the investments that are to stay as they are, as `investments_of` gives them."""
    study, problems = prepared.study, prepared.problems
    raise_errors(problems)
    if prepared.is_impossible:
        return Plan(study, "infeasible", problems=problems)
    model, started = MODELS[study.model], time.perf_counter()
    monitor.report(Progress(_("Building the model")))
    search = Search(study.settings["gap"], study.settings["time_limit"], monitor, model.maximise, kept)
    search.wants_prices = wants_prices
    plan = None
    try:
        for answer in model.solve(prepared.ordered, prepared.distances, search):
            plan = _plan(prepared, answer, search, started)
            if not search.done:
                monitor.report(Progress(_("Solving"), objective=plan.objective, gap=plan.gap, plan=plan))
    except CannotKeepError as error:
        return Plan(study, "infeasible", problems=error.problems + problems, kept=True)
    return plan or _plan(prepared, Answer(), search, started)


def _plan(prepared: Prepared, answer: Answer, search: Search, started: float) -> Plan:
    study, tables, violations = prepared.study, answer.tables, []
    model, reasons, kpis = MODELS[study.model], answer.problems, answer.kpis
    if search.objective is None:
        reasons = reasons or [_why_no_plan(search)]
        if search.status == "infeasible" and carbon.carbon_limit(study) is not None:
            text = _("may be too low for any plan. Raise it, or clear it.")
            reasons = [Problem(text, "impossible", "settings", column="carbon_limit_t"), *reasons]
    else:
        account, emissions = carbon.account(model, prepared.ordered, tables)
        violations = model.audit(prepared.ordered, prepared.distances, tables, search.objective)
        violations += carbon.audit_limit(study, account)
        violations += audit_kept(study, model.investments, search.kept, tables)
        methods = prepared.routes[["from", "to", "method"]]
        kpis = kpis | emissions
        tables = tables | account | {"flows": tables["flows"].merge(methods, how="left", on=["from", "to"])}
    figures = search.objective, search.bound, search.gap, time.perf_counter() - started
    return Plan(
        study,
        search.status,
        *figures,
        kpis,
        tables,
        violations,
        reasons + prepared.problems,
        answer.notes,
        search.kept is not None,
    )


def follow_on(prepared: Prepared, earlier: Tables | None, monitor: Monitor) -> Plan:
    """The full search, after first reporting the plan that keeps the investments of the last one."""
    if earlier is None:
        return optimise(prepared, None, monitor)
    quick = optimise(
        prepared,
        at_sites_of(prepared.study, earlier),
        Monitor(lambda progress: monitor.report(Progress(_("Keeping the present plants"))), monitor.stop),
    )
    if quick.objective is None:
        return optimise(prepared, None, monitor)
    monitor.report(Progress(_("Solving"), plan=quick))

    def report(progress: Progress) -> None:
        monitor.report(replace(progress, plan=None) if progress.plan and _beats(quick, progress.plan) else progress)

    full = optimise(prepared, None, Monitor(report, monitor.stop))
    return _judged_by(full, quick) if _beats(quick, full) else full


def _beats(one: Plan, other: Plan) -> bool:
    sign = MODELS[one.model].sign
    return one.objective is not None and (
        other.objective is None or sign * one.objective < sign * other.objective - _CENT
    )


def _judged_by(full: Plan, quick: Plan) -> Plan:
    """The plan with the investments kept, as an answer to the full problem, against the bound proven for that."""
    assert quick.objective is not None
    return replace(judged(quick, quick.objective, full.bound), seconds=quick.seconds + full.seconds, kept=False)


def judged(plan: Plan, objective: float, bound: float | None) -> Plan:
    """The plan with these figures, and the gap and status that follow from them."""
    model = MODELS[plan.model]
    search = Search(plan.study.settings["gap"], 0, Monitor(), model.maximise)
    search.offer(Solution(model.sign * objective, np.zeros(0)))
    if bound is not None:
        search.prove(model.sign * bound)
    return replace(plan, objective=objective, status=search.status, bound=search.bound, gap=search.gap)


def _cached(prepared: Prepared, earlier: Tables | None, monitor: Monitor) -> Plan:
    """Someone ahead in the queue may have solved the same inputs."""
    return plan_cache.recall(prepared) or follow_on(prepared, earlier, monitor)


def optimise_in(
    workers: Workers, prepared: Prepared, earlier: Tables | None, monitor: Monitor, cached: bool = True
) -> Plan:
    """`follow_on` in a worker process, unless the same inputs were solved before."""
    study = prepared.study
    if cached and (plan := plan_cache.recall(prepared)):
        return plan

    def report(progress: Progress) -> None:
        monitor.report(replace(progress, plan=progress.plan and replace(progress.plan, study=study)))

    job = _cached if cached else follow_on
    plan = workers.run(job, prepared.without_road_files(), earlier, monitor=Monitor(report, monitor.stop))
    plan_cache.remember(prepared, plan)
    return replace(plan, study=study)


def _why_no_plan(search: Search) -> Problem:
    if search.status == "infeasible":
        return Problem(_("No plan meets every rule of this study."), "impossible")
    if search.interrupted:
        return Problem(_("The search was stopped, or reached its time limit, before it found a plan."), "warning")
    return Problem(_("The solver found no plan. Look for values of very different sizes in the tables."), "warning")
