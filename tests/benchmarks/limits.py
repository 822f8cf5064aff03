"""How far a solve passes its time limit, and how soon a stop acts. Each asks for a gap that it cannot reach in time."""

import threading
import time

import biosc
from tests.benchmarks.measure import alone, outcome, row, timed

EXAMPLES = ["entre-rios-plantations", "villa-clara-design", "argentina-ethanol", "tucuman-biorefinery"]
LIMITS, STOPS = (3, 10), (0.3, 2, 6)


def limited(name, limit):
    study = biosc.open_study(name)
    biosc.check(study, "base")
    seconds, plan = timed(lambda: biosc.solve(study, gap=0, time_limit=limit))
    assert plan.violations == []
    return seconds, outcome(plan.objective, plan.gap)


def stopped(name, after):
    study, monitor = biosc.open_study(name), biosc.Monitor()
    biosc.check(study, "base")
    threading.Timer(after, monitor.stop.set).start()
    asked = time.perf_counter() + after
    plan = biosc.solve(study, gap=0, monitor=monitor)
    assert plan.violations == []
    return time.perf_counter() - asked, outcome(plan.objective, plan.gap)


def main():
    for name in EXAMPLES:
        for limit in LIMITS:
            row(f"{name}, limit of {limit} s", *alone(limited, name, limit)[0], against=limit)
        for after in STOPS:
            row(f"{name}, from a stop at {after} s", *alone(stopped, name, after)[0])
