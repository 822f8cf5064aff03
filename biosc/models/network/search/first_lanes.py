"""The lanes with which a large model begins. A better choice only saves rounds of pricing."""

from dataclasses import replace

import numpy as np

from biosc.models.network.formulation import formulate
from biosc.models.network.network import Network
from biosc.models.network.search.lane_table import LaneTable
from biosc.models.network.search.pricing import LaneProgram
from biosc.solver.matrix import Matrix
from biosc.solver.search import Search

# A model with no more lanes than this, counting each year's, is made whole.
FEW_LANES = 20_000
_AT_EACH_END = 3
_MOST_YEARS_TRIED = 4
_SHARE_OF_THE_TIME = 0.05


def first_lanes(table: LaneTable, search: Search) -> np.ndarray:
    """Each node's cheapest few in one year. Over several, the best few of some years that are solved alone."""
    years = table.network.years
    if len(table.lanes) * len(years) <= FEW_LANES:
        return np.arange(len(table.lanes))
    if len(years) == 1:
        return _cheapest(table)
    chosen = np.flatnonzero(~table.is_plain)
    tried = np.unique(np.linspace(years[0], years[-1], _MOST_YEARS_TRIED).round().astype(int))
    for year in tried.tolist():
        aside = search.aside(gap=0, seconds=_SHARE_OF_THE_TIME * search.seconds_left)
        chosen = np.union1d(chosen, _best_in_one_year(table, year, aside))
    return chosen


def _cheapest(table: LaneTable) -> np.ndarray:
    return np.union1d(np.flatnonzero(~table.is_plain), table.least_at_each_end(table.cost[:, 0], _AT_EACH_END))


def _best_in_one_year(whole: LaneTable, year: int, search: Search) -> np.ndarray:
    if search.interrupted:
        return _cheapest(whole)
    table = whole.of(_year_alone(whole.network, year))
    present = _cheapest(table)
    model = formulate(table.network, [table.lanes[lane] for lane in present])
    program = LaneProgram(Matrix(model), table, present, search)
    if not program.relax():
        return present
    return table.least_at_each_end(program.reduced_costs()[:, 0], _AT_EACH_END)


def _year_alone(network: Network, year: int) -> Network:
    """As if every year were like this one: investments weigh on it as they do on all years together."""
    running = sum(map(network.running_weight, network.years))
    share = network.capital_weight(1) / running if running else 1
    options = {
        option: replace(terms, fixed_usd=share * terms.fixed_usd, usd_per_capacity=share * terms.usd_per_capacity)
        for option, terms in network.options.items()
    }
    return replace(
        network,
        settings=replace(network.settings, tax_rate=0, salvage_share=0, capital_limit_usd=0),
        years=range(1, 2),
        discount={1: 1},
        demand={(site, material, 1): trade for (site, material, when), trade in network.demand.items() if when == year},
        supply={(site, material, 1): trade for (site, material, when), trade in network.supply.items() if when == year},
        options=options,
        trucks={id: replace(truck, price_usd=share * truck.price_usd) for id, truck in network.trucks.items()},
        has_carbon_limit=False,
    )
