"""Every rule and the objective, worked out again from the inputs and the plan's tables.

It follows the paper's own equations and shares no arithmetic with the formulation.
"""

from collections import defaultdict

from biosc.i18n import _
from biosc.models.common.auditing import Audit, Totals, audit_total
from biosc.models.common.base import Distances
from biosc.models.common.fuel import Dried, dried_by_balance
from biosc.models.common.results import Tables, plan_rows
from biosc.models.prices.outputs import Flow, Operation, Price, Stock
from biosc.models.prices.tables import (
    BUYERS,
    HOURS_A_MONTH,
    Buyer,
    Contract,
    Demand,
    MarketTerms,
    Material,
    Offer,
    PowerPlant,
    Share,
    Supply,
    Yard,
)
from biosc.study.study import Study

_EMPTY_YARD = Stock(used_t=0, discarded_t=0, stock_t=0)
_NO_SUPPLY = Supply(tonnes=0)
_NO_DEMAND = Demand(tonnes=0, penalty_usd_per_t=0)


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    """The rules that a plan breaks, in words."""
    found = Audit()
    costs: Totals = defaultdict(float)
    flows = _possible_flows(found, study, distances, tables)
    stock = plan_rows(tables, Stock)
    _audit_sales(found, study, distances, flows, plan_rows(tables, Price), costs)
    _audit_contracts(found, study, flows)
    _audit_yards(found, study, flows, stock, costs)
    _audit_plants(found, study, stock, plan_rows(tables, Operation), costs)
    audit_total(found, tables["costs"], costs, objective)
    return found.violations


def _possible_flows(found: Audit, study: Study, distances: Distances, tables: Tables) -> list[Flow]:
    """The flows that can be audited further. Any other is a violation in itself."""
    priced = {(lot.site, lot.material, lot.period) for lot in plan_rows(tables, Price)}
    possible = []
    for flow in plan_rows(tables, Flow):
        is_offered = (flow.destination, flow.material, flow.period) in study.keyed(Offer)
        is_routed = (flow.origin, flow.destination) in distances
        is_priced = (flow.origin, flow.material, flow.period) in priced
        if is_offered and is_routed and is_priced and flow.tonnes >= 0:
            possible.append(flow)
        else:
            found.require(False, _("A flow needs an offer, a route, a price and a positive weight"), _where(flow))
    return possible


def _where(flow: Flow) -> tuple[str, str, str, int]:
    return flow.origin, flow.destination, flow.material, flow.period


def _audit_sales(
    found: Audit, study: Study, distances: Distances, flows: list[Flow], prices: list[Price], costs: Totals
) -> None:
    """(2), (3), (5): a lot sells no more than there is, all at the highest netback among its buyers."""
    price_of = {(lot.site, lot.material, lot.period): lot.price for lot in prices}
    sold_t: Totals = defaultdict(float)
    highest_netback: Totals = defaultdict(float)
    for flow in flows:
        lot, where = (flow.origin, flow.material, flow.period), _where(flow)
        offer = study.keyed(Offer)[flow.destination, flow.material, flow.period]
        terms = study.keyed(MarketTerms)[flow.material, flow.period]
        haul_usd_per_t = terms.haul_usd_per_t_km * distances.charged(flow.origin, flow.destination)
        found.equal(flow.km, distances[flow.origin, flow.destination], _("Distance"), where)
        found.equal(flow.cost, haul_usd_per_t * flow.tonnes, _("Haulage"), where)
        found.equal(flow.price, price_of[lot], _("One price for a lot"), where)
        own_floor = study.keyed(Supply).get(lot, _NO_SUPPLY).own_floor_usd_per_t
        floor = terms.floor_usd_per_t if own_floor is None else own_floor
        highest_netback[lot] = max(highest_netback[lot], offer.offer_usd_per_t - haul_usd_per_t, floor)
        sold_t[lot] += flow.tonnes
        costs["purchases"] += price_of[lot] * flow.tonnes
        costs["haulage"] += haul_usd_per_t * flow.tonnes
        if study.keyed(Material)[flow.material].type == "logs":
            costs["chipping"] += offer.chipping_usd_per_t * flow.tonnes
    for lot, price in price_of.items():
        supply = study.keyed(Supply).get(lot, _NO_SUPPLY)
        found.require(sold_t[lot] > 0, _("A lot that sells nothing has no price"), lot)
        found.equal(price, highest_netback[lot], _("Price"), lot)
        found.at_most(sold_t[lot], supply.tonnes, _("Supply"), lot)


def _audit_contracts(found: Audit, study: Study, flows: list[Flow]) -> None:
    """(4): each contract is delivered."""
    delivered_t: Totals = defaultdict(float)
    for flow in flows:
        delivered_t[_where(flow)] += flow.tonnes
    for where, contract in study.keyed(Contract).items():
        found.at_most(contract.tonnes, delivered_t[where], _("Contract"), where)


