"""Timing and peak memory, each case in a fresh process."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from statistics import median

import psutil
from pyomo.contrib.solver.solvers.highs import Highs

import biosc
from biosc.planning.prepare import prepare
from biosc.progress import Monitor

SECONDS = 120


def timed(work, repeats=1):
    """The median seconds, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work()
        seconds.append(time.perf_counter() - start)
    return median(seconds), result


def _with_peak(case, arguments):
    result = case(*arguments)
    return result, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**30 if sys.platform == "darwin" else 2**20)


def alone(case, *arguments):
    """A case's result, and its process's peak memory in GB."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_with_peak, case, arguments).result()


def tree_gb(process):
    """The resident memory of a process and all its descendants, with shared pages counted in each."""
    total = 0
    for one in (process, *process.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += one.memory_info().rss
    return total / 2**30


def tree_cpu_seconds(process):
    """The processor time of a process and its living descendants."""
    total = 0
    for one in (process, *process.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += sum(one.cpu_times()[:2])
    return total


def row(label, seconds, note="", against=None):
    ratio = f"{seconds / against:6.1f} ×" if against else " " * 8
    print(f"  {label:<52}{seconds:8.2f} s {ratio}  {note}", flush=True)


def outcome(objective, gap):
    return (
        "no plan" if objective is None else f"{objective:,.0f} USD, gap " + ("unknown" if gap is None else f"{gap:.3%}")
    )


def _on_biosc(study, gap, repeats):
    seconds, plan = timed(lambda: biosc.solve(study, gap=gap, time_limit=SECONDS), repeats)
    assert plan.violations == []
    return seconds, outcome(plan.objective, plan.gap)


def routed(study):
    prepared = prepare(study, Monitor())
    return prepared.study, prepared.distances


def on_plain_highs(formulate, study, gap, repeats=1, seconds=SECONDS):
    """A formulation handed to HiGHS through Pyomo's own interface, building included."""
    study, km = routed(study)
    options = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
    spent, found = timed(
        lambda: Highs().solve(formulate(study, km), rel_gap=gap, time_limit=seconds, **options), repeats
    )
    best = found.incumbent_objective
    return spent, outcome(best, abs(1 - found.objective_bound / best) if best else None)


def compare(title, study, gap, formulate=None, repeats=1, baseline="plain HiGHS"):
    """Print biosc's time, and a formulation's on plain HiGHS. Returns the first."""
    (ours, note), peak = alone(_on_biosc, study, gap, repeats)
    row(f"{title}: biosc", ours, f"{note}, {peak:.2f} GB")
    if formulate:
        (seconds, note), peak = alone(on_plain_highs, formulate, study, gap, repeats)
        row(f"{title}: {baseline}", seconds, f"{note}, {peak:.2f} GB", against=ours)
    return ours
