"""A batch against separate commands, and its memory over many runs."""

import json
import tempfile
from pathlib import Path

import psutil

import biosc
from tests.benchmarks.measure import alone, row, timed, tree_gb
from tests.support.commands import spawn

EXAMPLE, BUYER, POINTS, RUNS = "entre-rios-prices", "PM1", 100, 1000


def separately(points):
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{n}.zip") for n in range(len(points))]
        for path, point in zip(paths, points, strict=True):
            biosc.save_study(biosc.open_study(EXAMPLE).with_site(BUYER, lat=point["lat"], lon=point["lon"]), path)
        return timed(lambda: [json.loads(spawn("solve", path, "--json").stdout)["objective"] for path in paths])


def memory_by_run():
    sizes = {}

    def note(progress):
        done = round((progress.fraction or 0) * RUNS)
        if done and not done % 10:
            sizes[done] = tree_gb(psutil.Process())

    ranges = {"prices": (0.9, 1.1)}
    seconds, _found = timed(
        lambda: biosc.risk(EXAMPLE, ranges, RUNS, on=biosc.Workforce(resume=False), monitor=biosc.Monitor(note))
    )
    return seconds, [max(gb for done, gb in sizes.items() if end - 100 < done <= end) for end in (100, 200, 500, RUNS)]


def main():
    ours, done = timed(lambda: spawn("locate", EXAMPLE, BUYER, "--points", POINTS, "--fresh", "--json"))
    points = json.loads(done.stdout)["points"]
    row(f"biosc locate, {len(points)} points", ours, f"{sum(point['status'] == 'optimal' for point in points)} optimal")
    seconds, objectives = separately(points)
    same = sum(abs(point["objective"] - objective) < 0.01 for point, objective in zip(points, objectives, strict=True))
    row(
        f"{len(points)} calls of biosc solve, one after another",
        seconds,
        f"{same} with the same objective",
        against=ours,
    )
    (seconds, sizes), _peak = alone(memory_by_run)
    note = (
        ", ".join(f"{gb:.3f}" for gb in sizes)
        + f" GB by run 100, 200, 500 and 1,000: {sizes[-1] / sizes[0]:.2f} × the first"
    )
    row(f"{RUNS} draws of risk, workers included", seconds, note)
