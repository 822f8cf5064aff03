"""The bagasse allocation, put together."""

from collections.abc import Iterator

from biosc.i18n import N_
from biosc.models.bagasse import audit, checks, results
from biosc.models.bagasse.formulation import formulate
from biosc.models.bagasse.province import pairs, read_province
from biosc.models.bagasse.tables import SCHEMA
from biosc.models.base import Answer, Distances, Model
from biosc.models.haulage.rules import explain_fleet, find_plan
from biosc.models.haulage.tables import BLANK_BANDS, BLANK_TRUCK
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.schema import Row
from biosc.study.study import Study


def _solve(study: Study, distances: Distances, search: Search) -> Iterator[Answer]:
    province = read_province(study, distances)
    model = formulate(province)
    program = Program(model, search)
    problems = find_plan(program, model, ties=True)
    if search.best:
        yield results.read_plan(study, distances, province, model, problems)
    elif search.status == "infeasible":
        yield Answer(problems=explain_fleet(program, model))


def _starting_rows(study: Study, site: Row) -> dict[str, list[Row]]:
    """Near the mean of Villa Clara's mills."""
    own = {"site": site["id"]}
    if site["kind"] == "tributary":
        return {"mills": [own | {"cane_t": 400_000}]}
    plant = {"demand_t": 36_132, "offseason_days": 150, "generation_kwh_per_t": 141, "own_use_kwh_per_t": 35}
    return {"mills": [own | {"cane_t": 586_500}], "plants": [own | plant]}


BAGASSE = Model(
    title=N_("Bagasse allocation"),
    question=N_("Which sugar mill sends its surplus bagasse to which bio-power plant, and on how many trucks?"),
    schema=SCHEMA,
    blank={"bands": BLANK_BANDS, "fleet": [BLANK_TRUCK]},
    starting_rows=_starting_rows,
    pairs=pairs,
    check=checks.check,
    solve=_solve,
    audit=audit.audit,
    results=results.RESULTS,
    kpis=results.KPIS,
    charts=results.CHARTS,
)
