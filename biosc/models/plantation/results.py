"""A solution read as tables and headline figures."""

from collections.abc import Iterator, Mapping
from itertools import product

from biosc.i18n import N_
from biosc.models.common.auditing import sums
from biosc.models.common.base import Answer
from biosc.models.common.cash import Ledger
from biosc.models.common.results import Build, Flow, Tables, plan_rows, plan_tables, ratio
from biosc.models.plantation.outputs import (
    BOUGHT,
    CUT,
    DUMPED,
    GROWING,
    IDLE,
    OWN_USE,
    PLANTED,
    RESULTS,
    SOLD,
    USES,
    EnergyUse,
    Feed,
    Harvest,
    Intake,
    Planted,
    Price,
    State,
)
from biosc.models.plantation.region import GROWING_COSTS, Lot, Planting, Process, Rates, Region, yearly_capacity
from biosc.models.plantation.tables import ENERGIES, Energy, Technology
from biosc.solver.modelling import PyomoModel, amount
from biosc.study.rows import MaterialId, Row, SiteId

# What each process is fed at one site in one year, in wet tonnes by material.
Feeding = dict[Process, dict[MaterialId, float]]
_SALES = {"heat": N_("heat sold"), "power": N_("power sold")}
_SAWMILLS, _PLANTATIONS = N_("sawmills"), N_("plantations")
_ROUNDING_MWH = 1e-4


def read_plan(region: Region, model: PyomoModel, shadow_prices: Mapping[Lot, float]) -> Answer:
    """The solution that is loaded in the model. `shadow_prices` are those of biomass at the plants, discounted."""
    ledger = Ledger(region.discount)
    plantings = [planting for planting, planted in model.planted.items() if planted.value > 0.5]
    builds = list(_builds(region, model, ledger))
    rows = [
        *_plantings(region, plantings, ledger),
        *_states(region, plantings),
        *_purchases(region, model, ledger),
        *_pellet_sales(region, model, ledger),
        *builds,
        *_prices(region, builds, shadow_prices),
    ]
    for site, year in product(region.sites, region.years):
        feeding = {
            process: {material: amount(model.fed_t[site, process, material, year]) for material in region.biomass}
            for process in region.processes
        }
        rows += _feed(model, site, year, feeding, ledger)
        for energy in ENERGIES:
            rows += _energy_uses(region, model, site, energy, year, feeding, ledger)
    tables = plan_tables(RESULTS, [*rows, *ledger.items(), *ledger.years()])
    return Answer(tables, ledger.kpis() | _kpis(region, tables, ledger))


def _plantings(region: Region, plantings: list[Planting], ledger: Ledger) -> Iterator[Row]:
    for planting in plantings:
        stand, regime = planting.stand, planting.regime
        yield Planted(site=stand, regime=regime.id, period=planting.year, area_ha=planting.area_ha)
        for year, dry_t in planting.dry_t.items():
            wet_t = region.wet_t(planting, year)
            yield Harvest(site=stand, material=regime.material, period=year, dry_t=dry_t, wet_t=wet_t)
        for year, item, usd in planting.costs():
            ledger.add(year, item, -usd)


def _states(region: Region, plantings: list[Planting]) -> list[State]:
    states = dict.fromkeys(product(region.stands, region.years), IDLE)
    for planting in plantings:
        states |= {(planting.stand, year): GROWING for year in planting.upkeep_years}
        states[planting.stand, planting.year] = PLANTED
        states |= {(planting.stand, year): CUT for year in planting.dry_t}
    return [State(site=stand, period=year, state=state) for (stand, year), state in states.items()]


def _flow(region: Region, origin: SiteId, destination: SiteId, material: MaterialId, year: int, tonnes: float) -> Flow:
    return Flow(
        origin=origin,
        destination=destination,
        material=material,
        period=year,
        tonnes=tonnes,
        km=region.km[origin, destination],
        cost=tonnes * region.haul_usd_per_t(origin, destination, material),
    )


def _purchases(region: Region, model: PyomoModel, ledger: Ledger) -> Iterator[Row]:
    taken_t = []
    for (supplier, material, year, site), shipped in model.shipped_t.items():
        if tonnes := amount(shipped):
            lot = supplier, material, year
            flow = _flow(region, supplier, site, material, year, tonnes)
            yield flow
            ledger.add(year, N_("haulage"), -flow.cost)
            ledger.add(year, N_("by-products"), -tonnes * region.price_usd_per_t(lot))
            origin = _SAWMILLS if lot in region.supply else _PLANTATIONS
            taken_t.append(((year, origin), tonnes))
    for (year, origin), tonnes in sums(taken_t).items():
        yield Intake(period=year, origin=origin, tonnes=tonnes)


def _pellet_sales(region: Region, model: PyomoModel, ledger: Ledger) -> Iterator[Flow]:
    for (site, market, year), shipped in model.pellets_t.items():
        if tonnes := amount(shipped):
            flow = _flow(region, site, market, region.pellets, year, tonnes)
            yield flow
            ledger.add(year, N_("distribution"), -flow.cost)
            ledger.add(year, N_("pellets sold"), tonnes * region.markets[market, year].usd_per_t)


