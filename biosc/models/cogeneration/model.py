"""The cogeneration design, put together."""

from collections.abc import Iterator

import pyomo.environ as pyo

from biosc.i18n import N_
from biosc.models.base import Answer, Distances, Model, Tables
from biosc.models.carbon import limit_carbon
from biosc.models.cogeneration import audit, carbon, checks, exploring, results, starting
from biosc.models.cogeneration.chain import Chain, pairs, read_chain
from biosc.models.cogeneration.formulation import formulate
from biosc.models.cogeneration.importing import IMPORTING
from biosc.models.cogeneration.tables import ACTIVITIES, SCHEMA
from biosc.models.haulage.rules import find_plan
from biosc.solver import modelling
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.study import Study


def _formulated(study: Study, distances: Distances) -> tuple[Chain, modelling.Model]:
    chain = read_chain(study, distances)
    model = formulate(chain)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(study, distances, chain, model))
    return chain, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    chain, model = _formulated(study, distances)
    if search.kept is not None:
        _keep(chain, model, search.kept)
    program = Program(model, search)
    problems = find_plan(program, model, ties=False)
    if search.best:
        # A further tonne may take a share of a truck, or the trucks at hand would set its worth.
        program.release(program.columns([*model.trips.values(), *model.trucks.values(), *model.bought.values()]))
        program.relax(finishing=True)
        chosen = {(key[0], plant["role"]) for key, plant in chain.plants.items() if model.has_plant[key].value > 0.5}
        at_mills = {
            (key[0], chain.bagasse): usd for key, usd in program.worth(model.bagasse_balance).items() if key in chosen
        }
        worth = program.worth(model.harvest) | at_mills
        yield results.read_plan(chain, distances, model, worth, problems)
    elif search.status == "infeasible":
        yield Answer(problems=checks.explain(program, model, chain))


def _keep(chain: Chain, model: modelling.Model, kept: Tables) -> None:
    """Plants and depots stay as they are. Trucks that were bought stay too, and more may join them."""
    built = set(zip(kept["builds"]["site"], kept["builds"]["technology"], strict=True))
    for key, has_plant in model.has_plant.items():
        has_plant.bounds = int(key in built), int(key in built or not results.is_a_build(chain.plants[key]))
    for (mill, _role, depot), has_depot in model.has_depot.items():
        has_depot.setub(int((mill, depot) in built))
    model.kept = pyo.Constraint(
        sorted(built & chain.depots.keys()), rule=lambda m, mill, depot: sum(m.has_depot[mill, :, depot]) == 1
    )
    for row in kept["purchases"].to_dict("records") if "purchases" in kept else ():
        model.bought[row["truck"]].setlb(row["count"])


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
    results=results.RESULTS,
    kpis=results.KPIS,
    charts=results.CHARTS,
    activities=ACTIVITIES,
    carbon_amounts=carbon.in_plan,
    candidates=exploring.candidates,
    uncertainty=exploring.UNCERTAINTY,
)
