"""Timing and peak memory, each case in a fresh process."""

import multiprocessing
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from statistics import median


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


def row(label, seconds, note="", against=None):
    ratio = f"{seconds / against:6.1f} ×" if against else " " * 8
    print(f"  {label:<52}{seconds:8.2f} s {ratio}  {note}", flush=True)


def outcome(objective, gap):
    return (
        "no plan" if objective is None else f"{objective:,.0f} USD, gap " + ("unknown" if gap is None else f"{gap:.3%}")
    )
