"""One browser's work: its study, the edits to undo, and the plan that follows them."""

import secrets
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from biosc.errors import BioscError, InputError, Problem, raise_errors
from biosc.i18n import _, current_language
from biosc.planning.examples import FIRST_EXAMPLE, example, example_of
from biosc.planning.optimise import optimise_in
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared, prepare
from biosc.progress import Monitor, Progress
from biosc.study.digests import study_digest
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Study
from biosc.ui.shelf import Shelf
from biosc.ui.tasks import Task, problems_of
from biosc.views.flow_map import Tracks, plan_tracks
from biosc.workers.pool import Pool

UNDO_STEPS = 100


@dataclass(frozen=True, eq=False)
class Shown:
    """A plan on screen, and the revision of the inputs that it answers."""

    plan: Plan
    tracks: Tracks
    revision: int


@dataclass(frozen=True)
class Upload:
    id: str
    name: str
    content: bytes


class Workspace:
    def __init__(self, shelf: Shelf, pool: Pool) -> None:
        self.shelf, self._pool = shelf, pool
        self._lock = threading.RLock()
        self.revision = 0
        self._paused = False
        self._language = current_language()
        self._adopted: dict[str, Plan] = {}
        self.solving: Task[Plan] | None = None
        # Other work under way or just ended, such as a download, by name.
        self.tasks: dict[str, Task[Any]] = {}
        # A file of sites that has not been added yet.
        self.upload: Upload | None = None
        # Messages for the next page that is drawn.
        self.notices: list[Problem] = []
        for shelved in shelf.studies()[:1]:
            try:
                self.open(shelf.load(shelved.slot), shelved.slot)
            except BioscError as error:
                self.notices += problems_of(error)
        if not self.solving:
            self.open(example(FIRST_EXAMPLE))

    def open(self, study: Study, slot: str | None = None) -> None:
        """Work on another study. The present one stays on the shelf if it was edited."""
        with self._lock:
            for task in self.tasks.values():
                task.stop()
            self.tasks = {}
            self.slot = slot or secrets.token_hex(8)
            self.study = self.opened = study
            self.scenario: str | None = None
            self.selected: str | None = None
            self._undo: deque[Study] = deque(maxlen=UNDO_STEPS)
            self._redo: list[Study] = []
            self.prepared: Prepared | None = None
            self.shown: Shown | None = None
            self.before: Plan | None = None
            self.is_shelved = False
            if slot:
                self.save()
            self.solve()

    def pause(self) -> None:
        """Stop the solve and the batches: nobody is looking."""
        with self._lock:
            self._paused = self._paused or self.is_solving
            for task in (self.solving, *self.tasks.values()):
                if task and not task.finished and not task.outlives_the_tab:
                    task.stop()

    def resume(self) -> None:
        with self._lock:
            if self._paused:
                self._paused = False
                self.solve()

    def follow_language(self) -> None:
        """Have the messages in the present language, and an example too, unless it was edited or explored."""
        with self._lock:
            if self._language == current_language():
                return
            self._language, name, scenario = current_language(), example_of(self.study), self.scenario
            if name and not self.is_shelved and not any(task.is_batch for task in self.tasks.values()):
                self.open(example(name))
                if scenario:
                    self.choose_scenario(scenario)
            else:
                self.solve()

    def edit(self, change: Callable[[Study], Study]) -> None:
        """Apply a change to the study as it now stands. One that fails changes nothing and leaves a notice."""
        with self._lock:
            try:
                edited = change(self.study)
                self._refuse_hidden_edit(edited)
            except BioscError as error:
                self.notices += problems_of(error)
                return
            if edited is not self.study:
                self._undo.append(self.study)
                self._redo.clear()
                self._take(edited)

    def _refuse_hidden_edit(self, edited: Study) -> None:
        """A kept state has its own tables, and would show nothing of an edit to the base."""
        scenario = edited.scenarios.get(self.scenario or "")
        same = all(edited.tables[name] is frame for name, frame in self.study.tables.items())
        if scenario and scenario.folder and not (same and edited.settings == self.study.settings):
            text = _("“{name}” is a kept state, and does not change. To edit it, press Continue from here.")
            raise InputError(text.format(name=self.scenario))

    def continue_from_scenario(self) -> None:
        """Make the scenario on screen the base study."""
        with self._lock:
            state, self.scenario = self.effective, None
            self.edit(lambda study: replace(state, roads=study.roads))

    def adopt(self, plan: Plan, change: Callable[[Study], Study]) -> None:
        """Make the edit that an analysis solved, and show the very plan that it found."""
        self._adopted = {study_digest(plan.study): plan}
        if self.scenario and not self.shows_kept_state:
            self.notices.append(
                Problem(_("The change was made to the base study, and so to its other scenarios too."), "warning")
            )
        self.edit(change)

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def undo(self) -> None:
        with self._lock:
            if self._undo:
                self._redo.append(self.study)
                self._take(self._undo.pop())

    def redo(self) -> None:
        with self._lock:
            if self._redo:
                self._undo.append(self.study)
                self._take(self._redo.pop())

    def choose_scenario(self, name: str | None) -> None:
        with self._lock:
            self.scenario = name
            self.solve()

    def _take(self, study: Study) -> None:
        self.study = study
        if self.scenario not in study.scenarios:
            self.scenario = None
        self.save()
        self.solve()

    def save(self) -> None:
        self.is_shelved = True
        try:
            self.shelf.save(self.slot, self.study)
        except BioscError as error:
            self.notices.append(Problem(_("Not saved: {why} Export the study to keep it.").format(why=error)))

    @property
    def effective(self) -> Study:
        """The study with its scenario applied, where that can be done."""
        with suppress(InputError):
            return apply_scenario(self.study, self.scenario)
        return self.study

    @property
    def shows_kept_state(self) -> bool:
        return bool(self.scenario and self.study.scenarios[self.scenario].folder)

    @property
    def in_editors(self) -> Study:
        """The base study, unless a kept state with values of its own is on screen."""
        return self.effective if self.shows_kept_state else self.study

    @property
    def is_solving(self) -> bool:
        return bool(self.solving and not self.solving.finished)

    @property
    def is_stale(self) -> bool:
        return self.shown is not None and self.shown.revision != self.revision

    @property
    def problems(self) -> list[Problem]:
        task = self.solving
        if task and task.finished:
            return task.result.problems if task.result else task.problems
        return self.prepared.problems if self.prepared else []

    def solve(self) -> None:
        """Start on the present inputs, and drop the solve of earlier ones."""
        with self._lock:
            if self.solving:
                self.solving.stop()
            self.revision += 1
            inputs = self.study, self.scenario, self.revision
            self.solving = Task(lambda monitor: self._solve(*inputs, monitor), _("Checking the study"))

    def _solve(self, study: Study, scenario: str | None, revision: int, monitor: Monitor) -> Plan:
        prepared = prepare(apply_scenario(study, scenario), monitor)
        with self._lock:
            if revision == self.revision:
                self.prepared = prepared
                if not scenario:
                    # The same inputs with their distances filled in: no edit, and nothing to undo.
                    self.study = prepared.study
        raise_errors(prepared.problems)
        builds = self.shown.plan.tables.get("builds") if self.shown else None

        def report(progress: Progress) -> None:
            monitor.report(progress)
            if progress.plan:
                self._show(progress.plan, revision)

        if self._adopted and (adopted := self._adopted.pop(study_digest(prepared.study), None)):
            plan = replace(
                adopted, study=prepared.study, problems=list(dict.fromkeys(adopted.problems + prepared.problems))
            )
        else:
            plan = optimise_in(self._pool, prepared, builds, Monitor(report, monitor.stop))
        self._show(plan, revision)
        return plan

    def _show(self, plan: Plan, revision: int) -> None:
        if plan.objective is None or revision != self.revision:
            return
        shown = Shown(plan, plan_tracks(plan, Monitor()), revision)
        with self._lock:
            if revision == self.revision:
                if self.shown and self.shown.revision != revision:
                    self.before = self.shown.plan
                self.shown = shown
