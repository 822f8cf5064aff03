"""Equations (1)–(40) of the ethanol study, with outputs counted above zero."""

from collections import defaultdict
from itertools import product

import pyomo.environ as pyo

from biosc.models.network.inputs import existing_capacity
from biosc.models.network.network import Network, has_link_limits
from biosc.models.network.tables import PLANT
from biosc.solver.modelling import HEADROOM, Model, Relation, grouped, holds
from biosc.study.schema import Row


def formulate(network: Network) -> Model:
    model = pyo.ConcreteModel("network")
    _declare(model, network)
    _balance_materials(model, network)
    _meet_demand(model, network)
    _expand_capacity(model, network)
    _produce(model, network)
    _store(model, network)
    _limit_links(model, network)
    _maximise_npv(model, network)
    return model


def _declare(model: Model, network: Network) -> None:
    """(7), (9). `units` and `capacity` are running totals of what is built and paid for."""
    model.years = pyo.Set(initialize=network.years)
    model.options = pyo.Set(initialize=list(network.options), dimen=2)
    model.plants = pyo.Set(initialize=list(network.most_made_t), dimen=2)
    model.places = pyo.Set(initialize=network.places, dimen=2)
    model.lanes = pyo.Set(initialize=list(network.lanes), dimen=4)
    shelves = [
        (site, k, id) for site, k in network.places for id in network.stores.get(k, ()) if (site, id) in network.options
    ]
    model.shelves = pyo.Set(initialize=shelves, dimen=3)
    model.dumps = pyo.Set(
        initialize=[p for p in network.places if network.materials[p[1]]["disposal_usd_per_t"] is not None], dimen=2
    )
    model.bought_t = pyo.Var(list(network.supply), bounds=lambda m, *key: (0, network.supply[key]["tonnes"]))
    model.sold_t = pyo.Var(list(network.demand), bounds=lambda m, *key: (0, network.demand[key]["tonnes"]))
    amounts = {
        "made_t": model.plants,
        "shipped_t": model.lanes,
        "stock_t": model.shelves,
        "dumped_t": model.dumps,
        "capacity": model.options,
    }
    for name, index in amounts.items():
        model.add_component(name, pyo.Var(index, model.years, within=pyo.NonNegativeReals))
    model.units = pyo.Var(model.options, model.years, within=pyo.NonNegativeIntegers)


def added(total: Model, site: str, technology: str, year: int) -> Relation:
    return total[site, technology, year] - (total[site, technology, year - 1] if year > 1 else 0)


def _balance_materials(model: Model, network: Network) -> None:
    """(1)–(3): what is sold, dumped, stored or shipped out was bought, made, in stock or shipped in."""
    leaving, arriving, stock = (
        grouped(model.shipped_t, 0, 2, 4),
        grouped(model.shipped_t, 1, 2, 4),
        grouped(model.stock_t, 0, 1, 3),
    )
    recipes = {
        (site, k, year, id): per_t * made
        for (site, id, year), made in model.made_t.items()
        for k, per_t in network.recipes[id].items()
    }
    made = grouped(recipes, 0, 1, 2)
    trades = [dict(tonnes.items()) for tonnes in (model.sold_t, model.dumped_t, model.bought_t)]

    @model.Constraint(model.places, model.years)
    def balance(m: Model, site: str, material: str, year: int) -> Relation:
        key = site, material, year
        sold, dumped, bought = (trade.get(key, 0) for trade in trades)
        net = (
            sold
            + dumped
            + stock[key]
            + leaving[key]
            - bought
            - made[key]
            - stock[site, material, year - 1]
            - arriving[key]
        )
        return pyo.Constraint.Skip if isinstance(net, int) else net == 0


def _meet_demand(model: Model, network: Network) -> None:
    """(8): sales reach their least share of demand."""
    least = {key: row["least_share"] * row["tonnes"] for key, row in network.demand.items() if row["least_share"]}
    model.least_sales = pyo.Constraint(list(least), rule=lambda m, *key: m.sold_t[key] >= least[key])


