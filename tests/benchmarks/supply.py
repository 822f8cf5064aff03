"""The supply curve and the regional view for 2,500 suppliers, against a drag, and the regional view's error."""

import time
from statistics import median

import numpy as np

import biosc
from biosc.analysis import supply, supply_region
from biosc.progress import Monitor
from tests.benchmarks.measure import alone, row
from tests.support.markets import scattered_sawmills

SUPPLIERS = 2500
NEEDS_T = (30_000, 300_000, 3_000_000)

MOVES = [
    ("BP1", -31.1, -58.1),
    ("W1", -32.2, -58.3),
    ("PM1", -32.0, -58.6),
    ("W6", -31.3, -58.5),
    ("PM1", -32.4, -58.4),
]


def cpu_seconds(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def drag_seconds():
    """The routing, solving and audit that follow a drag in the price example. The drawing is not counted."""
    study = biosc.solve("entre-rios-prices").study
    moved = (study.with_site(site, lat=lat, lon=lon) for site, lat, lon in MOVES)
    return median(cpu_seconds(lambda one=one: biosc.solve(one))[0] for one in moved)


def regional_view():
    drag, study = drag_seconds(), scattered_sawmills(SUPPLIERS)
    curve, _found = cpu_seconds(lambda: biosc.supply(study, (-31.5, -58.8), NEEDS_T[1]))
    routing, region = cpu_seconds(lambda: supply_region.survey(study, Monitor()))
    needs = {need_t: cpu_seconds(lambda one=need_t: supply_region.gather(region, one)) for need_t in NEEDS_T}
    errors = {need_t: [] for need_t in NEEDS_T}
    for lat, lon in needs[NEEDS_T[0]][1].tables["points"].sample(40, random_state=1)[["lat", "lon"]].to_numpy():
        exact = supply.supply_curve(study, supply.Place(lat, lon), Monitor())
        for need_t, (_seconds, found) in needs.items():
            estimate = found.tables["points"].set_index(["lat", "lon"])["mean_usd_per_t"][lat, lon]
            errors[need_t].append(abs(estimate / supply.meet_need(exact, need_t).figures["mean_usd_per_t"] - 1))
    return drag, curve, routing, median(seconds for seconds, _found in needs.values()), errors


def main():
    (drag, curve, routing, each_need, errors), peak = alone(regional_view)
    row("A drag in the price example, CPU", drag)
    row(f"One place's curve, {SUPPLIERS:,} suppliers", curve, against=drag)
    row("The regional view", routing + each_need, f"{peak:.2f} GB", against=drag)
    row("The same for another need", each_need, against=drag)
    for need_t, shares in errors.items():
        print(f"  Error at 40 points, {need_t:,} t: median {np.median(shares):.1%}, largest {max(shares):.1%}")
