"""The examples' plans, solved once for all the tests that only read them."""

from functools import cache

from tests.support.studies import solved

# The others are solved to their own gaps.
GAPS = {"argentina-ethanol": 0.01, "tucuman-biorefinery": 0.02, "villa-clara-design": 0.02}


def plan_of(name, scenario=None):
    return _plan(name, scenario)


@cache
def _plan(name, scenario):
    return solved(name, scenario=scenario, gap=GAPS.get(name))
