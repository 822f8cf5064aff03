"""Equations (1)–(32), with a use for the power and a yield that ties it to steam.

A mill's balances are written once for each role that it may take. Were they shared, the relaxation would let
the tributary part of a mill feed its bio-power part with no haulage, and the search would take minutes.
"""

from collections import defaultdict

import pyomo.environ as pyo

from biosc.models.cogeneration.chain import Chain, Treatment
from biosc.models.cogeneration.tables import BIO_POWER, TRIBUTARY, DepotId, Role, TechnologyId
from biosc.models.cogeneration.tightening import tighten
from biosc.models.common.haulage.rules import haul_by_truck
from biosc.solver.modelling import Expression, Index, PyomoModel, Relation, Sums, Variable, constraints, sum_by, total
from biosc.study.rows import MaterialId, SiteId


def formulate(chain: Chain) -> PyomoModel:
    """The whole model, without any carbon limit."""
    model = pyo.ConcreteModel("cogeneration")
    for_sale = [truck.id for truck in chain.fleet.values() if truck.price_usd is not None]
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
    tighten(model, chain)
    _minimise_cost(model, chain)
    return model


def _declare(model: PyomoModel, chain: Chain) -> None:
    bio_plants = [where for where, plant in chain.plants.items() if plant.is_bio_power]
    depots = [(mill, role, depot) for mill, role in chain.roles for site, depot in chain.depots if site == mill]
    links = dict.fromkeys((origin, mill) for origin, mill, _material in chain.trips if origin in chain.mills)
    model.mills = Index(chain.mills, "mill")
    model.roles = Index(chain.roles, "mill", "role")
    model.plants = Index(chain.plants, "mill", "technology")
    model.bio_plants = Index(bio_plants, "mill", "technology")
    model.depots = Index(depots, "mill", "role", "depot")
    model.treatments = Index(map(tuple, chain.yields), "mill", "role", "depot", "input", "output")
    model.links = Index(links, "origin", "destination")
    model.canes = Index(chain.of_type("cane"), "cane")
    model.fuels = Index(chain.fuels, "fuel")

    model.has_plant = pyo.Var(model.plants, within=pyo.Binary)
    model.has_depot = pyo.Var(model.depots, within=pyo.Binary)
    model.assigned = pyo.Var(model.links, within=pyo.Binary)
    model.cane_t = pyo.Var(model.plants, within=pyo.NonNegativeReals)
    model.season_steam_t = pyo.Var(model.plants, within=pyo.NonNegativeReals)
    model.season_mwh = pyo.Var(model.plants, within=pyo.NonNegativeReals)
    model.milled_t = pyo.Var(model.roles, model.canes, within=pyo.NonNegativeReals)
    model.unused_t = pyo.Var(model.roles, within=pyo.NonNegativeReals)
    model.treated_t = pyo.Var(model.treatments, within=pyo.NonNegativeReals)
    model.burnt_t = pyo.Var(model.bio_plants, model.fuels, within=pyo.NonNegativeReals)
    model.left_t = pyo.Var(model.mills, model.fuels, within=pyo.NonNegativeReals)
    model.offseason_mwh = pyo.Var(model.bio_plants, within=pyo.NonNegativeReals)


def _by_role(chain: Chain, terms: Variable) -> Sums:
    """Terms by mill and technology, summed by mill and role."""
    return sum_by(((plant.mill.site, plant.technology.role), terms[where]) for where, plant in chain.plants.items())


def _harvest(model: PyomoModel, chain: Chain) -> None:
    leaving_t = total(model.shipped_t, by=("origin", "material"))
    model.crops = Index((crop for crop in chain.supply if crop in leaving_t), "field", "material")

    @constraints(model, model.crops)
    def harvest(field: SiteId, material: MaterialId) -> Relation:
        """(1), (2): shipped = all of a field's cane; ≤ all of its straw."""
        available_t = chain.supply[field, material].tonnes
        if chain.materials[material].type == "cane":
            return leaving_t[field, material] == available_t
        return leaving_t[field, material] <= available_t


