"""A solution read as tables and headline figures."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import pyomo.environ as pyo

from biosc.i18n import N_
from biosc.models.common.base import Answer, Distances
from biosc.models.common.cash import Ledger
from biosc.models.common.results import plan_tables, ratio
from biosc.models.network.formulation.plants import added
from biosc.models.network.inputs import Option
from biosc.models.network.lanes import Lane
from biosc.models.network.network import Network
from biosc.models.network.outputs import (
    RESULTS,
    Build,
    CapacityUse,
    Cost,
    Fleet,
    Flow,
    LaneFee,
    PlantsAdded,
    Price,
    Production,
    Purchase,
    Sale,
    Screened,
    Stock,
    Waste,
)
from biosc.models.network.routes import Gate
from biosc.solver.margins import ShadowPrices
from biosc.solver.modelling import PyomoModel, amount
from biosc.study.rows import MaterialId, Row, SiteId

# The tonnes on each lane that is used, by lane and year.
Shipped = dict[tuple[Lane, int], float]
_CAPITAL_ITEMS = {"investment": N_("investment"), "tax": N_("tax"), "salvage": N_("salvage")}
_SALES = N_("sales")


class _Books:
    """The ledger, with the tax and depreciation that follow from each entry."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.ledger = Ledger(network.discount)
        self.outlays: dict[int, float] = defaultdict(float)
        self._present_usd: dict[str, float] = defaultdict(float)

    def spend(self, year: int, item: str, usd: float) -> None:
        self._enter(year, item, -usd)
        self._enter(year, _CAPITAL_ITEMS["tax"], self._network.settings.tax_rate * usd)

    def invest(self, year: int, usd: float) -> None:
        if usd:
            self.outlays[year] += usd
            for when, item, share in self._network.capital_cash(year):
                self._enter(when, _CAPITAL_ITEMS[item], share * usd)

    def _enter(self, year: int, item: str, usd: float) -> None:
        self.ledger.add(year, item, usd)
        self._present_usd[item] += self._network.discount[year] * usd

    def costs(self) -> list[Cost]:
        income = _SALES, _CAPITAL_ITEMS["salvage"]
        return [Cost(item=item, usd=-usd) for item, usd in self._present_usd.items() if usd and item not in income]


def priced_nodes(network: Network, model: PyomoModel) -> set[tuple[SiteId, MaterialId, Gate, int]]:
    """Where and when each material is wanted, bought, made or used. Only these get a price."""
    places = set(network.demand) | {place for place, bought_t in model.bought_t.items() if amount(bought_t)}
    for (site, technology, year), made_t in model.made_t.items():
        if amount(made_t) and network.technologies[technology].type == "plant":
            places |= {(site, material, year) for _site, material, _gate in network.recipes[site, technology]}
    return {(site, material, "site", year) for site, material, year in places}


def read_plan(
    network: Network,
    distances: Distances,
    model: PyomoModel,
    shipped: Shipped,
    prices: Sequence[Price],
    screened: Sequence[Screened],
) -> Answer:
    """The solution that is loaded in the model, with what is `shipped` on its lanes and on any that were added."""
    books = _Books(network)
    flows = list(_read_flows(network, distances, shipped, books))
    fleet = list(_read_fleet(network, model, shipped, books))
    builds = {option: list(_read_builds(network, model, option, books)) for option in network.options}
    production = list(_read_production(network, model, builds, books))
    added_plants = [
        PlantsAdded(label=f"{build.name} · {build.site}", period=build.period, count=build.count)
        for option in network.recipes
        for build in builds[option]
    ]
    sales = list(_read_sales(network, model, books))
    rows = [
        *(*flows, *fleet, *_read_lane_fees(network, model, books)),
        *(build for own in builds.values() for build in own),
        *(*added_plants, *production, *_capacity_use(production)),
        *(*sales, *_read_other_trade(network, model, books), *prices, *screened),
    ]
    costs = books.costs()
    tables = plan_tables(RESULTS, [*rows, *costs, *books.ledger.items(), *books.ledger.years()])
    if network.settings.objective == "cost":
        kpis: dict[str, float | None] = {"total_usd": math.fsum(cost.usd for cost in costs)}
    else:
        kpis = books.ledger.kpis(books.outlays)
    invested_usd = tables["builds"]["investment_usd"].sum() + sum(year.investment_usd for year in fleet)
    kpis["investment_musd"] = float(invested_usd) / 1e6
    kpis["plants"] = sum(row.count for row in added_plants)
    return Answer(tables, kpis | _means(sales, production, flows))


