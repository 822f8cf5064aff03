"""Every rule and the objective, worked out again from the inputs and the plan's tables.

It follows the paper's own equations and shares no arithmetic with the formulation.
"""

from collections import defaultdict
from typing import Any

from biosc.i18n import _
from biosc.models.auditing import Audit, Totals, audit_total, dry
from biosc.models.base import Distances, Tables
from biosc.models.prices.tables import BUYERS, HOURS_A_MONTH
from biosc.study.schema import Row
from biosc.study.study import Study


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    found = Audit()
    costs: Totals = defaultdict(float)
    rows = {name: tables[name].to_dict("records") for name in ("flows", "prices", "stock", "operation")}
    stock = {(row["site"], row["material"], row["period"]): row for row in rows["stock"]}
    received = _audit_sales(found, study, distances, rows["flows"], rows["prices"], costs)
    _audit_yards(found, study, stock, received, costs)
    _audit_plants(found, study, stock, rows["operation"], costs)
    audit_total(found, tables["costs"], costs, objective)
    return found.violations


def _audit_sales(
    found: Audit, study: Study, distances: Distances, flows: list[Row], prices: list[Row], costs: Totals
) -> Totals:
    """(2)–(5). Returns the tonnes received by buyer, material and month."""
    offers, market, materials = study.keyed("offers"), study.keyed("market"), study.keyed("materials")
    price_of = {(row["site"], row["material"], row["period"]): row["price"] for row in prices}
    sold: Totals = defaultdict(float)
    received, delivered, highest = sold.copy(), sold.copy(), sold.copy()
    for flow in flows:
        where = supplier, buyer, material, month = flow["from"], flow["to"], flow["material"], flow["period"]
        offer, lot, tonnes = offers.get((buyer, material, month)), (supplier, material, month), flow["tonnes"]
        if not offer or (supplier, buyer) not in distances or lot not in price_of or not tonnes >= 0:
            found.require(False, _("A flow needs an offer, a route, a price and a positive weight"), where)
            continue
        terms = market[material, month]
        haul = terms["haul_usd_per_t_km"] * distances.charged(supplier, buyer)
        found.equal(flow["km"], distances[supplier, buyer], _("Distance"), where)
        found.equal(flow["cost"], haul * tonnes, _("Haulage"), where)
        found.equal(flow["price"], price_of[lot], _("One price for a lot"), where)
        highest[lot] = max(highest[lot], offer["offer_usd_per_t"] - haul, terms["floor_usd_per_t"])
        sold[lot] += tonnes
        received[buyer, material, month] += tonnes
        delivered[where] += tonnes
        costs["purchases"] += price_of[lot] * tonnes
        costs["haulage"] += haul * tonnes
        costs["chipping"] += offer["chipping_usd_per_t"] * tonnes * (materials[material]["type"] == "logs")
    supply = study.keyed("supply")
    for lot, price in price_of.items():
        found.require(sold[lot] > 0, _("A lot that sells nothing has no price"), lot)
        found.equal(price, highest[lot], _("Price"), lot)
        found.at_most(sold[lot], supply[lot]["tonnes"] if lot in supply else 0, _("Supply"), lot)
    for key, contract in study.keyed("contracts").items():
        found.at_most(contract["tonnes"], delivered[key], _("Contract"), key)
    return received


def _audit_yards(found: Audit, study: Study, stock: dict[Any, Row], received: Totals, costs: Totals) -> None:
    """(6), (7), (9), (10), in the paper's running totals."""
    terms_of, materials = study.keyed("stock"), study.keyed("materials")
    free_yard, empty = study.schema.table("stock").defaults, {"used_t": 0, "discarded_t": 0, "stock_t": 0}
    for buyer, material in sorted({key[:2] for key in (*stock, *received, *terms_of)}):
        arrived_by, used, lost = [0.0], 0.0, 0.0
        keeps = materials[material]["keeps_months"]
        for month in study.periods:
            where = buyer, material, month
            row, terms = stock.get(where, empty), terms_of.get(where, free_yard)
            arrived_by.append(arrived_by[-1] + received[where] + (terms["opening_t"] if month == 1 else 0))
            found.at_most(0, min(row["used_t"], row["discarded_t"]), _("No negative weight"), where)
            lost += row["discarded_t"]
            if keeps and month > keeps:
                found.at_most(arrived_by[month - keeps] - used, lost, _("Shelf life"), where)
            used += row["used_t"]
            found.equal(row["stock_t"] + used + lost, arrived_by[month], _("Stock balance"), where)
            found.at_most(terms["min_t"], row["stock_t"], _("Least stock"), where)
            if terms["max_t"] is not None:
                found.at_most(row["stock_t"], terms["max_t"], _("Most stock"), where)
            costs["holding"] += terms["holding_usd_per_t"] * row["stock_t"]


def _audit_plants(found: Audit, study: Study, stock: dict[Any, Row], operation: list[Row], costs: Totals) -> None:
    """(8), (11)–(15)."""
    materials, demand, power = study.keyed("materials"), study.keyed("demand"), study.keyed("power")
    buyers, shares = study.keyed("buyers"), study.rows("shares")
    stated = {(row["site"], row["period"]): row for row in operation}
    for buyer in study.site_ids(*BUYERS):
        terms = buyers.get(buyer, study.schema.table("buyers").defaults)
        for month in study.periods:
            where = buyer, month
            if not (row := stated.get(where)):
                found.require(False, _("A month of a plant is missing"), where)
                continue
            yards = [(materials[k], stock[buyer, k, month]) for k in materials if (buyer, k, month) in stock]
            used = sum(yard["used_t"] for _material, yard in yards)
            for share in (share for share in shares if share["site"] == buyer):
                of_type = sum(yard["used_t"] for material, yard in yards if material["type"] == share["type"])
                found.at_most(of_type, share["max_share"] * used, _("Share"), (*where, share["type"]))
            dried_t, fuel_mwh = dry([(material, yard["used_t"]) for material, yard in yards], terms["moisture_limit"])
            found.equal(row["heat_mwh"], terms["drying_mwh_per_t"] * (used - dried_t), _("Drying heat"), where)
            need = power.get(where) or demand.get(where) or defaultdict(float)
            if where in power:
                most = need["capacity_mw"] * HOURS_A_MONTH * need["availability"]
                found.equal(row["power_mwh"], fuel_mwh * need["efficiency"], _("Power"), where)
                found.at_most(row["power_mwh"], most, _("Capacity"), where)
                found.equal(
                    row["unmet_mwh"], max(need["min_use"] * most - row["power_mwh"], 0), _("Unmet power"), where
                )
                costs["unmet demand"] += need["penalty_usd_per_mwh"] * row["unmet_mwh"]
            else:
                found.at_most(0, row["unmet_t"], _("No negative weight"), where)
                found.equal(dried_t + row["unmet_t"], need["tonnes"], _("Demand"), where)
                costs["unmet demand"] += need["penalty_usd_per_t"] * row["unmet_t"]
            costs["drying"] += need["heat_usd_per_mwh"] * row["heat_mwh"]
            wanted = terms["closing_stock_t"] if month == study.periods[-1] else 0
            short = max(wanted - sum(yard["stock_t"] for _material, yard in yards), 0)
            found.equal(row["closing_short_t"], short, _("Closing stock"), where)
            costs["closing stock short"] += terms["closing_penalty_usd_per_t"] * row["closing_short_t"]
