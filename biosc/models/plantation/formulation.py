"""Equations (1)–(32). Biomass is pooled at each site, so that flows on the road need no technology index."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import pyomo.environ as pyo

from biosc.models.plantation.region import Process, Rates, Region, is_forbidden, yearly_capacity
from biosc.models.plantation.tables import ENERGIES, Energy, Product, TechnologyId
from biosc.solver.modelling import (
    HEADROOM,
    Expression,
    Index,
    PyomoModel,
    Relation,
    Variable,
    constraints,
    sum_by,
    total,
)
from biosc.study.rows import MaterialId, SiteId


def formulate(region: Region) -> PyomoModel:
    """The whole model, without any carbon limit."""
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


def _declare(model: PyomoModel, region: Region) -> None:
    hauls = [
        (supplier, material, year, site)
        for (supplier, material, year), most_t in region.most_t.items()
        for site in region.sites
        if most_t and (supplier, site) in region.km
    ]
    sales = [
        (site, market, year) for market, year in region.markets for site in region.sites if (site, market) in region.km
    ]
    model.sites = Index(region.sites, "site")
    model.years = Index(region.years, "year")
    model.technologies = Index(region.technologies, "technology")
    model.processes = Index(region.processes, "process")
    model.biomass = Index(region.biomass, "material")
    model.energies = Index(ENERGIES, "energy")
    model.hauls = Index(hauls, "supplier", "material", "year", "site")
    model.sales = Index(sales, "site", "market", "year")

    def within_lot(_model: PyomoModel, supplier: SiteId, material: MaterialId, year: int, _site: SiteId) -> tuple:
        """With an upper bound, the dual simplex method flips a shipment instead of pivoting on it."""
        return 0, region.most_t[supplier, material, year]

    model.planted = pyo.Var(region.plantings, within=pyo.Binary)
    model.has_plant = pyo.Var(model.sites, model.technologies, model.years, within=pyo.Binary)
    model.shipped_t = pyo.Var(model.hauls, bounds=within_lot)
    model.fed_t = pyo.Var(model.sites, model.processes, model.biomass, model.years, within=pyo.NonNegativeReals)
    model.pellets_t = pyo.Var(model.sales, within=pyo.NonNegativeReals)
    model.sold_mwh = pyo.Var(model.sites, model.energies, model.years, within=pyo.NonNegativeReals)
    model.bought_mwh = pyo.Var(model.sites, model.energies, model.years, within=pyo.NonNegativeReals)


def _at_rates(model: PyomoModel, site: SiteId, process: Process, year: int, rates: Rates) -> Expression:
    return sum(rate * model.fed_t[site, process, material, year] for material, rate in rates.items() if rate)


def _output(model: PyomoModel, site: SiteId, process: Process, year: int) -> Expression:
    """What one process makes of the product that it is rated by."""
    return _at_rates(model, site, process, year, process.makes[process.product])


def _made(model: PyomoModel, site: SiteId, what: Product, year: int) -> Expression:
    return sum(_at_rates(model, site, process, year, process.makes[what]) for process in model.processes)


def _own_use(model: PyomoModel, site: SiteId, energy: Energy, year: int) -> Expression:
    return sum(_at_rates(model, site, process, year, process.uses[energy]) for process in model.processes)


def _plant_once(model: PyomoModel, region: Region) -> None:
    plantings = sum_by((planting.stand, planted) for planting, planted in model.planted.items())

    @constraints(model, list(plantings))
    def plant_once(stand: SiteId) -> Relation:
        """(13): a stand's plantings, over all regimes and years ≤ 1."""
        return plantings[stand] <= 1

    @constraints(model, region.must_plant)
    def must_plant(stand: SiteId) -> Relation:
        """The plantings of a stand that must be planted ≥ 1."""
        return plantings[stand] >= 1


def _limit_supply(model: PyomoModel, region: Region) -> None:
    cut_t = sum_by(
        ((planting.stand, planting.regime.material, year), region.wet_t(planting, year) * planted)
        for planting, planted in model.planted.items()
        for year in planting.dry_t
    )
    leaving_t = total(model.shipped_t, by=("supplier", "material", "year"))
    model.lots = Index(leaving_t, "supplier", "material", "year")

    @constraints(model, model.lots)
    def supply(supplier: SiteId, material: MaterialId, year: int) -> Relation:
        """(18), (19): shipped ≤ what a sawmill has, or what is cut at a stand."""
        lot = supplier, material, year
        available_t = region.supply[lot].tonnes if lot in region.supply else cut_t[lot]
        return leaving_t[lot] <= available_t


def _keep_plants(model: PyomoModel, region: Region) -> None:
    model.units = pyo.Var(model.technologies, model.years, within=pyo.NonNegativeIntegers)
    standing = total(model.has_plant, by=("technology", "year"))

    @constraints(model, model.technologies, model.years)
    def counted(technology: TechnologyId, year: int) -> Relation:
        """Units = a technology's plants at all sites. It adds no rule; the search branches on them."""
        return model.units[technology, year] == standing[technology, year]

    @constraints(model, model.sites, model.technologies, region.years[1:])
    def stays(site: SiteId, technology: TechnologyId, year: int) -> Relation:
        """(20): a plant this year ≥ that plant last year."""
        return model.has_plant[site, technology, year] >= model.has_plant[site, technology, year - 1]


