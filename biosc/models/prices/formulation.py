"""Equations (1)–(15) as a MILP, and as the smaller LP in which the search for a plan works.

The paper multiplies a price by a quantity. But a lot's price is the highest netback among the buyers
that it serves, so it is one of a few known levels: a binary picks the level, and the product is linear.
"""

import pyomo.environ as pyo

from biosc.models.prices.market import Lot, Market
from biosc.models.prices.tables import BiomassType
from biosc.solver.modelling import Expression, Index, PyomoModel, Relation, constraints, sum_by, total
from biosc.study.rows import MaterialId, SiteId


def formulate(market: Market) -> PyomoModel:
    """The whole model, without any carbon limit."""
    model = pyo.ConcreteModel("prices")
    _declare_sales(model, market)
    _declare_plants(model, market)
    _sell_at_one_price(model, market)
    delivered_usd = sum(
        bid.delivered_at(lot.levels[level]) * model.shipped_t[lot, level, bid.buyer]
        for lot, level in model.lot_levels
        for bid in lot.bids_at(level)
    )
    _run_plants(model, market, delivered_usd)
    return model


def formulate_open_market(market: Market) -> PyomoModel:
    """The whole model's relaxation, in which each buyer pays its own netback. It has one column for each bid.

    Its matrix does not depend on any price or distance.
    """
    model = pyo.ConcreteModel("open_market")
    model.sales = Index(((lot, bid.buyer) for lot in market.lots for bid in lot.bids), "lot", "buyer")
    model.shipped_t = pyo.Var(model.sales, within=pyo.NonNegativeReals)
    _declare_plants(model, market)
    sold_t = total(model.shipped_t, by="lot")

    @constraints(model, market.lots)
    def supply(lot: Lot) -> Relation:
        """(5): sold ≤ what the supplier has."""
        return sold_t[lot] <= lot.available_t

    delivered_usd = sum(
        bid.delivered_at(lot.levels[lot.level_of(bid)]) * model.shipped_t[lot, bid.buyer]
        for lot in market.lots
        for bid in lot.bids
    )
    _run_plants(model, market, delivered_usd)
    return model


def _run_plants(model: PyomoModel, market: Market, delivered_usd: Expression) -> None:
    """All that follows from what is shipped, whatever its price."""
    _honour_contracts(model, market)
    _balance_stock(model, market)
    _keep_stock(model, market)
    _limit_shares(model, market)
    _meet_needs(model, market)
    _minimise_cost(model, market, delivered_usd)


def _declare_sales(model: PyomoModel, market: Market) -> None:
    """(2), (3): a lot ships at a level only to the buyers whose netback is at most that level."""
    levels = [(lot, level) for lot in market.lots for level in range(len(lot.levels))]
    sales = [(lot, level, bid.buyer) for lot, level in levels for bid in lot.bids_at(level)]
    model.lot_levels = Index(levels, "lot", "level")
    model.sales = Index(sales, "lot", "level", "buyer")
    model.sells_at = pyo.Var(model.lot_levels, within=pyo.Binary)
    model.shipped_t = pyo.Var(model.sales, within=pyo.NonNegativeReals)


def _declare_plants(model: PyomoModel, market: Market) -> None:
    """(7): the stock has an upper limit."""
    model.yards = Index(market.yards, "buyer", "material", "month")
    model.needs = Index(market.needs, "buyer", "month")
    model.buyers = Index(market.buyers, "buyer")
    model.stock_t = pyo.Var(model.yards, bounds=lambda _model, *yard: (0, market.yards[yard].max_t))
    model.arrived_t = pyo.Var(model.yards, within=pyo.NonNegativeReals)
    model.used_t = pyo.Var(model.yards, within=pyo.NonNegativeReals)
    model.discarded_t = pyo.Var(model.yards, within=pyo.NonNegativeReals)
    # In tonnes for a factory, and in MWh for a power plant.
    model.unmet = pyo.Var(model.needs, within=pyo.NonNegativeReals)
    model.closing_short_t = pyo.Var(model.buyers, within=pyo.NonNegativeReals)


def _sell_at_one_price(model: PyomoModel, market: Market) -> None:
    levels_chosen = total(model.sells_at, by="lot")
    sold_t = total(model.shipped_t, by=("lot", "level"))

    @constraints(model, market.lots)
    def one_price(lot: Lot) -> Relation:
        """(2), (3): the price levels chosen for a lot ≤ 1."""
        return levels_chosen[lot] <= 1

    @constraints(model, model.lot_levels)
    def supply(lot: Lot, level: int) -> Relation:
        """(5): sold at a level ≤ what the supplier has, if that level is chosen, and otherwise nothing."""
        return sold_t[lot, level] <= lot.available_t * model.sells_at[lot, level]


