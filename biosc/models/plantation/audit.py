"""Every rule and the NPV, worked out again from the inputs and the plan's tables."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import product

from biosc.i18n import _
from biosc.models.common.auditing import Audit, Totals, audit_cash, sums
from biosc.models.common.base import Distances
from biosc.models.common.fuel import dried_by_balance
from biosc.models.common.results import Build, Flow, Tables, plan_rows
from biosc.models.plantation.outputs import BOUGHT, DUMPED, OWN_USE, SOLD, USES, Feed, Harvest, Planted
from biosc.models.plantation.tables import (
    ENERGIES,
    HOURS_A_YEAR,
    PLANT_SITE,
    Choice,
    EnergyTerms,
    Market,
    Material,
    Product,
    Regime,
    Stand,
    Supply,
    Technology,
)
from biosc.study.rows import SiteId
from biosc.study.study import Study


@dataclass
class _Running:
    """What the plants at one site come to in one year."""

    made: Totals = field(default_factory=lambda: defaultdict(float))
    own_use_mwh: Totals = field(default_factory=lambda: defaultdict(float))
    makes_heat: bool = False


# By site and year.
_Sites = defaultdict[tuple[SiteId, int], _Running]


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    """The rules that a plan breaks, in words."""
    found = Audit()
    cash: Totals = defaultdict(float)
    flows, builds, feed = plan_rows(tables, Flow), plan_rows(tables, Build), plan_rows(tables, Feed)
    cut_t = _audit_stands(found, study, tables, cash)
    _audit_haulage(found, study, distances, flows, cash)
    _audit_trade(found, study, flows, cut_t, cash)
    running = _audit_plants(found, study, builds, feed, cash)
    _audit_mass(found, study, flows, feed, running)
    _audit_choices(found, study, builds)
    _audit_energy(found, study, tables, running, cash)
    audit_cash(found, study, tables["cash"], cash, objective)
    return found.violations


def _audit_stands(found: Audit, study: Study, tables: Tables, cash: Totals) -> Totals:
    """(4), (5), (13)–(17). Returns the wet tonnes cut, by stand, material and year."""
    plantings = plan_rows(tables, Planted)
    planted = {planting.site for planting in plantings}
    found.require(len(planted) == len(plantings), _("A stand is planted once"))
    for stand in study.keyed(Stand).values():
        found.require(stand.site in planted or not stand.must_plant, _("A choice that was made is kept"), [stand.site])
    cut_t: Totals = defaultdict(float)
    for planting in plantings:
        regime, area_ha = study.keyed(Regime)[planting.regime], study.site(planting.site).area_ha or 0
        stand = study.keyed(Stand).get(planting.site, Stand(site=planting.site))
        found.require(stand.regime in (None, regime.id), _("A choice that was made is kept"), [stand.site])
        cash[planting.period, "planting"] -= area_ha * regime.planting_usd_per_ha
        first_cut_t = area_ha * stand.yield_factor * regime.dry_t_per_ha
        solids = 1 - study.keyed(Material)[regime.material].moisture_wet
        for year in study.periods:
            cuts, years_since_cut = divmod(year - planting.period, regime.rotation_years)
            if 0 <= cuts < regime.cuts:
                cash[year, "upkeep"] -= area_ha * regime.upkeep_usd_per_ha
            if 1 <= cuts <= regime.cuts and not years_since_cut:
                dry_t = first_cut_t * max(1 - regime.loss_per_cut * (cuts - 1), 0)
                cash[year, "harvest"] -= dry_t * regime.harvest_usd_per_t
                cut_t[stand.site, regime.material, year] = dry_t / solids
    stated_t = sums(((cut.site, cut.material, cut.period), cut.wet_t) for cut in plan_rows(tables, Harvest))
    for lot in sorted(stated_t.keys() | cut_t.keys()):
        found.equal(stated_t[lot], cut_t[lot], _("Harvest"), lot)
    return cut_t


def _is_pellets(study: Study, flow: Flow) -> bool:
    return study.keyed(Material)[flow.material].type == "pellets"


def _audit_haulage(found: Audit, study: Study, distances: Distances, flows: list[Flow], cash: Totals) -> None:
    """(7), (12)."""
    for flow in flows:
        pair = flow.origin, flow.destination
        where = (*pair, flow.material, flow.period)
        found.require(pair in distances and flow.tonnes > 0, _("A flow needs a route and a positive weight"), where)
        charged_km = distances.charged(*pair) if pair in distances else 0
        usd = flow.tonnes * charged_km * study.keyed(Material)[flow.material].haul_usd_per_t_km
        found.equal(flow.cost, usd, _("Haulage"), where)
        cash[flow.period, "distribution" if _is_pellets(study, flow) else "haulage"] -= usd


def _audit_trade(found: Audit, study: Study, flows: list[Flow], cut_t: Totals, cash: Totals) -> None:
    """(6), (18), (19), (32)."""
    biomass = [flow for flow in flows if not _is_pellets(study, flow)]
    for lot, tonnes in sums(((flow.origin, flow.material, flow.period), flow.tonnes) for flow in biomass).items():
        _supplier, _material, year = lot
        supply = study.keyed(Supply).get(lot) or Supply(tonnes=cut_t[lot], usd_per_t=0)
        found.at_most(tonnes, supply.tonnes, _("Supply"), lot)
        cash[year, "by-products"] -= tonnes * supply.usd_per_t
    pellets = [flow for flow in flows if _is_pellets(study, flow)]
    for (site, year), tonnes in sums(((flow.destination, flow.period), flow.tonnes) for flow in pellets).items():
        market = study.keyed(Market).get((site, year), Market(tonnes=0, usd_per_t=0))
        found.at_most(tonnes, market.tonnes, _("Demand"), (site, year))
        cash[year, "pellets sold"] += tonnes * market.usd_per_t


def _audit_plants(found: Audit, study: Study, builds: list[Build], feed: list[Feed], cash: Totals) -> _Sites:
    """(8)–(10), (20)–(24)."""
    sites = study.site_ids(PLANT_SITE)
    distinct = {(build.site, build.technology) for build in builds if build.site in sites}
    found.require(len(distinct) == len(builds), _("A candidate site has at most one plant of each technology"))
    fed = defaultdict(list)
    for one in feed:
        fed[one.site, one.technology, one.period].append((study.keyed(Material)[one.material], one.tonnes))
    running: _Sites = defaultdict(_Running)
    for build in builds:
        plant = study.keyed(Technology)[build.technology]
        cash[build.period, "investment"] -= plant.investment_usd
        capacity = plant.capacity * HOURS_A_YEAR * plant.availability
        for year in range(build.period, study.periods[-1] + 1):
            where = build.site, plant.id, year
            output = _run(plant, fed.pop(where, []), running[build.site, year])
            found.at_most(output, capacity, _("Capacity"), where)
            found.at_least(output, plant.min_use * capacity, _("Least use"), where)
            cash[year, "fixed operation"] -= plant.fixed_usd
            cash[year, "variable operation"] -= plant.variable_usd * output
    found.require(not fed, _("Only a plant that stands is fed"), list(fed)[:3])
    return running


def _run(plant: Technology, fed: list[tuple[Material, float]], site: _Running) -> float:
    """Add one plant's year to its site's. Returns its output of the product that it is rated by."""
    wet_t = sum(tonnes for _material, tonnes in fed)
    dry = dried_by_balance(fed, plant.moisture_limit)
    made: dict[Product, float] = {"pellets": dry.tonnes * plant.pellet_yield}
    if plant.product != "pellets":
        made = {energy: dry.fuel_mwh * plant.efficiency(energy) for energy in ENERGIES}
        site.makes_heat |= plant.heat_efficiency > 0
    for what, amount in made.items():
        site.made[what] += amount
    site.own_use_mwh["heat"] += (wet_t - dry.tonnes) * plant.drying_mwh_per_t
    site.own_use_mwh["power"] += wet_t * plant.power_mwh_per_t
    return made[plant.product]


def _audit_mass(found: Audit, study: Study, flows: list[Flow], feed: list[Feed], running: _Sites) -> None:
    """(23), (24), (31)."""
    sites = study.site_ids(PLANT_SITE)
    arriving = [flow for flow in flows if flow.destination in sites]
    arrived_t = sums(((flow.destination, flow.material, flow.period), flow.tonnes) for flow in arriving)
    fed_t = sums(((one.site, one.material, one.period), one.tonnes) for one in feed)
    for pool in sorted(arrived_t.keys() | fed_t.keys()):
        found.equal(fed_t[pool], arrived_t[pool], _("Biomass balance"), pool)
    sent_t = sums(((flow.origin, flow.period), flow.tonnes) for flow in flows if flow.origin in sites)
    for where, tonnes in sent_t.items():
        found.at_most(tonnes, running[where].made["pellets"], _("Pellets made"), where)


def _audit_choices(found: Audit, study: Study, builds: list[Build]) -> None:
    choices = study.keyed(Choice)
    for choice in choices.values():
        meant = [one for one in builds if one.site == choice.site and choice.technology in (None, one.technology)]
        if choice.decision == "force":
            is_met = any(build.period <= choice.by_year for build in meant)
        elif choice.technology:
            is_met = not meant
        else:
            # A ban on all leaves the technologies that have a row of their own.
            is_met = all((build.site, build.technology) in choices for build in meant)
        found.require(is_met, _("A choice that was made is kept"), [choice.site])


def _audit_energy(found: Audit, study: Study, tables: Tables, running: _Sites, cash: Totals) -> None:
    """(11), (25)–(30)."""
    for energy, declared in USES.items():
        mwh = sums(((use.site, use.period, use.use), use.mwh) for use in plan_rows(tables, declared))
        for site, year in product(study.site_ids(PLANT_SITE), study.periods):
            where, terms, plants = (site, year, energy), study.keyed(EnergyTerms)[site, year], running[site, year]
            own, sold, dumped, bought = (mwh[site, year, use] for use in (OWN_USE, SOLD, DUMPED, BOUGHT))
            found.at_most(0, min(own, sold, dumped, bought), _("No negative energy"), where)
            may_dump = dumped if energy == "heat" else 0
            found.equal(own + sold + may_dump, plants.made[energy], _("Energy balance"), where)
            found.equal(own + bought, plants.own_use_mwh[energy], _("Own use"), where)
            found.at_most(min(sold, bought), 0, _("No energy is bought to be resold"), where)
            if energy == "heat":
                found.at_most(sold, terms.most_heat_mwh, _("Demand for heat"), where)
                found.at_least(sold, terms.least_heat_mwh * plants.makes_heat, _("Least heat sold"), where)
            cash[year, f"{energy} sold"] += sold * terms.sold_at(energy)
            cash[year, "energy bought"] -= bought * terms.bought_at(energy)
