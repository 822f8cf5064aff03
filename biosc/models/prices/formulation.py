"""Equations (1)–(15) as a MILP.

The paper multiplies a price by a quantity. But a lot's price is the highest netback among the buyers
that it serves, so it is one of a few known levels: a binary picks the level, and the product is linear.
"""

from collections import defaultdict

import pyomo.environ as pyo

from biosc.models.prices.market import Lot, Market
from biosc.solver.modelling import Model, Relation


def formulate(market: Market) -> Model:
    model = pyo.ConcreteModel("prices")
    _declare_sales(model, market)
    _declare_plants(model, market)
    _sell_at_one_price(model, market)
    _honour_contracts(model, market)
    _balance_stock(model, market)
    _keep_least_stock(model, market)
    _require_closing_stock(model, market)
    _discard_what_spoils(model, market)
    _limit_shares(model, market)
    _meet_needs(model, market)
    _minimise_cost(model, market)
    return model


def _declare_sales(model: Model, market: Market) -> None:
    """(2), (3): a lot ships at a level only to the buyers whose netback is at most that level."""
    levels = [(lot, level) for lot in market.lots for level in range(len(lot.levels))]
    sales = [(lot, level, bid.buyer) for lot, level in levels for bid in lot.bids_at(level)]
    model.lot_levels = pyo.Set(initialize=levels, dimen=2)
    model.sales = pyo.Set(initialize=sales, dimen=3)
    model.sells_at = pyo.Var(model.lot_levels, within=pyo.Binary)
    model.shipped_t = pyo.Var(model.sales, within=pyo.NonNegativeReals)


def _declare_plants(model: Model, market: Market) -> None:
    """(7): the stock has an upper limit."""
    model.yards = pyo.Set(initialize=list(market.yards), dimen=3)
    model.needs = pyo.Set(initialize=list(market.needs), dimen=2)
    model.buyers = pyo.Set(initialize=list(market.buyers), dimen=1)
    model.stock_t = pyo.Var(model.yards, bounds=lambda m, *yard: (0, market.yards[yard]["max_t"]))
    for name, index in (("arrived_t", model.yards), ("used_t", model.yards), ("discarded_t", model.yards)):
        model.add_component(name, pyo.Var(index, within=pyo.NonNegativeReals))
    model.unmet = pyo.Var(model.needs, within=pyo.NonNegativeReals)
    model.closing_short_t = pyo.Var(model.buyers, within=pyo.NonNegativeReals)


def _sell_at_one_price(model: Model, market: Market) -> None:
    """(4), (5): a lot sells at one price level, and never more than the supplier has."""

    @model.Constraint(market.lots)
    def one_price(m: Model, lot: Lot) -> Relation:
        return sum(m.sells_at[lot, level] for level in range(len(lot.levels))) <= 1

    @model.Constraint(model.lot_levels)
    def supply(m: Model, lot: Lot, level: int) -> Relation:
        sold = sum(m.shipped_t[lot, level, bid.buyer] for bid in lot.bids_at(level))
        return sold <= lot.available_t * m.sells_at[lot, level]


def _honour_contracts(model: Model, market: Market) -> None:
    """(4): a contract is delivered, at whichever level its lot sells."""
    agreed_t = {(lot, bid.buyer): bid.contract_t for lot in market.lots for bid in lot.bids if bid.contract_t > 0}
    model.contracts = pyo.Set(initialize=list(agreed_t), dimen=2)

    @model.Constraint(model.contracts)
    def contract(m: Model, lot: Lot, buyer: str) -> Relation:
        return sum(m.shipped_t[lot, level, buyer] for level in range(len(lot.levels))) >= agreed_t[lot, buyer]


def _balance_stock(model: Model, market: Market) -> None:
    """(6): the stock is last month's, plus what arrives, less what is used or discarded."""
    shipments = defaultdict(list)
    for (lot, _level, buyer), shipped in model.shipped_t.items():
        shipments[buyer, lot.material, lot.month].append(shipped)

    @model.Constraint(model.yards)
    def arrivals(m: Model, buyer: str, material: str, month: int) -> Relation:
        yard = buyer, material, month
        return m.arrived_t[yard] == sum(shipments[yard]) + (market.yards[yard]["opening_t"] if month == 1 else 0)

    @model.Constraint(model.yards)
    def balance(m: Model, buyer: str, material: str, month: int) -> Relation:
        yard = buyer, material, month
        before = m.stock_t[buyer, material, month - 1] if month > 1 else 0
        return m.stock_t[yard] == before + m.arrived_t[yard] - m.used_t[yard] - m.discarded_t[yard]


