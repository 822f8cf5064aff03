"""A solve from the last plan against a fresh one, after a move of 20 km. Times are CPU seconds, routing included."""

import math
import os
import time
from pathlib import Path
from statistics import median

import numpy as np
import pandas as pd

import biosc
from tests.benchmarks.measure import alone, row
from tests.support.release import first_release

MOVE_KM, MOVES = 20, 5
KM_A_DEGREE = 111.2
# BIOSC_EXAMPLES=argentina-ethanol runs only that one.
EXAMPLES = os.environ.get("BIOSC_EXAMPLES", "").split() or list(biosc.examples())


def moves(plan):
    """Each of the sites that handle the most tonnes, with a place 20 km away in a seeded direction."""
    flows, random = plan.tables["flows"], np.random.default_rng(1)
    handled = pd.concat([flows.set_index(end)["tonnes"] for end in ("from", "to")]).groupby(level=0).sum()
    for site in handled.nlargest(MOVES).index:
        place, bearing = plan.study.site(site), random.uniform(0, 2 * math.pi)
        north, east = (MOVE_KM / KM_A_DEGREE * share(bearing) for share in (math.sin, math.cos))
        yield site, place.lat + north, place.lon + east / math.cos(math.radians(place.lat))


def cpu_seconds(study, **start):
    """To the first plan, and to the proven one."""
    began, shown = time.process_time(), []
    monitor = biosc.Monitor(lambda progress: progress.plan and shown.append(time.process_time()))
    plan = biosc.solve(study, time_limit=600, monitor=monitor, **start)
    ended = time.process_time()
    assert (plan.status, plan.violations) == ("optimal", [])
    return min(shown, default=ended) - began, ended - began


def moved(study, places):
    studies = [study.with_site(site, lat=lat, lon=lon) for site, lat, lon in places]
    # Neither side pays for loading the roads.
    biosc.check(studies[0], "base")
    return studies


def after_moves(name):
    plan = biosc.solve(name, time_limit=600)
    places = list(moves(plan))
    return places, [(cpu_seconds(study)[1], *cpu_seconds(study, start=plan)) for study in moved(plan.study, places)]


def in_release(name, places, code):
    assert Path(biosc.__file__).is_relative_to(code)
    if name not in biosc.examples():
        return None
    return median(cpu_seconds(study)[1] for study in moved(biosc.solve(name, time_limit=600).study, places))


def main():
    for name in EXAMPLES:
        places, seconds = alone(after_moves, name)[0]
        fresh, first, warm = zip(*seconds, strict=True)
        gains = sorted(one / other for one, other in zip(fresh, warm, strict=True))
        row(f"{name}: from the last plan", median(warm), f"first plan in {median(first):.2f} s")
        row(f"{name}: afresh", median(fresh), "each move: " + ", ".join(f"{gain:.1f}" for gain in gains), median(warm))
        with first_release() as code:
            if released := alone(in_release, name, places, code)[0]:
                row(f"{name}: the first release", released, against=median(warm))
