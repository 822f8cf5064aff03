"""Every rule and the NPV, worked out again from the inputs and the plan's tables."""

from collections import defaultdict
from itertools import product

import pandas as pd

from biosc.i18n import _
from biosc.models.common.auditing import Audit, Totals, audit_cash, totals
from biosc.models.common.base import Distances, Tables
from biosc.models.network.inputs import demand_of, existing_capacity, recipes_of, supply_of, terms_of
from biosc.models.network.tables import PLANT
from biosc.study.study import Study

_PLACE = ("site", "material", "period")
# Balances are of millions of tonnes, so the solver's relative tolerance shows.
_BALANCE_SLACK_T = 0.05


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    found = Audit()
    cash: Totals = defaultdict(float)
    invested, net_t = cash.copy(), cash.copy()
    capacity = _audit_builds(found, study, tables, invested)
    _audit_production(found, study, tables["production"], capacity, net_t, cash)
    _audit_trade(found, study, tables, capacity, net_t, cash)
    _audit_flows(found, study, distances, tables["flows"], net_t, cash, invested)
    for key in sorted(net_t):
        found.equal(net_t[key], 0, _("Mass balance"), key, slack=_BALANCE_SLACK_T)
    if limit := study.settings["capital_limit_usd"]:
        found.at_most(sum(invested.values()), limit, _("Capital limit"))
    _add_tax_and_capital(study, cash, invested)
    audit_cash(found, study, tables["cash"], cash, objective)
    return found.violations


def _audit_builds(found: Audit, study: Study, tables: Tables, invested: Totals) -> Totals:
    """(11)–(18), (37), (38). Returns the capacity by site, technology and year."""
    options, builds, screened = terms_of(study), tables["builds"], tables["screening"]
    dropped = set(screened.loc[~screened["in_network"], "technology"]) | {
        r["technology"] for r in study.rows("routes") if r["decision"] == "drop"
    }
    capacity: Totals = defaultdict(float)
    for build in builds.to_dict("records"):
        key = build["site"], build["technology"]
        if not (terms := options.get(key)):
            found.require(False, _("A plant stands only where it may"), key)
            continue
        if build["sunk"]:
            found.equal(
                build["capacity"],
                existing_capacity(terms) * (study.settings["existing"] == "sunk"),
                _("Existing plants"),
                key,
            )
        else:
            found.at_most(build["count"] * terms["min_capacity"], build["capacity"], _("Smallest size"), key)
            found.at_most(build["capacity"], build["count"] * terms["max_capacity"], _("Largest size"), key)
            invested[build["period"]] += (
                build["count"] * terms["fixed_usd"] + build["capacity"] * terms["usd_per_capacity"]
            )
        for year in study.periods[build["period"] - 1 :]:
            capacity[*key, year] += build["capacity"]
    at_first, in_all = (totals(rows, "count", "site", "technology") for rows in (builds[builds["period"] == 1], builds))
    for key in study.keyed("required"):
        found.at_most(1, at_first[key], _("Required plants"), key)
    for key, terms in options.items():
        standing = terms["existing"]["count"] if terms["existing"] else 0
        found.at_most(standing, at_first[key], _("Existing plants"), key)
        found.at_most(existing_capacity(terms), capacity[*key, 1], _("Existing plants"), key)
        if (most := standing if key[1] in dropped else terms["most"]) is not None:
            found.at_most(in_all[key], most, _("A plant stands only where it may"), key)
    return capacity


def _audit_production(
    found: Audit, study: Study, production: pd.DataFrame, capacity: Totals, net_t: Totals, cash: Totals
) -> None:
    """(3), (10)."""
    options, recipes = terms_of(study), recipes_of(study, study.settings["harvest"])
    made = totals(production, "output_t", "site", "technology", "period")
    for key in sorted(made.keys() | capacity.keys()):
        if (terms := options.get(key[:2])) and terms["type"] == PLANT:
            found.at_most(made[key], capacity[key], _("Capacity"), key)
            found.at_most(terms["min_use"] * capacity[key], made[key], _("Least use"), key)
            cash[key[2], "production"] -= made[key] * terms["usd_per_t"]
            for material, per_t in recipes[key[1]].items():
                net_t[key[0], material, key[2]] += per_t * made[key]


