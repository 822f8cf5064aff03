"""The plan that follows a study's edits: the solve under way, and what is on screen meanwhile."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from biosc.errors import Problem, raise_errors
from biosc.i18n import _, use_currency
from biosc.planning.guidance import unmet_needs
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared, prepare
from biosc.planning.saved_plans import saved_plan
from biosc.planning.tracks import TracksOnDemand, tracks_on_demand
from biosc.progress import Monitor, Progress
from biosc.session.line import Rank, turn_in_a_crowd
from biosc.session.tasks import Task
from biosc.session.turns import Turns
from biosc.study.digests import study_digest
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Study
from biosc.study.unplaced import require_positions


@dataclass(frozen=True, eq=False)
class Shown:
    """A plan on screen, and the revision of the inputs that it answers."""

    plan: Plan
    tracks: TracksOnDemand
    revision: int


class LivePlan:
    def __init__(
        self, turns: Turns, on_routed: Callable[[Study, Study], None], on_solved: Callable[[Plan, int], None]
    ) -> None:
        """`on_routed` gets a base study that was given to `solve`, and the same with its distances filled in.

        `on_solved` gets the plan that a solve ends with, and its revision.
        """
        self._turns, self._on_routed, self._on_solved = turns, on_routed, on_solved
        self.shows_saved = True
        self._lock = threading.Lock()
        self._adopted: dict[str, Plan] = {}
        self.revision = 0
        # Whether the study still lacks what any plan needs, such as a buyer.
        self.awaits_sites = False
        self.task: Task[Plan] | None = None
        self.prepared: Prepared | None = None
        self.shown: Shown | None = None
        # The plan of the inputs before the last edit.
        self.before: Plan | None = None

    @property
    def is_solving(self) -> bool:
        return bool(self.task and not self.task.finished)

    @property
    def is_stale(self) -> bool:
        return self.shown is not None and self.shown.revision != self.revision

    @property
    def problems(self) -> list[Problem]:
        task = self.task
        if task and task.finished:
            return task.result.problems if task.result else task.problems
        return self.prepared.problems if self.prepared else []

    def adopt(self, plan: Plan) -> None:
        """Show this very plan when its inputs are next to be solved."""
        self._adopted = {study_digest(plan.study): plan}

    def solve(self, study: Study, scenario: str | None = None, afresh: bool = False) -> None:
        """Start on these inputs, and drop the solve of earlier ones. `afresh` drops their plan too."""
        with self._lock:
            if self.task:
                self.task.stop()
            if afresh:
                self.prepared = self.shown = self.before = None
                self.shows_saved = True
            self.awaits_sites = bool(unmet_needs(study))
            revision = self.revision = self.revision + 1
            work, afterwards = partial(self._solve, study, scenario, revision), partial(self._tidy_up, revision)
            self.task = Task(work, _("Checking the study"), afterwards=afterwards)

    def _solve(self, study: Study, scenario: str | None, revision: int, monitor: Monitor) -> Plan:
        use_currency(study.currency)
        with turn_in_a_crowd(Rank.CHECKING):
            monitor.raise_if_stopped()
            prepared = prepare(apply_scenario(study, scenario), monitor)
        require_positions(prepared.study)
        if not scenario:
            self._on_routed(study, prepared.study)
        with self._lock:
            if revision == self.revision:
                self.prepared = prepared
            last = self.shown.plan if self.shown else None
        raise_errors(prepared.problems)

        def report(progress: Progress) -> None:
            monitor.report(progress)
            if progress.plan:
                self._show(progress.plan, revision)

        if self._adopted and (adopted := self._adopted.pop(study_digest(prepared.study), None)):
            plan = replace(
                adopted, study=prepared.study, problems=list(dict.fromkeys(adopted.problems + prepared.problems))
            )
        elif self.shows_saved and (saved := saved_plan(prepared)):
            plan = saved
        else:
            plan = self._turns.solve(prepared, last, Monitor(report, monitor.stop))
        self._show(plan, revision)
        return plan

    def _tidy_up(self, revision: int, plan: Plan) -> None:
        """What the page need not wait for."""
        with turn_in_a_crowd(Rank.TIDYING):
            self._on_solved(plan, revision)
            if (shown := self.shown) and shown.revision == self.revision == revision:
                # That may mean reading the roads, which should not hold up a click on a site.
                shown.tracks()

    def _show(self, plan: Plan, revision: int) -> None:
        if plan.objective is None or revision != self.revision:
            return
        shown = Shown(plan, tracks_on_demand(plan, Monitor()), revision)
        with self._lock:
            if revision == self.revision:
                if self.shown and self.shown.revision != revision:
                    self.before = self.shown.plan
                self.shown = shown
