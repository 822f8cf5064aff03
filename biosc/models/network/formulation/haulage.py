"""What is shipped, the limits on it, and the trucks that it takes.

`pricing` adds lanes to a compiled model, so it must know every family in which a plain lane has a term.
"""

import math
from collections.abc import Iterable, Iterator

import pyomo.environ as pyo

from biosc.models.network.formulation.plants import added
from biosc.models.network.lanes import Lane, has_link_limits
from biosc.models.network.network import Network
from biosc.models.network.tables.haulage import TruckId
from biosc.solver.modelling import Index, PyomoModel, Relation, Variable, constraints, sum_by
from biosc.study.rows import MaterialId, SiteId


def declare(model: PyomoModel, network: Network, lanes: Iterable[Lane]) -> None:
    """`owned` is the running total of trucks bought."""
    model.lanes = Index(map(tuple, lanes), *Lane._fields)
    model.shipped_t = pyo.Var(model.lanes, model.years, within=pyo.NonNegativeReals)
    model.fleets = Index(network.fleets, "truck")
    model.owned = pyo.Var(
        model.fleets,
        model.years,
        within=pyo.NonNegativeIntegers,
        bounds=lambda _model, truck, _year: (0, network.trucks[truck].most_owned),
    )


def shipments(model: PyomoModel) -> Iterator[tuple[Lane, int, Variable]]:
    """Each lane of a model in each year, with its variable."""
    variables = iter(model.shipped_t.values())
    years = list(model.years)
    for lane in map(Lane._make, model.lanes):
        for year in years:
            yield lane, year, next(variables)


def are_plain(network: Network) -> list[bool]:
    """For each lane, whether it goes by road, with no limit of its link or its own and no one-source customer."""
    limited_trucks = {id for id, truck in network.trucks.items() if has_link_limits(truck)}
    customers = {(site, material, "site") for (site, material, _year), row in network.demand.items() if row.one_source}
    if not (limited_trucks or customers or network.limited_lanes):
        return [not lane.is_leg for lane in network.lanes]
    return [
        not (lane.is_leg or lane.truck in limited_trucks or lane.end in customers or network.limits_on(lane))
        for lane in network.lanes
    ]


def limit_links(model: PyomoModel, network: Network) -> None:
    """Only trucks with limits need these binaries."""
    limited = {id for id, truck in network.trucks.items() if has_link_limits(truck)}
    carried_t = sum_by(
        ((lane.origin, lane.destination, lane.truck, year), shipped_t)
        for lane, year, shipped_t in (shipments(model) if limited else ())
        if lane.truck in limited
    )
    model.links = Index(carried_t, "origin", "destination", "truck", "year")
    model.linked = pyo.Var(model.links, within=pyo.Binary)
    everything_t = _most_shipped_t(network) if limited else 0

    @constraints(model, model.links)
    def least_on_link(origin: SiteId, destination: SiteId, truck: TruckId, year: int) -> Relation:
        """(19): carried ≥ the truck's least, if the link is used."""
        link = origin, destination, truck, year
        return carried_t[link] >= network.trucks[truck].link_min_t * model.linked[link]

    @constraints(model, model.links)
    def most_on_link(origin: SiteId, destination: SiteId, truck: TruckId, year: int) -> Relation:
        """(19): carried ≤ the truck's most, if the link is used, and otherwise nothing."""
        link, most_t = (origin, destination, truck, year), network.trucks[truck].link_max_t
        return carried_t[link] <= (everything_t if most_t is None else most_t) * model.linked[link]

    @constraints(model, model.links)
    def one_way(origin: SiteId, destination: SiteId, truck: TruckId, year: int) -> Relation:
        """(20), (21): the directions in which a link is used ≤ 1."""
        there, back = (origin, destination, truck, year), (destination, origin, truck, year)
        if origin > destination or back not in carried_t:
            return None
        return model.linked[there] + model.linked[back] <= 1


def limit_lanes(model: PyomoModel, network: Network) -> None:
    """The rows of the table of lanes that have a limit or a fixed cost."""
    carried_t = sum_by(
        ((*key, year), shipped_t)
        for lane, year, shipped_t in (shipments(model) if network.limited_lanes else ())
        for key in network.limits_on(lane)
    )
    with_fee = [key for key, terms in network.limited_lanes.items() if terms.fixed_usd]
    charged = [(*key, year) for key in with_fee for year in network.years if (*key, year) in carried_t]
    model.charged_lanes = Index(charged, "origin", "destination", "material", "year")
    model.lane_used = pyo.Var(model.charged_lanes, within=pyo.Binary)
    everything_t = _most_shipped_t(network) if charged else 0

    @constraints(model, list(carried_t))
    def most_on_lane(origin: SiteId, destination: SiteId, material: MaterialId, year: int) -> Relation:
        """Carried ≤ the lane's most, and nothing unless its fixed cost is paid."""
        lane, terms = (origin, destination, material, year), network.limited_lanes[origin, destination, material]
        most_t = math.inf if terms.most_t is None else terms.most_t
        if terms.fixed_usd:
            return carried_t[lane] <= min(most_t, everything_t) * model.lane_used[lane]
        return carried_t[lane] <= most_t


def _most_shipped_t(network: Network) -> float:
    """More than any link can carry: all that is bought or sold in all years, times the most that a recipe moves."""
    traded_t = sum(trade.tonnes for trades in (network.supply, network.demand) for trade in trades.values())
    return traded_t * max((sum(map(abs, recipe.values())) for recipe in network.recipes.values()), default=1)


def size_fleets(model: PyomoModel, network: Network) -> None:
    hours = sum_by(
        ((lane.truck, year), network.lanes[lane].hours * shipped_t)
        for lane, year, shipped_t in (shipments(model) if network.fleets else ())
        if network.lanes[lane].hours
    )

    @constraints(model, model.fleets, model.years)
    def fleet_hours(truck: TruckId, year: int) -> Relation:
        """The hours of driving and loading ≤ the trucks owned × the working hours of one."""
        return hours[truck, year] - network.trucks[truck].hours_per_year * model.owned[truck, year] <= 0

    @constraints(model, model.fleets, network.years[1:])
    def no_selling(truck: TruckId, year: int) -> Relation:
        """The trucks bought in a later year ≥ 0."""
        return added(model.owned, truck, year) >= 0


def count_t_km(model: PyomoModel, network: Network) -> None:
    """Only a carbon limit needs `hauled_t_km`."""
    model.hauled = Index(network.materials if network.has_carbon_limit else (), "material")
    model.hauled_t_km = pyo.Var(model.hauled, within=pyo.NonNegativeReals)
    if not network.has_carbon_limit:
        return
    t_km = sum_by(
        (lane.material, network.lanes[lane].km * shipped_t)
        for lane, _year, shipped_t in shipments(model)
        if not lane.is_leg
    )

    @constraints(model, model.hauled)
    def haul_work(material: MaterialId) -> Relation:
        """The tonne-kilometres of a material = its shipments by road × their km, over all years."""
        return t_km[material] - model.hauled_t_km[material] == 0