def _audit_trade(found: Audit, study: Study, tables: Tables, capacity: Totals, net_t: Totals, cash: Totals) -> None:
    """(4)–(9), (27)–(29)."""
    materials, storage, nothing = study.keyed("materials"), study.keyed("storage"), defaultdict[str, float](float)
    demand, sold = demand_of(study), totals(tables["demand_met"], "sold_t", *_PLACE)
    for key in sorted(demand.keys() | sold.keys()):
        row = demand.get(key, nothing)
        found.at_most(sold[key], row["tonnes"], _("Demand"), key)
        found.at_most(row["least_share"] * row["tonnes"], sold[key], _("Least share of demand"), key)
        net_t[key] -= sold[key]
        cash[key[2], "sales"] += sold[key] * row["usd_per_t"]
        if warehouses := [id for id, material in storage if material == key[1]]:
            inventory = sold[key] * study.settings["storage_days"] / 365
            found.at_most(
                2 * inventory, sum(capacity[key[0], id, key[2]] for id in warehouses), _("Room for the inventory"), key
            )
            cash[key[2], "storage"] -= inventory * materials[key[1]]["holding_usd_per_t"]
    supply = supply_of(study, study.settings["harvest"])
    for key, tonnes in totals(tables["purchases"], "tonnes", *_PLACE).items():
        found.at_most(tonnes, supply.get(key, nothing)["tonnes"], _("Supply"), key)
        net_t[key] += tonnes
        cash[key[2], "crops"] -= tonnes * supply.get(key, nothing)["usd_per_t"]
    for key, tonnes in totals(tables["waste"], "tonnes", *_PLACE).items():
        fee = materials[key[1]]["disposal_usd_per_t"]
        found.require(fee is not None and tonnes >= 0, _("Only what has a disposal cost is dumped"), key)
        net_t[key] -= tonnes
        cash[key[2], "disposal"] -= tonnes * (fee or 0)
    for row in tables["stock"].itertuples():
        found.require(
            (row.technology, row.material) in storage and row.tonnes >= 0,
            _("Stock is in a warehouse that can hold it"),
            [row.site],
        )
        net_t[row.site, row.material, row.period] -= row.tonnes
        if row.period + 1 in study.periods:
            net_t[row.site, row.material, row.period + 1] += row.tonnes
        cash[row.period, "storage"] -= row.tonnes * materials[row.material]["holding_usd_per_t"]
    for key, tonnes in totals(tables["stock"], "tonnes", "site", "technology", "period").items():
        found.at_most(tonnes, capacity[key], _("Room for the stock"), key)


def _audit_flows(
    found: Audit, study: Study, distances: Distances, flows: pd.DataFrame, net_t: Totals, cash: Totals, invested: Totals
) -> None:
    """(19)–(21), (30)–(33), (39)."""
    trucks, lanes, loads = (study.keyed(name) for name in ("trucks", "lanes", "loads"))
    for flow in flows.to_dict("records"):
        where = start, end, material, year = flow["from"], flow["to"], flow["material"], flow["period"]
        lane, tonnes = lanes.get((start, end, material)) or lanes.get((start, end, None)), flow["tonnes"]
        is_open = not lane["barred"] if lane else study.settings["lanes"] != "listed"
        if lane and lane["usd_per_t"] is not None:
            cost = tonnes * lane["usd_per_t"]
        elif is_open := is_open and (flow["truck"], material) in loads and (start, end) in distances:
            truck, km = trucks[flow["truck"]], distances.charged(start, end)
            trips = tonnes / truck["payload_t"]
            cost = (
                truck["fuel_usd_per_l"] * trips * 2 * km / truck["km_per_l"]
                + truck["upkeep_usd_per_km"] * trips * 2 * km
            )
            cost += truck["wage_usd_per_h"] * trips * (2 * km / truck["kmh"] + truck["loading_hours"])
            invested[year] += tonnes * km * truck["capital_usd_per_t_km"]
        found.require(
            is_open and tonnes > 0, _("A flow needs an open lane, a truck or a tariff, and a positive weight"), where
        )
        if is_open:
            found.equal(flow["cost"], cost, _("Haulage"), where)
            cash[year, "haulage"] -= cost
        net_t[start, material, year] -= tonnes
        net_t[end, material, year] += tonnes
    links = totals(flows[flows["truck"].isin(trucks)], "tonnes", "from", "to", "truck", "period")
    for (start, end, id, year), tonnes in links.items():
        least, most = trucks[id]["link_min_t"], trucks[id]["link_max_t"]
        found.at_most(least, tonnes, _("Least on a link"), (start, end, year))
        found.at_most(tonnes, tonnes if most is None else most, _("Most on a link"), (start, end, year))
        found.require(
            (end, start, id, year) not in links or (not least and most is None),
            _("A link runs one way"),
            (start, end, year),
        )


def _add_tax_and_capital(study: Study, cash: Totals, invested: Totals) -> None:
    """(23)–(26), (34)."""
    tax, salvage, last = study.settings["tax_rate"], study.settings["salvage_share"], study.periods[-1]
    for (year, _item), usd in list(cash.items()):
        cash[year, "tax"] -= tax * usd
    for (built, usd), year in product(invested.items(), study.periods):
        spread = study.settings["investment"] == "spread"
        first = 1 if spread else built
        cash[year, "investment"] -= usd / last if spread else usd * (year == built)
        cash[year, "tax"] += tax * (1 - salvage) * usd / (last - first + 1) * (year >= first)
    cash[last, "salvage"] += salvage * sum(invested.values())
