"""A browser's solves among those of a room: its first plan at once, and its proof when there is time."""

from biosc.errors import CancelledError, WorkerLostError
from biosc.i18n import _
from biosc.models.registry import model_of
from biosc.planning.dispatch import optimise_in
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared
from biosc.progress import Monitor, Progress
from biosc.workers.pool import Pool, Workers
from biosc.workers.sharing import Share, SharedPool

# A search that has found no plan in this much processor time is not a quick one.
_FIRST_PLAN_SECONDS = 5


class Turns:
    """One browser's use of the workers. Unless the pool is a `SharedPool`, it has them all to itself."""

    def __init__(self, pool: Pool) -> None:
        self._pool = pool

    @property
    def for_analyses(self) -> Workers:
        """The workers for all but the plan on screen."""
        return Share(self._pool.background, self) if isinstance(self._pool, SharedPool) else self._pool

    def solve(self, prepared: Prepared, start: Plan | None, monitor: Monitor) -> Plan:
        """Search from the plan `start`. A search that gives way, or loses its worker, goes on from its best plan."""
        best: Plan | None = None

        def report(progress: Progress) -> None:
            nonlocal best
            best = progress.plan or best
            monitor.report(progress)

        watched = Monitor(report, monitor.stop)
        share = Share(self._pool, self, _FIRST_PLAN_SECONDS)
        workers: Workers = share if isinstance(self._pool, SharedPool) else self._pool
        # Told in advance, a search spends nothing on a proof that it would have to leave.
        first_only = isinstance(self._pool, SharedPool) and self._pool.is_busy
        try:
            plan = optimise_in(workers, prepared, start, watched, first_only=first_only)
            is_left = (first_only and plan.is_cut_short) or (share.gave_way and not _is_final(plan, prepared))
            if not is_left:
                return plan
            if plan.objective is not None:
                report(Progress(_("Solving"), objective=plan.objective, gap=plan.gap, plan=plan))
        except (CancelledError, WorkerLostError):
            monitor.raise_if_stopped()
            # It was killed for being slow to give way, or it died.

        so_far = best
        try:
            monitor.raise_if_stopped()
            plan = optimise_in(self.for_analyses, prepared, so_far or start, watched, cached=False)
        except CancelledError:
            if best is None:
                raise
            return best
        return so_far if so_far and _is_worse(plan, so_far) else plan


def _is_final(plan: Plan, prepared: Prepared) -> bool:
    """A proven plan that was cut short while it found its prices has a word of its own on that."""
    has_words = bool(plan.notes) or len(plan.problems) > len(prepared.problems)
    return plan.status == "infeasible" or (plan.status == "optimal" and not has_words)


def _is_worse(plan: Plan, other: Plan) -> bool:
    """A search that is stopped at once may not have got as far as the one that it took up."""
    if plan.objective is None or other.objective is None:
        return plan.objective is None
    sign = model_of(plan.study).sign
    return plan.status != "optimal" and sign * plan.objective > sign * other.objective
