"""The fleet in a formulation, and the search that goes with it."""

from collections.abc import Mapping

import numpy as np
import pyomo.environ as pyo

from biosc.errors import Problem
from biosc.i18n import _, ngettext
from biosc.models.base import Distances
from biosc.models.columns import DUST_T
from biosc.models.haulage.trucks import Haul, Trip, trip_rows, truck_rows
from biosc.solver.modelling import Model, Relation, grouped
from biosc.solver.program import Program
from biosc.solver.ties import Ties
from biosc.study.schema import Row

Trips = Mapping[Haul, Mapping[str, Trip]]
_FINISHING_SECONDS = 5.0


def haul_by_truck(model: Model, possible: Trips, fleet: Mapping[str, Row]) -> None:
    """Declare `shipped_t`. A haul fits in its whole trips, these in the seasons of whole trucks, those in the fleet."""
    model.hauls = pyo.Set(initialize=list(possible), dimen=3)
    model.ways = pyo.Set(initialize=[(*haul, truck) for haul in possible for truck in possible[haul]], dimen=4)
    model.shipped_t = pyo.Var(model.hauls, within=pyo.NonNegativeReals)
    model.trips = pyo.Var(model.ways, within=pyo.NonNegativeIntegers)
    model.trucks = pyo.Var(list(fleet), within=pyo.NonNegativeIntegers)
    for_sale = [truck for truck in fleet if fleet[truck].get("price_usd") is not None]
    model.bought = pyo.Var(for_sale, within=pyo.NonNegativeIntegers)
    seasons = grouped({way: possible[way[:3]][way[3]].seasons * trips for way, trips in model.trips.items()}, 3)

    @model.Constraint(model.hauls)
    def carried(m: Model, start: str, end: str, material: str) -> Relation:
        haul = start, end, material
        return m.shipped_t[haul] <= sum(trip.load_t * m.trips[*haul, truck] for truck, trip in possible[haul].items())

    @model.Constraint(list(fleet))
    def driven(m: Model, truck: str) -> Relation:
        return seasons[truck] <= m.trucks[truck]

    @model.Constraint(list(fleet))
    def within_fleet(m: Model, truck: str) -> Relation:
        return m.trucks[truck] - (m.bought[truck] if truck in for_sale else 0) <= fleet[truck]["count"]


def find_plan(program: Program, model: Model, distances: Distances, other_flows: bool) -> list[Problem]:
    """Search, load the best plan, and among plans as cheap take the fewest t·km, then the fewest trucks.

    Whole trips and trucks seldom change the plan, so it is sought without them first; that also gives the bound.
    Unless `other_flows` may be taken, the trucks are the fewest for the plan's own flows.
    """
    search = program.search
    shipped, trips, trucks, bought = (
        program.columns(v.values()) for v in (model.shipped_t, model.trips, model.trucks, model.bought)
    )
    fleet = np.concatenate([trips, trucks, bought])
    # Trucks that cost nothing can be left out at first. If the fleet then falls short, search again with it.
    for ignoring in (None,) if len(bought) else (model.within_fleet, None):
        if loose := program.branch(
            relaxed=fleet, ignoring=ignoring, gap=(0.7 if len(bought) else 1) * search.wanted_gap
        ):
            program.fix(np.setdiff1d(program.integers, fleet), loose)
            program.restrict(shipped[loose.values[shipped] <= DUST_T], 0, 0)
            program.branch(restricted=True, gap=0.1 * search.wanted_gap, seconds=_FINISHING_SECONDS, share=1 / 3)
    program.branch()
    if not search.best:
        return []
    ties = Ties(program, ((tonnes, distances[haul[:2]]) for haul, tonnes in model.shipped_t.items()))
    ties.polish()
    ties.settle(counts=np.concatenate([trips, trucks]))
    program.fix(shipped, ties.polish())
    program.release(np.concatenate([trips, trucks]))
    fewest = _fewest_trucks(program, model) if len(trips) else 0
    if other_flows and fewest and search.gap == 0:
        program.release_all()
        if _fewest_trucks(program, model, ties.km, relaxed=trips) != fewest:
            fewest = _fewest_trucks(program, model, ties.km)
    program.load(ties.polish())
    return [] if fewest is not None else [Problem(_("The number of trucks is not proven to be the least."), "warning")]


def _fewest_trucks(
    program: Program, model: Model, km: np.ndarray | None = None, relaxed: np.ndarray | None = None
) -> int | None:
    """For no more cost or t·km; None if not proven. Unless some columns are `relaxed`, that plan becomes the best."""
    trucks = program.weights((count, 1) for count in model.trucks.values())
    found, is_least = program.least(trucks, _FINISHING_SECONDS, relaxed, holding=km)
    if found and relaxed is None:
        program.search.best = found
    return round(trucks @ found.values) if found and is_least else None


def read_haulage(
    model: Model, possible: Trips, fleet: Mapping[str, Row]
) -> tuple[dict[Haul, float], dict[str, list[Row]]]:
    """The tonnes of each haul that is made, and the rows of the tables of trips and trucks."""
    shipped = {haul: tonnes.value for haul, tonnes in model.shipped_t.items() if tonnes.value > DUST_T}
    allowed = {haul: {truck: round(model.trips[*haul, truck].value) for truck in possible[haul]} for haul in shipped}
    trips = [row for haul in shipped for row in trip_rows(haul, shipped[haul], possible[haul], allowed[haul])]
    return shipped, {"trips": trips, "trucks": truck_rows(trips, fleet)}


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