def _choose_technologies(model: PyomoModel, chain: Chain) -> None:
    plants = total(model.has_plant, by="mill")
    takes_role = _by_role(chain, model.has_plant)
    depots = total(model.has_depot, by=("mill", "role"))

    @constraints(model, model.mills)
    def one_plant(mill: SiteId) -> Relation:
        """A mill's technologies = 1. That one makes it a tributary or a bio-power plant."""
        return plants[mill] == 1

    @constraints(model, model.roles)
    def one_depot(mill: SiteId, role: Role) -> Relation:
        """A mill's depots ≤ 1, in the role that it takes; = 1 where one is chosen for it."""
        if chain.mills[mill].depot:
            return depots[mill, role] == takes_role[mill, role]
        return depots[mill, role] <= takes_role[mill, role]


def _mill_cane(model: PyomoModel, chain: Chain) -> None:
    arriving_t = total(model.shipped_t, by=("destination", "material"))
    of_each_cane_t = total(model.milled_t, by=("mill", "cane"))
    in_each_role_t = total(model.milled_t, by=("mill", "role"))
    bagasse_t = total(model.milled_t, by=("mill", "role"), weight=lambda _mill, _role, cane: chain.bagasse_per_t(cane))
    treated_t = total(model.treated_t, by=("mill", "role", "input"))
    ground_t = _by_role(chain, model.cane_t)
    boiler_t = {
        where: model.season_steam_t[where] / plant.technology.steam_per_t_bagasse
        for where, plant in chain.plants.items()
    }
    burnt_t = _by_role(chain, boiler_t)

    @constraints(model, model.mills, model.canes)
    def cane_arrives(mill: SiteId, cane: MaterialId) -> Relation:
        """(8): milled = arriving, for each kind of cane."""
        return of_each_cane_t[mill, cane] == arriving_t[mill, cane]

    @constraints(model, model.roles)
    def cane_balance(mill: SiteId, role: Role) -> Relation:
        """(8): ground under a role's technologies = milled in that role."""
        return ground_t[mill, role] == in_each_role_t[mill, role]

    @constraints(model, model.plants)
    def milling_capacity(mill: SiteId, technology: TechnologyId) -> Relation:
        """(8): ground ≤ the mill's capacity, under the technology that it has."""
        return model.cane_t[mill, technology] <= chain.mills[mill].cane_capacity_t * model.has_plant[mill, technology]

    @constraints(model, model.roles)
    def bagasse_balance(mill: SiteId, role: Role) -> Relation:
        """(9), (10): burnt + sent to the depot + unused − made = 0. Its shadow price is that of a further tonne."""
        used_t = burnt_t[mill, role] + treated_t[mill, role, chain.bagasse] + model.unused_t[mill, role]
        return used_t - bagasse_t[mill, role] == 0

    @constraints(model, [mill for mill, role in chain.roles if role == TRIBUTARY])
    def all_surplus(mill: SiteId) -> Relation:
        """A tributary's unused bagasse ≤ 0, where all surplus is shipped."""
        if chain.settings.ship != "all":
            return None
        return model.unused_t[mill, TRIBUTARY] <= 0


def _generate_in_season(model: PyomoModel, chain: Chain) -> None:
    hours = 24 * chain.season.season_days

    @constraints(model, model.plants)
    def process_steam(mill: SiteId, technology: TechnologyId) -> Relation:
        """Steam = what the process needs; ≥ in a bio-power plant, whose turbine can condense the rest."""
        here = mill, technology
        needed_t = chain.mills[mill].steam_per_t_cane * model.cane_t[here]
        if chain.plants[here].is_bio_power:
            return model.season_steam_t[here] >= needed_t
        return model.season_steam_t[here] == needed_t

    @constraints(model, model.plants)
    def own_bagasse(mill: SiteId, technology: TechnologyId) -> Relation:
        """Steam ≤ what the cane ground under this technology could raise. It adds no rule, but tightens."""
        here = mill, technology
        steam_per_t_cane = chain.plants[here].technology.steam_per_t_bagasse * chain.most_bagasse_per_t
        return model.season_steam_t[here] <= steam_per_t_cane * model.cane_t[here]

    @constraints(model, model.plants)
    def season_boiler(mill: SiteId, technology: TechnologyId) -> Relation:
        """(12): steam ≤ the boiler's capacity over the season."""
        here = mill, technology
        t_per_h = chain.plants[here].technology.steam_t_per_h
        if t_per_h is None:
            return None
        return model.season_steam_t[here] <= t_per_h * hours * model.has_plant[here]

    @constraints(model, model.plants)
    def season_power(mill: SiteId, technology: TechnologyId) -> Relation:
        """Power ≤ steam × the technology's yield in season."""
        here = mill, technology
        mwh_per_t = chain.plants[here].technology.season_kwh_per_t_steam / 1000
        return model.season_mwh[here] <= mwh_per_t * model.season_steam_t[here]

    @constraints(model, model.plants)
    def season_turbine(mill: SiteId, technology: TechnologyId) -> Relation:
        """(13): power ≤ the turbine's capacity over the season."""
        here = mill, technology
        return model.season_mwh[here] <= chain.plants[here].power_mw * hours * model.has_plant[here]


