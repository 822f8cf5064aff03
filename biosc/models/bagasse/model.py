"""The bagasse allocation, put together."""

from collections.abc import Iterator
from dataclasses import replace

from biosc.i18n import N_
from biosc.models.bagasse import audit, carbon, checks, exploring, outputs, results, starting
from biosc.models.bagasse.formulation import formulate
from biosc.models.bagasse.importing import IMPORTING
from biosc.models.bagasse.province import Province, pairs, read_province
from biosc.models.bagasse.tables import ACTIVITIES, SCHEMA
from biosc.models.bagasse.trade import TRADE
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import limit_carbon
from biosc.models.common.haulage.rules import explain_fleet
from biosc.models.common.haulage.search import FleetSearch
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.rows import table_of
from biosc.study.study import Study

_LONG_SEARCH_SECONDS = 0.5


def _formulated(study: Study, distances: Distances) -> tuple[Province, PyomoModel]:
    province = read_province(study, distances)
    model = formulate(province)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(study, distances, province, model))
    return province, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    province, model = _formulated(study, distances)
    program = Program(model, search)
    fleet = FleetSearch(program, model, distances)
    for _plan in fleet.resume():
        if not search.done and search.has_news():
            program.load(fleet.ties.polish())
            yield results.read_plan(study, distances, province, model, [])
    fleet.branch()
    if search.best and search.clock.seconds > _LONG_SEARCH_SECONDS and search.has_news():
        # Finding the fewest trucks takes about as long again.
        program.load(fleet.ties.polish())
        yield replace(results.read_plan(study, distances, province, model, []), is_draft=True)
    if search.best:
        problems = fleet.settle_ties(other_flows=True)
        yield results.read_plan(study, distances, province, model, problems)
    elif search.status == "infeasible":
        yield Answer(problems=explain_fleet(program, model))


BAGASSE = Model(
    title=N_("Bagasse allocation"),
    question=N_("Which sugar mill sends its surplus bagasse to which bio-power plant, and on how many trucks?"),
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
)
