"""Equations (1)–(32). Biomass is pooled at each site, so that flows on the road need no technology index."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product

import pyomo.environ as pyo

from biosc.models.plantation.region import Process, Region, is_forbidden, yearly_capacity
from biosc.models.plantation.tables import ENERGIES, PELLETS
from biosc.solver.modelling import HEADROOM, Model, Relation, grouped, holds


def formulate(region: Region) -> Model:
    model = pyo.ConcreteModel("plantation")
    _declare(model, region)
    _plant_once(model, region)
    _limit_supply(model, region)
    _keep_plants(model, region)
    _honour_choices(model, region)
    _feed_plants(model, region)
    _balance_energy(model, region)
    _never_resell(model, region)
    _sell_heat(model, region)
    _sell_pellets(model, region)
    _maximise_npv(model, region)
    return model


def _declare(model: Model, region: Region) -> None:
    lots = [lot for lot, tonnes in region.most_t.items() if tonnes]
    sales = [
        (site, market, year) for market, year in region.markets for site in region.sites if (site, market) in region.km
    ]
    model.sites, model.years = pyo.Set(initialize=region.sites), pyo.Set(initialize=region.years)
    model.technologies = pyo.Set(initialize=list(region.technologies))
    model.processes, model.biomass = pyo.Set(initialize=region.processes), pyo.Set(initialize=region.biomass)
    model.energies = pyo.Set(initialize=ENERGIES)
    model.hauls = pyo.Set(
        initialize=[(*lot, site) for lot in lots for site in region.sites if (lot[0], site) in region.km], dimen=4
    )
    model.sales = pyo.Set(initialize=sales, dimen=3)
    model.planted = pyo.Var(region.plantings, within=pyo.Binary)
    model.stands = pyo.Var(model.sites, model.technologies, model.years, within=pyo.Binary)
    # With an upper bound, the dual simplex method flips a shipment instead of pivoting on it.
    model.shipped_t = pyo.Var(model.hauls, bounds=lambda m, *haul: (0, region.most_t[haul[:3]]))
    model.fed_t = pyo.Var(model.sites, model.processes, model.biomass, model.years, within=pyo.NonNegativeReals)
    model.pellets_t = pyo.Var(model.sales, within=pyo.NonNegativeReals)
    for name in ("sold_mwh", "bought_mwh"):
        model.add_component(name, pyo.Var(model.sites, model.energies, model.years, within=pyo.NonNegativeReals))


def _flow(model: Model, what: str, site: str, year: int, processes: Iterable[Process]) -> Relation:
    """What some processes make or use of one thing."""
    rates = ((process, material, rate) for process in processes for material, rate in process.per_t[what].items())
    return sum(rate * model.fed_t[site, process, material, year] for process, material, rate in rates if rate)


def _plant_once(model: Model, region: Region) -> None:
    """(13): a stand is planted at most once, under one regime."""
    planted = grouped({(one.stand, one): model.planted[one] for one in region.plantings}, 0)
    model.plant_once = pyo.Constraint(list(planted), rule=lambda m, stand: planted[stand] <= 1)
    model.must_plant = pyo.Constraint(sorted(region.must_plant), rule=lambda m, stand: planted[stand] >= 1)


def _limit_supply(model: Model, region: Region) -> None:
    """(18), (19): a sawmill ships no more than it has, and a stand no more than is cut."""
    cuts = {
        (one.stand, one.regime["material"], year, one): region.wet_t(one, year) * model.planted[one]
        for one in region.plantings
        for year in one.dry_t
    }
    cut, leaving = grouped(cuts, 0, 1, 2), grouped(model.shipped_t, 0, 1, 2)
    model.lots = pyo.Set(initialize=list(leaving), dimen=3)

    @model.Constraint(model.lots)
    def supply(m: Model, supplier: str, material: str, year: int) -> Relation:
        lot = supplier, material, year
        return leaving[lot] <= (region.supply[lot]["tonnes"] if lot in region.supply else cut[lot])


def _keep_plants(model: Model, region: Region) -> None:
    """(20): a plant stands to the end. The counts over all sites add no rule; the search branches on them."""
    model.units = pyo.Var(model.technologies, model.years, within=pyo.NonNegativeIntegers)
    counted = grouped(model.stands, 1, 2)
    model.counted = pyo.Constraint(model.technologies, model.years, rule=lambda m, j, t: m.units[j, t] == counted[j, t])

    @model.Constraint(model.sites, model.technologies, region.years[1:])
    def stays(m: Model, site: str, technology: str, year: int) -> Relation:
        return m.stands[site, technology, year] >= m.stands[site, technology, year - 1]


def _honour_choices(model: Model, region: Region) -> None:
    """A forced plant stands by its year, and a forbidden one never."""
    for (site, technology, _year), stands in model.stands.items():
        if is_forbidden(region.choices, site, technology):
            stands.setub(0)
    model.forced = pyo.ConstraintList()
    for (site, technology), choice in region.choices.items():
        if choice["decision"] == "force":
            options = [technology] if technology else region.technologies
            model.forced.add(sum(model.stands[site, one, choice["by_year"]] for one in options) >= 1)


def _feed_plants(model: Model, region: Region) -> None:
    """(21)–(24): all that arrives is fed to plants, whose output is between their least use and their capacity."""
    arriving, fed = grouped(model.shipped_t, 3, 1, 2), grouped(model.fed_t, 0, 2, 3)

    def standing(site: str, process: Process, year: int, least: bool) -> Relation:
        most = region.most_output(process, year)
        sizes = (
            (one["id"], yearly_capacity(one) * one["min_use"] if least else min(yearly_capacity(one), most))
            for one in process.technologies
        )
        return sum(size * model.stands[site, id, year] for id, size in sizes if size)

    @model.Constraint(model.sites, model.biomass, model.years)
    def pooled(m: Model, site: str, material: str, year: int) -> Relation:
        key = site, material, year
        return holds(fed[key] - arriving[key] == 0)

    @model.Constraint(model.sites, model.processes, model.years)
    def capacity(m: Model, site: str, process: Process, year: int) -> Relation:
        return holds(_flow(m, process.product, site, year, [process]) <= standing(site, process, year, False))

    @model.Constraint(model.sites, model.processes, model.years)
    def least_use(m: Model, site: str, process: Process, year: int) -> Relation:
        if not any(one["min_use"] for one in process.technologies):
            return pyo.Constraint.Skip
        return holds(_flow(m, process.product, site, year, [process]) >= standing(site, process, year, True))


def _balance_energy(model: Model, region: Region) -> None:
    """(25)–(28): made + bought = own use + sold, and spare heat is dumped. Only own use is bought."""

    @model.Constraint(model.sites, model.energies, model.years)
    def energy_balance(m: Model, site: str, energy: str, year: int) -> Relation:
        key = site, energy, year
        has = _flow(m, energy, site, year, region.processes) + m.bought_mwh[key]
        uses = _flow(m, f"own {energy}", site, year, region.processes) + m.sold_mwh[key]
        return has >= uses if energy == "heat" else has == uses

    @model.Constraint(model.sites, model.energies, model.years)
    def bought_for_own_use(m: Model, site: str, energy: str, year: int) -> Relation:
        return m.bought_mwh[site, energy, year] <= _flow(m, f"own {energy}", site, year, region.processes)


def _never_resell(model: Model, region: Region) -> None:
    """A site does not buy and sell the same energy in one year. That needs a binary only where it could gain by it."""

    def tempts(site: str, energy: str, year: int) -> bool:
        terms = region.energy[site, year]
        must_sell = energy == "heat" and terms["least_heat_mwh"]
        return bool(must_sell or terms[f"bought_{energy}_usd_per_mwh"] < terms[f"{energy}_usd_per_mwh"])

    def most(what: str) -> float:
        return sum(p.most_per_output(what) * yearly_capacity(one) for p in region.processes for one in p.technologies)

    limits = {what: most(what) for energy in ENERGIES for what in (energy, f"own {energy}")}
    model.tempted = pyo.Set(
        initialize=[key for key in product(region.sites, ENERGIES, region.years) if tempts(*key)], dimen=3
    )
    model.buys = pyo.Var(model.tempted, within=pyo.Binary)
    model.may_buy = pyo.Constraint(
        model.tempted, rule=lambda m, i, e, t: m.bought_mwh[i, e, t] <= limits[f"own {e}"] * m.buys[i, e, t]
    )
    model.may_sell = pyo.Constraint(
        model.tempted, rule=lambda m, i, e, t: m.sold_mwh[i, e, t] <= limits[e] * (1 - m.buys[i, e, t])
    )


def _sell_heat(model: Model, region: Region) -> None:
    """(29), (30): heat sold is at most the demand, and at least the minimum once a plant makes heat."""
    makers = [
        one["id"] for process in region.processes if any(process.per_t["heat"].values()) for one in process.technologies
    ]
    for site, year in product(region.sites, region.years):
        model.sold_mwh[site, "heat", year].setub(region.energy[site, year]["most_heat_mwh"])

    @model.Constraint(model.sites, model.years)
    def heat_needs_a_plant(m: Model, site: str, year: int) -> Relation:
        """Adds no rule, but stops a fraction of a big plant from serving all of a small demand."""
        demand = HEADROOM * region.energy[site, year]["most_heat_mwh"]
        able = (
            (one["id"], min(demand, HEADROOM * process.most_per_output("heat") * yearly_capacity(one)))
            for process in region.processes
            for one in process.technologies
        )
        return m.sold_mwh[site, "heat", year] <= sum(mwh * m.stands[site, id, year] for id, mwh in able if mwh)

    @model.Constraint(model.sites, makers, model.years)
    def least_heat(m: Model, site: str, technology: str, year: int) -> Relation:
        least = region.energy[site, year]["least_heat_mwh"]
        return (
            m.sold_mwh[site, "heat", year] >= least * m.stands[site, technology, year] if least else pyo.Constraint.Skip
        )


def _sell_pellets(model: Model, region: Region) -> None:
    """(31), (32): a site sells no more than it makes, and a market takes no more than its demand."""
    leaving, arriving = grouped(model.pellets_t, 0, 2), grouped(model.pellets_t, 1, 2)

    @model.Constraint(model.sites, model.years)
    def pellets_made(m: Model, site: str, year: int) -> Relation:
        return holds(leaving[site, year] <= _flow(m, PELLETS, site, year, region.processes))

    @model.Constraint(list(arriving))
    def pellet_demand(m: Model, market: str, year: int) -> Relation:
        return arriving[market, year] <= region.markets[market, year]["tonnes"]


def _maximise_npv(model: Model, region: Region) -> None:
    """(1)–(12)."""
    cash = defaultdict(list)
    for planting in region.plantings:
        for year, _item, usd in planting.costs():
            cash[year].append(-usd * model.planted[planting])
    for (supplier, material, year, site), tonnes in model.shipped_t.items():
        price = (
            region.supply[supplier, material, year]["usd_per_t"] if (supplier, material, year) in region.supply else 0
        )
        cash[year].append(-(price + region.haul_usd_per_t(supplier, site, material)) * tonnes)
    for (site, id, year), stands in model.stands.items():
        built = stands - (model.stands[site, id, year - 1] if year > 1 else 0)
        cash[year].append(
            -region.technologies[id]["investment_usd"] * built - region.technologies[id]["fixed_usd"] * stands
        )
    for site, process, year in product(region.sites, region.processes, region.years):
        cash[year].append(-process.variable_usd * _flow(model, process.product, site, year, [process]))
    for (site, energy, year), sold in model.sold_mwh.items():
        terms, bought = region.energy[site, year], model.bought_mwh[site, energy, year]
        cash[year].append(terms[f"{energy}_usd_per_mwh"] * sold - terms[f"bought_{energy}_usd_per_mwh"] * bought)
    for (site, market, year), tonnes in model.pellets_t.items():
        cash[year].append(
            (region.markets[market, year]["usd_per_t"] - region.haul_usd_per_t(site, market, region.pellets)) * tonnes
        )
    model.npv = pyo.Objective(
        expr=sum(region.discount[year] * sum(cash[year]) for year in region.years), sense=pyo.maximize
    )
