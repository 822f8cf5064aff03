"""The cogeneration design, put together."""

from collections.abc import Iterator

from biosc.i18n import N_
from biosc.models.cogeneration import audit, carbon, checks, exploring, outputs, results, starting
from biosc.models.cogeneration.chain import Chain, pairs, read_chain
from biosc.models.cogeneration.formulation import formulate
from biosc.models.cogeneration.importing import IMPORTING
from biosc.models.cogeneration.investments import INVESTMENTS
from biosc.models.cogeneration.tables import ACTIVITIES, SCHEMA
from biosc.models.cogeneration.trade import TRADE
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import limit_carbon
from biosc.models.common.fixing import keep
from biosc.models.common.haulage.rules import find_plan
from biosc.solver.margins import MORE, shadow_prices
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.rows import MaterialId, SiteId, table_of
from biosc.study.study import Study


def _formulated(study: Study, distances: Distances) -> tuple[Chain, PyomoModel]:
    chain = read_chain(study, distances)
    model = formulate(chain)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(distances, chain, model))
    return chain, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    chain, model = _formulated(study, distances)
    keep(model, study, INVESTMENTS, search.kept)
    program = Program(model, search)
    problems = find_plan(program, model, distances, other_flows=False)
    if search.best:
        yield results.read_plan(chain, distances, model, _shadow_prices(program, model, chain), problems)
    elif search.status == "infeasible":
        yield Answer(problems=checks.explain(program, model, chain))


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
