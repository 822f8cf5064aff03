"""A solution read as tables and headline figures."""

from collections.abc import Iterator, Mapping

from biosc.errors import Problem
from biosc.i18n import N_
from biosc.models.cogeneration.chain import Chain, Plant
from biosc.models.cogeneration.energy import energy_links
from biosc.models.cogeneration.outputs import (
    RESULTS,
    ROLE_NAMES,
    Build,
    FuelUse,
    Operation,
    Price,
    Purchase,
    State,
    Treated,
)
from biosc.models.cogeneration.tables import Depot, Technology
from biosc.models.common.base import Answer, Distances
from biosc.models.common.columns import DUST_T
from biosc.models.common.haulage.outputs import SeasonFlow
from biosc.models.common.haulage.rules import read_haulage
from biosc.models.common.haulage.trucks import Haul
from biosc.models.common.results import costs_of, plan_tables
from biosc.solver.modelling import PyomoModel, amount
from biosc.study.rows import MaterialId, SiteId


def read_plan(
    chain: Chain,
    distances: Distances,
    model: PyomoModel,
    shadow_prices: Mapping[tuple[SiteId, MaterialId], float | None],
    problems: list[Problem],
) -> Answer:
    """The solution that is loaded in the model, with the `problems` that its search met."""
    plants = [plant for where, plant in chain.plants.items() if model.has_plant[where].value > 0.5]
    depots = {mill: chain.depots[mill, id] for (mill, _role, id), built in model.has_depot.items() if built.value > 0.5}
    haulage = read_haulage(model, chain.trips, chain.fleet)
    flows = [_flow(haul, tonnes, distances, chain) for haul, tonnes in haulage.shipped_t.items()]
    fuel = list(_fuel(chain, model, plants))
    mills = [_operation(chain, model, plant, depots.get(plant.mill.site), fuel) for plant in plants]
    treated = list(_treated(chain, model))
    builds, purchases = list(_builds(plants, depots)), list(_purchases(chain, model))
    costs = _costs(chain, mills, depots, treated, purchases, flows)
    rows = (
        *flows,
        *haulage.trips,
        *haulage.trucks,
        *mills,
        *fuel,
        *treated,
        *builds,
        *purchases,
        *(State(site=plant.mill.site, period=1, state=ROLE_NAMES[plant.technology.role]) for plant in plants),
        *(Price(site=site, material=material, period=1, price=usd) for (site, material), usd in shadow_prices.items()),
        *energy_links(chain, flows, mills, treated, fuel),
        *costs_of(costs),
    )
    grid_mwh = sum(mill.grid_mwh for mill in mills)
    investment_usd = sum(one.investment_usd for one in builds) + sum(one.investment_usd for one in purchases)
    kpis: dict[str, float | None] = {
        "net_cost_usd": sum(costs.values()),
        "haulage_usd": costs["haulage"],
        "investment_musd": investment_usd / 1e6,
        "plants": sum(plant.is_bio_power for plant in plants),
        "grid_gwh": grid_mwh / 1000,
        "fuel_saved_t": grid_mwh * chain.season.fuel_t_per_mwh,
        "trucks": sum(count.trucks for count in haulage.trucks),
        "trucks_bought": sum(purchase.count for purchase in purchases),
    }
    return Answer(plan_tables(RESULTS, rows), kpis, problems)


def _flow(haul: Haul, tonnes: float, distances: Distances, chain: Chain) -> SeasonFlow:
    origin, destination, material = haul
    return SeasonFlow(
        origin=origin,
        destination=destination,
        material=material,
        period=1,
        tonnes=tonnes,
        km=distances[origin, destination],
        cost=tonnes * chain.tariffs[haul],
    )


def _fuel(chain: Chain, model: PyomoModel, plants: list[Plant]) -> Iterator[FuelUse]:
    for plant in plants:
        if not plant.is_bio_power:
            continue
        site = plant.mill.site
        for fuel in chain.fuels:
            burnt_t, left_t = amount(model.burnt_t[site, plant.technology.id, fuel]), amount(model.left_t[site, fuel])
            if burnt_t + left_t > DUST_T:
                yield FuelUse(site=site, material=fuel, burnt_t=burnt_t, left_t=left_t)


