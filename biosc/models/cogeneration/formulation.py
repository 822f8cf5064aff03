"""Equations (1)–(32), with a use for the power and a yield that ties it to steam.

A mill's balances are written once for each role that it may take. Were they shared, the relaxation would let
the tributary part of a mill feed its bio-power part with no haulage, and the search would take minutes.
"""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from biosc.models.cogeneration.chain import Chain
from biosc.models.cogeneration.tables import BIO_POWER, TRIBUTARY
from biosc.models.common.haulage.rules import haul_by_truck
from biosc.solver.modelling import Model, Relation, grouped, holds


def formulate(chain: Chain) -> Model:
    model = pyo.ConcreteModel("cogeneration")
    for_sale = [id for id, truck in chain.fleet.items() if truck.price_usd is not None]
    haul_by_truck(model, chain.trips, chain.fleet, for_sale)
    _declare(model, chain)
    _harvest(model, chain)
    _choose_technologies(model, chain)
    _mill_cane(model, chain)
    _generate_in_season(model, chain)
    _pretreat(model, chain)
    _send_fuel_to_one_plant(model, chain)
    _balance_fuel(model, chain)
    _generate_out_of_season(model, chain)
    _deliver_power(model, chain)
    _minimise_cost(model, chain)
    return model


def _declare(model: Model, chain: Chain) -> None:
    model.plants = pyo.Set(initialize=list(chain.plants), dimen=2)
    model.bio_plants = pyo.Set(initialize=[key for key, plant in chain.plants.items() if plant["bio_power"]], dimen=2)
    model.roles = pyo.Set(initialize=chain.roles, dimen=2)
    model.depots = pyo.Set(
        initialize=[(mill, role, id) for mill, role in chain.roles for site, id in chain.depots if site == mill],
        dimen=3,
    )
    model.treatments = pyo.Set(initialize=list(chain.yields), dimen=5)
    model.links = pyo.Set(initialize=list({haul[:2]: 0 for haul in chain.trips if haul[0] in chain.mills}), dimen=2)
    model.mills, model.fuels = pyo.Set(initialize=list(chain.mills)), pyo.Set(initialize=chain.fuels)
    model.has_plant = pyo.Var(model.plants, within=pyo.Binary)
    model.has_depot = pyo.Var(model.depots, within=pyo.Binary)
    model.assigned = pyo.Var(model.links, within=pyo.Binary)
    amounts = {
        "cane_t": model.plants,
        "season_steam_t": model.plants,
        "season_mwh": model.plants,
        "milled_t": model.roles * chain.of_type("cane"),
        "unused_t": model.roles,
        "treated_t": model.treatments,
        "burnt_t": model.bio_plants * model.fuels,
        "left_t": model.mills * model.fuels,
        "offseason_mwh": model.bio_plants,
    }
    for name, index in amounts.items():
        model.add_component(name, pyo.Var(index, within=pyo.NonNegativeReals))


def _by_role(chain: Chain, terms: Any) -> defaultdict[Any, Any]:
    """Terms by mill and technology, summed by mill and role."""
    return grouped({(key[0], chain.plants[key]["role"], key[1]): term for key, term in terms.items()}, 0, 1)


def _harvest(model: Model, chain: Chain) -> None:
    """(1), (2): all of a field's cane goes to mills, and at most all of its straw."""
    leaving = grouped(model.shipped_t, 0, 2)
    model.crops = pyo.Set(initialize=[key for key in chain.supply if key in leaving], dimen=2)

    @model.Constraint(model.crops)
    def harvest(m: Model, field: str, material: str) -> Relation:
        available = chain.supply[field, material]["tonnes"]
        is_cane = chain.materials[material]["type"] == "cane"
        return leaving[field, material] == available if is_cane else leaving[field, material] <= available


def _choose_technologies(model: Model, chain: Chain) -> None:
    """A mill has one technology, which makes it a tributary or a bio-power plant, and at most one depot."""
    plants, takes, depots = (
        grouped(model.has_plant, 0),
        _by_role(chain, model.has_plant),
        grouped(model.has_depot, 0, 1),
    )
    model.one_plant = pyo.Constraint(model.mills, rule=lambda m, mill: plants[mill] == 1)

    @model.Constraint(model.roles)
    def one_depot(m: Model, mill: str, role: str) -> Relation:
        key = mill, role
        return depots[key] == takes[key] if chain.mills[mill]["depot"] else depots[key] <= takes[key]