def _pretreat(model: PyomoModel, chain: Chain) -> None:
    arriving_t = total(model.shipped_t, by=("destination", "material"))
    treated_t = total(model.treated_t, by=("mill", "input"))
    made_t = total(model.treated_t, by=("mill", "role", "depot"), weight=lambda *one: chain.yields[Treatment(*one)])

    @constraints(model, model.mills, chain.of_type("straw"))
    def straw_balance(mill: SiteId, straw: MaterialId) -> Relation:
        """(3): straw that the depot takes in = straw arriving."""
        return treated_t[mill, straw] == arriving_t[mill, straw]

    @constraints(model, model.depots)
    def depot_capacity(mill: SiteId, role: Role, depot: DepotId) -> Relation:
        """(4), (5): what a depot puts out ≤ its capacity, if it is built."""
        here = mill, role, depot
        return made_t[here] <= chain.depots[mill, depot].capacity_t * model.has_depot[here]

    @constraints(model, model.treatments)
    def most_input(mill: SiteId, role: Role, depot: DepotId, input: MaterialId, output: MaterialId) -> Relation:
        """Taken in ≤ the most that the mill could have, if the depot is built. It adds no rule, but tightens."""
        most_t = chain.most_input_t(mill, input)
        return model.treated_t[mill, role, depot, input, output] <= most_t * model.has_depot[mill, role, depot]


def _most_fuel_t(chain: Chain) -> dict[tuple[SiteId, MaterialId], float]:
    """The most of each fuel that a mill could ship, with the best depot for it."""
    could_make_t = sum_by(
        ((one.mill, one.role, one.depot, one.output), per_t * chain.most_input_t(one.mill, one.input))
        for one, per_t in chain.yields.items()
    )
    most_t: dict[tuple[SiteId, MaterialId], float] = defaultdict(float)
    for (mill, _role, id, fuel), tonnes in could_make_t.items():
        depot = chain.depots[mill, id]
        most_t[mill, fuel] = max(most_t[mill, fuel], min(tonnes, depot.capacity_t) * (1 - depot.loss))
    return most_t


def _send_fuel_to_one_plant(model: PyomoModel, chain: Chain) -> None:
    takes_role = _by_role(chain, model.has_plant)
    plants_of = total(model.assigned, by="origin")
    most_t = _most_fuel_t(chain)

    @constraints(model, model.mills)
    def one_link(mill: SiteId) -> Relation:
        """(19): the plants that a mill is assigned to ≤ 1 if it is a tributary, and otherwise none."""
        return plants_of[mill] <= takes_role[mill, TRIBUTARY]

    @constraints(model, model.links)
    def to_a_plant(tributary: SiteId, mill: SiteId) -> Relation:
        """(19): assigned to a mill ≤ that mill is a bio-power plant."""
        return model.assigned[tributary, mill] <= takes_role[mill, BIO_POWER]

    @constraints(model, model.hauls)
    def on_a_link(origin: SiteId, mill: SiteId, fuel: MaterialId) -> Relation:
        """(20): fuel shipped ≤ nothing, unless to the plant assigned."""
        if origin not in chain.mills:
            return None
        return model.shipped_t[origin, mill, fuel] <= most_t[origin, fuel] * model.assigned[origin, mill]


