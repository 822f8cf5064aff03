"""The price model against the same MILP on plain HiGHS, and against the printed MIQP on SCIP."""

from importlib.util import find_spec

import biosc
from biosc.models.prices.formulation import formulate
from biosc.models.prices.market import read_market
from tests.benchmarks.measure import SECONDS, alone, compare, outcome, routed, row, timed
from tests.support.markets import regional_market
from tests.support.printed_prices import printed_rules


def level_milp(study, km):
    return formulate(read_market(study, km))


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


def scip_case(study, gap):
    return timed(lambda: printed_on_scip(*routed(study), gap))


def main():
    example = biosc.open_study("entre-rios-prices")
    ours = compare("Example to 0.1%", example, 0.001, level_milp, repeats=5)
    if find_spec("pyscipopt"):
        (seconds, note), peak = alone(scip_case, example, 0.001)
        row("Example to 0.1%: printed MIQP on SCIP", seconds, f"{note}, {peak:.2f} GB", against=ours)
    compare("120 suppliers, 8 buyers to 0.5%", routed(regional_market())[0], 0.005, level_milp)