def _mill_cane(model: Model, chain: Chain) -> None:
    """(8)–(10): cane is milled within capacity, and its bagasse is burnt, sent to the depot or left unused."""
    canes, arriving, treated = chain.of_type("cane"), grouped(model.shipped_t, 1, 2), grouped(model.treated_t, 0, 1, 3)
    milled, ground = grouped(model.milled_t, 0, 2), _by_role(chain, model.cane_t)
    burnt = _by_role(
        chain, {key: steam / chain.plants[key]["steam_per_t_bagasse"] for key, steam in model.season_steam_t.items()}
    )
    model.cane_arrives = pyo.Constraint(
        model.mills, canes, rule=lambda m, mill, cane: milled[mill, cane] == arriving[mill, cane]
    )

    @model.Constraint(model.roles)
    def cane_balance(m: Model, mill: str, role: str) -> Relation:
        return ground[mill, role] == sum(m.milled_t[mill, role, cane] for cane in canes)

    @model.Constraint(model.plants)
    def milling_capacity(m: Model, mill: str, technology: str) -> Relation:
        return m.cane_t[mill, technology] <= chain.mills[mill]["cane_capacity_t"] * m.has_plant[mill, technology]

    @model.Constraint(model.roles)
    def bagasse_balance(m: Model, mill: str, role: str) -> Relation:
        made = sum(chain.bagasse_per_t(cane) * m.milled_t[mill, role, cane] for cane in canes)
        return burnt[mill, role] + treated[mill, role, chain.bagasse] + m.unused_t[mill, role] - made == 0

    @model.Constraint([mill for mill, role in chain.roles if role == TRIBUTARY and chain.settings["ship"] == "all"])
    def all_surplus(m: Model, mill: str) -> Relation:
        return m.unused_t[mill, TRIBUTARY] <= 0


def _generate_in_season(model: Model, chain: Chain) -> None:
    """(12), (13): steam covers the process, and power follows steam, each within its capacity."""
    hours = 24 * chain.settings["season_days"]

    @model.Constraint(model.plants)
    def process_steam(m: Model, *key: str) -> Relation:
        needed = chain.mills[key[0]]["steam_per_t_cane"] * m.cane_t[key]
        # Only a condensing turbine can take more steam than the process does.
        return m.season_steam_t[key] >= needed if key in m.bio_plants else m.season_steam_t[key] == needed

    @model.Constraint(model.plants)
    def own_bagasse(m: Model, mill: str, technology: str) -> Relation:
        key = mill, technology
        return (
            m.season_steam_t[key] <= chain.plants[key]["steam_per_t_bagasse"] * chain.most_bagasse_per_t * m.cane_t[key]
        )

    @model.Constraint([key for key, plant in chain.plants.items() if plant["steam_t_per_h"] is not None])
    def season_boiler(m: Model, mill: str, technology: str) -> Relation:
        key = mill, technology
        return m.season_steam_t[key] <= chain.plants[key]["steam_t_per_h"] * hours * m.has_plant[key]

    @model.Constraint(model.plants)
    def season_power(m: Model, mill: str, technology: str) -> Relation:
        key = mill, technology
        return m.season_mwh[key] <= chain.plants[key]["season_kwh_per_t_steam"] / 1000 * m.season_steam_t[key]

    @model.Constraint(model.plants)
    def season_turbine(m: Model, mill: str, technology: str) -> Relation:
        key = mill, technology
        return m.season_mwh[key] <= chain.plants[key]["power_mw"] * hours * m.has_plant[key]


def _pretreat(model: Model, chain: Chain) -> None:
    """(3)–(5): a depot takes in all the straw that arrives, and puts out no more than its capacity."""
    arriving, treated = grouped(model.shipped_t, 1, 2), grouped(model.treated_t, 0, 3)
    made = grouped({key: per_t * model.treated_t[key] for key, per_t in chain.yields.items()}, 0, 1, 2)

    @model.Constraint(model.mills, chain.of_type("straw"))
    def straw_balance(m: Model, mill: str, straw: str) -> Relation:
        return holds(treated[mill, straw] == arriving[mill, straw])

    @model.Constraint(model.depots)
    def depot_capacity(m: Model, mill: str, role: str, depot: str) -> Relation:
        return made[mill, role, depot] <= chain.depots[mill, depot]["capacity_t"] * m.has_depot[mill, role, depot]

    @model.Constraint(model.treatments)
    def most_input(m: Model, mill: str, role: str, depot: str, input: str, output: str) -> Relation:
        return (
            m.treated_t[mill, role, depot, input, output]
            <= chain.most_input_t(mill, input) * m.has_depot[mill, role, depot]
        )


def _send_fuel_to_one_plant(model: Model, chain: Chain) -> None:
    """(19), (20): fuel goes only from a tributary, to the one bio-power plant that it is assigned to."""
    takes, plants_of = _by_role(chain, model.has_plant), grouped(model.assigned, 0)
    could_make = grouped(
        {key: per_t * chain.most_input_t(key[0], key[3]) for key, per_t in chain.yields.items()}, 0, 1, 2, 4
    )
    most_t: dict[tuple[str, str], float] = defaultdict(float)
    for (mill, _role, id, fuel), tonnes in could_make.items():
        depot = chain.depots[mill, id]
        most_t[mill, fuel] = max(most_t[mill, fuel], min(tonnes, depot["capacity_t"]) * (1 - depot["loss"]))
    model.one_link = pyo.Constraint(model.mills, rule=lambda m, mill: holds(plants_of[mill] <= takes[mill, TRIBUTARY]))
    model.to_a_plant = pyo.Constraint(model.links, rule=lambda m, a, b: m.assigned[a, b] <= takes[b, BIO_POWER])

    @model.Constraint([haul for haul in chain.trips if haul[0] in chain.mills])
    def on_a_link(m: Model, start: str, end: str, fuel: str) -> Relation:
        return m.shipped_t[start, end, fuel] <= most_t[start, fuel] * m.assigned[start, end]


