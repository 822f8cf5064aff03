"""Batches whose runs start from the present plan, against the same runs afresh; and their memory over many runs.

Times are the CPU seconds of the process and its workers.
"""

import os
from contextlib import closing
from dataclasses import replace

import psutil

import biosc
from biosc.analysis.batch import Batch
from biosc.analysis.locate import locate
from biosc.analysis.risk import find_ranges, risk
from biosc.workers.pool import Pool
from tests.benchmarks.measure import alone, row, tree_cpu_seconds, tree_gb

EXAMPLE, BUYER, POINTS = "entre-rios-prices", "PM1", 100
DRAWS = int(os.environ.get("BIOSC_DRAWS", "1000"))


def locating(batch):
    return locate(batch, BUYER, POINTS).tables["points"]


def drawing(batch):
    return risk(batch, find_ranges(batch.study, {"prices": (0.9, 1.1)}), DRAWS).tables["draws"]


def measured(analysis, is_warm):
    plan, sizes = biosc.solve(EXAMPLE), []
    monitor = biosc.Monitor(lambda progress: progress.fraction and sizes.append(tree_gb(psutil.Process())))
    began = tree_cpu_seconds(psutil.Process())
    with closing(Pool(2, ("biosc.analysis.runs",))) as pool:
        runs = analysis(Batch(plan.study, pool, monitor, plan if is_warm else replace(plan, start=None), resume=False))
        seconds = tree_cpu_seconds(psutil.Process()) - began
    proven = (runs["status"] == "optimal").sum()
    early = max(sizes[: len(sizes) // 10])
    return seconds, f"{proven} optimal; {early:.2f} GB in the first tenth, {max(sizes):.2f} GB at most"


def main():
    for title, analysis in {f"locate, {POINTS} points": locating, f"risk, {DRAWS} draws": drawing}.items():
        (warm, note), _peak = alone(measured, analysis, True)
        row(f"{title}: from the present plan", warm, note)
        row(f"{title}: afresh", *alone(measured, analysis, False)[0], against=warm)
