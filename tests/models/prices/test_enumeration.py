"""Small random markets against the printed equations, with every set of buyers tried for every lot."""

import math
from itertools import product

import highspy
import numpy as np
import pytest

import biosc
from tests.support.printed_prices import printed_rules
from tests.support.studies import km_of, study_of

BUYERS = {"X": "pellet_plant", "Y": "power_plant"}


def random_market(seed):
    random = np.random.default_rng(seed)
    between = random.uniform
    km = {pair: between(5, 120) for pair in product("AB", BUYERS)}
    study = study_of("prices", {"A": "sawmill", "B": "stand", **BUYERS}, km, months=3)
    materials = {"dust": "sawdust", "log": "logs"}
    lots = [("A", "dust", 1), ("B", "log", 1), (str(random.choice(["A", "B"])), "log", 2), ("A", "dust", 3)]
    both = list(product(BUYERS, materials))
    tables = {
        "materials": [
            {"id": k, "type": w, "moisture_wet": between(0.2, 0.6), "keeps_months": random.integers(1, 4)}
            for k, w in materials.items()
        ],
        "market": [
            {"material": k, "month": t, "floor_usd_per_t": between(3, 12), "haul_usd_per_t_km": between(0.1, 0.15)}
            for k, t in product(materials, (1, 2, 3))
        ],
        "supply": [{"site": i, "material": k, "month": t, "tonnes": between(60, 220)} for i, k, t in lots],
        "offers": [
            {"site": j, "material": k, "offer_usd_per_t": between(12, 35), "chipping_usd_per_t": between(0, 3)}
            for j, k in both
        ],
        "demand": [
            {
                "site": "X",
                "tonnes": between(20, 70),
                "penalty_usd_per_t": between(40, 90),
                "heat_usd_per_mwh": between(0, 20),
            }
        ],
        "power": [
            {
                "site": "Y",
                "capacity_mw": between(0.05, 0.15),
                "efficiency": 0.15,
                "availability": 0.9,
                "min_use": 0.4,
                "penalty_usd_per_mwh": between(80, 250),
                "heat_usd_per_mwh": between(0, 20),
            }
        ],
        "buyers": [
            {
                "site": j,
                "moisture_limit": between(0.1, 0.5),
                "closing_stock_t": between(0, 40),
                "closing_penalty_usd_per_t": between(10, 60),
            }
            for j in BUYERS
        ],
        "stock": [
            {
                "site": j,
                "material": k,
                "opening_t": between(0, 15),
                "min_t": random.choice([0, 0, 0, 0, 5]),
                "max_t": between(20, 150),
                "holding_usd_per_t": between(0, 2),
            }
            for j, k in both
        ],
        "shares": [{"site": "Y", "type": "sawdust", "max_share": between(0.2, 0.9)}],
        "contracts": [
            {
                "from": "A",
                "to": str(random.choice(list(BUYERS))),
                "material": "dust",
                "month": 1,
                "tonnes": random.choice([0, 25]),
            }
        ],
    }
    for name, rows in tables.items():
        study = study.with_table(name, rows)
    return study


def enumerated_optimum(study, km):
    highs = highspy.Highs()
    highs.silent()
    flows, bids, cost = printed_rules(
        study, km, lambda low, high: highs.addVariable(low, math.inf if high is None else high), highs.addConstr
    )
    highs.setObjective(cost)
    start, best = highs.getLp(), math.inf
    costs, lower, upper = list(start.col_cost_), list(start.col_lower_), list(start.col_upper_)
    for choice in product(["X", "Y", "XY"], repeat=len(flows)):
        for (lot, to), served in zip(flows.items(), choice, strict=True):
            price = max(study.keyed("market")[lot[1:]]["floor_usd_per_t"], *(bids[lot][buyer] for buyer in served))
            for buyer, flow in to.items():
                highs.changeColCost(flow.index, costs[flow.index] + price)
                highs.changeColBounds(flow.index, lower[flow.index], upper[flow.index] if buyer in served else 0)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            best = min(best, highs.getObjectiveValue())
    return best


@pytest.mark.parametrize("seed", range(30))
def test_agrees_with_enumeration(seed):
    plan = biosc.solve(random_market(seed))
    expected = enumerated_optimum(plan.study, km_of(plan))
    if expected == math.inf:
        assert plan.status == "infeasible"
        assert plan.problems[0].sites
    else:
        assert (plan.status, plan.violations) == ("optimal", [])
        assert plan.objective == pytest.approx(expected, rel=1e-7)
