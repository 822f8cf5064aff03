"""Every rule and the NPV, worked out again from the inputs and the plan's tables."""

from collections import defaultdict
from itertools import product

import pandas as pd

from biosc.i18n import _
from biosc.models.common.auditing import Audit, Totals, audit_cash, dry, totals
from biosc.models.common.base import Distances, Tables
from biosc.models.plantation.tables import ENERGIES, HOURS_A_YEAR, PELLETS
from biosc.study.study import Study


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    found = Audit()
    cash: Totals = defaultdict(float)
    cut_t = _audit_stands(found, study, tables, cash)
    _audit_flows(found, study, distances, tables["flows"], cut_t, cash)
    made = _audit_plants(found, study, tables, cash)
    _audit_choices(found, study, tables["builds"])
    _audit_energy(found, study, tables, made, cash)
    audit_cash(found, study, tables["cash"], cash, objective)
    return found.violations


def _audit_stands(found: Audit, study: Study, tables: Tables, cash: Totals) -> Totals:
    """(4), (5), (13)–(17). Returns the wet tonnes cut, by stand, material and year."""
    cut_t: Totals = defaultdict(float)
    plantings = tables["plantings"]
    found.require(plantings["site"].is_unique, _("A stand is planted once"))
    for stand, limits in study.keyed("stands").items():
        is_kept = not limits["must_plant"] or stand in set(plantings["site"])
        found.require(is_kept, _("A choice that was made is kept"), [stand])
    for row in plantings.itertuples():
        regime, area = study.keyed("regimes")[row.regime], study.sites[row.site]["area_ha"]
        limits = study.keyed("stands").get(row.site, {"regime": None, "yield_factor": 1})
        found.require(limits["regime"] in (None, row.regime), _("A choice that was made is kept"), [row.site])
        cash[row.period, "planting"] -= area * regime["planting_usd_per_ha"]
        for year in study.periods:
            cuts, since_cut = divmod(year - row.period, regime["rotation_years"])
            if 0 <= cuts < regime["cuts"]:
                cash[year, "upkeep"] -= area * regime["upkeep_usd_per_ha"]
            if 1 <= cuts <= regime["cuts"] and not since_cut:
                dry_t = (
                    area
                    * limits["yield_factor"]
                    * regime["dry_t_per_ha"]
                    * max(1 - regime["loss_per_cut"] * (cuts - 1), 0)
                )
                cash[year, "harvest"] -= dry_t * regime["harvest_usd_per_t"]
                cut_t[row.site, regime["material"], year] = dry_t / (
                    1 - study.keyed("materials")[regime["material"]]["moisture_wet"]
                )
    stated = totals(tables["harvests"], "wet_t", "site", "material", "period")
    for key in sorted(stated.keys() | cut_t.keys()):
        found.equal(stated[key], cut_t[key], _("Harvest"), key)
    return cut_t


def _audit_flows(
    found: Audit, study: Study, distances: Distances, flows: pd.DataFrame, cut_t: Totals, cash: Totals
) -> None:
    """(6), (7), (12), (18), (19), (32)."""
    materials, supply, markets = (study.keyed(name) for name in ("materials", "supply", "markets"))
    is_pellets = flows["material"].map(lambda id: materials[id]["type"] == PELLETS).astype(bool)
    for flow, pellets in zip(flows.to_dict("records"), is_pellets, strict=True):
        where = start, end, material, year = flow["from"], flow["to"], flow["material"], flow["period"]
        found.require(
            (start, end) in distances and flow["tonnes"] > 0, _("A flow needs a route and a positive weight"), where
        )
        charged_km = distances.charged(start, end) if (start, end) in distances else 0
        haulage = flow["tonnes"] * charged_km * materials[material]["haul_usd_per_t_km"]
        found.equal(flow["cost"], haulage, _("Haulage"), where)
        cash[year, "distribution" if pellets else "haulage"] -= haulage
    for lot, tonnes in totals(flows[~is_pellets], "tonnes", "from", "material", "period").items():
        offer = supply.get(lot, {"tonnes": cut_t[lot], "usd_per_t": 0})
        found.at_most(tonnes, offer["tonnes"], _("Supply"), lot)
        cash[lot[2], "by-products"] -= tonnes * offer["usd_per_t"]
    for key, tonnes in totals(flows[is_pellets], "tonnes", "to", "period").items():
        market = markets.get(key, {"tonnes": 0, "usd_per_t": 0})
        found.at_most(tonnes, market["tonnes"], _("Demand"), key)
        cash[key[1], "pellets sold"] += tonnes * market["usd_per_t"]


