"""The fleet in a formulation, and as it is read from a solution."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import pyomo.environ as pyo

from biosc.errors import Problem
from biosc.i18n import ngettext
from biosc.models.common.checking import problem_at
from biosc.models.common.columns import DUST_T
from biosc.models.common.haulage.outputs import TripCount, TruckCount
from biosc.models.common.haulage.tables import Truck, TruckId
from biosc.models.common.haulage.trucks import Haul, Trip, count_trips, count_trucks
from biosc.solver.modelling import Index, PyomoModel, Relation, constraints, total
from biosc.solver.program import Program
from biosc.study.rows import MaterialId, SiteId

Trips = Mapping[Haul, Mapping[TruckId, Trip]]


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
        """(B.6): shipped ≤ what its whole trips can carry."""
        return model.shipped_t[haul] <= room_t[haul]

    @constraints(model, list(fleet))
    def driven(truck: TruckId) -> Relation:
        """(B.6): the time that a type's trips take ≤ the seasons of its whole trucks in use."""
        return seasons[truck] <= model.trucks[truck]

    @constraints(model, list(fleet))
    def within_fleet(truck: TruckId) -> Relation:
        """(B.7): trucks in use − those bought ≤ those at hand."""
        bought = model.bought[truck] if truck in for_sale else 0
        return model.trucks[truck] - bought <= fleet[truck].count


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
