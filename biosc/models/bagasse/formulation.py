"""Equations (B.1)–(B.9)."""

import pyomo.environ as pyo

from biosc.models.bagasse.province import Province
from biosc.models.common.haulage.rules import haul_by_truck
from biosc.solver.modelling import Index, PyomoModel, Relation, constraints, total
from biosc.study.rows import MaterialId, SiteId


def formulate(province: Province) -> PyomoModel:
    """The whole model, without any carbon limit."""
    model = pyo.ConcreteModel("bagasse")
    haul_by_truck(model, province.trips, province.fleet)
    model.assigned = pyo.Var(model.hauls, within=pyo.Binary)
    model.short_t = pyo.Var(list(province.demand_t), within=pyo.NonNegativeReals)
    _ship_to_one_plant(model, province)
    _supply_plants(model, province)
    _choose_technologies(model, province)
    _minimise_cost(model, province)
    return model


def _ship_to_one_plant(model: PyomoModel, province: Province) -> None:
    plants_of = total(model.assigned, by="origin")

    @constraints(model, list(plants_of))
    def one_plant(tributary: SiteId) -> Relation:
        """(B.3): a tributary's plants ≤ 1; = 1 where all surplus is shipped."""
        if province.ships_all:
            return plants_of[tributary] == 1
        return plants_of[tributary] <= 1

    @constraints(model, model.hauls)
    def surplus(tributary: SiteId, plant: SiteId, material: MaterialId) -> Relation:
        """(B.4), (B.5), (B.8): shipped ≤ the surplus, to the plant assigned; = where all surplus is shipped."""
        haul = tributary, plant, material
        assigned_t = province.surplus_t[tributary] * model.assigned[haul]
        if province.ships_all:
            return model.shipped_t[haul] == assigned_t
        return model.shipped_t[haul] <= assigned_t


def _supply_plants(model: PyomoModel, province: Province) -> None:
    def useful_t(tributary: SiteId, plant: SiteId, _material: MaterialId) -> float:
        """A tributary covers at most what is lacking; saying so tightens the relaxation."""
        return min(province.surplus_t[tributary], province.lacking_t(plant))

    tributaries_of = total(model.assigned, by="destination")
    covered_t = total(model.assigned, by="destination", weight=useful_t)
    received_t = total(model.shipped_t, by="destination")

    @constraints(model, list(province.demand_t))
    def some_tributary(plant: SiteId) -> Relation:
        """(B.2): a plant's tributaries ≥ 1, where all surplus is shipped."""
        if not province.ships_all:
            return None
        return tributaries_of[plant] >= 1

    @constraints(model, list(province.demand_t))
    def demand(plant: SiteId) -> Relation:
        """(B.9): received + shortfall = demand − own surplus; ≥ where all surplus is shipped."""
        if province.ships_all:
            return covered_t[plant] + model.short_t[plant] >= province.lacking_t(plant)
        return received_t[plant] + model.short_t[plant] == province.lacking_t(plant)


def _choose_technologies(model: PyomoModel, province: Province) -> None:
    options = [(plant, name) for plant, names in province.technologies.items() for name in names]
    model.options = Index(options, "plant", "technology")
    model.runs = pyo.Var(model.options, within=pyo.Binary)
    running = total(model.runs, by="plant")

    @constraints(model, list(province.technologies))
    def one_technology(plant: SiteId) -> Relation:
        """Y in (B.1): the technologies that a plant with a choice runs = 1, so its shortfall is charged once."""
        return running[plant] == 1


def _minimise_cost(model: PyomoModel, province: Province) -> None:
    """(B.1): haulage, the penalty on the shortfall, and the technologies net of their power."""
    haulage = sum(tariff * model.shipped_t[haul] for haul, tariff in province.tariffs.items())
    penalty = province.penalty_usd_per_t * sum(model.short_t.values())
    running = sum(province.technologies[plant][name].net_usd * runs for (plant, name), runs in model.runs.items())
    model.cost = pyo.Objective(expr=haulage + penalty + running)
