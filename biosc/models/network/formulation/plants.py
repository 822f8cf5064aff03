"""Plants, depots and warehouses: how many stand, how large they are, and how much they do."""

import pyomo.environ as pyo

from biosc.models.network.inputs import Option
from biosc.models.network.network import Network
from biosc.models.network.tables.plants import TechnologyId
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


def declare(model: PyomoModel, network: Network) -> None:
    """`units` and `capacity` are running totals of what is built and paid for. A depot's `made_t` is its intake."""
    model.options = Index(network.options, "site", "technology")
    model.plants = Index(network.recipes, "site", "technology")
    model.made_t = pyo.Var(model.plants, model.years, within=pyo.NonNegativeReals)
    model.capacity = pyo.Var(model.options, model.years, within=pyo.NonNegativeReals)
    model.units = pyo.Var(model.options, model.years, within=pyo.NonNegativeIntegers)
    for option, terms in network.options.items():
        if terms.most is not None:
            for year in network.years:
                model.units[option, year].setub(terms.most - network.sunk_count(option))
        if terms.required and not terms.existing:
            model.units[option, 1].setlb(1)
        if terms.existing and network.settings.existing == "charged":
            model.units[option, 1].setlb(terms.existing_count)
            model.capacity[option, 1].setlb(terms.existing_capacity)


def added(running_total: Variable, what: Option | str, year: int) -> Expression:
    """By how much a running total grows in a year."""
    before = running_total[what, year - 1] if year > 1 else 0
    return running_total[what, year] - before


def standing_capacity(model: PyomoModel, network: Network, option: Option, year: int) -> Expression:
    """What is paid for and what is sunk."""
    return model.capacity[option, year] + network.sunk_capacity(option)


def waits_in_vain(network: Network, option: Option) -> bool:
    """With investment spread evenly, building later gains nothing unless it gets cheaper, or standing idle costs."""
    technology = network.options[option].technology
    prices = [network.costs.factor("investment", year, technology.id) for year in network.years]
    must_work = technology.type != "warehouse" and (technology.min_use or technology.idle_usd_per_t)
    return network.settings.investment == "spread" and min(prices) == prices[0] and not must_work


def expand_capacity(model: PyomoModel, network: Network) -> None:
    built_at_once = {option: waits_in_vain(network, option) for option in network.options}

    @constraints(model, model.options, model.years)
    def smallest_size(site: SiteId, technology: TechnologyId, year: int) -> Relation:
        """(11)–(18): the capacity added in a year ≥ the smallest size × the units added."""
        option = site, technology
        least = network.options[option].min_capacity * added(model.units, option, year)
        return added(model.capacity, option, year) >= least

    @constraints(model, model.options, model.years)
    def largest_size(site: SiteId, technology: TechnologyId, year: int) -> Relation:
        """(11)–(18): the capacity added in a year ≤ the largest size × the units added."""
        option = site, technology
        most = network.options[option].max_capacity * added(model.units, option, year)
        return added(model.capacity, option, year) <= most

    @constraints(model, model.options, network.years[1:])
    def no_closing(site: SiteId, technology: TechnologyId, year: int) -> Relation:
        """The units added in a later year ≥ 0, and = 0 where waiting gains nothing."""
        units = added(model.units, (site, technology), year)
        return units == 0 if built_at_once[site, technology] else units >= 0


def count_over_all_sites(model: PyomoModel, network: Network) -> None:
    """`standing` is the number of each technology in the last year. The search settles it before any site."""
    last = network.years[-1]
    at_sites = sum_by(
        (technology, model.units[site, technology, last] + network.sunk_count((site, technology)))
        for site, technology in network.options
    )
    model.technologies = Index(network.technologies, "technology")
    model.standing = pyo.Var(model.technologies, within=pyo.NonNegativeReals)

    @constraints(model, model.technologies)
    def count(technology: TechnologyId) -> Relation:
        """Standing = the units at all sites, sunk ones included."""
        return model.standing[technology] == at_sites[technology]

    @constraints(model, model.technologies)
    def least_built(technology: TechnologyId) -> Relation:
        """Standing ≥ the least in all."""
        least = network.technologies[technology].least_built
        return model.standing[technology] >= least if least else None

    @constraints(model, model.technologies)
    def most_built(technology: TechnologyId) -> Relation:
        """Standing ≤ the most in all."""
        most = network.technologies[technology].most_built
        return None if most is None else model.standing[technology] <= most


