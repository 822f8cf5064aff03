"""Published siting cases, each beside plain HiGHS. `BIOSC_OUTSIDE` names the folder with their files."""

import os
import time
from pathlib import Path

import pyomo.environ as pyo
from pyomo.contrib.solver.solvers.highs import Highs

import biosc
from biosc.models.registry import model_of
from biosc.planning.ordering import in_key_order
from biosc.progress import Monitor
from biosc.solver.search import Search
from tests.benchmarks.measure import SECONDS, alone, on_plain_highs, outcome, routed, row, timed
from tests.support import siting


def whole_model(study, km):
    return model_of(study).formulate(study, km)


def textbook(text):
    """Capacitated facility location with x ≤ y, where x is the share of a customer that a site serves."""
    numbers = map(float, text.split())
    sites, customers = (range(int(next(numbers))) for _ in range(2))
    capacity, fixed = zip(*((next(numbers), next(numbers)) for _ in sites), strict=True)
    demand, cost = zip(*((next(numbers), [next(numbers) for _ in sites]) for _ in customers), strict=True)
    model = pyo.ConcreteModel()
    model.y = pyo.Var(sites, within=pyo.Binary)
    model.x = pyo.Var(sites, customers, bounds=(0, 1))
    model.served = pyo.Constraint(customers, rule=lambda m, j: sum(m.x[i, j] for i in sites) == 1)
    model.room = pyo.Constraint(
        sites, rule=lambda m, i: sum(demand[j] * m.x[i, j] for j in customers) <= capacity[i] * m.y[i]
    )
    model.opened = pyo.Constraint(sites, customers, rule=lambda m, i, j: m.x[i, j] <= m.y[i])
    model.cost = pyo.Objective(
        expr=sum(fixed[i] * model.y[i] + sum(cost[j][i] * model.x[i, j] for j in customers) for i in sites)
    )
    return model


def or_library(outside):
    """Seconds for all 13: biosc from the study to the audited plan, its model's part of that, and plain HiGHS."""
    seconds = [0, 0, 0]
    texts = [path.read_text() for path in sorted((outside / "orlib").glob("cap*.txt"))]
    # Neither pays for starting up.
    biosc.solve(siting.or_library(texts[0]))
    Highs().solve(textbook(texts[0]))
    for text in texts:
        study, km = routed(siting.or_library(text))
        ordered = in_key_order(study)
        ways = (
            lambda study=study: biosc.solve(study).objective,
            lambda ordered=ordered, km=km: _searched(ordered, km),
            lambda text=text: Highs().solve(textbook(text), rel_gap=0).incumbent_objective,
        )
        spent, optima = zip(*map(timed, ways), strict=True)
        assert max(optima) - min(optima) < 0.01
        seconds = [before + more for before, more in zip(seconds, spent, strict=True)]
    return seconds


def _searched(study, km):
    search = Search(0, SECONDS, Monitor(), in_batch=True)
    list(model_of(study).solve(study, km, search))
    return search.objective


def _on_biosc(study):
    """From the tables, so routing, checking and auditing count."""
    started, shown = time.perf_counter(), []
    monitor = Monitor(lambda progress: shown.append(time.perf_counter() - started) if progress.plan else None)
    seconds, plan = timed(lambda: biosc.solve(study, time_limit=SECONDS, monitor=monitor))
    assert plan.violations == []
    return seconds, f"{outcome(plan.objective, plan.gap)}, first plan at {min(shown, default=seconds):.1f} s"


def main():
    if not (folder := os.environ.get("BIOSC_OUTSIDE")):
        print("  Skipped: BIOSC_OUTSIDE is not set.")
        return
    outside = Path(folder)
    (whole, searched, plain), _peak = alone(or_library, outside)
    row("OR-Library, all 13: biosc", whole)
    row("OR-Library: building, search and reading alone", searched, against=whole)
    row("OR-Library: plain HiGHS with x ≤ y", plain, against=whole)
    cases = {
        "San Francisco": siting.san_francisco(outside),
        "Texas": siting.texas(outside),
        "Gujarat, 60 candidates": siting.gujarat(outside, 60),
        "Gujarat, 300 candidates": siting.gujarat(outside, 300),
    }
    for title, study in cases.items():
        (ours, note), peak = alone(_on_biosc, study)
        row(f"{title}: biosc", ours, f"{note}, {peak:.2f} GB")
        (seconds, note), peak = alone(on_plain_highs, whole_model, study, study.settings["gap"])
        row(f"{title}: plain HiGHS", seconds, f"{note}, {peak:.2f} GB", against=ours)
