"""(22)–(40): what the network earns, spends and invests, and the objective."""

from collections.abc import Iterator

import pyomo.environ as pyo

from biosc.models.network.formulation.haulage import shipments
from biosc.models.network.formulation.plants import added, standing_capacity
from biosc.models.network.network import Network
from biosc.solver.modelling import Expression, PyomoModel, Relation, constraints, sum_by

# The capital limit is written in millions, to keep its coefficients near those of other rows.
MILLION = 1e6

# A year, and some USD in it.
_Spending = Iterator[tuple[int, Expression]]


def set_objective(model: PyomoModel, network: Network) -> None:
    """(22): the highest NPV, or the least present cost."""
    running_usd = sum_by([*_trade(model, network), *_production(model, network), *_haulage(model, network)])
    invested_usd = sum_by(_investment(model, network))

    @constraints(model)
    def capital_limit() -> Relation:
        """(40): invested in all years ≤ the capital limit."""
        limit_usd = network.settings.capital_limit_usd
        return sum(invested_usd.values()) / MILLION <= limit_usd / MILLION if limit_usd else None

    cost = sum(
        network.running_weight(year) * running_usd[year] + network.capital_weight(year) * invested_usd[year]
        for year in network.years
    )
    if network.settings.objective == "cost":
        model.cost = pyo.Objective(expr=cost)
    else:
        model.npv = pyo.Objective(expr=-cost, sense=pyo.maximize)


def _trade(model: PyomoModel, network: Network) -> _Spending:
    """(27)–(29): purchases, holding and disposal, less sales."""
    costs = network.costs
    for (site, material, year), sold_t in model.sold_t.items():
        holding_usd = network.inventory_years(material) * costs.holding_usd_per_t(site, material)
        yield year, (holding_usd - network.demand[site, material, year].usd_per_t) * sold_t
    for (site, material, year), bought_t in model.bought_t.items():
        yield year, network.supply[site, material, year].usd_per_t * bought_t
    for (site, material, _gate, year), dumped_t in model.dumped_t.items():
        yield year, costs.disposal_usd_per_t(site, material) * dumped_t
    for (site, material, _gate, _warehouse, year), stock_t in model.stock_t.items():
        yield year, costs.holding_usd_per_t(site, material) * stock_t


def _production(model: PyomoModel, network: Network) -> _Spending:
    """(28), with handling at depots and the cost of idle capacity."""
    for (site, technology, year), made_t in model.made_t.items():
        yield year, network.production_usd_per_t((site, technology), year) * made_t
        if idle_usd_per_t := network.technologies[technology].idle_usd_per_t:
            yield year, idle_usd_per_t * (standing_capacity(model, network, (site, technology), year) - made_t)


def _haulage(model: PyomoModel, network: Network) -> _Spending:
    """(30)–(33), with the fixed costs of lanes and of owning trucks."""
    for lane, year, shipped_t in shipments(model):
        yield year, network.haul_usd_per_t(network.lanes[lane], year) * shipped_t
    for (origin, destination, material, year), is_used in model.lane_used.items():
        yield year, network.limited_lanes[origin, destination, material].fixed_usd * is_used
    for (truck, year), owned in model.owned.items():
        yield year, network.trucks[truck].usd_per_year * owned


def _investment(model: PyomoModel, network: Network) -> _Spending:
    """(36)–(39), with the trucks that are bought."""
    for year in network.years:
        for option, terms in network.options.items():
            factor = network.costs.factor("investment", year, terms.technology.id)
            yield year, factor * terms.fixed_usd * added(model.units, option, year)
            yield year, factor * terms.usd_per_capacity * added(model.capacity, option, year)
        for id, truck in network.fleets.items():
            yield year, network.costs.factor("investment", year) * truck.price_usd * added(model.owned, id, year)
    if any(truck.capital_usd_per_t_km for truck in network.trucks.values()):
        for lane, year, shipped_t in shipments(model):
            yield year, network.lanes[lane].capital_usd * shipped_t
