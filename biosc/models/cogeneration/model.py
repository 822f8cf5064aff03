"""The cogeneration design, put together."""

import itertools
from collections.abc import Iterator

from biosc.i18n import N_
from biosc.models.cogeneration import audit, carbon, checks, exploring, outputs, results, starting
from biosc.models.cogeneration.chain import Chain, pairs, read_chain
from biosc.models.cogeneration.formulation import formulate
from biosc.models.cogeneration.importing import IMPORTING
from biosc.models.cogeneration.investments import INVESTMENTS, PROMISES
from biosc.models.cogeneration.tables import ACTIVITIES, SCHEMA
from biosc.models.cogeneration.trade import TRADE
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import limit_carbon
from biosc.models.common.fixing import keep
from biosc.models.common.haulage.search import FleetSearch
from biosc.models.common.shortfalls import allow_shortfalls
from biosc.solver.margins import MORE, shadow_prices
from biosc.solver.modelling import PyomoModel, Variable
from biosc.solver.priority import Tier, search_by_priority
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.rows import MaterialId, SiteId, table_of
from biosc.study.study import Study


def _formulated(study: Study, distances: Distances) -> tuple[Chain, PyomoModel]:
    chain = read_chain(study, distances)
    model = formulate(chain)
    allow_shortfalls(model, study, PROMISES)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(distances, chain, model))
    return chain, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    chain, model = _formulated(study, distances)
    keep(model, study, INVESTMENTS, search.kept)
    program = Program(model, search)
    fleet = FleetSearch(program, model, distances)
    tiers = _tiers(program, model, chain)
    for _better in itertools.chain(fleet.resume(), search_by_priority(program, tiers, fleet.complete)):
        if not search.done and search.has_news():
            program.load(program.polish())
            yield results.read_plan(chain, distances, model, _shadow_prices(program, model, chain), [])
    if search.best:
        problems = fleet.settle_ties(other_flows=False)
        yield results.read_plan(chain, distances, model, _shadow_prices(program, model, chain), problems)
    elif search.status == "infeasible":
        yield Answer(problems=checks.explain(program, model, chain))


def _tiers(program: Program, model: PyomoModel, chain: Chain) -> list[Tier]:
    """How many bio-power plants there are is settled first, then which, then the depots, and last who supplies whom."""

    def tier(weighted: list[tuple[Variable, float]]) -> Tier:
        columns = program.columns(variable for variable, _weight in weighted)
        return columns, program.weights(weighted)[columns]

    # Whether a mill stays a tributary matters more than which new technology it would take.
    plants = [(model.has_plant[where], 1.0 if plant.is_bio_power else 2.0) for where, plant in chain.plants.items()]
    depots = [
        (built, 1 + chain.depots[mill, id].investment_usd) for (mill, _role, id), built in model.has_depot.items()
    ]
    links = [(assigned, 1.0) for assigned in model.assigned.values()]
    return [tier([(model.bio_plant_count, 1)]), tier(plants), tier(depots), tier(links)]


def _shadow_prices(program: Program, model: PyomoModel, chain: Chain) -> dict[tuple[SiteId, MaterialId], float | None]:
    """Of the crops at the fields, and of bagasse at the mills."""
    # A further tonne may take a share of a truck, or the trucks at hand would set its price.
    program.release(program.columns([*model.trips.values(), *model.trucks.values(), *model.bought.values()]))
    plants = [plant for where, plant in chain.plants.items() if model.has_plant[where].value > 0.5]
    roles = {(plant.mill.site, plant.technology.role) for plant in plants}
    (at_fields,) = shadow_prices(program, model.harvest, chain.supply, MORE)
    (at_mills,) = shadow_prices(program, model.bagasse_balance, roles, MORE)
    return at_fields | {(mill, chain.bagasse): usd for (mill, _role), usd in at_mills.items()}


COGENERATION = Model(
    title=N_("Cogeneration chain design"),
    question=N_(
        "Which mills become bio-power plants, with which depots and trucks, to turn cane and straw into power?"
    ),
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
    investments=INVESTMENTS,
)
