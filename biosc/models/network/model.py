"""The network model, put together."""

from collections.abc import Collection, Iterator
from itertools import chain

from biosc.i18n import N_
from biosc.models.common.base import Answer, Distances, Model
from biosc.models.common.carbon import limit_carbon
from biosc.models.common.fixing import keep
from biosc.models.network import audit, carbon, checks, exploring, results, starting
from biosc.models.network.dive import find_plans
from biosc.models.network.formulation import formulate
from biosc.models.network.importing import IMPORTING
from biosc.models.network.inputs import Option
from biosc.models.network.investments import INVESTMENTS
from biosc.models.network.network import Network, pairs, read_network, roadless
from biosc.models.network.screening import SCREENING, screen
from biosc.models.network.tables import ACTIVITIES, SCHEMA
from biosc.solver import modelling
from biosc.solver.margins import LESS, MORE, marginal_worth, plain_worth
from biosc.solver.program import Program
from biosc.solver.resuming import resume
from biosc.solver.search import Search
from biosc.solver.ties import Ties
from biosc.study.study import Study


def _formulated(
    study: Study, distances: Distances, allowed: set[str], kept: Collection[Option] = ()
) -> tuple[Network, modelling.Model]:
    network = read_network(study, distances, allowed, kept)
    model = formulate(network)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(distances, model))
    return network, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    allowed, screened = screen(study)
    kept = set()
    if search.kept is not None:
        kept = {(row.site, row.technology) for rows in search.kept.values() for row in rows.itertuples()}
        # No other route can be built, so the model does without them.
        allowed &= {technology for _site, technology in (*kept, *study.keyed("required"))}
    network, model = _formulated(study, distances, allowed, kept)
    keep(model, study, INVESTMENTS, search.kept)
    program = Program(model, search)

    ties = Ties(program, ((tonnes, distances.get(lane[:2], 0)) for lane, tonnes in model.shipped_t.items()))

    def read(is_final: bool) -> Answer:
        program.load(ties.polish())
        places = results.active_places(network, model)
        if is_final and search.wants_prices:
            to_buy, to_sell = marginal_worth(program, model.balance, places, LESS, MORE)
        else:
            # The other prices take hundreds of small solves.
            to_buy = to_sell = plain_worth(program, model.balance, places)
        return results.read_plan(network, distances, model, to_buy, to_sell, screened)

    for _better in chain(resume(program), find_plans(program, model)):
        if search.has_news():
            yield read(is_final=False)
    if search.best:
        ties.polish()
        ties.settle()
        yield read(is_final=True)
    elif search.status == "infeasible":
        yield Answer(problems=checks.explain(study, program, model))


NETWORK = Model(
    title=N_("Production network"),
    question=N_("Where and when to build plants and warehouses, and what to ship, for the highest NPV?"),
    schema=SCHEMA,
    blank=starting.BLANK,
    starting_rows=starting.starting_rows,
    importing=IMPORTING,
    pairs=pairs,
    roadless=roadless,
    check=checks.check,
    formulate=lambda study, distances: _formulated(study, distances, screen(study)[0])[1],
    solve=_solve,
    audit=audit.audit,
    results=results.RESULTS,
    kpis=results.KPIS,
    charts=results.CHARTS,
    activities=ACTIVITIES,
    carbon_amounts=carbon.in_plan,
    candidates=exploring.candidates,
    uncertainty=exploring.UNCERTAINTY,
    investments=INVESTMENTS,
    screening=SCREENING,
    maximise=True,
)
