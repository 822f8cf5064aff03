"""Solving a prepared study and auditing the result."""

import time
from dataclasses import replace

from biosc.errors import Problem, raise_errors
from biosc.i18n import _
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
    model, distances, started = MODELS[study.model], prepared.distances, time.perf_counter()
    monitor.report(Progress(_("Building the model")))
    search = Search(study.settings["gap"], study.settings["time_limit"], monitor, model.maximise)
    answer = model.solve(study, distances, search)
    problems = answer.problems + problems
    if search.objective is None:
        if not answer.problems:
            problems.insert(0, _why_no_plan(search))
        return Plan(study, search.status, bound=search.bound, seconds=time.perf_counter() - started, problems=problems)
    violations = model.audit(study, distances, answer.tables, search.objective)
    methods = prepared.routes[["from", "to", "method"]]
    tables = answer.tables | {"flows": answer.tables["flows"].merge(methods, how="left", on=["from", "to"])}
    seconds = time.perf_counter() - started
    return Plan(study, search.status, search.objective, search.bound, search.gap, seconds, answer.kpis, tables, violations, problems)


def optimise_in(pool: Pool, prepared: Prepared, monitor: Monitor) -> Plan:
    """The same in a worker process, which has no need of the road files."""
    study = prepared.study
    light = replace(prepared, study=replace(study, roads=replace(study.roads, files={})))
    return replace(pool.run(optimise, light, monitor=monitor), study=study)


def _why_no_plan(search: Search) -> Problem:
    if search.status == "infeasible":
        return Problem(_("No plan meets every rule of this study."), "impossible")
    if search.interrupted:
        return Problem(_("The search was stopped, or reached its time limit, before it found a plan."), "warning")
    return Problem(_("The solver found no plan. Look for values of very different sizes in the tables."), "warning")