def _balance_fuel(model: Model, chain: Chain) -> None:
    """(6), (7), (14): what a depot keeps after losses is shipped or, at a plant, burnt or left over."""
    kept = {
        key: per_t * (1 - chain.depots[key[0], key[2]]["loss"]) * model.treated_t[key]
        for key, per_t in chain.yields.items()
    }
    stored, burnt = grouped(kept, 0, 1, 4), grouped(model.burnt_t, 0, 2)
    leaving, arriving = grouped(model.shipped_t, 0, 2), grouped(model.shipped_t, 1, 2)

    @model.Constraint(model.roles, model.fuels)
    def fuel_balance(m: Model, mill: str, role: str, fuel: str) -> Relation:
        if role == TRIBUTARY:
            return holds(leaving[mill, fuel] == stored[mill, role, fuel])
        return burnt[mill, fuel] + m.left_t[mill, fuel] == stored[mill, role, fuel] + arriving[mill, fuel]


def _generate_out_of_season(model: Model, chain: Chain) -> None:
    """(15), (16), (18): a bio-power plant makes power from stored fuel, within its boiler and its turbine."""
    hours = 24 * chain.settings["offseason_days"]
    steam = {
        key: sum(chain.steam_per_t(chain.plants[key], fuel) * model.burnt_t[*key, fuel] for fuel in chain.fuels)
        for key in model.bio_plants
    }

    @model.Constraint(model.bio_plants)
    def offseason_power(m: Model, mill: str, technology: str) -> Relation:
        key = mill, technology
        return m.offseason_mwh[key] == chain.plants[key]["offseason_kwh_per_t_steam"] / 1000 * steam[key]

    @model.Constraint(model.bio_plants)
    def offseason_capacity(m: Model, mill: str, technology: str) -> Relation:
        plant = chain.plants[mill, technology]
        per_t = plant["offseason_kwh_per_t_steam"] / 1000
        turbine = plant["power_mw"] / per_t if per_t else 0
        t_per_h = turbine if plant["steam_t_per_h"] is None else min(turbine, plant["steam_t_per_h"])
        return steam[mill, technology] <= t_per_h * hours * m.has_plant[mill, technology]


def _deliver_power(model: Model, chain: Chain) -> None:
    """(11), (17): the grid gets what is generated less own use, and at least the target."""
    model.generated_mwh = pyo.Expression(
        model.plants, rule=lambda m, *key: m.season_mwh[key] + (m.offseason_mwh[key] if key in m.bio_plants else 0)
    )
    model.grid_mwh = pyo.Expression(
        expr=sum(
            (1 - plant["auxiliary_share"]) * model.generated_mwh[key]
            - plant["own_use_kwh_per_t"] / 1000 * model.cane_t[key]
            for key, plant in chain.plants.items()
        )
    )
    target = chain.settings["grid_target_mwh"]
    model.target = pyo.Constraint(expr=model.grid_mwh >= target if target else pyo.Constraint.Skip)


def _minimise_cost(model: Model, chain: Chain) -> None:
    """(26)–(32), with investments as yearly payments, less the value of the power."""
    yearly = chain.yearly_share("life_years")
    chosen = [(chain.plants[key], built) for key, built in model.has_plant.items()]
    chosen += [(chain.depots[key[::2]], built) for key, built in model.has_depot.items()]
    owning = sum(row["investment_usd"] * (yearly + row["fixed_share"]) * built for row, built in chosen)
    trucks = sum(
        (chain.fleet[id].price_usd or 0) * chain.yearly_share("truck_life_years") * count
        for id, count in model.bought.items()
    )
    generating = sum(plant["usd_per_mwh"] * model.generated_mwh[key] for key, plant in chain.plants.items())
    treating = sum(
        chain.depots[key[0], key[2]]["usd_per_t"] * per_t * model.treated_t[key] for key, per_t in chain.yields.items()
    )
    gathering = {key: row["usd_per_t"] for key, row in chain.supply.items()}
    hauling = sum(
        (tariff + gathering.get(haul[::2], 0)) * model.shipped_t[haul] for haul, tariff in chain.tariffs.items()
    )
    model.cost = pyo.Objective(
        expr=owning + trucks + generating + treating + hauling - chain.power_usd_per_mwh * model.grid_mwh
    )
