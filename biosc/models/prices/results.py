"""A solution read as tables and headline figures."""

from collections import defaultdict
from collections.abc import Iterator
from math import fsum

from biosc.i18n import N_
from biosc.models.common.base import Answer
from biosc.models.common.columns import DUST_T
from biosc.models.common.results import Cost, costs_of, plan_tables, ratio
from biosc.models.prices.market import Bid, Market
from biosc.models.prices.outputs import RESULTS, AboveOffer, Flow, MeanPrice, Operation, Price, Stock, SupplyUse
from biosc.models.prices.tables import Supply
from biosc.solver.modelling import PyomoModel, amount
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

_ROUNDING_USD_PER_T = 1e-9


def read_plan(study: Study, market: Market, model: PyomoModel, shipped_t: list[float]) -> Answer:
    """The solution that is loaded in the model, with the tonnes for each bid, lot after lot."""
    prices, flows, above_offer = _read_sales(market, shipped_t)
    stock = list(_read_stock(market, model))
    operation = list(_read_operation(market, model))
    supply_use, mean_prices = _sum_up_supply(study, prices)
    costs = _costs(market, flows, stock, operation)
    rows = (*flows, *prices, *mean_prices, *above_offer, *supply_use, *stock, *operation, *costs)
    return Answer(plan_tables(RESULTS, rows), _kpis(flows, supply_use, operation, costs))


def _read_sales(market: Market, shipped_t: list[float]) -> tuple[list[Price], list[Flow], list[AboveOffer]]:
    """Each lot that sells goes at the highest netback among its buyers."""
    each_t = iter(shipped_t)
    served_by = {lot: [(bid, tonnes) for bid in lot.bids if (tonnes := next(each_t))] for lot in market.lots}
    prices, flows, above_offer = [], [], []
    for lot in sorted(market.lots, key=lambda lot: lot.month):
        served = dict(served_by[lot])
        if not served:
            continue
        top = max(served, key=lambda bid: (bid.netback, bid.offer - bid.haul_usd_per_t))
        prices.append(
            Price(
                site=lot.supplier,
                material=lot.material,
                period=lot.month,
                price=top.netback,
                tonnes=sum(served.values()),
                set_by=top.buyer,
            )
        )
        for bid, tonnes in served.items():
            flow = Flow(
                origin=lot.supplier,
                destination=bid.buyer,
                material=lot.material,
                period=lot.month,
                tonnes=tonnes,
                km=bid.km,
                cost=tonnes * bid.haul_usd_per_t,
                price=top.netback,
            )
            flows.append(flow)
            if flow.price + bid.haul_usd_per_t > bid.offer + _ROUNDING_USD_PER_T:
                above_offer.append(_above_offer(flow, bid))
    return prices, flows, above_offer


def _above_offer(flow: Flow, bid: Bid) -> AboveOffer:
    delivered = flow.price + bid.haul_usd_per_t
    return AboveOffer(
        origin=flow.origin,
        destination=flow.destination,
        material=flow.material,
        period=flow.period,
        tonnes=flow.tonnes,
        offer=bid.offer,
        delivered=delivered,
        extra_usd=flow.tonnes * (delivered - bid.offer),
        cause=N_("a higher bidder") if flow.price > bid.netback else N_("the floor price"),
    )


def _read_stock(market: Market, model: PyomoModel) -> Iterator[Stock]:
    for yard in market.yards:
        buyer, material, month = yard
        yield Stock(
            site=buyer,
            material=material,
            period=month,
            used_t=amount(model.used_t[yard]),
            discarded_t=amount(model.discarded_t[yard]),
            stock_t=amount(model.stock_t[yard]),
        )