def _balance_fuel(model: PyomoModel, chain: Chain) -> None:
    stored_t = sum_by(
        ((one.mill, one.role, one.output), per_t * (1 - chain.depots[one.mill, one.depot].loss) * model.treated_t[*one])
        for one, per_t in chain.yields.items()
    )
    burnt_t = total(model.burnt_t, by=("mill", "fuel"))
    leaving_t = total(model.shipped_t, by=("origin", "material"))
    arriving_t = total(model.shipped_t, by=("destination", "material"))

    @constraints(model, model.roles, model.fuels)
    def fuel_balance(mill: SiteId, role: Role, fuel: MaterialId) -> Relation:
        """(6): a tributary's shipments = stored. (7), (14): a plant's burnt + left over = stored + arriving."""
        if role == TRIBUTARY:
            return leaving_t[mill, fuel] == stored_t[mill, role, fuel]
        return burnt_t[mill, fuel] + model.left_t[mill, fuel] == stored_t[mill, role, fuel] + arriving_t[mill, fuel]


def _generate_out_of_season(model: PyomoModel, chain: Chain) -> None:
    def steam_per_t(mill: SiteId, technology: TechnologyId, fuel: MaterialId) -> float:
        return chain.steam_per_t(chain.plants[mill, technology].technology, fuel)

    steam_t = total(model.burnt_t, by=("mill", "technology"), weight=steam_per_t)

    @constraints(model, model.bio_plants)
    def offseason_power(mill: SiteId, technology: TechnologyId) -> Relation:
        """(15): power = the steam from the fuel burnt × the technology's yield out of season."""
        here = mill, technology
        mwh_per_t = chain.plants[here].technology.offseason_kwh_per_t_steam / 1000
        return model.offseason_mwh[here] == mwh_per_t * steam_t[here]

    @constraints(model, model.bio_plants)
    def offseason_capacity(mill: SiteId, technology: TechnologyId) -> Relation:
        """(16), (18): steam ≤ what both the turbine and the boiler can take, over the off-season."""
        here = mill, technology
        return steam_t[here] <= chain.most_offseason_steam_t(chain.plants[here]) * model.has_plant[here]


def _generated_mwh(model: PyomoModel, plant: tuple[SiteId, TechnologyId]) -> Expression:
    if plant in model.bio_plants:
        return model.season_mwh[plant] + model.offseason_mwh[plant]
    return model.season_mwh[plant]


def _deliver_power(model: PyomoModel, chain: Chain) -> None:
    """(11), (17): the grid gets what is generated, less own use."""
    delivered_mwh = sum(
        (1 - plant.technology.auxiliary_share) * _generated_mwh(model, where)
        - plant.technology.own_use_kwh_per_t / 1000 * model.cane_t[where]
        for where, plant in chain.plants.items()
    )
    model.grid_mwh = pyo.Expression(expr=delivered_mwh)

    @constraints(model)
    def target() -> Relation:
        """Sent to the grid ≥ the delivery target."""
        if not chain.settings.grid_target_mwh:
            return None
        return model.grid_mwh >= chain.settings.grid_target_mwh


def _minimise_cost(model: PyomoModel, chain: Chain) -> None:
    """(26)–(32), with investments as yearly payments, less the value of the power."""
    costs = []
    for where, plant in chain.plants.items():
        costs.append(plant.investment_usd * (chain.annuity + plant.technology.fixed_share) * model.has_plant[where])
        costs.append(plant.technology.usd_per_mwh * _generated_mwh(model, where))
    for (mill, _role, id), has_depot in model.has_depot.items():
        depot = chain.depots[mill, id]
        costs.append(depot.investment_usd * (chain.annuity + depot.fixed_share) * has_depot)
    for treatment, per_t in chain.yields.items():
        costs.append(chain.depots[treatment.mill, treatment.depot].usd_per_t * per_t * model.treated_t[*treatment])
    for truck, bought in model.bought.items():
        costs.append((chain.fleet[truck].price_usd or 0) * chain.truck_annuity * bought)
    for (origin, mill, material), tariff in chain.tariffs.items():
        crop = chain.supply.get((origin, material))
        gathering = crop.usd_per_t if crop else 0
        costs.append((tariff + gathering) * model.shipped_t[origin, mill, material])
    model.cost = pyo.Objective(expr=sum(costs) - chain.power_usd_per_mwh * model.grid_mwh)