def _honour_choices(model: PyomoModel, region: Region) -> None:
    for (site, technology, _year), has_plant in model.has_plant.items():
        if is_forbidden(region.choices, site, technology):
            has_plant.setub(0)
    forcing = {(one.site, one.technology or ""): one for one in region.choices.values() if one.decision == "force"}
    model.forcing = Index(forcing, "site", "technology")

    @constraints(model, model.forcing)
    def forced(site: SiteId, technology: TechnologyId) -> Relation:
        """The plants of a forced technology, or of any if none is named, in the year set ≥ 1."""
        options = [technology] if technology else region.technologies
        year = forcing[site, technology].by_year
        return sum(model.has_plant[site, option, year] for option in options) >= 1


def _feed_plants(model: PyomoModel, region: Region) -> None:
    arriving_t = total(model.shipped_t, by=("site", "material", "year"))
    fed_t = total(model.fed_t, by=("site", "material", "year"))

    def installed(site: SiteId, year: int, sizes: dict[TechnologyId, float]) -> Expression:
        return sum(size * model.has_plant[site, technology, year] for technology, size in sizes.items() if size)

    @constraints(model, model.sites, model.biomass, model.years)
    def pooled(site: SiteId, material: MaterialId, year: int) -> Relation:
        """(23), (24): fed to the plants − arriving = 0. Its shadow price is that of a further tonne."""
        return fed_t[site, material, year] - arriving_t[site, material, year] == 0

    @constraints(model, model.sites, model.processes, model.years)
    def capacity(site: SiteId, process: Process, year: int) -> Relation:
        """(21), (22): output ≤ the plants' capacity. None counts for more than all the biomass could fill."""
        most = region.most_output(process, year)
        sizes = {plant.id: min(yearly_capacity(plant), most) for plant in process.technologies}
        return _output(model, site, process, year) <= installed(site, year, sizes)

    @constraints(model, model.sites, model.processes, model.years)
    def least_use(site: SiteId, process: Process, year: int) -> Relation:
        """(21), (22): output ≥ the plants' least use."""
        least = {plant.id: yearly_capacity(plant) * plant.min_use for plant in process.technologies if plant.min_use}
        if not least:
            return None
        return _output(model, site, process, year) >= installed(site, year, least)


def _balance_energy(model: PyomoModel, region: Region) -> None:
    @constraints(model, model.sites, model.energies, model.years)
    def energy_balance(site: SiteId, energy: Energy, year: int) -> Relation:
        """(25)–(28): made + bought = own use + sold; ≥ for heat, of which the rest is dumped."""
        here = site, energy, year
        has_mwh = _made(model, *here) + model.bought_mwh[here]
        uses_mwh = _own_use(model, *here) + model.sold_mwh[here]
        if energy == "heat":
            return has_mwh >= uses_mwh
        return has_mwh == uses_mwh

    @constraints(model, model.sites, model.energies, model.years)
    def bought_for_own_use(site: SiteId, energy: Energy, year: int) -> Relation:
        """(25)–(28): bought ≤ own use."""
        return model.bought_mwh[site, energy, year] <= _own_use(model, site, energy, year)


def _never_resell(model: PyomoModel, region: Region) -> None:
    """A site does not buy and sell the same energy in one year. That needs a binary only where it could gain by it."""

    def could_gain(site: SiteId, energy: Energy, year: int) -> bool:
        terms = region.energy[site, year]
        must_sell = energy == "heat" and terms.least_heat_mwh > 0
        return must_sell or terms.bought_at(energy) < terms.sold_at(energy)

    most_made_mwh, most_used_mwh = dict.fromkeys(ENERGIES, 0.0), dict.fromkeys(ENERGIES, 0.0)
    for energy, process in product(ENERGIES, region.processes):
        most_output = sum(map(yearly_capacity, process.technologies))
        most_made_mwh[energy] += process.most_per_output(process.makes[energy]) * most_output
        most_used_mwh[energy] += process.most_per_output(process.uses[energy]) * most_output
    tempted = [here for here in product(region.sites, ENERGIES, region.years) if could_gain(*here)]
    model.tempted = Index(tempted, "site", "energy", "year")
    model.buys = pyo.Var(model.tempted, within=pyo.Binary)

    @constraints(model, model.tempted)
    def may_buy(site: SiteId, energy: Energy, year: int) -> Relation:
        """Bought ≤ nothing, unless the site buys in that year."""
        return model.bought_mwh[site, energy, year] <= most_used_mwh[energy] * model.buys[site, energy, year]

    @constraints(model, model.tempted)
    def may_sell(site: SiteId, energy: Energy, year: int) -> Relation:
        """Sold ≤ nothing, if the site buys in that year."""
        return model.sold_mwh[site, energy, year] <= most_made_mwh[energy] * (1 - model.buys[site, energy, year])


