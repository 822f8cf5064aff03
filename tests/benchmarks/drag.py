"""From the drop of a site to the redrawn plan, in Chromium, against the solve alone."""

import time
from statistics import median

import biosc
from tests.benchmarks.measure import row, timed
from tests.support.dashboard import Visitor, chromium, server

MOVES = [
    ("BP1", -31.1, -58.1),
    ("W1", -32.2, -58.3),
    ("PM1", -32.0, -58.6),
    ("W6", -31.3, -58.5),
    ("PM1", -32.4, -58.4),
]
FLOWS = "biosc.scene.stale ? null : JSON.stringify(biosc.scene.flows)"


def main():
    study = biosc.open_study("entre-rios-prices")
    solve_alone = timed(lambda: biosc.solve(study), 5)[0]
    seconds = []
    with server() as (url, _process), chromium() as browser:
        user = Visitor(browser, url)
        user.await_plan()
        for move in MOVES:
            before = user.in_map(FLOWS)
            user.drag(*move)
            dropped = time.perf_counter()
            while user.in_map(FLOWS) in (None, before):
                assert time.perf_counter() < dropped + 60
                time.sleep(0.05)
            seconds.append(time.perf_counter() - dropped)
            user.await_plan()
    row("The solve alone", solve_alone)
    row("Drop to redrawn plan, median of 5", median(seconds), f"slowest {max(seconds):.2f} s", against=solve_alone)