def _expand_capacity(model: Model, network: Network) -> None:
    """(11)–(18): each year's expansion is between the smallest and the largest size of the units built in it."""
    for (site, id), terms in network.options.items():
        for year in network.years if terms["most"] is not None else ():
            model.units[site, id, year].setub(terms["most"] - network.sunk_count(site, id))
        if terms["required"] and not terms["existing"]:
            model.units[site, id, 1].setlb(1)
        if terms["existing"] and not network.sunk:
            model.units[site, id, 1].setlb(terms["existing"]["count"])
            model.capacity[site, id, 1].setlb(existing_capacity(terms))
    model.expansion = pyo.ConstraintList()
    for ((site, id), terms), year in product(network.options.items(), network.years):
        units, capacity = added(model.units, site, id, year), added(model.capacity, site, id, year)
        model.expansion.add(capacity >= terms["min_capacity"] * units)
        model.expansion.add(capacity <= terms["max_capacity"] * units)
        if year > 1:
            model.expansion.add(units == 0 if waits_in_vain(network, terms) else units >= 0)


def waits_in_vain(network: Network, terms: Row) -> bool:
    """With investment spread evenly, building later gains nothing for what has no least use."""
    return network.settings["investment"] == "spread" and not (terms["type"] == PLANT and terms["min_use"])


def _produce(model: Model, network: Network) -> None:
    """(10): output is between the least use and the capacity."""

    def capacity(site: str, id: str, year: int) -> Relation:
        return model.capacity[site, id, year] + network.sunk_capacity(site, id)

    model.most_output = pyo.Constraint(model.plants, model.years, rule=lambda m, *key: m.made_t[key] <= capacity(*key))

    @model.Constraint(model.plants, model.years)
    def least_output(m: Model, site: str, id: str, year: int) -> Relation:
        share = network.options[site, id]["min_use"]
        return m.made_t[site, id, year] >= share * capacity(site, id, year) if share else pyo.Constraint.Skip

    @model.Constraint(model.plants, model.years)
    def whole_plant(m: Model, site: str, id: str, year: int) -> Relation:
        """Adds no rule, but stops a fraction of a big plant from taking all of a small crop."""
        most = HEADROOM * network.most_made_t[site, id]
        if most >= network.options[site, id]["max_capacity"] or network.options[site, id]["existing"]:
            return pyo.Constraint.Skip
        return m.made_t[site, id, year] <= most * m.units[site, id, year]


def _store(model: Model, network: Network) -> None:
    """(4)–(6): warehouses hold the stock, and twice the mean inventory of each product that is sold."""
    held, days = grouped(model.stock_t, 0, 2, 3), network.settings["storage_days"]
    stored_sales = [key for key in network.demand if key[1] in network.stores and days]

    def warehouses(site: str, material: str) -> list[str]:
        return [id for id in network.stores[material] if (site, id) in network.options]

    @model.Constraint(list(held))
    def stock_fits(m: Model, site: str, id: str, year: int) -> Relation:
        return held[site, id, year] <= m.capacity[site, id, year] + network.sunk_capacity(site, id)

    @model.Constraint(stored_sales)
    def inventory_fits(m: Model, site: str, material: str, year: int) -> Relation:
        room = sum(m.capacity[site, id, year] + network.sunk_capacity(site, id) for id in warehouses(site, material))
        return 2 * days / 365 * m.sold_t[site, material, year] <= room

    @model.Constraint(stored_sales)
    def whole_warehouse(m: Model, site: str, material: str, year: int) -> Relation:
        """Adds no rule: any sale needs a warehouse, however large that may be."""
        standing = sum(m.units[site, id, year] + network.sunk_count(site, id) for id in warehouses(site, material))
        demand, sold = network.demand[site, material, year], m.sold_t[site, material, year]
        if demand["least_share"] and not isinstance(standing, int):
            return standing >= 1
        return sold <= HEADROOM * demand["tonnes"] * standing


