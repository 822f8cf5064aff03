"""Equations (B.1)–(B.9)."""

from collections import defaultdict

import pyomo.environ as pyo

from biosc.models.bagasse.province import Province
from biosc.models.haulage.rules import haul_by_truck
from biosc.models.haulage.trucks import Haul
from biosc.solver.modelling import Model, Relation


def formulate(province: Province) -> Model:
    model = pyo.ConcreteModel("bagasse")
    haul_by_truck(model, province.trips, province.fleet)
    model.assigned = pyo.Var(model.hauls, within=pyo.Binary)
    model.short_t = pyo.Var(list(province.demand_t), within=pyo.NonNegativeReals)
    hauls_at = defaultdict(list)
    for haul in province.trips:
        hauls_at[haul[0]].append(haul)
        hauls_at[haul[1]].append(haul)
    _ship_to_one_plant(model, province, hauls_at)
    _supply_plants(model, province, hauls_at)
    _choose_technologies(model, province)
    haulage = sum(tariff * model.shipped_t[haul] for haul, tariff in province.tariffs.items())
    penalty = province.penalty_usd_per_t * sum(model.short_t.values())
    running = sum(province.technologies[plant][name].net_usd * runs for (plant, name), runs in model.runs.items())
    model.cost = pyo.Objective(expr=haulage + penalty + running)
    return model


def _choose_technologies(model: Model, province: Province) -> None:
    """Y in (B.1): a plant with a choice runs exactly one technology, so its shortfall is charged once whichever."""
    options = [(plant, name) for plant, names in province.technologies.items() for name in names]
    model.runs = pyo.Var(options, within=pyo.Binary)

    @model.Constraint(list(province.technologies))
    def one_technology(m: Model, plant: str) -> Relation:
        return sum(m.runs[plant, name] for name in province.technologies[plant]) == 1


def _ship_to_one_plant(model: Model, province: Province, hauls_at: dict[str, list[Haul]]) -> None:
    """(B.3), (B.4), (B.8): a tributary ships to one plant, its whole surplus or at most that."""

    @model.Constraint([site for site in province.tributaries if hauls_at[site]])
    def one_plant(m: Model, tributary: str) -> Relation:
        plants = sum(m.assigned[haul] for haul in hauls_at[tributary])
        return plants == 1 if province.ships_all else plants <= 1

    @model.Constraint(model.hauls)
    def surplus(m: Model, tributary: str, plant: str, material: str) -> Relation:
        haul = tributary, plant, material
        sent = province.surplus_t[tributary] * m.assigned[haul]
        return m.shipped_t[haul] == sent if province.ships_all else m.shipped_t[haul] <= sent


def _supply_plants(model: Model, province: Province, hauls_at: dict[str, list[Haul]]) -> None:
    """(B.2), (B.9): a plant has a tributary. Its own surplus, what it gets and its shortfall cover its demand."""

    @model.Constraint(list(province.demand_t) if province.ships_all else [])
    def some_tributary(m: Model, plant: str) -> Relation:
        return sum(m.assigned[haul] for haul in hauls_at[plant]) >= 1

    @model.Constraint(list(province.demand_t))
    def demand(m: Model, plant: str) -> Relation:
        lacking = max(province.demand_t[plant] - province.surplus_t[plant], 0)
        if not province.ships_all:
            return sum(m.shipped_t[haul] for haul in hauls_at[plant]) + m.short_t[plant] == lacking
        # A tributary covers at most what is lacking; saying so tightens the relaxation.
        covered = sum(min(province.surplus_t[haul[0]], lacking) * m.assigned[haul] for haul in hauls_at[plant])
        return covered + m.short_t[plant] >= lacking
