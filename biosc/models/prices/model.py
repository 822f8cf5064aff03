"""The price model, put together."""

from collections.abc import Iterator
from dataclasses import replace

from biosc.i18n import N_
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import limit_carbon
from biosc.models.prices import audit, carbon, checks, exploring, outputs, results, starting
from biosc.models.prices.dive import find_plans
from biosc.models.prices.formulation import formulate
from biosc.models.prices.importing import IMPORTING
from biosc.models.prices.market import Market, pairs, read_market
from biosc.models.prices.tables import ACTIVITIES, SCHEMA
from biosc.models.prices.trade import TRADE
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.rows import table_of
from biosc.study.study import Study


def _formulated(study: Study, distances: Distances) -> tuple[Market, PyomoModel]:
    market = read_market(study, distances)
    model = formulate(market)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(distances, market, model))
    return market, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    market, model = _formulated(study, distances)
    program = Program(model, search)
    for solution, is_draft in find_plans(program, model, market):
        program.load(solution)
        yield replace(results.read_plan(study, market, model), is_draft=is_draft)
    if search.status == "infeasible":
        yield Answer(problems=checks.explain_least_stock(study, program.shortfalls(model.least_stock)))


PRICES = Model(
    title=N_("Forest biomass prices"),
    question=N_("Who buys from whom each month, and at what price, when plants compete for biomass?"),
    schema=SCHEMA,
    blank=starting.BLANK,
    starting_rows=starting.starting_rows,
    importing=IMPORTING,
    pairs=pairs,
    check=checks.check,
    formulate=lambda study, distances: _formulated(study, distances)[1],
    solve=_solve,
    audit=audit.audit,
    results=tuple(map(table_of, outputs.RESULTS)),
    kpis=outputs.KPIS,
    charts=outputs.CHARTS,
    activities=ACTIVITIES,
    carbon_amounts=carbon.in_plan,
    candidates=exploring.candidates,
    uncertainty=exploring.UNCERTAINTY,
    trade=TRADE,
    bids=exploring.bids,
)
