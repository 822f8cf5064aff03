"""One browser's work: its study, and the edits to undo."""

import secrets
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from biosc.analysis.result import Analysis
from biosc.errors import BioscError, InputError, Problem
from biosc.i18n import _, current_language
from biosc.importing.pending import PendingImport
from biosc.planning.examples import FIRST_EXAMPLE, example, example_of
from biosc.planning.plan import Plan
from biosc.planning.saved_plans import packed
from biosc.session.live_plan import LivePlan
from biosc.session.noticeboard import Noticeboard
from biosc.session.store import StudyStore
from biosc.session.tasks import Task, problems_of
from biosc.session.turns import Turns
from biosc.study.scenarios import apply_scenario
from biosc.study.study import Study
from biosc.workers.pool import Pool

UNDO_STEPS = 100


class Workspace:
    def __init__(self, store: StudyStore, pool: Pool) -> None:
        turns = Turns(pool)
        self.store, self.analysis_workers = store, turns.for_analyses
        self.live = LivePlan(turns, self._keep_distances, self._save_plan)
        self.lock = threading.RLock()
        self._paused = False
        self._language = current_language()
        # Other work under way or just ended, such as a download, by name.
        self.tasks: dict[str, Task[Any]] = {}
        # A file being imported. It outlasts a page switch, and the opening of another study.
        self.pending_import: PendingImport | None = None
        # Messages that have no place yet. They go beside the control that is at work, or else to the banner.
        self.notices: list[Problem] = []
        self.messages = Noticeboard()
        for saved in store.studies()[:1]:
            try:
                self.open(store.load(saved.slot), saved.slot)
            except BioscError as error:
                self.notices += problems_of(error)
        if not self.live.task:
            self.open(example(FIRST_EXAMPLE))

    def open(self, study: Study, slot: str | None = None) -> None:
        """Work on another study. The present one stays in the store if it was edited."""
        with self.lock:
            for task in self.tasks.values():
                task.stop()
            self.tasks = {}
            self._answers: dict[str, tuple[int, Analysis]] = {}
            self.slot = slot or secrets.token_hex(8)
            self.study = self.opened = study
            self.scenario: str | None = None
            self.selection: tuple[str, ...] = ()
            self.messages.clear_seen()
            self._undo: deque[Study] = deque(maxlen=UNDO_STEPS)
            self._redo: list[Study] = []
            self.is_saved = False
            if slot:
                self.save()
            self.live.solve(study, afresh=True)

    @property
    def selected(self) -> str | None:
        """The site that is selected, if just one is."""
        return self.selection[0] if len(self.selection) == 1 else None

    @selected.setter
    def selected(self, site: str | None) -> None:
        self.selection = (site,) if site else ()

    @property
    def answers(self) -> list[Analysis]:
        """For the report: the last answer to each question, of those that were given for the present inputs."""
        current = [found for revision, found in self._answers.values() if revision == self.live.revision]
        # A search that went on may have found a better plan than the one that an answer is about.
        objective = self.live.shown.plan.objective if self.live.shown else None
        return [found for found in current if not found.its_plan or found.its_plan.objective == objective]

    def keep_answer(self, found: Analysis) -> None:
        if not (found.plans and self.live.is_stale):
            self._answers[found.question] = self.live.revision, found

    def take_notices(self, after: int = 0) -> list[Problem]:
        taken, self.notices = self.notices[after:], self.notices[:after]
        return taken

    def pause(self) -> None:
        """Stop the solve and the batches: nobody is looking."""
        with self.lock:
            self._paused = self._paused or self.live.is_solving
            for task in (self.live.task, *self.tasks.values()):
                if task and not task.finished and not task.outlives_the_tab:
                    task.stop()

    def resume(self) -> None:
        with self.lock:
            if self._paused:
                self._paused = False
                self.solve()

    def follow_language(self) -> None:
        """Have the messages in the present language, and an example too, unless it was edited or explored."""
        with self.lock:
            if self._language == current_language():
                return
            self._language, name, scenario = current_language(), example_of(self.study), self.scenario
            if name and not self.is_saved and not any(task.is_batch for task in self.tasks.values()):
                self.open(example(name))
                if scenario:
                    self.choose_scenario(scenario)
            else:
                self.solve()

    def edit(self, change: Callable[[Study], Study]) -> None:
        """Apply a change to the study as it now stands. One that fails changes nothing and leaves a notice."""
        self.try_edit(change)

    def try_edit(self, change: Callable[[Study], Study]) -> bool:
        """The same, and whether it was accepted."""
        with self.lock:
            try:
                edited = change(self.study)
                self._refuse_hidden_edit(edited)
            except BioscError as error:
                self.notices += problems_of(error)
                return False
            if edited is not self.study:
                self._undo.append(self.study)
                self._redo.clear()
                self._take(edited)
            return True

    def _refuse_hidden_edit(self, edited: Study) -> None:
        """A kept state has its own tables, and would show nothing of an edit to the base."""
        scenario = edited.scenarios.get(self.scenario or "")
        same = all(edited.tables[name] is frame for name, frame in self.study.tables.items())
        if scenario and scenario.folder and not (same and edited.settings == self.study.settings):
            text = _("“{name}” is a kept state, and does not change. To edit it, press Continue from here.")
            raise InputError(text.format(name=self.scenario))

    def continue_from_scenario(self) -> None:
        """Make the scenario on screen the base study."""
        with self.lock:
            state, self.scenario = self.effective, None
            self.edit(lambda study: replace(state, roads=study.roads))

    def adopt(self, plan: Plan, change: Callable[[Study], Study]) -> None:
        """Make the edit that an analysis solved, and show the very plan that it found."""
        self.live.adopt(plan)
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
        with self.lock:
            if self._undo:
                self._redo.append(self.study)
                self._take(self._undo.pop())

    def redo(self) -> None:
        with self.lock:
            if self._redo:
                self._undo.append(self.study)
                self._take(self._redo.pop())

    def choose_scenario(self, name: str | None) -> None:
        with self.lock:
            # Another tab may have removed it.
            self.scenario = name if name in self.study.scenarios else None
            self.solve()

    def _take(self, study: Study) -> None:
        self.study = study
        self.messages.clear_seen()
        if self.scenario not in study.scenarios:
            self.scenario = None
        self.save()
        self.solve()

    def save(self) -> None:
        self.is_saved = True
        try:
            self.store.save(self.slot, self.study)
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

    def solve(self) -> None:
        with self.lock:
            self.live.solve(self.study, self.scenario)

    def solve_again(self) -> None:
        """Search, even if the inputs have a saved plan."""
        with self.lock:
            self.live.shows_saved = False
            self.solve()

    def _save_plan(self, plan: Plan, revision: int) -> None:
        with self.lock:
            is_wanted = revision == self.live.revision and self.is_saved and not self.scenario
            slot = self.slot
        if is_wanted:
            self.store.save_plan(slot, packed(plan))

    def _keep_distances(self, study: Study, routed: Study) -> None:
        """The same inputs with their distances filled in: no edit, and nothing to undo."""
        with self.lock:
            if self.study is study:
                self.study = routed