def _keep_least_stock(model: Model, market: Market) -> None:
    """(7): the stock has a lower limit."""

    @model.Constraint(model.yards)
    def least_stock(m: Model, buyer: str, material: str, month: int) -> Relation:
        least = market.yards[buyer, material, month]["min_t"]
        return m.stock_t[buyer, material, month] >= least if least else pyo.Constraint.Skip


def _require_closing_stock(model: Model, market: Market) -> None:
    """(8): a buyer ends with its closing stock, or is short of it."""

    @model.Constraint(model.buyers)
    def closing_stock(m: Model, buyer: str) -> Relation:
        left = sum(m.stock_t[buyer, material, market.months[-1]] for material in market.holds[buyer])
        return left + m.closing_short_t[buyer] >= market.buyers[buyer]["closing_stock_t"]


def _discard_what_spoils(model: Model, market: Market) -> None:
    """(9), (10): all that a month uses or leaves in stock arrived within the shelf life."""

    @model.Constraint(model.yards)
    def shelf_life(m: Model, buyer: str, material: str, month: int) -> Relation:
        keeps = market.materials[material]["keeps_months"]
        if keeps is None or month <= keeps:
            return pyo.Constraint.Skip
        fresh = sum(m.arrived_t[buyer, material, month - age] for age in range(keeps))
        return m.used_t[buyer, material, month] + m.stock_t[buyer, material, month] <= fresh


def _limit_shares(model: Model, market: Market) -> None:
    """(11): a type of biomass makes up at most its share of a month's use."""
    model.shares = pyo.Set(initialize=list(market.max_shares), dimen=2)

    @model.Constraint(model.shares, market.months)
    def share(m: Model, buyer: str, type: str, month: int) -> Relation:
        used = {material: m.used_t[buyer, material, month] for material in market.holds[buyer]}
        of_type = [tonnes for material, tonnes in used.items() if market.materials[material]["type"] == type]
        return sum(of_type) <= market.max_shares[buyer, type] * sum(used.values()) if of_type else pyo.Constraint.Skip


def _meet_needs(model: Model, market: Market) -> None:
    """(13)–(15): output, with what is unmet, reaches the need; it never passes the demand or the capacity."""

    def output(buyer: str, month: int) -> Relation:
        per_t = market.needs[buyer, month].output_per_t
        return sum(per_t[material] * model.used_t[buyer, material, month] for material in per_t)

    @model.Constraint(model.needs)
    def least_output(m: Model, buyer: str, month: int) -> Relation:
        return output(buyer, month) + m.unmet[buyer, month] >= market.needs[buyer, month].least

    @model.Constraint(model.needs)
    def most_output(m: Model, buyer: str, month: int) -> Relation:
        return output(buyer, month) <= market.needs[buyer, month].most if market.holds[buyer] else pyo.Constraint.Skip


def _minimise_cost(model: Model, market: Market) -> None:
    """(1), with the drying heat of (12)."""
    delivered = sum(
        (lot.levels[level] + bid.haul_usd_per_t + bid.chipping_usd_per_t) * model.shipped_t[lot, level, bid.buyer]
        for lot, level in model.lot_levels
        for bid in lot.bids_at(level)
    )
    holding = sum(terms["holding_usd_per_t"] * model.stock_t[yard] for yard, terms in market.yards.items())
    drying = sum(
        need.heat_usd_per_mwh * mwh_per_t * model.used_t[buyer, material, month]
        for (buyer, month), need in market.needs.items()
        for material, mwh_per_t in need.heat_mwh_per_t.items()
    )
    unmet = sum(need.penalty * model.unmet[key] for key, need in market.needs.items())
    closing = sum(terms["closing_penalty_usd_per_t"] * model.closing_short_t[b] for b, terms in market.buyers.items())
    model.cost = pyo.Objective(expr=delivered + holding + drying + unmet + closing)