def _audit_yards(found: Audit, study: Study, flows: list[Flow], stock: list[Stock], costs: Totals) -> None:
    """(6), (7), (9), (10), in the paper's running totals."""
    yards = study.keyed(Yard)
    stated = {(row.site, row.material, row.period): row for row in stock}
    received_t: Totals = defaultdict(float)
    for flow in flows:
        received_t[flow.destination, flow.material, flow.period] += flow.tonnes
    in_use = {(buyer, material) for buyer, material, _month in (*stated, *received_t, *yards)}
    for buyer, material in sorted(in_use):
        keeps_months = study.keyed(Material)[material].keeps_months
        # Up to the end of each month, from month 0.
        arrived_t = [0.0]
        used_t = discarded_t = 0.0
        for month in study.periods:
            where = buyer, material, month
            row, yard = stated.get(where, _EMPTY_YARD), yards.get(where, Yard())
            opening_t = yard.opening_t if month == 1 else 0
            arrived_t.append(arrived_t[-1] + received_t[where] + opening_t)
            found.at_most(0, min(row.used_t, row.discarded_t), _("No negative weight"), where)
            discarded_t += row.discarded_t
            if keeps_months and month > keeps_months:
                spoilt_t = arrived_t[month - keeps_months] - used_t
                found.at_most(spoilt_t, discarded_t, _("Shelf life"), where)
            used_t += row.used_t
            found.equal(row.stock_t + used_t + discarded_t, arrived_t[month], _("Stock balance"), where)
            found.at_most(yard.min_t, row.stock_t, _("Least stock"), where)
            if yard.max_t is not None:
                found.at_most(row.stock_t, yard.max_t, _("Most stock"), where)
            costs["holding"] += yard.holding_usd_per_t * row.stock_t


def _audit_plants(found: Audit, study: Study, stock: list[Stock], operation: list[Operation], costs: Totals) -> None:
    """(8), (11)–(15), for each buyer and month."""
    stated = {(row.site, row.period): row for row in operation}
    yards_of = defaultdict(list)
    for yard in stock:
        yards_of[yard.site, yard.period].append(yard)
    for site in study.site_ids(*BUYERS):
        buyer = study.keyed(Buyer).get(site, Buyer())
        shares = [share for share in study.keyed(Share).values() if share.site == site]
        for month in study.periods:
            where = site, month
            if where not in stated:
                found.require(False, _("A month of a plant is missing"), where)
                continue
            row, yards = stated[where], yards_of[where]
            used = [(study.keyed(Material)[yard.material], yard.used_t) for yard in yards]
            _audit_shares(found, shares, used, month)
            fuel = _audit_drying(found, buyer, used, row)
            if where in study.keyed(PowerPlant):
                _audit_power(found, study.keyed(PowerPlant)[where], fuel, row, costs)
            else:
                _audit_demand(found, study.keyed(Demand).get(where, _NO_DEMAND), fuel, row, costs)
            wanted_t = buyer.closing_stock_t if month == study.periods[-1] else 0
            short_t = max(wanted_t - sum(yard.stock_t for yard in yards), 0)
            found.equal(row.closing_short_t, short_t, _("Closing stock"), where)
            costs["closing stock short"] += buyer.closing_penalty_usd_per_t * row.closing_short_t


def _audit_shares(found: Audit, shares: list[Share], used: list[tuple[Material, float]], month: int) -> None:
    """(11): no type makes up more than its share of a month's use."""
    used_t = sum(tonnes for _material, tonnes in used)
    for share in shares:
        of_type_t = sum(tonnes for material, tonnes in used if material.type == share.type)
        found.at_most(of_type_t, share.max_share * used_t, _("Share"), (share.site, month, share.type))


def _audit_drying(found: Audit, buyer: Buyer, used: list[tuple[Material, float]], row: Operation) -> Dried:
    """(12): the heat is that for the water taken out. Returns what is left."""
    fuel = dried_by_balance(used, buyer.moisture_limit)
    water_t = sum(tonnes for _material, tonnes in used) - fuel.tonnes
    found.equal(row.heat_mwh, buyer.drying_mwh_per_t * water_t, _("Drying heat"), (row.site, row.period))
    return fuel


def _audit_power(found: Audit, plant: PowerPlant, fuel: Dried, row: Operation, costs: Totals) -> None:
    """(13), (14): power comes from the fuel, within the capacity. What is short of the least use is unmet."""
    where = row.site, row.period
    most_mwh = plant.capacity_mw * HOURS_A_MONTH * plant.availability
    found.equal(row.power_mwh, fuel.fuel_mwh * plant.efficiency, _("Power"), where)
    found.at_most(row.power_mwh, most_mwh, _("Capacity"), where)
    found.equal(row.unmet_mwh, max(plant.min_use * most_mwh - row.power_mwh, 0), _("Unmet power"), where)
    costs["unmet demand"] += plant.penalty_usd_per_mwh * row.unmet_mwh
    costs["drying"] += plant.heat_usd_per_mwh * row.heat_mwh


def _audit_demand(found: Audit, demand: Demand, fuel: Dried, row: Operation, costs: Totals) -> None:
    """(15): the dried tonnes and those unmet make up a factory's demand."""
    where = row.site, row.period
    found.at_most(0, row.unmet_t, _("No negative weight"), where)
    found.equal(fuel.tonnes + row.unmet_t, demand.tonnes, _("Demand"), where)
    costs["unmet demand"] += demand.penalty_usd_per_t * row.unmet_t
    costs["drying"] += demand.heat_usd_per_mwh * row.heat_mwh