def _builds(region: Region, model: PyomoModel, ledger: Ledger) -> Iterator[Build]:
    built = set()
    for site, year, process in product(region.sites, region.years, region.processes):
        for plant in _standing(model, site, process, year):
            if (site, plant.id) in built:
                continue
            built.add((site, plant.id))
            ledger.add(year, N_("investment"), -plant.investment_usd)
            yield Build(
                site=site,
                technology=plant.id,
                period=year,
                count=1,
                capacity=plant.capacity,
                unit="t/h" if plant.product == "pellets" else "MW",
                name=plant.name or plant.id,
                investment_usd=plant.investment_usd,
            )


def _standing(model: PyomoModel, site: SiteId, process: Process, year: int) -> list[Technology]:
    return [plant for plant in process.technologies if model.has_plant[site, plant.id, year].value > 0.5]


def _at_rates(fed_t: dict[MaterialId, float], rates: Rates) -> float:
    return sum(rates[material] * tonnes for material, tonnes in fed_t.items())


def _feed(model: PyomoModel, site: SiteId, year: int, feeding: Feeding, ledger: Ledger) -> Iterator[Feed]:
    for process, fed_t in feeding.items():
        output = _at_rates(fed_t, process.makes[process.product])
        ledger.add(year, N_("variable operation"), -process.variable_usd * output)
        plants = _standing(model, site, process, year)
        for plant, share in zip(plants, _shares(plants, output), strict=True):
            ledger.add(year, N_("fixed operation"), -plant.fixed_usd)
            for material, tonnes in fed_t.items():
                if share * tonnes:
                    yield Feed(site=site, technology=plant.id, material=material, period=year, tonnes=share * tonnes)


def _shares(plants: list[Technology], output: float) -> list[float]:
    """Each plant gets its least use, and the rest in proportion to the capacity that it has left."""
    if not output:
        return [0] * len(plants)
    least = [yearly_capacity(plant) * plant.min_use for plant in plants]
    if output < sum(least):
        # Only where shortfalls have a price. They are then shared.
        return [low / sum(least) for low in least]
    room = [yearly_capacity(plant) * (1 - plant.min_use) for plant in plants]
    filled = ratio(output - sum(least), sum(room)) or 0
    return [(low + filled * more) / output for low, more in zip(least, room, strict=True)]


def _energy_uses(
    region: Region, model: PyomoModel, site: SiteId, energy: Energy, year: int, feeding: Feeding, ledger: Ledger
) -> list[EnergyUse]:
    made = sum(_at_rates(fed_t, process.makes[energy]) for process, fed_t in feeding.items())
    needed = sum(_at_rates(fed_t, process.uses[energy]) for process, fed_t in feeding.items())
    # Where the two prices are the same, the solver may both buy and sell; only the balance is meant.
    net = amount(model.sold_mwh[site, energy, year]) - amount(model.bought_mwh[site, energy, year])
    sold, bought = max(net, 0), max(-net, 0)
    terms = region.energy[site, year]
    ledger.add(year, _SALES[energy], sold * terms.sold_at(energy))
    ledger.add(year, N_("energy bought"), -bought * terms.bought_at(energy))
    own = needed - bought
    uses = {OWN_USE: own, SOLD: sold, DUMPED: made - own - sold, BOUGHT: bought}
    return [USES[energy](site=site, period=year, use=use, mwh=mwh) for use, mwh in uses.items() if mwh > _ROUNDING_MWH]


def _prices(region: Region, builds: list[Build], shadow_prices: Mapping[Lot, float]) -> Iterator[Price]:
    """The best that a tonne fetches at a site with a plant, less haulage."""
    grown = dict.fromkeys((planting.stand, planting.regime.material) for planting in region.plantings)
    stands_lots = [(stand, material, year) for stand, material in grown for year in region.years]
    for supplier, material, year in (*region.supply, *stands_lots):
        sites = {build.site for build in builds if build.period <= year and (supplier, build.site) in region.km}
        if any((site, material, year) not in shadow_prices for site in sites):
            continue
        netbacks = [
            shadow_prices[site, material, year] / region.discount[year]
            - region.haul_usd_per_t(supplier, site, material)
            for site in sites
        ]
        yield Price(site=supplier, material=material, period=year, price=max([0, *netbacks]))


def _kpis(region: Region, tables: Tables, ledger: Ledger) -> dict[str, float | None]:
    uses = [use for declared in USES.values() for use in plan_rows(tables, declared)]
    useful_mwh = sum(region.discount[use.period] * use.mwh for use in uses if use.use in (OWN_USE, SOLD))
    cash = ledger.items()
    net_cost_usd = -sum(region.discount[one.period] * one.usd for one in cash if one.item not in _SALES.values())
    growing_usd = -sum(one.usd for one in cash if one.item in GROWING_COSTS)
    grown_t = sum(cut.dry_t for cut in plan_rows(tables, Harvest))
    offered_t = sum(supply.tonnes for supply in region.supply.values())
    bought_t = sum(intake.tonnes for intake in plan_rows(tables, Intake) if intake.origin == _SAWMILLS)
    return {
        "usd_per_mwh": ratio(net_cost_usd, useful_mwh),
        "usd_per_t_grown": ratio(growing_usd, grown_t),
        "by_products_used_percent": ratio(100 * bought_t, offered_t),
        "planted_ha": sum(planted.area_ha for planted in plan_rows(tables, Planted)),
        "investment_usd": sum(build.investment_usd for build in plan_rows(tables, Build)),
    }