def _limit_links(model: Model, network: Network) -> None:
    """(19)–(21): a link carries between its truck's least and most, and one way only. Most trucks need no binaries."""
    limited = {id for id, truck in network.trucks.items() if has_link_limits(truck)}
    carried = (
        grouped({key: tonnes for key, tonnes in model.shipped_t.items() if key[3] in limited}, 0, 1, 3, 4)
        if limited
        else defaultdict(int)
    )
    model.links = pyo.Set(initialize=list(carried), dimen=4)
    model.linked = pyo.Var(model.links, within=pyo.Binary)
    model.link_limits = pyo.ConstraintList()
    everything = _most_on_a_link(network) if limited else 0
    for (start, end, id, year), tonnes in carried.items():
        truck, linked = network.trucks[id], model.linked[start, end, id, year]
        model.link_limits.add(tonnes >= truck["link_min_t"] * linked)
        model.link_limits.add(tonnes <= (everything if truck["link_max_t"] is None else truck["link_max_t"]) * linked)
        if start < end and (end, start, id, year) in carried:
            model.link_limits.add(linked + model.linked[end, start, id, year] <= 1)


def _most_on_a_link(network: Network) -> float:
    """All that is bought or sold in all years, with the most that a recipe makes of a tonne."""
    traded = sum(row["tonnes"] for rows in (network.supply, network.demand) for row in rows.values())
    return float(traded * max((sum(map(abs, recipe.values())) for recipe in network.recipes.values()), default=1))


def _maximise_npv(model: Model, network: Network) -> None:
    """(22)–(40)."""
    margin, capital = defaultdict(list), defaultdict(list)
    holding = {id: material["holding_usd_per_t"] for id, material in network.materials.items()}
    for key, row in network.demand.items():
        inventory_usd = holding[key[1]] * network.settings["storage_days"] / 365 if key[1] in network.stores else 0
        margin[key[2]].append((row["usd_per_t"] - inventory_usd) * model.sold_t[key])
    for key, row in network.supply.items():
        margin[key[2]].append(-row["usd_per_t"] * model.bought_t[key])
    for (site, id, year), tonnes in model.made_t.items():
        margin[year].append(-network.options[site, id]["usd_per_t"] * tonnes)
    for (_site, material, year), tonnes in model.dumped_t.items():
        margin[year].append(-network.materials[material]["disposal_usd_per_t"] * tonnes)
    for (_site, material, _id, year), tonnes in model.stock_t.items():
        margin[year].append(-holding[material] * tonnes)
    for key, tonnes in model.shipped_t.items():
        rates = network.lanes[key[:4]]
        margin[key[4]].append(-rates.usd_per_t * tonnes)
        if rates.capital_usd_per_t:
            capital[key[4]].append(rates.capital_usd_per_t * tonnes)
    for ((site, id), terms), year in product(network.options.items(), network.years):
        capital[year] += [
            terms["fixed_usd"] * added(model.units, site, id, year),
            terms["usd_per_capacity"] * added(model.capacity, site, id, year),
        ]
    invested = {year: sum(capital[year]) for year in network.years}
    limit = network.settings["capital_limit_usd"]
    # In millions, to keep the row's coefficients near the others'.
    model.capital_limit = pyo.Constraint(
        expr=holds(sum(invested.values()) / 1e6 <= limit / 1e6) if limit else pyo.Constraint.Skip
    )
    kept = 1 - network.settings["tax_rate"]
    npv = sum(network.discount[year] * kept * sum(margin[year]) for year in network.years)
    for year, usd in invested.items():
        npv += sum(network.discount[t] * share for t, _item, share in network.capital_cash(year)) * usd
    model.npv = pyo.Objective(expr=npv, sense=pyo.maximize)
