"""The crops for sale, and what each plant pays for those that it uses in a plan."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from biosc.i18n import N_
from biosc.models.common.auditing import sums
from biosc.models.common.results import Tables, plan_rows
from biosc.models.common.trade import Account, Agreed, Lot, Rate, Sale, Supplied, Trade, pooled, yearly_lots
from biosc.models.network.inputs import settings_of, supply_of
from biosc.models.network.lanes import truck_rates
from biosc.models.network.outputs import Flow, Production, Purchase
from biosc.models.network.tables.haulage import LaneTerms, Load, Truck
from biosc.models.network.tables.materials import Demand, Material, Supply
from biosc.models.network.tables.plants import Technology
from biosc.study.rows import MaterialId, SiteId, path_of
from biosc.study.study import Study


def _lots(study: Study) -> Iterator[Lot]:
    supply = supply_of(study, settings_of(study).harvest)
    supplied = (Supplied(site, crop, one.tonnes, one.usd_per_t) for (site, crop, _year), one in supply.items())
    rates, lanes = {id: _rates(study, material) for id, material in study.keyed(Material).items()}, _lanes(study)
    for lot in yearly_lots(study, supplied):
        yield replace(lot, rates=rates[lot.material], agreed=lanes[lot.site, None] | lanes[lot.site, lot.material])


def _rates(study: Study, material: Material) -> tuple[Rate, ...]:
    """Those of the trucks that fetch a crop. A new plant would have to haul even one that today stays where it is."""
    trucks = {id: truck for id, truck in study.keyed(Truck).items() if truck.mode == "road"}
    loads = [load for load in study.rows(Load) if load.material == material.id and not load.from_depots]
    carriers = [load.truck for load in loads if load.truck in trucks]
    rates = []
    for id in carriers or trucks:
        at_the_gate, after_one_km = (truck_rates(trucks[id], km, km).usd_per_t() for km in (0, 1))
        rates.append(Rate(after_one_km - at_the_gate, at_the_gate))
    if material.longest_haul_km is not None:
        rates.append(Rate(math.nan, from_km=math.nextafter(material.longest_haul_km, math.inf)))
    return tuple(rates)


def _lanes(study: Study) -> dict[tuple[SiteId, MaterialId | None], dict[SiteId, Agreed]]:
    """The lanes that are barred or have a tariff, by origin and material."""
    lanes: dict[tuple[SiteId, MaterialId | None], dict[SiteId, Agreed]] = defaultdict(dict)
    for lane in study.rows(LaneTerms):
        if (usd_per_t := math.inf if lane.barred else lane.usd_per_t) is not None:
            lanes[lane.origin, lane.material][lane.destination] = Agreed(usd_per_t)
    return lanes


def _sale(study: Study, bought: Purchase) -> Sale:
    usd_per_t = study.keyed(Supply)[bought.site, bought.material, bought.period].usd_per_t
    return Sale(bought.site, bought.material, bought.tonnes, bought.tonnes * usd_per_t)


def _sales(study: Study, tables: Tables) -> Iterator[Sale]:
    return (_sale(study, bought) for bought in plan_rows(tables, Purchase))


def _accounts(study: Study, tables: Tables) -> dict[SiteId, Account]:
    plants = {id for id, technology in study.keyed(Technology).items() if technology.type == "plant"}
    output_t = sums((one.site, one.output_t) for one in plan_rows(tables, Production) if one.technology in plants)
    users = {*output_t, *(demand.site for demand in study.rows(Demand))}
    sales, flows = defaultdict(list), defaultdict(list)
    for bought in plan_rows(tables, Purchase):
        sales[bought.material, bought.period].append(_sale(study, bought))
    for flow in plan_rows(tables, Flow):
        flows[flow.material, flow.period].append(replace(flow, cost=flow.cost + flow.transfer_usd))
    accounts: dict[SiteId, Account] = defaultdict(Account)
    for crop_and_year, sold in sales.items():
        for site, tonnes, usd in pooled(sold, flows[crop_and_year], users):
            accounts[site].bought_t += tonnes
            accounts[site].biomass_usd += usd
            accounts[site].output = output_t.get(site, 0)
    return accounts


TRADE = Trade(
    lots=_lots,
    sales=_sales,
    accounts=_accounts,
    inputs=tuple(map(path_of, (Supply.tonnes, Supply.usd_per_t, Truck.usd_per_t_km, Truck.fuel_usd_per_l))),
    about_lots=N_(
        "The lots are the crops of a mean year. Each goes straight there on its cheapest truck, "
        "or on the cheapest of all if the study has none for it."
    ),
    about_accounts=N_(
        "The costs are the crops that each site uses, and their haulage. They leave out production, handling, "
        "investment, distribution and tax. A site's output is the sum of its plants' main products."
    ),
)
