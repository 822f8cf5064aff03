"""The fleet in a formulation, and the search that goes with it."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np
import pyomo.environ as pyo

from biosc.errors import Problem
from biosc.i18n import _, ngettext
from biosc.models.columns import DUST_T
from biosc.models.haulage.trucks import Duty, Haul, trip_rows
from biosc.solver.modelling import Model, Relation
from biosc.solver.program import Program
from biosc.study.schema import Row

Duties = Mapping[Haul, Mapping[str, Duty]]
_FINISHING_SECONDS = 5.0


def haul_by_truck(model: Model, duties: Duties, fleet: Mapping[str, Row]) -> None:
    """Declare `shipped_t`. A haul is within what its whole trucks carry, and they are within the fleet."""
    model.hauls = pyo.Set(initialize=list(duties), dimen=3)
    model.duties = pyo.Set(initialize=[(*haul, truck) for haul in duties for truck in duties[haul]], dimen=4)
    model.shipped_t = pyo.Var(model.hauls, within=pyo.NonNegativeReals)
    model.trucks = pyo.Var(model.duties, within=pyo.NonNegativeIntegers)
    for_sale = [truck for truck in fleet if fleet[truck].get("price_usd") is not None]
    model.bought = pyo.Var(for_sale, within=pyo.NonNegativeIntegers)
    of_type = defaultdict(list)
    for duty, trucks in model.trucks.items():
        of_type[duty[-1]].append(trucks)

    @model.Constraint(model.hauls)
    def carried(m: Model, start: str, end: str, material: str) -> Relation:
        haul = start, end, material
        return m.shipped_t[haul] <= sum(duty.season_t * m.trucks[*haul, truck] for truck, duty in duties[haul].items())

    @model.Constraint(list(of_type))
    def within_fleet(m: Model, truck: str) -> Relation:
        return sum(of_type[truck]) - (m.bought[truck] if truck in for_sale else 0) <= fleet[truck]["count"]


def find_plan(program: Program, model: Model, ties: bool) -> list[Problem]:
    """Search, load the best plan, and among plans as cheap take the fewest trucks.

    Whole trucks seldom change the plan, so it is sought without them first; that search also gives the bound.
    Unless `ties`, the trucks are the fewest for the plan's own flows.
    """
    search = program.search
    trucks, shipped = program.columns(model.trucks.values()), program.columns(model.shipped_t.values())
    fleet = np.concatenate([trucks, program.columns(model.bought.values())])
    if loose := program.branch(relaxed=fleet, gap=0.8 * search.wanted_gap):
        program.fix(np.setdiff1d(program.integers, fleet), loose)
        program.restrict(shipped[loose.values[shipped] <= DUST_T], 0, 0)
        program.branch(restricted=True, gap=0.1 * search.wanted_gap, seconds=_FINISHING_SECONDS)
    program.branch()
    if not search.best:
        return []
    program.fix(shipped, program.polish())
    program.release(trucks)
    proven = program.fewest(trucks, _FINISHING_SECONDS) if len(trucks) else True
    if ties and proven and len(trucks) and search.gap == 0:
        program.release_all()
        proven = program.fewest(trucks, _FINISHING_SECONDS)
    program.load(program.polish())
    return [] if proven else [Problem(_("The number of trucks is not proven to be the least."), "warning")]


def read_trips(model: Model, duties: Duties) -> tuple[dict[Haul, float], list[Row]]:
    """The tonnes of each haul that is made, and its trips."""
    shipped = {haul: tonnes.value for haul, tonnes in model.shipped_t.items() if tonnes.value > DUST_T}
    trucks = {haul: {truck: round(model.trucks[*haul, truck].value) for truck in duties[haul]} for haul in shipped}
    return shipped, [row for haul in shipped for row in trip_rows(haul, shipped[haul], duties[haul], trucks[haul])]


def explain_fleet(program: Program, model: Model) -> list[Problem]:
    """Nothing, unless more trucks would make a plan possible."""
    if not (short := program.shortfalls(model.within_fleet, whole=True)):
        return []
    count = round(sum(short.values()))
    text = ngettext(
        "The fleet is too small. {count} more truck would do: {types}.",
        "The fleet is too small. {count} more trucks would do: {types}.",
        count,
    )
    types = ", ".join(f"{round(more)} × {truck}" for truck, more in short.items())
    return [Problem(text.format(count=count, types=types), "impossible", "fleet", column="count")]
