"""Running HiGHS so that a stop, Ctrl+C and the clock act at once."""

import signal
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager
from threading import Event, Lock, current_thread, main_thread
from typing import Any, NamedTuple

import highspy
import numpy as np

from biosc.errors import BioscError
from biosc.i18n import _, in_this_language

Status = highspy.HighsModelStatus
NO_SOLUTION = (Status.kInfeasible, Status.kUnboundedOrInfeasible)
_ORDERLY = (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt, Status.kSolutionLimit)
# A value of HiGHS's option simplex_strategy.
_PRIMAL_SIMPLEX = 4
_POLL_SECONDS = 0.05
# Any run gets this long, in which a small one ends.
_LEAST_SECONDS = 0.1


class Ending(NamedTuple):
    """How a search by HiGHS ended: its best objective and values, if it has any, and its bound."""

    status: Status
    objective: float
    values: np.ndarray | None
    bound: float


def loaded(lp: highspy.HighsLp) -> highspy.Highs:
    """A silent instance of HiGHS that holds this matrix."""
    highs = highspy.Highs()
    highs.silent()
    if highs.passModel(lp) == highspy.HighsStatus.kError:
        raise BioscError(_("Some values are too large for the solver. Check their units."))
    return highs


def make_whole(highs: highspy.Highs, columns: np.ndarray) -> None:
    """Let these columns take only whole numbers."""
    highs.changeColsIntegrality(len(columns), columns, np.full(len(columns), highspy.HighsVarType.kInteger, np.uint8))


@contextmanager
def option_set(highs: highspy.Highs, name: str, value: float) -> Iterator[None]:
    """One of HiGHS's options, for a while."""
    _status, before = highs.getOptionValue(name)
    highs.setOptionValue(name, value)
    try:
        yield
    finally:
        highs.setOptionValue(name, before)


def only_costs_changed(highs: highspy.Highs) -> AbstractContextManager[None]:
    """The basis is still feasible, which the primal simplex method makes use of. The dual one can stall for long."""
    return option_set(highs, "simplex_strategy", _PRIMAL_SIMPLEX)


def run_lp(highs: highspy.Highs, seconds_left: Callable[[], float]) -> bool:
    """Solve a model with no whole numbers, unless its seconds run out first. True if it reached the optimum."""
    not_before, ctrl_c = time.monotonic() + _LEAST_SECONDS, Event()

    def on_poll(event: Any) -> None:
        event.interrupt(ctrl_c.is_set() or (seconds_left() <= 0 and time.monotonic() > not_before))

    # HiGHS counts its time limit over all runs of an instance. Its presolve heeds nothing else.
    highs.setOptionValue("time_limit", highs.getRunTime() + max(seconds_left(), _LEAST_SECONDS))
    highs.cbSimplexInterrupt.subscribe(on_poll)
    highs.cbIpmInterrupt.subscribe(on_poll)
    try:
        with _ctrl_c_put_off(ctrl_c):
            highs.run()
            if highs.getModelStatus() == Status.kUnknown:
                # From an earlier basis its simplex can get stuck a hair short of the optimum.
                highs.clearSolver()
                highs.run()
    finally:
        highs.cbSimplexInterrupt.unsubscribe(on_poll)
        highs.cbIpmInterrupt.unsubscribe(on_poll)
    return bool(highs.getModelStatus() == Status.kOptimal)


@contextmanager
def _ctrl_c_put_off(pressed: Event) -> Iterator[None]:
    """HiGHS swallows whatever is raised in a callback, so `KeyboardInterrupt` is raised once it has returned."""
    if current_thread() is not main_thread() or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, lambda *_signal: pressed.set())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if pressed.is_set():
        raise KeyboardInterrupt


def run_mip(
    highs: highspy.Highs,
    seconds_left: Callable[[], float],
    on_plan: Callable[[float, np.ndarray], None] = lambda _objective, _values: None,
    has_enough: Callable[[float], bool] = lambda _bound: False,
) -> Ending:
    """Search until HiGHS ends, its seconds run out, or `has_enough` says so of a bound. `highs` is then spent.

    Within a relaxation HiGHS's search can be deaf for minutes. So it runs in a thread, which is left behind if need be,
    and ends when it next listens. Neither function is called after this one has returned.
    """
    latest = Ending(Status.kInterrupt, np.inf, None, -np.inf)
    abandoned, in_callback = Event(), Lock()
    # HiGHS would swallow them.
    errors: list[Exception] = []

    @contextmanager
    def calling_back() -> Iterator[None]:
        with in_callback:
            try:
                yield
            except Exception as error:
                errors.append(error)
                abandoned.set()

    def on_improvement(event: Any) -> None:
        nonlocal latest
        with calling_back():
            if not abandoned.is_set():
                objective, values = event.data_out.objective_function_value, np.array(event.data_out.mip_solution)
                latest = latest._replace(objective=objective, values=values)
                on_plan(objective, values)

    def on_poll(event: Any) -> None:
        nonlocal latest
        with calling_back():
            latest = latest._replace(bound=event.data_out.mip_dual_bound)
            event.interrupt(abandoned.is_set() or has_enough(latest.bound))

    highs.cbMipImprovingSolution.subscribe(on_improvement)
    highs.cbMipInterrupt.subscribe(on_poll)
    highs.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(abandoned.is_set()))
    highs.setOptionValue("time_limit", max(seconds_left(), _LEAST_SECONDS))
    thread = ThreadPoolExecutor(1, "highs")
    try:
        running = thread.submit(in_this_language(_run_to_the_end), highs)
        wait([running], _LEAST_SECONDS)
        while not running.done() and seconds_left() > 0:
            wait([running], _POLL_SECONDS)
    finally:
        with in_callback:
            abandoned.set()
        thread.shutdown(wait=False)
    if errors:
        raise errors[0]
    if not running.done():
        return latest
    thread.shutdown()
    return running.result()


def _run_to_the_end(highs: highspy.Highs) -> Ending:
    try:
        highs.run()
    finally:
        # As highspy does after a run in a thread, which could otherwise hang on Windows as it ends.
        highs.resetThreadScheduler(False)
    info = highs.getInfo()
    has_plan = info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    values = np.array(highs.getSolution().col_value) if has_plan else None
    # After a failure its bound reads as zero.
    bound = info.mip_dual_bound if highs.getModelStatus() in _ORDERLY else -np.inf
    return Ending(highs.getModelStatus(), info.objective_function_value, values, bound)