def produce(model: PyomoModel, network: Network) -> None:
    @constraints(model, model.plants, model.years)
    def most_output(site: SiteId, technology: TechnologyId, year: int) -> Relation:
        """(10): made ≤ the capacity."""
        return model.made_t[site, technology, year] <= standing_capacity(model, network, (site, technology), year)

    @constraints(model, model.plants, model.years)
    def least_output(site: SiteId, technology: TechnologyId, year: int) -> Relation:
        """(10): made ≥ the least use × the capacity."""
        share = network.technologies[technology].min_use
        if not share:
            return None
        capacity = standing_capacity(model, network, (site, technology), year)
        return model.made_t[site, technology, year] >= share * capacity

    @constraints(model, model.plants, model.years)
    def whole_plant(site: SiteId, technology: TechnologyId, year: int) -> Relation:
        """Made ≤ what the local crop allows × the units. It adds no rule, but a fraction of a plant cannot take all."""
        terms = network.options[site, technology]
        most_t = HEADROOM * network.most_made_t[site, technology]
        if most_t >= terms.max_capacity or terms.existing:
            return None
        return model.made_t[site, technology, year] <= most_t * model.units[site, technology, year]


def _warehouses(network: Network, site: SiteId, material: MaterialId) -> list[Option]:
    return [(site, warehouse) for warehouse in network.warehouses((site, material, "site"))]


def _standing_units(model: PyomoModel, network: Network, options: list[Option], year: int) -> Expression:
    return sum(model.units[option, year] + network.sunk_count(option) for option in options)


def store(model: PyomoModel, network: Network) -> None:
    held_t = total(model.stock_t, by=("site", "warehouse", "year"))
    stored_sales = [
        (site, material, year) for site, material, year in network.demand if network.inventory_years(material)
    ]

    @constraints(model, list(held_t))
    def stock_fits(site: SiteId, warehouse: TechnologyId, year: int) -> Relation:
        """(4): the stock in a warehouse ≤ its capacity."""
        return held_t[site, warehouse, year] <= standing_capacity(model, network, (site, warehouse), year)

    @constraints(model, stored_sales)
    def inventory_fits(site: SiteId, material: MaterialId, year: int) -> Relation:
        """(5), (6): twice the mean inventory of what is sold ≤ the capacity of its warehouses."""
        room_t = sum(standing_capacity(model, network, option, year) for option in _warehouses(network, site, material))
        return 2 * network.inventory_years(material) * model.sold_t[site, material, year] <= room_t

    @constraints(model, stored_sales)
    def whole_warehouse(site: SiteId, material: MaterialId, year: int) -> Relation:
        """Sold ≤ the demand × the warehouses. It adds no rule: any sale needs one, however large that may be."""
        options = _warehouses(network, site, material)
        standing = _standing_units(model, network, options, year)
        demand = network.demand[site, material, year]
        if demand.least_t and options and network.settings.shortfall_usd is None:
            return standing >= 1
        return model.sold_t[site, material, year] <= HEADROOM * demand.tonnes * standing


def tie_shortfalls_to_warehouses(model: PyomoModel, network: Network) -> None:
    """Where shortfalls have a price, this does for the relaxation what `whole_warehouse` does elsewhere."""
    if network.settings.shortfall_usd is None:
        return

    @constraints(model, [place for place in model.least_sales if network.inventory_years(place[1])])
    def short_with_no_warehouse(site: SiteId, material: MaterialId, year: int) -> Relation:
        """The shortfall ≥ the least sales × (1 − the warehouses). It adds no rule."""
        standing = _standing_units(model, network, _warehouses(network, site, material), year)
        return model.least_sales_short[site, material, year] >= network.demand[site, material, year].least_t * (
            1 - standing
        )