def _audit_plants(found: Audit, study: Study, tables: Tables, cash: Totals) -> Totals:
    """(8)–(10), (20)–(24), (31). Returns what is made and used, by site, year and kind."""
    materials, flows, builds = study.keyed("materials"), tables["flows"], tables["builds"]
    sites = study.site_ids("plant_site")
    found.require(
        not builds.duplicated(["site", "technology"]).any() and builds["site"].isin(sites).all(),
        _("A candidate site has at most one plant of each technology"),
    )
    fed = totals(tables["feed"], "tonnes", "site", "technology", "period", "material")
    made: Totals = defaultdict(float)
    taken = made.copy()
    for build in builds.itertuples():
        plant = study.keyed("technologies")[build.technology]
        cash[build.period, "investment"] -= plant["investment_usd"]
        for year in range(build.period, study.periods[-1] + 1):
            where = build.site, build.technology, year
            feed = [(material, fed.pop((*where, id), 0)) for id, material in materials.items()]
            wet_t, (dried_t, fuel_mwh) = sum(t for _material, t in feed), dry(feed, plant["moisture_limit"])
            outputs = {energy: fuel_mwh * plant[f"{energy}_efficiency"] for energy in ENERGIES}
            outputs = {PELLETS: dried_t * plant["pellet_yield"]} if plant["product"] == PELLETS else outputs
            most = plant["capacity"] * HOURS_A_YEAR * plant["availability"]
            found.at_most(outputs[plant["product"]], most, _("Capacity"), where)
            found.at_most(plant["min_use"] * most, outputs[plant["product"]], _("Least use"), where)
            own = {
                "own heat": (wet_t - dried_t) * plant["drying_mwh_per_t"],
                "own power": wet_t * plant["power_mwh_per_t"],
            }
            for what, value in (outputs | own).items():
                made[build.site, year, what] += value
            made[build.site, year, "heat plants"] += "heat" in outputs and plant["heat_efficiency"] > 0
            for material, tonnes in feed:
                taken[build.site, material["id"], year] += tonnes
            cash[year, "fixed operation"] -= plant["fixed_usd"]
            cash[year, "variable operation"] -= plant["variable_usd"] * outputs[plant["product"]]
    found.require(not fed, _("Only a plant that stands is fed"), list(fed)[:3])
    arrived = totals(flows[flows["to"].isin(sites)], "tonnes", "to", "material", "period")
    for key in sorted(arrived.keys() | taken.keys()):
        found.equal(taken[key], arrived[key], _("Biomass balance"), key)
    for (site, year), tonnes in totals(flows[flows["from"].isin(sites)], "tonnes", "from", "period").items():
        found.at_most(tonnes, made[site, year, PELLETS], _("Pellets made"), (site, year))
    return made


def _audit_choices(found: Audit, study: Study, builds: pd.DataFrame) -> None:
    choices = study.keyed("choices")
    for (site, technology), choice in choices.items():
        there = builds[(builds["site"] == site) & ((builds["technology"] == technology) | (technology is None))]
        if choice["decision"] == "force":
            kept = (there["period"] <= choice["by_year"]).any()
        else:
            kept = there.empty if technology else all((site, one) in choices for one in there["technology"])
        found.require(kept, _("A choice that was made is kept"), [site])


def _audit_energy(found: Audit, study: Study, tables: Tables, made: Totals, cash: Totals) -> None:
    """(11), (25)–(30)."""
    for energy in ENERGIES:
        uses = totals(tables[energy], "mwh", "site", "period", "use")
        for site, year in product(study.site_ids("plant_site"), study.periods):
            where, terms = (site, year, energy), study.keyed("energy")[site, year]
            own, sold, dumped, bought = (uses[site, year, use] for use in ("used on site", "sold", "dumped", "bought"))
            found.at_most(0, min(own, sold, dumped, bought), _("No negative energy"), where)
            found.equal(own + sold + dumped * (energy == "heat"), made[site, year, energy], _("Energy balance"), where)
            found.equal(own + bought, made[site, year, f"own {energy}"], _("Own use"), where)
            found.at_most(min(sold, bought), 0, _("No energy is bought to be resold"), where)
            if energy == "heat":
                found.at_most(sold, terms["most_heat_mwh"], _("Demand for heat"), where)
                found.at_most(
                    terms["least_heat_mwh"] * bool(made[site, year, "heat plants"]), sold, _("Least heat sold"), where
                )
            cash[year, f"{energy} sold"] += sold * terms[f"{energy}_usd_per_mwh"]
            cash[year, "energy bought"] -= bought * terms[f"bought_{energy}_usd_per_mwh"]
