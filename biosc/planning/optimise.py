"""Solving a prepared study and auditing the result."""

import time
from dataclasses import replace

import numpy as np
import pandas as pd

from biosc.errors import Problem, raise_errors
from biosc.i18n import _
from biosc.models.base import Answer
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared
from biosc.progress import Monitor, Progress
from biosc.solver.search import Search, Solution
from biosc.workers.pool import Pool

_CENT = 0.01


def optimise(prepared: Prepared, kept: pd.DataFrame | None, monitor: Monitor) -> Plan:
    """`kept` is the builds of an earlier plan, to be kept as they are."""
    study, problems = prepared.study, prepared.problems
    raise_errors(problems)
    if any(problem.severity == "impossible" for problem in problems):
        return Plan(study, "infeasible", problems=problems)
    model, started = MODELS[study.model], time.perf_counter()
    monitor.report(Progress(_("Building the model")))
    search = Search(study.settings["gap"], study.settings["time_limit"], monitor, model.maximise, kept)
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
    return Plan(
        study,
        search.status,
        *figures,
        answer.kpis,
        tables,
        violations,
        reasons + prepared.problems,
        answer.notes,
        search.kept is not None,
    )


def follow_on(prepared: Prepared, builds: pd.DataFrame | None, monitor: Monitor) -> Plan:
    """The full search, after first reporting the plan that keeps the builds of the last one."""
    if builds is None:
        return optimise(prepared, None, monitor)
    quick = optimise(
        prepared,
        builds,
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
    sign = -1 if MODELS[one.model].maximise else 1
    return one.objective is not None and (
        other.objective is None or sign * one.objective < sign * other.objective - _CENT
    )


def _judged_by(full: Plan, quick: Plan) -> Plan:
    """The plan with the builds kept, as an answer to the full problem, against the bound proven for that."""
    assert quick.objective is not None
    maximise = MODELS[full.model].maximise
    search, sign = Search(full.study.settings["gap"], 0, Monitor(), maximise), -1 if maximise else 1
    search.offer(Solution(sign * quick.objective, np.zeros(0)))
    if full.bound is not None:
        search.prove(sign * full.bound)
    return replace(
        quick,
        status=search.status,
        bound=search.bound,
        gap=search.gap,
        seconds=quick.seconds + full.seconds,
        kept=False,
    )


def optimise_in(pool: Pool, prepared: Prepared, builds: pd.DataFrame | None, monitor: Monitor) -> Plan:
    """`follow_on` in a worker process, which has no need of the road files."""
    study = prepared.study
    light = replace(prepared, study=replace(study, roads=replace(study.roads, files={})))

    def report(progress: Progress) -> None:
        monitor.report(replace(progress, plan=progress.plan and replace(progress.plan, study=study)))

    return replace(pool.run(follow_on, light, builds, monitor=Monitor(report, monitor.stop)), study=study)


def _why_no_plan(search: Search) -> Problem:
    if search.status == "infeasible":
        return Problem(_("No plan meets every rule of this study."), "impossible")
    if search.interrupted:
        return Problem(_("The search was stopped, or reached its time limit, before it found a plan."), "warning")
    return Problem(_("The solver found no plan. Look for values of very different sizes in the tables."), "warning")