def _sell_heat(model: PyomoModel, region: Region) -> None:
    """(29): the heat sold has the demand as its upper bound."""
    for site, year in product(region.sites, region.years):
        model.sold_mwh[site, "heat", year].setub(region.energy[site, year].most_heat_mwh)
    most_heat_mwh = {
        plant.id: process.most_per_output(process.makes["heat"]) * yearly_capacity(plant)
        for process in region.processes
        for plant in process.technologies
        if any(process.makes["heat"].values())
    }

    @constraints(model, model.sites, model.years)
    def heat_needs_a_plant(site: SiteId, year: int) -> Relation:
        """Heat sold ≤ what each plant could make, counted up to the demand.

        It adds no rule, but stops a fraction of a big plant from serving all of a small demand.
        """
        demand_mwh = region.energy[site, year].most_heat_mwh
        could_sell_mwh = sum(
            HEADROOM * min(demand_mwh, mwh) * model.has_plant[site, technology, year]
            for technology, mwh in most_heat_mwh.items()
        )
        return model.sold_mwh[site, "heat", year] <= could_sell_mwh

    with_a_least = [where for where in product(region.sites, region.years) if region.energy[where].least_heat_mwh]
    model.heat_duties = Index(with_a_least, "site", "year")
    model.makes_heat = pyo.Var(model.heat_duties, within=pyo.NonNegativeReals)

    @constraints(model, model.heat_duties, list(most_heat_mwh))
    def has_a_heat_plant(site: SiteId, year: int, technology: TechnologyId) -> Relation:
        """A site makes heat ≥ it has a plant that does."""
        return model.makes_heat[site, year] >= model.has_plant[site, technology, year]

    @constraints(model, model.heat_duties)
    def least_heat(site: SiteId, year: int) -> Relation:
        """(30): heat sold ≥ the least, once a plant that makes heat stands there."""
        least_mwh = region.energy[site, year].least_heat_mwh
        return model.sold_mwh[site, "heat", year] >= least_mwh * model.makes_heat[site, year]


def _sell_pellets(model: PyomoModel, region: Region) -> None:
    leaving_t = total(model.pellets_t, by=("site", "year"))
    arriving_t = total(model.pellets_t, by=("market", "year"))
    model.markets = Index(arriving_t, "market", "year")

    @constraints(model, model.sites, model.years)
    def pellets_made(site: SiteId, year: int) -> Relation:
        """(31): pellets sold ≤ pellets made."""
        return leaving_t[site, year] <= _made(model, site, "pellets", year)

    @constraints(model, model.markets)
    def pellet_demand(market: SiteId, year: int) -> Relation:
        """(32): pellets delivered ≤ the market's demand."""
        return arriving_t[market, year] <= region.markets[market, year].tonnes


def haulage_costs(model: PyomoModel, region: Region) -> Iterator[tuple[Variable, float]]:
    """Each shipment, with the present cost of hauling a tonne of it. Distances enter the objective nowhere else."""
    for (supplier, material, year, site), tonnes in model.shipped_t.items():
        yield tonnes, region.discount[year] * region.haul_usd_per_t(supplier, site, material)
    for (site, market, year), tonnes in model.pellets_t.items():
        yield tonnes, region.discount[year] * region.haul_usd_per_t(site, market, region.pellets)


def _maximise_npv(model: PyomoModel, region: Region) -> None:
    """(1)–(12): each year's sales less its costs, discounted."""
    cash = defaultdict(list)
    for planting, planted in model.planted.items():
        for year, _item, usd in planting.costs():
            cash[year].append(-usd * planted)
    for (supplier, material, year, site), tonnes in model.shipped_t.items():
        price = region.price_usd_per_t((supplier, material, year))
        cash[year].append(-(price + region.haul_usd_per_t(supplier, site, material)) * tonnes)
    for (site, technology, year), has_plant in model.has_plant.items():
        plant = region.technologies[technology]
        had_plant = model.has_plant[site, technology, year - 1] if year > 1 else 0
        cash[year].append(-plant.investment_usd * (has_plant - had_plant) - plant.fixed_usd * has_plant)
    for site, process, year in product(region.sites, region.processes, region.years):
        cash[year].append(-process.variable_usd * _output(model, site, process, year))
    for (site, energy, year), sold_mwh in model.sold_mwh.items():
        terms, bought_mwh = region.energy[site, year], model.bought_mwh[site, energy, year]
        cash[year].append(terms.sold_at(energy) * sold_mwh - terms.bought_at(energy) * bought_mwh)
    for (site, market, year), tonnes in model.pellets_t.items():
        netback = region.markets[market, year].usd_per_t - region.haul_usd_per_t(site, market, region.pellets)
        cash[year].append(netback * tonnes)
    npv = sum(region.discount[year] * sum(cash[year]) for year in region.years)
    model.npv = pyo.Objective(expr=npv, sense=pyo.maximize)
