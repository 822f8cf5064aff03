"""Solving in a worker process, unless the cache has the plan."""

from dataclasses import replace

from biosc.planning import plan_cache
from biosc.planning.optimise import optimise
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared
from biosc.progress import Monitor, Progress
from biosc.solver.start import Start
from biosc.workers.pool import Workers


def _in_worker(prepared: Prepared, start: Start | None, cached: bool, first_only: bool, monitor: Monitor) -> Plan:
    """Someone ahead in the queue may have solved the same inputs."""
    if cached and (plan := plan_cache.recall(prepared)):
        return plan
    return optimise(prepared, None, monitor, start=start, first_only=first_only)


def optimise_in(
    workers: Workers,
    prepared: Prepared,
    start: Plan | None,
    monitor: Monitor,
    cached: bool = True,
    first_only: bool = False,
) -> Plan:
    """`optimise` in a worker process, from the plan `start`, unless the same inputs were solved before."""
    study = prepared.study
    if cached and (plan := plan_cache.recall(prepared)):
        return plan

    def report(progress: Progress) -> None:
        monitor.report(replace(progress, plan=progress.plan and replace(progress.plan, study=study)))

    warm = start.start if start and start.model == study.model else None
    order = prepared.without_road_files(), warm, cached, first_only
    plan = workers.run(_in_worker, *order, monitor=Monitor(report, monitor.stop))
    if not plan.is_cut_short:
        plan_cache.remember(prepared, plan)
    return replace(plan, study=study)