def _read_operation(market: Market, model: PyomoModel) -> Iterator[Operation]:
    """Shortfalls are worked out, not read: with a penalty of zero the solver may leave them anywhere."""
    for (buyer, month), need in market.needs.items():
        used_t = {material: amount(model.used_t[buyer, material, month]) for material in market.materials_of[buyer]}
        output = sum(need.output_per_t[material] * tonnes for material, tonnes in used_t.items())
        unmet = _shortfall(need.least, output)
        closing_short_t = 0.0
        if month == market.months[-1]:
            left_t = sum(amount(model.stock_t[buyer, material, month]) for material in used_t)
            closing_short_t = _shortfall(market.buyers[buyer].closing_stock_t, left_t)
        if buyer in market.power_plants:
            power_mwh, unmet_mwh, unmet_t = output, unmet, 0.0
        else:
            power_mwh, unmet_mwh, unmet_t = 0.0, 0.0, unmet
        yield Operation(
            site=buyer,
            period=month,
            heat_mwh=sum(need.heat_mwh_per_t[material] * tonnes for material, tonnes in used_t.items()),
            power_mwh=power_mwh,
            unmet_t=unmet_t,
            unmet_mwh=unmet_mwh,
            closing_short_t=closing_short_t,
        )


def _shortfall(wanted: float, reached: float) -> float:
    """Without the solver's rounding, which adds up over a plant's materials."""
    short = wanted - reached
    return short if short > 10 * DUST_T else 0.0


def _sum_up_supply(study: Study, prices: list[Price]) -> tuple[list[SupplyUse], list[MeanPrice]]:
    """By supplier and material, over all months."""
    available_t: dict[tuple[SiteId, MaterialId], float] = defaultdict(float)
    sold_t, paid_usd = available_t.copy(), available_t.copy()
    for supply in study.keyed(Supply).values():
        available_t[supply.site, supply.material] += supply.tonnes
    for lot in prices:
        sold_t[lot.site, lot.material] += lot.tonnes
        paid_usd[lot.site, lot.material] += lot.tonnes * lot.price
    supply_use, mean_prices = [], []
    for (site, material), available in available_t.items():
        sold = sold_t[site, material]
        supply_use.append(SupplyUse(site=site, material=material, outcome=N_("sold"), tonnes=sold))
        supply_use.append(
            SupplyUse(site=site, material=material, outcome=N_("unsold"), tonnes=max(available - sold, 0))
        )
        if sold:
            price = paid_usd[site, material] / sold
            mean_prices.append(MeanPrice(site=site, material=material, price=price, tonnes=sold))
    return supply_use, mean_prices


def _costs(market: Market, flows: list[Flow], stock: list[Stock], operation: list[Operation]) -> list[Cost]:
    chipping_usd_per_t = {
        (bid.buyer, lot.material, lot.month): bid.chipping_usd_per_t for lot in market.lots for bid in lot.bids
    }
    chipping = sum(chipping_usd_per_t[flow.destination, flow.material, flow.period] * flow.tonnes for flow in flows)
    holding = sum(market.yards[row.site, row.material, row.period].holding_usd_per_t * row.stock_t for row in stock)
    drying = unmet = closing = 0.0
    for month in operation:
        need = market.needs[month.site, month.period]
        drying += need.heat_usd_per_mwh * month.heat_mwh
        unmet += need.penalty * (month.unmet_t + month.unmet_mwh)
        closing += market.buyers[month.site].closing_penalty_usd_per_t * month.closing_short_t
    return costs_of(
        {
            N_("purchases"): sum(flow.price * flow.tonnes for flow in flows),
            N_("haulage"): sum(flow.cost for flow in flows),
            N_("chipping"): chipping,
            N_("holding"): holding,
            N_("drying"): drying,
            N_("unmet demand"): unmet,
            N_("closing stock short"): closing,
        }
    )


def _kpis(
    flows: list[Flow], supply_use: list[SupplyUse], operation: list[Operation], costs: list[Cost]
) -> dict[str, float | None]:
    bought_t = fsum(flow.tonnes for flow in flows)
    available_t = fsum(use.tonnes for use in supply_use)
    return {
        "total_usd": fsum(cost.usd for cost in costs),
        "mean_price_usd_per_t": ratio(fsum(flow.price * flow.tonnes for flow in flows), bought_t),
        "mean_haul_km": ratio(fsum(flow.km * flow.tonnes for flow in flows), bought_t),
        "supply_used_percent": ratio(100 * bought_t, available_t),
        "unmet_t": fsum(month.unmet_t for month in operation),
        "unmet_mwh": fsum(month.unmet_mwh for month in operation),
        "bought_t": bought_t,
        "closing_short_t": fsum(month.closing_short_t for month in operation),
    }
