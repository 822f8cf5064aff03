"""A solution read as tables and headline figures."""

from collections import defaultdict

import pandas as pd

from biosc.i18n import N_
from biosc.models.base import Answer, Chart, Kpi, Tables, cost_rows, result_tables
from biosc.models.columns import (
    COSTS,
    DUST_T,
    MATERIAL,
    SITE,
    amounts,
    flows_table,
    period_column,
    price_column,
    prices_table,
)
from biosc.models.prices.market import Lot, Market
from biosc.solver.modelling import Model, amount
from biosc.study.columns import FROM, TO, site_column
from biosc.study.schema import Column, Row, Table
from biosc.study.study import Study

_MONTH = period_column(N_("Month"))
_SOLD = Column("tonnes", N_("Sold"), unit="t")
_PRICE = Column("price", N_("Price"), unit="USD/t")


RESULTS = (
    flows_table(_MONTH, _PRICE),
    prices_table(
        _MONTH,
        price_column(
            N_("Price"),
            N_(
                "What each supplier gets. A lot that sells nothing has no price. Other outcomes, with other prices, "
                "may cost the buyers the same; biosc prefers the one with fewer tonne-kilometres."
            ),
        ),
        _SOLD,
        site_column(name="set_by", label=N_("Highest bidder")),
    ),
    Table(
        "mean_prices", N_("Mean prices"), N_("Over all months, weighted by tonnes."), (SITE, MATERIAL, _PRICE, _SOLD)
    ),
    Table(
        "above_offer",
        N_("Paid above the offer"),
        N_(
            "Where price and haulage come to more than the buyer offered: a higher bidder shares the lot, "
            "or the floor price holds."
        ),
        (
            FROM,
            TO,
            MATERIAL,
            _MONTH,
            _SOLD,
            Column("offer", N_("Offer"), unit="USD/t"),
            Column("delivered", N_("Paid, delivered"), unit="USD/t"),
            Column("extra_usd", N_("Above the offer"), unit="USD"),
            Column("cause", N_("Cause"), "text"),
        ),
    ),
    Table(
        "supply_use",
        N_("Use of supply"),
        N_("What each supplier sells and is left with."),
        (SITE, MATERIAL, Column("outcome", N_("Outcome"), "text"), *amounts("t", tonnes=N_("Supply"))),
    ),
    Table(
        "stock",
        N_("Stock"),
        N_("Each yard, month by month."),
        (
            SITE,
            MATERIAL,
            _MONTH,
            *amounts("t", used_t=N_("Used"), discarded_t=N_("Discarded"), stock_t=N_("Stock at the month's end")),
        ),
    ),
    Table(
        "operation",
        N_("Operation"),
        N_("Each plant, month by month."),
        (
            SITE,
            _MONTH,
            Column("heat_mwh", N_("Drying heat"), unit="MWh"),
            Column("power_mwh", N_("Power"), unit="MWh"),
            *amounts("t", unmet_t=N_("Unmet demand")),
            Column("unmet_mwh", N_("Unmet power"), unit="MWh"),
            *amounts("t", closing_short_t=N_("Short of closing stock")),
        ),
    ),
    COSTS,
)
KPIS = (
    Kpi("total_usd", N_("Total cost"), "USD", N_("Of all buyers together, penalties included."), better="lower"),
    Kpi("mean_price_usd_per_t", N_("Mean price"), "USD/t", N_("At the supplier, weighted by tonnes."), 2),
    Kpi("mean_haul_km", N_("Mean haul"), "km", N_("Weighted by tonnes."), 1, "lower"),
    Kpi("supply_used_percent", N_("Supply used"), "%", decimals=1),
    Kpi("unmet_t", N_("Unmet demand"), "t", N_("Of board and pellet plants."), better="lower"),
    Kpi("unmet_mwh", N_("Unmet power"), "MWh", N_("Short of the power plants' least use."), better="lower"),
)
CHARTS = (
    Chart(N_("Cost breakdown"), "costs", "bars", "item", "usd"),
    Chart(N_("Stock over time"), "stock", "lines", "period", "stock_t", "site", N_("No plant keeps any stock.")),
    Chart(N_("Prices by supplier"), "mean_prices", "grouped bars", "site", "price", "material", N_("Nothing is sold.")),
    Chart(N_("Use of supply"), "supply_use", "bars", "site", "tonnes", "outcome", N_("There is no supply.")),
    Chart(
        N_("Paid above the offer"),
        "above_offer",
        "bars",
        "to",
        "extra_usd",
        "cause",
        N_("Nobody pays more than it offered."),
    ),
    Chart(N_("Unmet demand"), "operation", "bars", "period", "unmet_t", "site", N_("All demand is met.")),
    Chart(
        N_("Unmet power"),
        "operation",
        "bars",
        "period",
        "unmet_mwh",
        "site",
        N_("Every power plant reaches its least use."),
    ),
)


def read_plan(study: Study, market: Market, model: Model) -> Answer:
    rows: dict[str, list[Row]] = defaultdict(list)
    _read_sales(market, model, rows)
    _read_plants(study, market, model, rows)
    _add_supply_use(study, rows)
    rows["costs"] = _costs(market, rows)
    tables = result_tables(RESULTS, rows)
    return Answer(tables, _kpis(tables))


