"""The network model, put together."""

from collections.abc import Iterator

import pandas as pd

from biosc.i18n import N_
from biosc.models.base import Answer, Distances, Model
from biosc.models.carbon import limit_carbon
from biosc.models.network import audit, carbon, checks, exploring, results, starting
from biosc.models.network.dive import find_plans
from biosc.models.network.formulation import formulate
from biosc.models.network.importing import IMPORTING
from biosc.models.network.network import Network, pairs, read_network
from biosc.models.network.screening import SCREENING, screen
from biosc.models.network.tables import ACTIVITIES, SCHEMA
from biosc.solver import modelling
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.study import Study


def _formulated(study: Study, distances: Distances, allowed: set[str]) -> tuple[Network, modelling.Model]:
    network = read_network(study, distances, allowed)
    model = formulate(network)
    limit_carbon(model, study, ACTIVITIES, carbon.in_model(distances, model))
    return network, model


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    allowed, screened = screen(study)
    network, model = _formulated(study, distances, allowed)
    if search.kept is not None:
        _keep(model, search.kept["builds"], set(network.recipes))
    program = Program(model, search)

    def read() -> Answer:
        program.load(program.polish())
        return results.read_plan(network, distances, model, program.worth(model.balance), screened)

    for _better in find_plans(program, model):
        yield read()
    if search.best:
        yield read()
    elif search.status == "infeasible":
        yield Answer(problems=checks.explain(study, program, model))


def _keep(model: modelling.Model, builds: pd.DataFrame, plants: set[str]) -> None:
    """Plants keep their number and size. Warehouses stay, and may grow, or a new market could not be served."""
    paid = builds[~builds["sunk"]].groupby(["site", "technology"])
    rows = {key: group[["period", "count", "capacity"]].to_numpy() for key, group in paid}
    for (site, id, year), units in model.units.items():
        count, capacity = (sum(row[i] for row in rows.get((site, id), ()) if row[0] <= year) for i in (1, 2))
        for variable, value in ((units, count), (model.capacity[site, id, year], capacity)):
            variable.setlb(max(value, variable.lb))
            if id in plants:
                variable.setub(value if variable.ub is None else min(value, variable.ub))


NETWORK = Model(
    title=N_("Production network"),
    question=N_("Where and when to build plants and warehouses, and what to ship, for the highest NPV?"),
    schema=SCHEMA,
    blank=starting.BLANK,
    starting_rows=starting.starting_rows,
    importing=IMPORTING,
    pairs=pairs,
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
    screening=SCREENING,
    maximise=True,
)
