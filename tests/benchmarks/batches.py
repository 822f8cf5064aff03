"""Batches whose runs start from the present plan, against the first release, whose runs did not; and their memory.

Times are the CPU seconds of the process and its workers.
"""

import os
from contextlib import closing
from pathlib import Path

import psutil

import biosc
from biosc.analysis.batch import Batch
from biosc.analysis.locate import locate
from biosc.analysis.risk import find_ranges, risk
from biosc.workers.pool import Pool
from tests.benchmarks.measure import alone, row, tree_cpu_seconds, tree_gb
from tests.support.release import first_release

EXAMPLE, BUYER, POINTS = "entre-rios-prices", "PM1", 100
DRAWS = int(os.environ.get("BIOSC_DRAWS", "1000"))
USUAL_DRAWS = 100


def locating(batch):
    return locate(batch, BUYER, POINTS).tables["points"]


def drawing(batch):
    return risk(batch, find_ranges(batch.study, {"prices": (0.9, 1.1)}), DRAWS).tables["draws"]


def drawing_all(batch):
    return risk(batch, find_ranges(batch.study, None), USUAL_DRAWS).tables["draws"]


def measured(analysis, code):
    assert Path(biosc.__file__).is_relative_to(code)
    plan, sizes = biosc.solve(EXAMPLE), []
    monitor = biosc.Monitor(lambda progress: progress.fraction and sizes.append(tree_gb(psutil.Process())))
    began = tree_cpu_seconds(psutil.Process())
    with closing(Pool(2, ("biosc.analysis.runs",))) as pool:
        runs = analysis(Batch(plan.study, pool, monitor, plan, resume=False))
        seconds = tree_cpu_seconds(psutil.Process()) - began
    proven = (runs["status"] == "optimal").sum()
    early = max(sizes[: len(sizes) // 10])
    return seconds, f"{proven} optimal; {early:.2f} GB in the first tenth, {max(sizes):.2f} GB at most"


def main():
    cases = {
        f"locate, {POINTS} points": locating,
        f"risk, {DRAWS} draws of prices": drawing,
        f"risk, {USUAL_DRAWS} usual draws": drawing_all,
    }
    for title, analysis in cases.items():
        (warm, note), _peak = alone(measured, analysis, Path(biosc.__file__).parent)
        row(f"{title}: from the present plan", warm, note)
        with first_release() as code:
            row(f"{title}: the first release", *alone(measured, analysis, code)[0], against=warm)
