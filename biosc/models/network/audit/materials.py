"""The rules on what is bought, sold, stocked and dumped, and on the way that it takes."""

from collections import defaultdict

from biosc.i18n import _
from biosc.models.common.auditing import Totals
from biosc.models.common.results import Tables, plan_rows
from biosc.models.network.audit.tally import Tally
from biosc.models.network.inputs import Costs, Place, Trade, demand_of, settings_of, supply_of, terms_of
from biosc.models.network.outputs import Flow, Purchase, Sale, Stock, Waste
from biosc.models.network.tables.haulage import LaneTerms
from biosc.models.network.tables.materials import Material
from biosc.models.network.tables.plants import Storage
from biosc.study.legs import ROAD
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

_NO_TRADE = Trade(tonnes=0, least_t=0, usd_per_t=0)
# Balances are of millions of tonnes, so the solver's relative tolerance shows.
_SLACK_T = 0.05


def audit_trade(tally: Tally, study: Study, tables: Tables) -> None:
    """(4)–(9), (27)–(29)."""
    costs = Costs(study)
    _audit_sales(tally, study, tables, costs)
    _audit_purchases(tally, study, tables)
    _audit_stock(tally, study, tables, costs)
    for waste in plan_rows(tables, Waste):
        place = waste.site, waste.material, waste.period
        fee = costs.disposal_usd_per_t(waste.site, waste.material)
        tally.require(fee is not None and waste.tonnes >= 0, _("Only what has a disposal cost is dumped"), place)
        tally.dumped_t[place] += waste.tonnes
        tally.cash[waste.period, "disposal"] -= waste.tonnes * (fee or 0)


def _audit_sales(tally: Tally, study: Study, tables: Tables, costs: Costs) -> None:
    demand, storage_days = demand_of(study), settings_of(study).storage_days
    sold_t: Totals = defaultdict(float)
    for sale in plan_rows(tables, Sale):
        sold_t[sale.site, sale.material, sale.period] += sale.sold_t
    for place in sorted(demand.keys() | sold_t.keys()):
        site, material, year = place
        wanted, tonnes = demand.get(place, _NO_TRADE), sold_t[place]
        tally.at_most(tonnes, wanted.tonnes, _("Demand"), place)
        tally.at_least(tonnes, wanted.least_t, _("Least share of demand"), place)
        tally.taken_t[place] += tonnes
        tally.cash[year, "sales"] += tonnes * wanted.usd_per_t
        if warehouses := [row.technology for row in study.keyed(Storage).values() if row.material == material]:
            inventory_t = tonnes * storage_days / 365
            room_t = sum(tally.capacity[site, warehouse, year] for warehouse in warehouses)
            tally.at_most(2 * inventory_t, room_t, _("Room for the inventory"), place)
            tally.cash[year, "storage"] -= inventory_t * costs.holding_usd_per_t(site, material)


def _audit_purchases(tally: Tally, study: Study, tables: Tables) -> None:
    supply = supply_of(study, settings_of(study).harvest)
    bought_t: Totals = defaultdict(float)
    for purchase in plan_rows(tables, Purchase):
        bought_t[purchase.site, purchase.material, purchase.period] += purchase.tonnes
    collected_t: Totals = defaultdict(float)
    offered_t: Totals = defaultdict(float)
    for place in sorted(supply.keys() | bought_t.keys()):
        _site, material, year = place
        offer, tonnes = supply.get(place, _NO_TRADE), bought_t[place]
        tally.at_most(tonnes, offer.tonnes, _("Supply"), place)
        tally.at_least(tonnes, offer.least_t, _("Least share collected"), place)
        tally.arising_t[place] += tonnes
        tally.cash[year, "crops"] -= tonnes * offer.usd_per_t
        collected_t[material, year] += tonnes
        offered_t[material, year] += offer.tonnes
    for (material, year), tonnes in offered_t.items():
        least_t = study.keyed(Material)[material].least_share * tonnes
        tally.at_least(collected_t[material, year], least_t, _("Least share collected"), (material, year))