def _read_sales(market: Market, model: Model, rows: dict[str, list[Row]]) -> None:
    shipped: dict[tuple[Lot, str], float] = defaultdict(float)
    for (lot, _level, buyer), tonnes in model.shipped_t.items():
        shipped[lot, buyer] += tonnes.value
    for lot in sorted(market.lots, key=lambda lot: lot.month):
        served = {bid: shipped[lot, bid.buyer] for bid in lot.bids if shipped[lot, bid.buyer] > DUST_T}
        if not served:
            continue
        top = max(served, key=lambda bid: (bid.netback, bid.offer - bid.haul_usd_per_t))
        what = {"material": lot.material, "period": lot.month}
        rows["prices"].append(
            {"site": lot.supplier, **what, "price": top.netback, "tonnes": sum(served.values()), "set_by": top.buyer}
        )
        for bid, tonnes in served.items():
            flow = {"from": lot.supplier, "to": bid.buyer, **what, "tonnes": tonnes}
            rows["flows"].append(flow | {"km": bid.km, "cost": tonnes * bid.haul_usd_per_t, "price": top.netback})
            delivered = top.netback + bid.haul_usd_per_t
            if delivered > bid.offer + 1e-9:
                cause = N_("a higher bidder") if top.netback > bid.netback else N_("the floor price")
                extra = tonnes * (delivered - bid.offer)
                rows["above_offer"].append(
                    flow | {"offer": bid.offer, "delivered": delivered, "extra_usd": extra, "cause": cause}
                )


def _read_plants(study: Study, market: Market, model: Model, rows: dict[str, list[Row]]) -> None:
    for buyer, material, month in market.yards:
        tonnes = {
            name: amount(getattr(model, name)[buyer, material, month]) for name in ("used_t", "discarded_t", "stock_t")
        }
        rows["stock"].append({"site": buyer, "material": material, "period": month, **tonnes})
    for (buyer, month), need in market.needs.items():
        used = {material: amount(model.used_t[buyer, material, month]) for material in market.holds[buyer]}
        output = sum(need.output_per_t[material] * t for material, t in used.items())
        # Worked out, not read: with a penalty of zero the solver may leave these anywhere.
        left = sum(amount(model.stock_t[buyer, material, month]) for material in used)
        short = market.buyers[buyer]["closing_stock_t"] - left if month == market.months[-1] else 0
        unmet, short = (gap if gap > 10 * DUST_T else 0.0 for gap in (need.least - output, short))
        is_power = study.sites[buyer]["kind"] == "power_plant"
        rows["operation"].append(
            {
                "site": buyer,
                "period": month,
                "heat_mwh": sum(need.heat_mwh_per_t[k] * t for k, t in used.items()),
                "power_mwh": output * is_power,
                "unmet_t": unmet * (not is_power),
                "unmet_mwh": unmet * is_power,
                "closing_short_t": short,
            }
        )


def _add_supply_use(study: Study, rows: dict[str, list[Row]]) -> None:
    available: dict[tuple[str, str], float] = defaultdict(float)
    sold, paid = available.copy(), available.copy()
    for (site, material, _month), supply in study.keyed("supply").items():
        available[site, material] += supply["tonnes"]
    for lot in rows["prices"]:
        sold[lot["site"], lot["material"]] += lot["tonnes"]
        paid[lot["site"], lot["material"]] += lot["tonnes"] * lot["price"]
    for key, tonnes in available.items():
        which = {"site": key[0], "material": key[1]}
        rows["supply_use"].append(which | {"outcome": N_("sold"), "tonnes": sold[key]})
        rows["supply_use"].append(which | {"outcome": N_("unsold"), "tonnes": max(tonnes - sold[key], 0)})
        if sold[key]:
            rows["mean_prices"].append(which | {"price": paid[key] / sold[key], "tonnes": sold[key]})


def _costs(market: Market, rows: dict[str, list[Row]]) -> list[Row]:
    chipping = {(bid.buyer, lot.material, lot.month): bid.chipping_usd_per_t for lot in market.lots for bid in lot.bids}
    flows = rows["flows"]
    operation = [(row, market.needs[row["site"], row["period"]]) for row in rows["operation"]]
    items = {
        N_("purchases"): sum(flow["price"] * flow["tonnes"] for flow in flows),
        N_("haulage"): sum(flow["cost"] for flow in flows),
        N_("chipping"): sum(chipping[f["to"], f["material"], f["period"]] * f["tonnes"] for f in flows),
        N_("holding"): sum(
            market.yards[r["site"], r["material"], r["period"]]["holding_usd_per_t"] * r["stock_t"]
            for r in rows["stock"]
        ),
        N_("drying"): sum(need.heat_usd_per_mwh * row["heat_mwh"] for row, need in operation),
        N_("unmet demand"): sum(need.penalty * (row["unmet_t"] + row["unmet_mwh"]) for row, need in operation),
        N_("closing stock short"): sum(
            market.buyers[r["site"]]["closing_penalty_usd_per_t"] * r["closing_short_t"] for r in rows["operation"]
        ),
    }
    return cost_rows(items)


def _kpis(tables: Tables) -> dict[str, float | None]:
    flows, operation = tables["flows"], tables["operation"]
    bought, available = flows["tonnes"].sum(), tables["supply_use"]["tonnes"].sum()

    def mean(column: pd.Series) -> float | None:
        return float(column @ flows["tonnes"] / bought) if bought else None

    return {
        "total_usd": float(tables["costs"]["usd"].sum()),
        "mean_price_usd_per_t": mean(flows["price"]),
        "mean_haul_km": mean(flows["km"]),
        "supply_used_percent": float(100 * bought / available) if available else None,
        "unmet_t": float(operation["unmet_t"].sum()),
        "unmet_mwh": float(operation["unmet_mwh"].sum()),
        "bought_t": float(bought),
        "closing_short_t": float(operation["closing_short_t"].sum()),
    }
