"""The network model, put together."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from itertools import chain

from biosc.i18n import N_
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import limit_carbon
from biosc.models.common.fixing import keep
from biosc.models.common.reuse import apart_from_distances, built_once
from biosc.models.common.shortfalls import allow_shortfalls
from biosc.models.network import audit, carbon, checks, exploring, outputs, results, routes, starting
from biosc.models.network.explaining import explain
from biosc.models.network.formulation import formulate
from biosc.models.network.formulation.plants import tie_shortfalls_to_warehouses
from biosc.models.network.importing import IMPORTING
from biosc.models.network.inputs import Option
from biosc.models.network.investments import INVESTMENTS, PROMISES
from biosc.models.network.lanes import Lane
from biosc.models.network.network import Network, read_network
from biosc.models.network.outputs import Screened
from biosc.models.network.screening import SCREENING, screen
from biosc.models.network.search import find_plans
from biosc.models.network.search.first_lanes import first_lanes
from biosc.models.network.search.lane_table import LaneTable
from biosc.models.network.search.pricing import LaneProgram, LaneTies
from biosc.models.network.siting import SITING
from biosc.models.network.tables import ACTIVITIES, SCHEMA
from biosc.models.network.tables.plants import Required, Technology
from biosc.models.network.tables.settings import NetworkSettings
from biosc.models.network.trade import TRADE
from biosc.solver.margins import LESS, MORE, certain_shadow_prices, shadow_prices
from biosc.solver.matrix import Matrix
from biosc.solver.modelling import PyomoModel
from biosc.solver.resuming import resume
from biosc.solver.search import Search
from biosc.study.rows import name_of, table_of
from biosc.study.study import Study


def _formulated(study: Study, network: Network, lanes: list[Lane] | None = None) -> PyomoModel:
    model = formulate(network, lanes)
    allow_shortfalls(model, study, PROMISES)
    tie_shortfalls_to_warehouses(model, network)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(model, network))
    return model


def _whole_model(study: Study, distances: Distances) -> PyomoModel:
    allowed, _screened = screen(study)
    return _formulated(study, read_network(study, distances, allowed))


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    allowed, screened = screen(study)
    kept: set[Option] = set()
    if search.kept is not None:
        built = [rows for rows in search.kept.values() if name_of(outputs.Build.site) in rows]
        kept = {(row.site, row.technology) for rows in built for row in rows.itertuples()}
        # No other route can be built, so the model does without them.
        needed = {technology for _site, technology in (*kept, *study.keyed(Required))}
        allowed &= needed | {id for id, technology in study.keyed(Technology).items() if technology.least_built}
    network = read_network(study, distances, allowed, kept)
    table = LaneTable(network)
    present = first_lanes(table, search)

    def build() -> tuple[Matrix, None]:
        model = _formulated(study, network, [table.lanes[lane] for lane in present])
        keep(model, study, INVESTMENTS, search.kept)
        return Matrix(model), None

    lent: AbstractContextManager[tuple[Matrix, None]]
    if len(present) == len(table.lanes):
        lent = built_once(apart_from_distances(study, search, _lanes_in_rules(network)), search, build)
    else:
        lent = nullcontext(build())
    with lent as (matrix, _nothing):
        yield from _answers(study, distances, LaneProgram(matrix, table, present, search), screened)


def _lanes_in_rules(network: Network) -> list[tuple[object, ...]]:
    """The formulation sees distances only through the lanes, and their rates stand in three of its rules."""
    has_capital_limit = bool(network.settings.capital_limit_usd)
    return [
        (tuple(lane), rates.hours, has_capital_limit and rates.capital_usd, network.has_carbon_limit and rates.km)
        for lane, rates in network.lanes.items()
    ]


def _answers(study: Study, distances: Distances, program: LaneProgram, screened: list[Screened]) -> Iterator[Answer]:
    search, network, model, ties = program.search, program.table.network, program.matrix.model, LaneTies(program)

    def read(is_final: bool) -> Answer:
        program.use_couplings(False)
        plan = ties.polish()
        if is_final and program.is_complete:
            program.use_couplings(program.can_couple)
            ties.settle()
            program.use_couplings(False)
            plan = ties.polish()
        program.load(plan)
        shipped = program.shipped_in(plan)
        nodes = results.priced_nodes(network, model)
        if is_final and search.wants_prices:
            to_buy, to_sell = shadow_prices(program, model.balance, nodes, LESS, MORE)
        else:
            # The other prices take hundreds of small solves.
            to_buy = to_sell = certain_shadow_prices(program, model.balance, nodes)
        prices = results.prices_of(network, to_buy, to_sell)
        return results.read_plan(network, distances, model, shipped, prices, screened)

    for _better in chain(resume(program), find_plans(program)):
        if not search.done and search.has_news():
            yield read(is_final=False)
    if search.best:
        yield read(is_final=True)
    elif search.status == "infeasible":
        program.use_couplings(False)
        program.add_all_lanes()
        yield Answer(problems=explain(study, program, model))


def _for_its_objective(study: Study) -> Model:
    return _LEAST_COST if study.settings_as(NetworkSettings).objective == "cost" else NETWORK


NETWORK = Model(
    title=N_("Production network"),
    question=N_("Where and when to build plants and warehouses, and what to ship, for the highest NPV?"),
    schema=SCHEMA,
    blank=starting.BLANK,
    starting_rows=starting.starting_rows,
    importing=IMPORTING,
    pairs=routes.pairs,
    roadless=routes.roadless,
    check=checks.check,
    formulate=_whole_model,
    solve=_solve,
    audit=audit.audit,
    results=tuple(map(table_of, outputs.RESULTS)),
    kpis=outputs.NPV_KPIS,
    charts=outputs.NPV_CHARTS,
    activities=ACTIVITIES,
    carbon_amounts=carbon.in_plan,
    candidates=exploring.candidates,
    siting=SITING,
    uncertainty=exploring.UNCERTAINTY,
    trade=TRADE,
    investments=INVESTMENTS,
    screening=SCREENING,
    maximise=True,
    variant=_for_its_objective,
)
_LEAST_COST = replace(
    NETWORK,
    question=N_("Where and when to build plants and depots, and what to ship, to meet the demand at the least cost?"),
    kpis=outputs.COST_KPIS,
    charts=outputs.COST_CHARTS,
    maximise=False,
)