def prices_of(network: Network, to_buy: ShadowPrices, to_sell: ShadowPrices) -> list[Price]:
    """The duals of the balance, in each year's own money and before tax."""

    def in_its_year(present_usd: float | None, year: int) -> float | None:
        after_tax = max(1 - network.settings.tax_rate, 1e-9)
        return None if present_usd is None else present_usd / after_tax / network.discount[year]

    return [
        Price(
            site=site,
            material=material,
            period=year,
            price=in_its_year(usd, year),
            worth=in_its_year(to_sell[site, material, gate, year], year),
        )
        for (site, material, gate, year), usd in to_buy.items()
    ]


def _read_flows(network: Network, distances: Distances, shipped: Shipped, books: _Books) -> Iterator[Flow]:
    for (lane, year), tonnes in shipped.items():
        if lane.is_within_site:
            continue
        rates = network.lanes[lane]
        transfer_usd = tonnes * rates.transfer_usd
        cost = tonnes * network.haul_usd_per_t(rates, year) - transfer_usd
        books.spend(year, N_("haulage"), cost)
        if transfer_usd:
            books.spend(year, N_("transfers"), transfer_usd)
        books.invest(year, tonnes * rates.capital_usd)
        yield Flow(
            origin=lane.origin,
            destination=lane.destination,
            material=lane.material,
            period=year,
            tonnes=tonnes,
            km=rates.km if lane.is_leg else distances.get((lane.origin, lane.destination), math.nan),
            cost=cost,
            truck=lane.truck,
            from_depot=lane.origin_gate == "dispatch",
            to_depot=lane.destination_gate == "intake",
            mode=network.mode(lane),
            transfer_usd=transfer_usd,
        )


def _read_fleet(network: Network, model: PyomoModel, shipped: Shipped, books: _Books) -> Iterator[Fleet]:
    hours: dict[tuple[str, int], float] = defaultdict(float)
    for (lane, year), tonnes in shipped.items():
        hours[lane.truck, year] += tonnes * network.lanes[lane].hours
    for (id, truck), year in product(network.fleets.items(), network.years):
        if count := round(model.owned[id, year].value):
            bought = round(pyo.value(added(model.owned, id, year)))
            price_usd = bought * truck.price_usd * network.costs.factor("investment", year)
            books.invest(year, price_usd)
            books.spend(year, N_("own trucks"), count * truck.usd_per_year)
            yield Fleet(
                truck=id, period=year, count=bought, owned=count, hours=hours[id, year], investment_usd=price_usd
            )


def _read_lane_fees(network: Network, model: PyomoModel, books: _Books) -> Iterator[LaneFee]:
    for (origin, destination, material, year), is_used in model.lane_used.items():
        if round(is_used.value):
            usd = network.limited_lanes[origin, destination, material].fixed_usd
            books.spend(year, N_("lanes"), usd)
            yield LaneFee(origin=origin, destination=destination, material=material, period=year, usd=usd)


def _read_builds(network: Network, model: PyomoModel, option: Option, books: _Books) -> Iterator[Build]:
    (site, technology), terms = option, network.options[option]

    def build(year: int, count: int, capacity: float, usd: float, sunk: bool) -> Build:
        return Build(
            site=site,
            technology=technology,
            period=year,
            count=count,
            capacity=capacity,
            unit="t" if terms.technology.type == "warehouse" else N_("t/year"),
            name=terms.name,
            investment_usd=usd,
            sunk=sunk,
        )

    if count := network.sunk_count(option):
        yield build(1, count, network.sunk_capacity(option), 0, sunk=True)
    if not round(model.units[option, network.years[-1]].value):
        return
    for year in network.years:
        if count := round(pyo.value(added(model.units, option, year))):
            capacity = pyo.value(added(model.capacity, option, year))
            usd = count * terms.fixed_usd + capacity * terms.usd_per_capacity
            usd *= network.costs.factor("investment", year, technology)
            books.invest(year, usd)
            yield build(year, count, capacity, usd, sunk=False)


