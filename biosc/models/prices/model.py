"""The price model, put together."""

from collections.abc import Callable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial

from biosc.i18n import N_
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import carbon_limit, limit_carbon
from biosc.models.common.reuse import built_once
from biosc.models.prices import audit, carbon, checks, exploring, outputs, results, starting
from biosc.models.prices.dive import find_plans
from biosc.models.prices.formulation import formulate, formulate_open_market
from biosc.models.prices.importing import IMPORTING
from biosc.models.prices.levels import Levels, shape_of
from biosc.models.prices.market import Market, pairs, read_market
from biosc.models.prices.tables import ACTIVITIES, SCHEMA
from biosc.models.prices.trade import TRADE
from biosc.solver.matrix import Matrix
from biosc.solver.modelling import PyomoModel
from biosc.solver.search import Search
from biosc.study.rows import table_of
from biosc.study.study import Study


def _formulated(study: Study, distances: Distances, market: Market, how: Callable[[Market], PyomoModel]) -> PyomoModel:
    model = how(market)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(distances, market, model))
    return model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    market = read_market(study, distances)
    formulated = partial(_formulated, study, distances, market)

    def build() -> tuple[Matrix, None]:
        return Matrix(formulated(formulate_open_market)), None

    # Distances stand in the row of a carbon limit.
    lent = built_once(shape_of(market), search, build) if carbon_limit(study) is None else nullcontext(build())
    with lent as (matrix, _nothing):
        levels, model = Levels(matrix, market, search), matrix.model
        for solution, is_draft in find_plans(levels, partial(formulated, formulate)):
            matrix.load(solution.values)
            shipped_t = levels.tonnes(solution).tolist()
            yield replace(results.read_plan(study, market, model, shipped_t), is_draft=is_draft)
        if search.status == "infeasible":
            yield Answer(problems=checks.explain_least_stock(study, levels.program.shortfalls(model.least_stock)))


PRICES = Model(
    title=N_("Forest biomass prices"),
    question=N_("Who buys from whom each month, and at what price, when plants compete for biomass?"),
    schema=SCHEMA,
    blank=starting.BLANK,
    starting_rows=starting.starting_rows,
    importing=IMPORTING,
    pairs=pairs,
    check=checks.check,
    formulate=lambda study, distances: _formulated(study, distances, read_market(study, distances), formulate),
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
