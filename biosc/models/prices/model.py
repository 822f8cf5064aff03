"""The price model, put together."""

from collections.abc import Iterator

import pandas as pd

from biosc.i18n import N_
from biosc.models.base import Answer, Distances, Model
from biosc.models.prices import audit, checks, results, starting
from biosc.models.prices.dive import find_plans
from biosc.models.prices.formulation import formulate
from biosc.models.prices.market import pairs, read_market
from biosc.models.prices.tables import SCHEMA
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.study import Study


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    market = read_market(study, distances)
    model = formulate(market)
    program = Program(model, search)
    for solution in find_plans(program, model, market):
        program.load(solution)
        yield results.read_plan(study, market, model)
    if search.status == "infeasible":
        yield Answer(problems=checks.explain_least_stock(study, program.shortfalls(model.least_stock)))


def _bids(study: Study) -> pd.DataFrame:
    market = study.keyed("market")
    rows = [
        (*key, offer["offer_usd_per_t"], market[key[1:]]["haul_usd_per_t_km"], market[key[1:]]["floor_usd_per_t"])
        for key, offer in study.keyed("offers").items()
    ]
    return pd.DataFrame(rows, columns=["site", "material", "period", "offer", "haul_usd_per_t_km", "floor"])


PRICES = Model(
    title=N_("Forest biomass prices"),
    question=N_("Who buys from whom each month, and at what price, when plants compete for biomass?"),
    schema=SCHEMA,
    blank=starting.BLANK,
    starting_rows=starting.starting_rows,
    pairs=pairs,
    check=checks.check,
    solve=_solve,
    audit=audit.audit,
    results=results.RESULTS,
    kpis=results.KPIS,
    charts=results.CHARTS,
    bids=_bids,
)
