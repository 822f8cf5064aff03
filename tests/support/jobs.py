"""Jobs for the worker processes of the pool's tests."""

import os
import time

from biosc.errors import InputError
from biosc.progress import Progress


def process_id(monitor):
    print("noise on standard output")
    return os.getpid()


def until_stopped(monitor):
    monitor.report(Progress("started"))
    return monitor.stop.wait(60)


def slow_to_stop(monitor):
    until_stopped(monitor)
    time.sleep(0.3)


def deaf(monitor):
    monitor.report(Progress("started"))
    time.sleep(60)


def meet(mine, theirs, monitor):
    mine.touch()
    return await_file(theirs)


def await_file(path):
    return any(path.exists() or time.sleep(0.05) for _ in range(1200))


def leaves_a_mark_when_stopped(begun, ended, monitor):
    begun.touch()
    if monitor.stop.wait(120):
        ended.touch()


def refuse(monitor):
    raise InputError("Bad cell.")


def crash(monitor):
    os._exit(1)


def dies_at_7_km(routed, kept, monitor):
    if routed.distances["B", "X"] == 7:
        os._exit(1)
    from biosc.analysis.runs import solve

    return solve(routed, kept, monitor)


def plans_then_proves(monitor):
    monitor.report(Progress("started", plan="a first plan"))
    return monitor.stop.wait(60)
