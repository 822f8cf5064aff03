"""The plantation model against the pooled model on plain HiGHS."""

import math
import time
from unittest.mock import patch

import numpy as np

import biosc
from biosc.models.plantation.formulation import formulate
from biosc.models.plantation.region import Region, read_region
from tests.benchmarks.measure import alone, compare, on_plain_highs, outcome, routed, row, timed


def tightened(study, km):
    return formulate(read_region(study, km))


def pooled(study, km):
    """Without the two tightenings that biosc adds."""
    with patch.object(Region, "most_output", lambda *_: math.inf):
        model = tightened(study, km)
    model.heat_needs_a_plant.deactivate()
    return model


def tenfold(example):
    """160 stands and 290 sawmills, each near one of the example's, with ten times its demand for heat."""
    random, copied = np.random.default_rng(1), example.site_ids("stand", "sawmill")
    sites = [site for site in example.table("sites").to_dict("records") if site["id"] not in copied]
    sites += [
        site
        | {
            "id": f"{site['id']}_{n}",
            "lat": site["lat"] + random.uniform(-0.1, 0.1),
            "lon": site["lon"] - random.uniform(0, 0.1),
        }
        for site in example.table("sites").to_dict("records")
        if site["id"] in copied
        for n in range(10)
    ]
    supply = [
        lot | {"site": f"{lot['site']}_{n}"} for lot in example.table("supply").to_dict("records") for n in range(10)
    ]
    study = (
        example.with_table("distances", [])
        .with_table("marks", [])
        .with_table("sites", sites)
        .with_table("supply", supply)
    )
    return study.with_table("energy", example.table("energy").eval("most_heat_mwh = 10 * most_heat_mwh"))


def first_good_plan_and_kept(example):
    best, found = biosc.solve(example, gap=0.002), []
    start = time.perf_counter()
    biosc.solve(
        example,
        monitor=biosc.Monitor(lambda p: p.objective and found.append((time.perf_counter() - start, p.objective))),
    )
    moved = routed(example.with_site("W1", lat=-31.6, lon=-58.3))[0]
    seconds, kept = timed(lambda: biosc.solve(moved, keep=best), 3)
    return (
        next(at for at, npv in found if npv >= 0.98 * best.objective),
        outcome(best.objective, best.gap),
        seconds,
        outcome(kept.objective, kept.gap),
    )


def main():
    example = biosc.open_study("entre-rios-plantations")
    ours = compare("Example to 1%", example, 0.01, pooled, baseline="pooled, plain HiGHS")
    (seconds, note), peak = alone(on_plain_highs, tightened, example, 0.01)
    row("Example to 1%: tightened, plain HiGHS", seconds, f"{note}, {peak:.2f} GB", against=ours)
    (good, best, kept, note), _peak = alone(first_good_plan_and_kept, example)
    row("A plan within 2% of the best known", good, f"best known {best}", against=ours)
    row("A re-solve with the plants kept", kept, note, against=ours)
    compare("160 stands, 290 sawmills to 1%", routed(tenfold(example))[0], 0.01)