def _audit_stock(tally: Tally, study: Study, tables: Tables, costs: Costs) -> None:
    held_t: Totals = defaultdict(float)
    for stock in plan_rows(tables, Stock):
        can_hold = (stock.technology, stock.material) in study.keyed(Storage)
        tally.require(can_hold and stock.tonnes >= 0, _("Stock is in a warehouse that can hold it"), [stock.site])
        tally.stock_t[stock.site, stock.material, stock.period] += stock.tonnes
        held_t[stock.site, stock.technology, stock.period] += stock.tonnes
        tally.cash[stock.period, "storage"] -= stock.tonnes * costs.holding_usd_per_t(stock.site, stock.material)
    for where, tonnes in held_t.items():
        tally.at_most(tonnes, tally.capacity[where], _("Room for the stock"), where)


def audit_movement(tally: Tally, study: Study, tables: Tables) -> None:
    """(1)–(3), and the rules on depots, relays and single sources."""
    arriving: dict[Place, list[Flow]] = defaultdict(list)
    leaving: dict[Place, list[Flow]] = defaultdict(list)
    for flow in plan_rows(tables, Flow):
        arriving[flow.destination, flow.material, flow.period].append(flow)
        leaving[flow.origin, flow.material, flow.period].append(flow)
    carried_over_t = {(site, material, year + 1): t for (site, material, year), t in tally.stock_t.items()}
    sums = arriving, leaving, tally.arising_t, tally.taken_t, tally.dumped_t, tally.stock_t, tally.intake_t
    places = set().union(*sums) | {place for place in carried_over_t if place[-1] in study.periods}
    one_source = {place for place, wanted in demand_of(study).items() if wanted.one_source}
    sold_t = {(sale.site, sale.material, sale.period): sale.sold_t for sale in plan_rows(tables, Sale)}
    may_not_relay = _barred_from_relaying(study)
    for place in sorted(places):
        site, material, _year = place
        came, went = arriving[place], leaving[place]
        own_t = tally.arising_t[place] + carried_over_t.get(place, 0)
        put_aside_t = tally.dumped_t[place] + tally.stock_t[place]
        lost_t = tally.intake_t[place] - tally.dispatch_t[place]
        net_t = own_t + _sum(came) - _sum(went) - tally.taken_t[place] - put_aside_t - lost_t
        tally.equal(net_t, 0, _("Mass balance"), place, slack=_SLACK_T)

        # What a depot takes from its own site, and gives to it, is in no flow.
        into_own_depot_t = tally.intake_t[place] - _sum([flow for flow in came if flow.to_depot])
        from_own_depot_t = tally.dispatch_t[place] - _sum([flow for flow in went if flow.from_depot])
        tally.at_most(-min(into_own_depot_t, from_own_depot_t), _SLACK_T, _("Passing through a depot"), place)
        from_the_site = [flow for flow in went if not flow.from_depot]
        if (site, material) in may_not_relay:
            # Loads may change between a truck and a leg at a terminal, but not between two trucks.
            sent_t = _sum([flow for flow in from_the_site if flow.mode == ROAD]) + into_own_depot_t
            landed_t = _sum([flow for flow in came if flow.mode != ROAD])
            tally.at_most(sent_t, own_t + landed_t + _SLACK_T, _("Only a depot passes a load on"), place)
        if study.keyed(Material)[material].via_depot:
            to_depots_t = into_own_depot_t + _sum([flow for flow in from_the_site if flow.to_depot])
            tally.at_most(tally.arising_t[place], to_depots_t + put_aside_t + _SLACK_T, _("Must pass a depot"), place)
        if place in one_source:
            by_origin: Totals = defaultdict(float, {site: own_t + from_own_depot_t})
            for flow in came:
                by_origin[flow.origin if flow.mode == ROAD else site] += 0 if flow.to_depot else flow.tonnes
            tally.at_most(sold_t.get(place, 0), max(by_origin.values()) + _SLACK_T, _("From one place"), place)


def _sum(flows: list[Flow]) -> float:
    return sum(flow.tonnes for flow in flows)


def _barred_from_relaying(study: Study) -> set[tuple[SiteId, MaterialId | None]]:
    """Where a depot may stand; and for a material with a longest haul, wherever no listed lane joins."""
    barred = {
        (site, terms.technology.product)
        for (site, _id), terms in terms_of(study).items()
        if terms.technology.type == "depot"
    }
    if settings_of(study).lanes == "direct":
        joined = {site for lane in study.keyed(LaneTerms).values() for site in (lane.origin, lane.destination)}
        short_haul = [id for id, material in study.keyed(Material).items() if material.longest_haul_km is not None]
        barred |= {(site, material) for site in study.sites if site not in joined for material in short_haul}
    return barred
