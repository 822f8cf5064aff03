"""A solution read as tables and headline figures."""

from collections.abc import Iterator

from biosc.errors import Problem
from biosc.i18n import N_, _, number
from biosc.models.bagasse.outputs import RESULTS, Energy, Flow, PlantSupply, Price
from biosc.models.bagasse.province import Province
from biosc.models.bagasse.tables import BAGASSE, BagasseSettings, Mill, Plant
from biosc.models.bagasse.technologies import season_mwh
from biosc.models.common.base import Answer, Distances
from biosc.models.common.columns import DUST_T
from biosc.models.common.haulage.rules import read_haulage
from biosc.models.common.haulage.tables import SeasonSettings
from biosc.models.common.haulage.trucks import Haul
from biosc.models.common.results import costs_of, plan_tables, ratio
from biosc.solver.modelling import PyomoModel
from biosc.study.rows import SiteId
from biosc.study.study import Study


def read_plan(
    study: Study, distances: Distances, province: Province, model: PyomoModel, problems: list[Problem]
) -> Answer:
    """The solution that is loaded in the model, with the `problems` that its search met."""
    haulage = read_haulage(model, province.trips, province.fleet)
    flows = [_flow(haul, tonnes, distances, province) for haul, tonnes in haulage.shipped_t.items()]
    chosen = {plant: technology for (plant, technology), runs in model.runs.items() if round(runs.value)}
    plants = {site: _plant(study, province, site, flows, chosen.get(site)) for site in province.demand_t}
    energy = list(_energy(study, province, plants))
    shipped_t = sum(flow.tonnes for flow in flows)
    short_t = sum(plant.short_t for plant in plants.values())
    costs = _costs(province, flows, short_t, chosen)
    prices = _prices(province, plants, flows)
    rows = (*flows, *haulage.trips, *haulage.trucks, *plants.values(), *energy, *prices, *costs_of(costs))
    kpis: dict[str, float | None] = {
        "total_usd": sum(costs.values()),
        "haulage_usd": costs["haulage"],
        "penalty_usd": costs["shortfall"],
        "shipped_t": shipped_t,
        "short_t": short_t,
        "trips": sum(count.trips for count in haulage.trucks),
        "trucks": sum(count.trucks for count in haulage.trucks),
        "grid_gwh": sum(mill.grid_mwh for mill in energy) / 1000,
        "fuel_saved_t": sum(mill.fuel_saved_t for mill in energy),
    }
    return Answer(plan_tables(RESULTS, rows), kpis, [*problems, *_left_while_short(province, shipped_t, short_t)])


def _flow(haul: Haul, tonnes: float, distances: Distances, province: Province) -> Flow:
    tributary, plant, material = haul
    tariff = province.tariffs[haul]
    return Flow(
        origin=tributary,
        destination=plant,
        material=material,
        period=1,
        tonnes=tonnes,
        km=distances[tributary, plant],
        cost=tonnes * tariff,
        tariff=tariff,
    )


def _plant(study: Study, province: Province, site: SiteId, flows: list[Flow], technology: str | None) -> PlantSupply:
    own_t, demand_t = province.surplus_t[site], province.demand_t[site]
    received_t = sum(flow.tonnes for flow in flows if flow.destination == site)
    short_t = demand_t - own_t - received_t
    if short_t <= DUST_T:
        short_t = 0
    days = 0.0
    if demand_t:
        days = study.keyed(Plant)[site].offseason_days * (1 - short_t / demand_t)
    return PlantSupply(
        site=site,
        own_t=own_t,
        received_t=received_t,
        demand_t=demand_t,
        short_t=short_t,
        days=days,
        technology=technology,
    )


def _energy(study: Study, province: Province, plants: dict[SiteId, PlantSupply]) -> Iterator[Energy]:
    for site, mill in study.keyed(Mill).items():
        plant = plants.get(site)
        if plant and plant.technology:
            technology = province.technologies[site][plant.technology]
            generated_mwh, in_season_mwh = technology.generated_mwh, technology.grid_mwh
        else:
            generated_mwh, in_season_mwh = season_mwh(mill.cane_t, study.keyed(Plant).get(site, mill))
        burnt_t = plant.demand_t - plant.short_t if plant else 0
        offseason_mwh = burnt_t * study.settings_as(BagasseSettings).mwh_per_t_bagasse
        grid_mwh = in_season_mwh + offseason_mwh
        yield Energy(
            site=site,
            generated_mwh=generated_mwh,
            season_mwh=in_season_mwh,
            offseason_mwh=offseason_mwh,
            grid_mwh=grid_mwh,
            fuel_saved_t=grid_mwh * study.settings_as(SeasonSettings).fuel_t_per_mwh,
        )


def _costs(province: Province, flows: list[Flow], short_t: float, chosen: dict[SiteId, str]) -> dict[str, float]:
    costs = {N_("haulage"): sum(flow.cost for flow in flows), N_("shortfall"): province.penalty_usd_per_t * short_t}
    if running := [province.technologies[plant][name] for plant, name in chosen.items()]:
        costs[N_("technologies")] = sum(technology.cost_usd for technology in running)
        costs[N_("power sold")] = 0.0 - sum(technology.sales_usd for technology in running)
    return costs


def _prices(province: Province, plants: dict[SiteId, PlantSupply], flows: list[Flow]) -> list[Price]:
    """Shadow prices, worked out directly: with the assignment fixed, the solver's duals are not unique."""
    shadow_price = dict.fromkeys(province.surplus_t, 0.0)
    delivered = {}
    for site, plant in plants.items():
        arriving = [flow for flow in flows if flow.destination == site]
        # A further tonne at a plant saves the penalty, or else the dearest tonne that need not come.
        if plant.short_t:
            shadow_price[site] = province.penalty_usd_per_t
        elif not province.ships_all:
            shadow_price[site] = max((flow.tariff for flow in arriving), default=0)
        for flow in arriving:
            if flow.tonnes >= province.surplus_t[flow.origin] - DUST_T:
                shadow_price[flow.origin] = shadow_price[site] - flow.tariff
        delivered[site] = ratio(sum(flow.cost for flow in arriving), plant.received_t)
    return [
        Price(site=site, material=BAGASSE, period=1, price=usd_per_t, delivered=delivered.get(site))
        for site, usd_per_t in shadow_price.items()
    ]


def _left_while_short(province: Province, shipped_t: float, short_t: float) -> Iterator[Problem]:
    left_t = sum(province.surplus_t[site] for site in province.tributaries) - shipped_t
    if min(short_t, left_t) > 1:
        text = _(
            "{left} t stay at the tributaries while plants are short: shipping them would cost more than the penalty "
            "of {penalty} USD/t, or the fleet is too small."
        )
        yield Problem(text.format(left=number(left_t), penalty=number(province.penalty_usd_per_t, 2)), "warning")