def _read_production(
    network: Network, model: PyomoModel, builds: dict[Option, list[Build]], books: _Books
) -> Iterator[Production]:
    for option, year in product(network.recipes, network.years):
        standing = [build for build in builds[option] if build.period <= year]
        if not standing:
            continue
        site, technology = option
        declared = network.technologies[technology]
        capacity_t, output_t = sum(build.capacity for build in standing), amount(model.made_t[option, year])
        item = N_("handling") if declared.type == "depot" else N_("production")
        books.spend(year, item, output_t * network.production_usd_per_t(option, year))
        books.spend(year, N_("idle capacity"), (capacity_t - output_t) * declared.idle_usd_per_t)
        yield Production(site=site, technology=technology, period=year, capacity_t=capacity_t, output_t=output_t)


def _capacity_use(production: list[Production]) -> Iterator[CapacityUse]:
    for row in production:
        uses = {N_("used"): row.output_t, N_("idle"): max(row.capacity_t - row.output_t, 0)}
        for use, tonnes in uses.items():
            yield CapacityUse(technology=row.technology, period=row.period, use=use, tonnes=tonnes)


def _read_sales(network: Network, model: PyomoModel, books: _Books) -> Iterator[Sale]:
    by_material_and_year = defaultdict(list)
    for (site, material, year), demand in network.demand.items():
        by_material_and_year[material, year].append((site, demand))
    for material, year in product(network.materials, network.years):
        for site, demand in by_material_and_year[material, year]:
            sold_t = amount(model.sold_t[site, material, year])
            inventory_t = sold_t * network.inventory_years(material)
            books.spend(year, _SALES, -sold_t * demand.usd_per_t)
            books.spend(year, N_("storage"), inventory_t * network.costs.holding_usd_per_t(site, material))
            yield Sale(
                site=site,
                material=material,
                period=year,
                demand_t=demand.tonnes,
                least_t=demand.least_t,
                sold_t=sold_t,
                percent=100 * sold_t / demand.tonnes,
                label=f"{network.materials[material].name or material} · {site}",
            )


def _read_other_trade(network: Network, model: PyomoModel, books: _Books) -> Iterator[Row]:
    """Purchases, waste and stock."""
    for (site, material, year), supply in network.supply.items():
        if tonnes := amount(model.bought_t[site, material, year]):
            books.spend(year, N_("crops"), tonnes * supply.usd_per_t)
            yield Purchase(site=site, material=material, period=year, tonnes=tonnes)
    for (site, material, _gate, year), dumped_t in model.dumped_t.items():
        if tonnes := amount(dumped_t):
            books.spend(year, N_("disposal"), tonnes * (network.costs.disposal_usd_per_t(site, material) or 0))
            yield Waste(site=site, material=material, period=year, tonnes=tonnes)
    for (site, material, _gate, warehouse, year), stock_t in model.stock_t.items():
        if tonnes := amount(stock_t):
            books.spend(year, N_("storage"), tonnes * network.costs.holding_usd_per_t(site, material))
            yield Stock(site=site, material=material, technology=warehouse, period=year, tonnes=tonnes)


def _means(sales: list[Sale], production: list[Production], flows: list[Flow]) -> dict[str, float | None]:
    required = [sale for sale in sales if sale.least_t] or sales
    shares_used = [row.output_t / row.capacity_t for row in production if row.capacity_t > 0]
    measured = [flow for flow in flows if not math.isnan(flow.km)]
    sold_t, demand_t = sum(sale.sold_t for sale in required), sum(sale.demand_t for sale in required)
    t_km, hauled_t = sum(flow.tonnes * flow.km for flow in measured), sum(flow.tonnes for flow in measured)
    return {
        "demand_met_percent": ratio(100 * sold_t, demand_t),
        "capacity_used_percent": ratio(100 * sum(shares_used), len(shares_used)),
        "mean_haul_km": ratio(t_km, hauled_t),
    }
