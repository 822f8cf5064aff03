"""The price model as the paper prints it, apart from biosc's formulation, for any solver's own expressions."""

from collections import defaultdict


def printed_rules(study, km, variable, add):
    """State (4)–(15). Returns the flows Q, the bids that (2) compares, and all of (1) but its price term."""
    supply, offers, market = study.keyed("supply"), study.keyed("offers"), study.keyed("market")
    materials, contracts, stock = study.keyed("materials"), study.keyed("contracts"), study.keyed("stock")
    flows, bids, arriving, cost = defaultdict(dict), defaultdict(dict), defaultdict(list), 0
    for (i, k, t), lot in supply.items():
        for j in (j for j in study.sites if (j, k, t) in offers and (i, j) in km):
            haul = market[k, t]["haul_usd_per_t_km"] * km[i, j]
            q = flows[i, k, t][j] = variable(contracts.get((i, j, k, t), {"tonnes": 0})["tonnes"], lot["tonnes"])
            bids[i, k, t][j] = offers[j, k, t]["offer_usd_per_t"] - haul
            arriving[j, k, t].append(q)
            cost = cost + (haul + offers[j, k, t]["chipping_usd_per_t"] * (materials[k]["type"] == "logs")) * q
        if (i, k, t) in flows:
            add(sum(flows[i, k, t].values()) <= lot["tonnes"])
    for j in study.site_ids("board_plant", "pellet_plant", "power_plant"):
        used, left = {}, []
        for k, material in materials.items():
            lost = None
            for t in study.periods:
                yard = stock.get((j, k, t), {"opening_t": 0, "min_t": 0, "max_t": None, "holding_usd_per_t": 0})
                if t == 1:
                    arriving[j, k, 1].append(yard["opening_t"])
                used[k, t], held, before, lost = (
                    variable(0, None),
                    variable(yard["min_t"], yard["max_t"]),
                    lost,
                    variable(0, None),
                )
                came = [sum(arriving[j, k, s]) for s in range(1, t + 1)]
                add(held + lost + sum(used[k, s] for s in range(1, t + 1)) == sum(came))
                if material["keeps_months"] and t > material["keeps_months"]:
                    add(lost + sum(used[k, s] for s in range(1, t)) >= sum(came[: t - material["keeps_months"]]))
                if before is not None:
                    add(lost >= before)
                cost = cost + yard["holding_usd_per_t"] * held
            left.append(held)
        cost = cost + _plant_rules(study, j, used, left, variable, add)
    return flows, bids, cost


def _plant_rules(study, j, used, left, variable, add):
    materials, buyer, short = study.keyed("materials"), study.keyed("buyers")[j], variable(0, None)
    add(sum(left) + short >= buyer["closing_stock_t"])
    cost, limit = buyer["closing_penalty_usd_per_t"] * short, buyer["moisture_limit"]
    dr = {k: 1 if limit is None else min(1, (1 - m["moisture_wet"]) / (1 - limit)) for k, m in materials.items()}
    wet = {k: 1 - (1 - m["moisture_wet"]) / dr[k] for k, m in materials.items()}
    for t in study.periods:
        for share in (row for row in study.rows("shares") if row["site"] == j):
            add(
                sum((share["max_share"] - (m["type"] == share["type"])) * used[k, t] for k, m in materials.items()) >= 0
            )
        unmet = variable(0, None)
        if plant := study.keyed("power").get((j, t)):
            lhv = {k: m["dry_lhv_gj_per_t"] * (1 - wet[k]) - 2.44 * wet[k] for k, m in materials.items()}
            power = sum(used[k, t] * (dr[k] * lhv[k] / 3.6 * plant["efficiency"]) for k in materials)
            most = plant["capacity_mw"] * 30 * 24 * plant["availability"]
            add(power + unmet >= plant["min_use"] * most)
            add(power <= most)
            cost = cost + plant["penalty_usd_per_mwh"] * unmet
        else:
            plant = study.keyed("demand")[j, t]
            add(sum(used[k, t] * dr[k] for k in materials) + unmet == plant["tonnes"])
            cost = cost + plant["penalty_usd_per_t"] * unmet
        heat_usd = plant["heat_usd_per_mwh"] * buyer["drying_mwh_per_t"]
        cost = cost + sum(used[k, t] * (heat_usd * (1 - dr[k])) for k in materials)
    return cost