def _honour_contracts(model: PyomoModel, market: Market) -> None:
    agreed_t = {(lot, bid.buyer): bid.contract_t for lot in market.lots for bid in lot.bids if bid.contract_t > 0}
    model.contracts = Index(agreed_t, "lot", "buyer")
    delivered_t = total(model.shipped_t, by=("lot", "buyer"))

    @constraints(model, model.contracts)
    def contract(lot: Lot, buyer: SiteId) -> Relation:
        """(4): delivered, at whichever level the lot sells ≥ contracted."""
        return delivered_t[lot, buyer] >= agreed_t[lot, buyer]


def _balance_stock(model: PyomoModel, market: Market) -> None:
    received_t = sum_by(
        ((buyer, lot.material, lot.month), tonnes) for (lot, *_level, buyer), tonnes in model.shipped_t.items()
    )

    @constraints(model, model.yards)
    def arrivals(buyer: SiteId, material: MaterialId, month: int) -> Relation:
        """(6): arrived = received from suppliers + the opening stock, in month 1."""
        yard = buyer, material, month
        opening_t = market.yards[yard].opening_t if month == 1 else 0
        return model.arrived_t[yard] == received_t[yard] + opening_t

    @constraints(model, model.yards)
    def balance(buyer: SiteId, material: MaterialId, month: int) -> Relation:
        """(6): stock = last month's + arrived − used − discarded."""
        yard = buyer, material, month
        before_t = model.stock_t[buyer, material, month - 1] if month > 1 else 0
        return model.stock_t[yard] == before_t + model.arrived_t[yard] - model.used_t[yard] - model.discarded_t[yard]


def _keep_stock(model: PyomoModel, market: Market) -> None:
    @constraints(model, model.yards)
    def least_stock(buyer: SiteId, material: MaterialId, month: int) -> Relation:
        """(7): stock ≥ the least stock."""
        least_t = market.yards[buyer, material, month].min_t
        if not least_t:
            return None
        return model.stock_t[buyer, material, month] >= least_t

    @constraints(model, model.buyers)
    def closing_stock(buyer: SiteId) -> Relation:
        """(8): the last month's stock + what it is short ≥ the closing stock."""
        left_t = sum(model.stock_t[buyer, material, market.months[-1]] for material in market.materials_of[buyer])
        return left_t + model.closing_short_t[buyer] >= market.buyers[buyer].closing_stock_t

    @constraints(model, model.yards)
    def shelf_life(buyer: SiteId, material: MaterialId, month: int) -> Relation:
        """(9), (10): used + left in stock ≤ what arrived within the shelf life."""
        keeps_months = market.materials[material].keeps_months
        if keeps_months is None or month <= keeps_months:
            return None
        fresh_t = sum(model.arrived_t[buyer, material, month - age] for age in range(keeps_months))
        return model.used_t[buyer, material, month] + model.stock_t[buyer, material, month] <= fresh_t


def _limit_shares(model: PyomoModel, market: Market) -> None:
    model.shares = Index(market.shares, "buyer", "type")
    used_t = total(model.used_t, by=("buyer", "month"))
    used_of_type_t = sum_by(
        ((buyer, market.materials[material].type, month), tonnes)
        for (buyer, material, month), tonnes in model.used_t.items()
    )

    @constraints(model, model.shares, market.months)
    def share(buyer: SiteId, type: BiomassType, month: int) -> Relation:
        """(11): used of one type ≤ its largest share × all that is used."""
        if (buyer, type, month) not in used_of_type_t:
            return None
        return used_of_type_t[buyer, type, month] <= market.shares[buyer, type].max_share * used_t[buyer, month]


def _meet_needs(model: PyomoModel, market: Market) -> None:
    def output_per_t(buyer: SiteId, material: MaterialId, month: int) -> float:
        return market.needs[buyer, month].output_per_t[material]

    output = total(model.used_t, by=("buyer", "month"), weight=output_per_t)

    @constraints(model, model.needs)
    def least_output(buyer: SiteId, month: int) -> Relation:
        """(13)–(15): output + what is unmet ≥ a factory's demand, or a power plant's least use."""
        return output[buyer, month] + model.unmet[buyer, month] >= market.needs[buyer, month].least

    @constraints(model, model.needs)
    def most_output(buyer: SiteId, month: int) -> Relation:
        """(13)–(15): output ≤ a factory's demand, or a power plant's capacity."""
        return output[buyer, month] <= market.needs[buyer, month].most


def _minimise_cost(model: PyomoModel, market: Market, delivered_usd: Expression) -> None:
    """(1), with the drying heat of (12)."""
    holding = sum(yard.holding_usd_per_t * model.stock_t[where] for where, yard in market.yards.items())
    drying = sum(
        need.heat_usd_per_mwh * mwh_per_t * model.used_t[buyer, material, month]
        for (buyer, month), need in market.needs.items()
        for material, mwh_per_t in need.heat_mwh_per_t.items()
    )
    unmet = sum(need.penalty * model.unmet[where] for where, need in market.needs.items())
    closing = sum(
        buyer.closing_penalty_usd_per_t * model.closing_short_t[site] for site, buyer in market.buyers.items()
    )
    model.cost = pyo.Objective(expr=delivered_usd + holding + drying + unmet + closing)
