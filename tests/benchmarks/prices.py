"""The price model against the same MILP on plain HiGHS, and against the printed MIQP on SCIP."""

from importlib.util import find_spec

from pyomo.contrib.solver.solvers.highs import Highs

import biosc
from biosc.models.prices.formulation import formulate
from biosc.models.prices.market import read_market
from tests.benchmarks.measure import alone, outcome, row, timed
from tests.support.markets import regional_market
from tests.support.printed_prices import printed_rules
from tests.support.studies import km_of

SECONDS = 120


def plain_highs(study, km, gap):
    options = {"load_solutions": False, "raise_exception_on_nonoptimal_result": False}
    found = Highs().solve(formulate(read_market(study, km)), rel_gap=gap, time_limit=SECONDS, **options)
    best = found.incumbent_objective
    return outcome(best, best and 1 - found.objective_bound / best)


def printed_on_scip(study, km, gap):
    from pyscipopt import Model, quicksum

    scip, market, supply = Model(), study.keyed("market"), study.keyed("supply")
    scip.hideOutput()
    flows, bids, cost = printed_rules(study, km, lambda low, high: scip.addVar(lb=low, ub=high), scip.addCons)
    paid = []
    for lot, to in flows.items():
        floor = market[lot[1:]]["floor_usd_per_t"]
        price = scip.addVar(lb=floor, ub=max(floor, *bids[lot].values()))
        for buyer, flow in to.items():
            served = scip.addVar(vtype="B")
            scip.addCons(price >= bids[lot][buyer] * served)
            scip.addCons(flow <= supply[lot]["tonnes"] * served)
            paid.append(price * flow)
    # SCIP takes a quadratic objective as a constraint.
    purchases = scip.addVar()
    scip.addCons(purchases >= quicksum(paid))
    scip.setObjective(purchases + cost)
    scip.setParams({"limits/time": SECONDS, "limits/gap": gap})
    scip.optimize()
    best = scip.getPrimalbound() if scip.getNSols() else None
    return outcome(best, best and 1 - scip.getDualbound() / best)


def case(solver, large):
    study, gap = (regional_market(), 0.005) if large else (biosc.open_study("entre-rios-prices"), 0.001)
    if solver is None:
        seconds, plan = timed(lambda: biosc.solve(study, gap=gap), 1 if large else 5)
        assert plan.violations == []
        return seconds, outcome(plan.objective, plan.gap)
    routed = biosc.solve(study, time_limit=0.001)
    return timed(lambda: solver(routed.study, km_of(routed), gap), 5 if solver is plain_highs and not large else 1)


def main():
    for large, title in ((False, "Example to 0.1%"), (True, "120 suppliers, 8 buyers to 0.5%")):
        baselines = {"plain HiGHS": plain_highs}
        if find_spec("pyscipopt") and not large:
            baselines["printed MIQP on SCIP"] = printed_on_scip
        (ours, note), peak = alone(case, None, large)
        row(f"{title}: biosc", ours, f"{note}, {peak:.2f} GB")
        for name, solver in baselines.items():
            (seconds, note), peak = alone(case, solver, large)
            row(f"{title}: {name}", seconds, f"{note}, {peak:.2f} GB", against=ours)