def _operation(chain: Chain, model: PyomoModel, plant: Plant, depot: Depot | None, fuel: list[FuelUse]) -> Operation:
    site, technology = plant.mill.site, plant.technology
    here = site, technology.id
    cane_t, steam_t = amount(model.cane_t[here]), amount(model.season_steam_t[here])
    season_mwh = amount(model.season_mwh[here])
    offseason_mwh = amount(model.offseason_mwh[here]) if plant.is_bio_power else 0
    net_mwh = (1 - technology.auxiliary_share) * (season_mwh + offseason_mwh)
    burnt = [use for use in fuel if use.site == site]
    return Operation(
        site=site,
        technology=technology.id,
        depot=depot.id if depot else None,
        cane_t=cane_t,
        boiler_t=steam_t / technology.steam_per_t_bagasse,
        unused_t=amount(model.unused_t[site, technology.role]),
        season_steam_t=steam_t,
        offseason_steam_t=sum(chain.steam_per_t(technology, use.material) * use.burnt_t for use in burnt),
        season_mwh=season_mwh,
        offseason_mwh=offseason_mwh,
        grid_mwh=net_mwh - technology.own_use_kwh_per_t * cane_t / 1000,
    )


def _treated(chain: Chain, model: PyomoModel) -> Iterator[Treated]:
    for treatment, per_t in chain.yields.items():
        if input_t := amount(model.treated_t[*treatment]):
            output_t = input_t * per_t
            yield Treated(
                site=treatment.mill,
                input=treatment.input,
                output=treatment.output,
                input_t=input_t,
                output_t=output_t,
                lost_t=output_t * chain.depots[treatment.mill, treatment.depot].loss,
            )


def _builds(plants: list[Plant], depots: dict[SiteId, Depot]) -> Iterator[Build]:
    for plant in plants:
        site = plant.mill.site
        if plant.is_a_build:
            yield _build(site, plant.technology, plant.power_mw, "MW", plant.investment_usd)
        if depot := depots.get(site):
            yield _build(site, depot, depot.capacity_t, N_("t/season"), depot.investment_usd)


def _build(site: SiteId, what: Technology | Depot, capacity: float, unit: str, investment_usd: float) -> Build:
    return Build(
        site=site,
        technology=what.id,
        period=1,
        count=1,
        capacity=capacity,
        unit=unit,
        name=what.name or what.id,
        investment_usd=investment_usd,
    )


def _purchases(chain: Chain, model: PyomoModel) -> Iterator[Purchase]:
    for truck, bought in model.bought.items():
        if count := round(bought.value):
            yield Purchase(truck=truck, count=count, investment_usd=count * (chain.fleet[truck].price_usd or 0))


def _costs(
    chain: Chain,
    mills: list[Operation],
    depots: dict[SiteId, Depot],
    treated: list[Treated],
    purchases: list[Purchase],
    flows: list[SeasonFlow],
) -> dict[str, float]:
    plants_usd = running_usd = 0.0
    for mill in mills:
        plant = chain.plants[mill.site, mill.technology]
        plants_usd += plant.investment_usd
        running_usd += plant.technology.fixed_share * plant.investment_usd
        running_usd += plant.technology.usd_per_mwh * (mill.season_mwh + mill.offseason_mwh)
    depots_fixed_usd = sum(depot.fixed_share * depot.investment_usd for depot in depots.values())
    treating_usd = sum(depots[one.site].usd_per_t * one.output_t for one in treated)
    gathered = [flow for flow in flows if flow.origin not in chain.mills]
    return {
        N_("plant investment"): chain.annuity * plants_usd,
        N_("depot investment"): chain.annuity * sum(depot.investment_usd for depot in depots.values()),
        N_("truck investment"): chain.truck_annuity * sum(purchase.investment_usd for purchase in purchases),
        N_("plant operation"): running_usd,
        N_("depot operation"): depots_fixed_usd + treating_usd,
        N_("gathering"): sum(chain.supply[flow.origin, flow.material].usd_per_t * flow.tonnes for flow in gathered),
        N_("haulage"): sum(flow.cost for flow in flows),
        N_("value of power"): -chain.power_usd_per_mwh * sum(mill.grid_mwh for mill in mills),
    }
