"""Many solves on any workers. Each outcome goes to a journal as it arrives, so that the same batch resumes."""

import functools
import json
import logging
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from biosc.analysis import runs
from biosc.analysis.result import Analysis, refuse_no_plan
from biosc.analysis.runs import FAILED, Outcome
from biosc.errors import BioscError, CancelledError, InputError, WorkerLostError, WorkersGoneError
from biosc.files.disk import append_line
from biosc.i18n import _, current_language, in_this_language, listed, ngettext, number
from biosc.models.common.results import Tables
from biosc.planning import cache
from biosc.planning.dispatch import optimise_in
from biosc.planning.plan import Plan
from biosc.planning.prepare import Prepared, prepare, route
from biosc.progress import Monitor, Progress
from biosc.study.digests import tables_digest
from biosc.study.study import Study
from biosc.workers.pool import Workers

MAX_RUNS = 10_000
_PARTIAL_SECONDS = 1.0

Result = TypeVar("Result")
# Makes the study of one run, when its turn comes.
Variant = Callable[[], Study]
Job = Callable[[Prepared, Tables | None, Monitor], Outcome]


def refuse_many_runs(count: float) -> None:
    if not 1 <= count <= MAX_RUNS:
        raise InputError(_("A batch has from 1 to {limit} runs.").format(limit=number(MAX_RUNS)))


@dataclass
class Batch:
    """The runs of one analysis of one study. It starts with the `present` plan, which it solves unless given it."""

    study: Study
    workers: Workers
    monitor: Monitor
    given: Plan | None = None
    # How many runs it hands to the workers at once; by default, as many as they can take.
    width: int = 0
    resume: bool = True
    _unproven: int = 0
    _failures: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.present = self.given or self._solve_present()
        self.study = self.present.study

    def _solve_present(self) -> Plan:
        stage = _("Solving the study as it stands")
        quiet = Monitor(lambda progress: self.monitor.report(Progress(stage)), self.monitor.stop)
        plan = optimise_in(self.workers, prepare(self.study, self.monitor), None, quiet, cached=self.resume)
        self.monitor.raise_if_stopped()
        return plan

    def planned(self) -> Plan:
        """The present plan, for an analysis that cannot do without one."""
        refuse_no_plan(self.present)
        return self.present

    def run(
        self,
        variants: Mapping[Any, Variant],
        stage: str,
        job: Job = runs.solve,
        kept: Tables | None = None,
        partial: Callable[[dict[Any, Outcome]], Analysis] | None = None,
    ) -> dict[Any, Outcome]:
        """The outcomes, in the variants' order. A key must say all that its variant does to the study."""
        journal = self._journal(job, kept)
        if job in (runs.solve, runs.bound):
            # All start from the present plan, so that no outcome depends on the order of the runs.
            job = functools.partial(job, start=self.present.start)
        earlier = _read_journal(journal, set(map(repr, variants))) if self.resume else {}
        found = {key: earlier[repr(key)] for key in variants if repr(key) in earlier}
        self._unproven += sum(outcome.status == "feasible" for outcome in found.values())
        shown, shown_at = None, 0.0

        def report() -> None:
            nonlocal shown, shown_at
            if partial and found and time.monotonic() - shown_at >= _PARTIAL_SECONDS:
                shown, shown_at = partial({key: found[key] for key in variants if key in found}), time.monotonic()
            text = _("{stage}: {done} of {count}").format(stage=stage, done=len(found), count=len(variants))
            self.monitor.report(Progress(text, len(found) / max(len(variants), 1), partial=shown))

        report()
        left = {key: functools.partial(self._one, variants[key], job, kept) for key in variants if key not in found}
        for key, outcome in self._side_by_side(left):
            found[key] = outcome
            self._unproven += outcome.status == "feasible"
            if outcome.status == FAILED:
                self._failures.append(outcome.reason)
            elif outcome.status != "no_plan":
                append_line(journal, json.dumps([repr(key), vars(outcome)]))
            report()
        if len(found) < len(variants):
            shown_at = 0
            report()
            text = _("Stopped after {done} of {count} runs. Start the same batch again, and it goes on from there.")
            raise CancelledError(text.format(done=len(found), count=len(variants)))
        return {key: found[key] for key in variants}

    def each(self, job: Callable[..., Result], orders: Sequence[Callable[[], tuple]], stage: str) -> list[Result]:
        """The results of jobs that are no single solve. An order makes a job's arguments. Any failure ends them all."""

        def task(order: Callable[[], tuple], monitor: Monitor) -> Result:
            return self.workers.run(job, *order(), monitor=monitor)

        self.monitor.report(Progress(stage))
        found = dict(self._side_by_side({at: functools.partial(task, order) for at, order in enumerate(orders)}))
        self.monitor.raise_if_stopped()
        return [found[at] for at in range(len(orders))]

    def notes(self) -> list[str]:
        """What went wrong in the runs so far."""
        notes, count = [], len(self._failures)
        if count:
            text = ngettext("{count} run failed: {why}", "{count} runs failed: {why}", count)
            notes.append(text.format(count=count, why=listed(list(dict.fromkeys(self._failures)), 3)))
        if self._unproven:
            text = _("Time ran out in {count} of the runs, so a better plan may exist there.")
            notes.append(text.format(count=self._unproven))
        return notes

    def _journal(self, job: Job, kept: Tables | None) -> Path:
        cache.make_room()
        return cache.entry(self.study, ".jsonl", current_language(), _name_of(job), tables_digest(kept or {}))

    def _side_by_side(self, tasks: Mapping[Any, Callable[[Monitor], Result]]) -> Iterator[tuple[Any, Result]]:
        """Only a few tasks run at a time, so memory does not grow with their number."""
        # One more than the workers, so that the next study is routed while they solve.
        waiting, width = iter(tasks.items()), self.width or self.workers.size + 1
        running: dict[Future[Result], tuple[Any, Monitor]] = {}
        with ThreadPoolExecutor(width) as threads:
            try:
                while not self.monitor.stop.is_set():
                    for key, task in islice(waiting, width - len(running)):
                        own = Monitor()
                        running[threads.submit(in_this_language(task), own)] = key, own
                    if not running:
                        return
                    for future in wait(running, 0.1, FIRST_COMPLETED).done:
                        yield running.pop(future)[0], future.result()
            finally:
                for _key, own in running.values():
                    own.stop.set()

    def _one(self, variant: Variant, job: Job, kept: Tables | None, monitor: Monitor) -> Outcome:
        try:
            seconds = min(self.study.settings[name] for name in ("time_limit", "run_time_limit"))
            routed = route(variant().with_settings(time_limit=seconds), monitor).without_road_files()
            with suppress(WorkerLostError):
                return self.workers.run(job, routed, kept, monitor=monitor)
            return self.workers.run(job, routed, kept, monitor=monitor)
        except WorkersGoneError:
            raise
        except BioscError as error:
            return Outcome(FAILED, reason=str(error).partition("\n")[0])
        except Exception:
            logging.getLogger("biosc").exception("A run failed")
            return Outcome(FAILED, reason=_("Something went wrong inside biosc; its terminal has the details."))


def _read_journal(path: Path, wanted: set[str]) -> dict[str, Outcome]:
    found = {}
    with suppress(OSError), path.open("rb") as lines:
        for line in lines:
            # A line that a crash cut short is passed over, and its run done again.
            with suppress(ValueError, TypeError):
                key, data = json.loads(line)
                if key in wanted:
                    found[key] = Outcome(**data)
    return found


def _name_of(job: Job) -> str:
    return f"{job.func.__name__}{job.args}" if isinstance(job, functools.partial) else job.__name__
