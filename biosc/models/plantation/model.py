"""The plantation model, put together."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np
import pyomo.environ as pyo

from biosc.i18n import N_, _, listed, number
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import carbon_limit, limit_carbon
from biosc.models.common.fixing import keep
from biosc.models.common.reuse import apart_from_distances, built_once
from biosc.models.common.shortfalls import allow_shortfalls
from biosc.models.plantation import audit, carbon, checks, exploring, outputs, results, starting
from biosc.models.plantation.formulation import formulate, haulage_costs
from biosc.models.plantation.importing import IMPORTING
from biosc.models.plantation.investments import INVESTMENTS, PROMISES
from biosc.models.plantation.region import Region, pairs, read_region
from biosc.models.plantation.tables import ACTIVITIES, SCHEMA
from biosc.models.plantation.trade import TRADE
from biosc.solver.margins import MORE, shadow_prices
from biosc.solver.matrix import Matrix
from biosc.solver.modelling import PyomoModel, Variable
from biosc.solver.priority import Tier, search_by_priority
from biosc.solver.program import Program
from biosc.solver.resuming import resume
from biosc.solver.search import Search
from biosc.solver.ties import Ties
from biosc.study.rows import table_of
from biosc.study.study import Study

_NEAREST_GAP = 0.05
_NEAREST_SECONDS = 20


def _formulated(study: Study, distances: Distances) -> tuple[Region, PyomoModel]:
    region = read_region(study, distances)
    model = formulate(region)
    allow_shortfalls(model, study, PROMISES)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(distances, region, model))
    return region, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    def build() -> tuple[Matrix, Region]:
        region, model = _formulated(study, distances)
        keep(model, study, INVESTMENTS, search.kept)
        return Matrix(model), region

    routes = list(distances if carbon_limit(study) is None else distances.items())
    with built_once(apart_from_distances(study, search, routes), search, build) as (matrix, as_built):
        program, region = Program(matrix, search), replace(as_built, km=distances)
        if as_built.km is not distances:
            now, then = (program.weights(haulage_costs(matrix.model, one)) for one in (region, as_built))
            program.take_costs(program.costs + (now - then))
        yield from _answers(study, region, program)


def _answers(study: Study, region: Region, program: Program) -> Iterator[Answer]:
    search, model = program.search, program.matrix.model
    ties = Ties(program, program.weights(_hauls(model, region.km)))
    for _better in chain(resume(program), search_by_priority(program, _tiers(program, model, region))):
        if not search.done and search.has_news():
            yield _read(region, program, ties, model)
    if search.best:
        ties.polish()
        ties.settle()
        answer = _read(region, program, ties, model)
        if answer.tables["builds"].empty and search.kept is None and region.sites and region.technologies:
            answer.notes.append(_why_nothing(study, region.km, search))
        yield answer
    elif search.status == "infeasible":
        yield Answer(problems=checks.explain(program, model))


def _hauls(model: PyomoModel, distances: Distances) -> Iterator[tuple[Variable, float]]:
    for (supplier, _material, _year, site), tonnes in model.shipped_t.items():
        yield tonnes, distances[supplier, site]
    for (site, market, _year), tonnes in model.pellets_t.items():
        yield tonnes, distances[site, market]


def _tiers(program: Program, model: PyomoModel, region: Region) -> list[Tier]:
    """The relaxation builds fractions of big plants, so the portfolio is settled first, then the sites and years."""

    def tier(counts: Variable, years: range) -> Tier:
        variables, weights = [], []
        for (*_site, technology, year), count in counts.items():
            if year in years:
                variables.append(count)
                weights.append((1 + region.technologies[technology].investment_usd) * region.discount[year])
        return program.columns(variables), np.array(weights)

    years = region.years
    return [
        tier(model.units, years[-1:]),
        tier(model.units, years[:-1]),
        tier(model.has_plant, years[-1:]),
        tier(model.has_plant, years[:-1]),
    ]


def _read(region: Region, program: Program, ties: Ties, model: PyomoModel) -> Answer:
    program.load(ties.polish())
    standing = {(site, year) for (site, _id, year), has_plant in model.has_plant.items() if has_plant.value > 0.5}
    pools = {(site, material, year) for site, year in standing for material in region.biomass}
    (found,) = shadow_prices(program, model.pooled, pools, MORE)
    # A tonne that a site could not take in is worth nothing there.
    values = {pool: found.get(pool) or 0.0 for pool in pools}
    return results.read_plan(region, model, {} if program.search.lacks_prices else values)


def _why_nothing(study: Study, distances: Distances, search: Search) -> str:
    if search.status != "optimal":
        return _("No plant that pays has been found so far.")
    # The solve's own model may serve again, so it is left as it is.
    region, model = _formulated(study, distances)
    keep(model, study, INVESTMENTS, None)
    model.something = pyo.Constraint(expr=sum(model.units[technology, 1] for technology in region.technologies) >= 1)
    nearest = search.aside(_NEAREST_GAP, _NEAREST_SECONDS)
    program = Program(model, nearest)
    list(search_by_priority(program, _tiers(program, model, region)))
    if not nearest.best or nearest.objective is None:
        return _("Building nothing is best. No plant was found that could even reach its least use.")
    program.load(nearest.best)
    last = region.years[-1]
    plants = [
        _("{plant} at {site}").format(plant=plant.name or id, site=site)
        for site in region.sites
        for id, plant in region.technologies.items()
        if model.has_plant[site, id, last].value > 0.5
    ]
    text = _(
        "Building nothing is best. The nearest that was found, building in year 1: {plants}, with an NPV of {npv} USD."
    )
    return text.format(plants=listed(plants), npv=number(nearest.objective))


PLANTATION = Model(
    title=N_("Plantations and plants"),
    question=N_("Which stands to plant and which plants to build, where and when, for the highest NPV?"),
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
    siting=exploring.SITING,
    uncertainty=exploring.UNCERTAINTY,
    trade=TRADE,
    investments=INVESTMENTS,
    maximise=True,
)
