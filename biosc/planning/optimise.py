"""Solving a prepared study and auditing the result."""

import time
from dataclasses import replace

from biosc.errors import Problem, raise_errors
from biosc.i18n import _
from biosc.models.base import Answer
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared
from biosc.progress import Monitor, Progress
from biosc.solver.search import Search
from biosc.workers.pool import Pool


def optimise(prepared: Prepared, monitor: Monitor) -> Plan:
    study, problems = prepared.study, prepared.problems
    raise_errors(problems)
    if any(problem.severity == "impossible" for problem in problems):
        return Plan(study, "infeasible", problems=problems)
    model, started = MODELS[study.model], time.perf_counter()
    monitor.report(Progress(_("Building the model")))
    search = Search(study.settings["gap"], study.settings["time_limit"], monitor, model.maximise)
    plan = None
    for answer in model.solve(study, prepared.distances, search):
        plan = _plan(prepared, answer, search, started)
        if not search.done:
            monitor.report(Progress(_("Solving"), objective=plan.objective, gap=plan.gap, plan=plan))
    return plan or _plan(prepared, Answer(), search, started)


def _plan(prepared: Prepared, answer: Answer, search: Search, started: float) -> Plan:
    study, tables, violations = prepared.study, answer.tables, []
    reasons = answer.problems
    if search.objective is None:
        reasons = reasons or [_why_no_plan(search)]
    else:
        violations = MODELS[study.model].audit(study, prepared.distances, tables, search.objective)
        methods = prepared.routes[["from", "to", "method"]]
        tables = tables | {"flows": tables["flows"].merge(methods, how="left", on=["from", "to"])}
    figures = search.objective, search.bound, search.gap, time.perf_counter() - started
    return Plan(study, search.status, *figures, answer.kpis, tables, violations, reasons + prepared.problems)


def optimise_in(pool: Pool, prepared: Prepared, monitor: Monitor) -> Plan:
    """The same in a worker process, which has no need of the road files."""
    study = prepared.study
    light = replace(prepared, study=replace(study, roads=replace(study.roads, files={})))

    def report(progress: Progress) -> None:
        monitor.report(replace(progress, plan=progress.plan and replace(progress.plan, study=study)))

    return replace(pool.run(optimise, light, monitor=Monitor(report, monitor.stop)), study=study)


def _why_no_plan(search: Search) -> Problem:
    if search.status == "infeasible":
        return Problem(_("No plan meets every rule of this study."), "impossible")
    if search.interrupted:
        return Problem(_("The search was stopped, or reached its time limit, before it found a plan."), "warning")
    return Problem(_("The solver found no plan. Look for values of very different sizes in the tables."), "warning")
