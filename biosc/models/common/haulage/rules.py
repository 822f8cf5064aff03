"""The fleet in a formulation, and the search that goes with it."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np
import pyomo.environ as pyo

from biosc.errors import Problem
from biosc.i18n import _, ngettext
from biosc.models.common.base import Distances
from biosc.models.common.checking import problem_at
from biosc.models.common.columns import DUST_T
from biosc.models.common.haulage.outputs import TripCount, TruckCount
from biosc.models.common.haulage.tables import Truck, TruckId
from biosc.models.common.haulage.trucks import Haul, Trip, count_trips, count_trucks
from biosc.solver.modelling import Index, PyomoModel, Relation, constraints, total
from biosc.solver.program import Program
from biosc.solver.ties import Ties
from biosc.study.rows import MaterialId, SiteId

Trips = Mapping[Haul, Mapping[TruckId, Trip]]
_FINISHING_SECONDS = 5.0


class Haulage(NamedTuple):
    """The hauls that a solution makes, with their trips and trucks."""

    shipped_t: dict[Haul, float]
    trips: list[TripCount]
    trucks: list[TruckCount]


def haul_by_truck(
    model: PyomoModel, possible: Trips, fleet: Mapping[TruckId, Truck], for_sale: Collection[TruckId] = ()
) -> None:
    """Declare `shipped_t`, and the whole trips and trucks that carry it. The numbers are the bagasse thesis's."""
    ways = [(*haul, truck) for haul, trips in possible.items() for truck in trips]
    model.hauls = Index(possible, "origin", "destination", "material")
    model.ways = Index(ways, "origin", "destination", "material", "truck")
    model.shipped_t = pyo.Var(model.hauls, within=pyo.NonNegativeReals)
    model.trips = pyo.Var(model.ways, within=pyo.NonNegativeIntegers)
    model.trucks = pyo.Var(list(fleet), within=pyo.NonNegativeIntegers)
    model.bought = pyo.Var(list(for_sale), within=pyo.NonNegativeIntegers)

    def trip(origin: SiteId, destination: SiteId, material: MaterialId, truck: TruckId) -> Trip:
        return possible[origin, destination, material][truck]

    room_t = total(model.trips, by=("origin", "destination", "material"), weight=lambda *way: trip(*way).load_t)
    seasons = total(model.trips, by="truck", weight=lambda *way: trip(*way).seasons)

    @constraints(model, model.hauls)
    def carried(*haul: str) -> Relation:
        """(B.6), (B.7): shipped ≤ what its whole trips can carry."""
        return model.shipped_t[haul] <= room_t[haul]

    @constraints(model, list(fleet))
    def driven(truck: TruckId) -> Relation:
        """(B.6), (B.7): the time that a type's trips take ≤ the seasons of its whole trucks in use."""
        return seasons[truck] <= model.trucks[truck]

    @constraints(model, list(fleet))
    def within_fleet(truck: TruckId) -> Relation:
        """(B.6), (B.7): trucks in use − those bought ≤ those at hand."""
        bought = model.bought[truck] if truck in for_sale else 0
        return model.trucks[truck] - bought <= fleet[truck].count


def find_plan(program: Program, model: PyomoModel, distances: Distances, other_flows: bool) -> list[Problem]:
    """Search, load the best plan, and among plans as cheap take the fewest t·km, then the fewest trucks.

    Whole trips and trucks seldom change the plan, so it is sought without them first; that also gives the bound.
    Unless `other_flows` may be taken, the trucks are the fewest for the plan's own flows.
    """
    search = program.search
    shipped = program.columns(model.shipped_t.values())
    trips = program.columns(model.trips.values())
    trucks = program.columns(model.trucks.values())
    bought = program.columns(model.bought.values())
    fleet = np.concatenate([trips, trucks, bought])
    if len(bought):
        # Rounding up the trucks that are bought will use the rest of the gap.
        rounds, gap = [None], 0.7 * search.wanted_gap
    else:
        # Trucks that cost nothing can be left out at first. If the fleet then falls short, search again with it.
        rounds, gap = [model.within_fleet, None], search.wanted_gap
    for ignoring in rounds:
        if loose := program.branch(relaxed=fleet, ignoring=ignoring, gap=gap):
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
    program: Program, model: PyomoModel, km: np.ndarray | None = None, relaxed: np.ndarray | None = None
) -> int | None:
    """For no more cost or t·km; None if not proven. Unless some columns are `relaxed`, that plan becomes the best."""
    trucks = program.weights((count, 1) for count in model.trucks.values())
    found, is_least = program.least(trucks, _FINISHING_SECONDS, relaxed, holding=km)
    if found and relaxed is None:
        program.search.best = found
    return round(trucks @ found.values) if found and is_least else None


def read_haulage(model: PyomoModel, possible: Trips, fleet: Mapping[TruckId, Truck]) -> Haulage:
    """From the solution that is loaded in the model."""
    shipped_t = {haul: tonnes.value for haul, tonnes in model.shipped_t.items() if tonnes.value > DUST_T}
    trips: list[TripCount] = []
    for haul, tonnes in shipped_t.items():
        allowed = {truck: round(model.trips[*haul, truck].value) for truck in possible[haul]}
        trips += count_trips(haul, tonnes, possible[haul], allowed)
    return Haulage(shipped_t, trips, [count_trucks(trips, truck) for truck in fleet.values()])


def explain_fleet(program: Program, model: PyomoModel) -> list[Problem]:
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
    return [problem_at(Truck.count, None, text.format(count=count, types=types), "impossible")]
