"""The cogeneration design, put together."""

from collections.abc import Iterator

from biosc.i18n import N_
from biosc.models.base import Answer, Distances, Model
from biosc.models.cogeneration import audit, checks, results, starting
from biosc.models.cogeneration.chain import pairs, read_chain
from biosc.models.cogeneration.formulation import formulate
from biosc.models.cogeneration.tables import SCHEMA
from biosc.models.haulage.rules import find_plan
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.study import Study


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    chain = read_chain(study, distances)
    model = formulate(chain)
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


COGENERATION = Model(
    title=N_("Cogeneration chain design"),
    question=N_(
        "Which mills become bio-power plants, with which depots and trucks, to turn cane and straw into power?"
    ),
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
)
