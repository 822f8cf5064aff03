"""Every rule and the objective, worked out again from the inputs and the plan's tables."""

import math
from collections import defaultdict

from biosc.i18n import _
from biosc.models.bagasse.outputs import Energy, Flow, PlantSupply
from biosc.models.bagasse.tables import BAGASSE, BIO_POWER, TRIBUTARY, Assignment, BagasseSettings, Mill, Option, Plant
from biosc.models.common.auditing import Audit, Totals, audit_total
from biosc.models.common.base import Distances
from biosc.models.common.haulage.audit import audit_haulage
from biosc.models.common.haulage.tables import SeasonSettings
from biosc.models.common.results import Tables, plan_rows
from biosc.study.study import Study


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    """The rules that a plan breaks, in words."""
    found = Audit()
    settings, grid = study.settings_as(BagasseSettings), study.settings_as(SeasonSettings)
    flows, plants = plan_rows(tables, Flow), plan_rows(tables, PlantSupply)
    haulage_usd = audit_haulage(found, study, distances, tables, {BAGASSE: settings.density_t_per_m3}, bought={})
    surplus_t = _surplus_t(study)
    _audit_tributaries(found, study, flows, surplus_t)
    short_t = _audit_plants(found, study, flows, plants, surplus_t)
    fuel_t = short_t * settings.mwh_per_t_bagasse * grid.fuel_t_per_mwh
    costs = {"haulage": haulage_usd, "shortfall": fuel_t * grid.fuel_usd_per_t}
    costs |= _audit_technologies(found, study, plants, plan_rows(tables, Energy))
    audit_total(found, tables["costs"], costs, objective)
    return found.violations


def _surplus_t(study: Study) -> Totals:
    """(B.10), by mill."""
    settings = study.settings_as(BagasseSettings)
    surplus_t: Totals = defaultdict(float)
    for site, mill in study.keyed(Mill).items():
        burnt_t = mill.cane_t * settings.steam_per_t_cane / settings.steam_per_t_bagasse
        surplus_t[site] = mill.cane_t * settings.bagasse_per_t_cane - burnt_t
    return surplus_t


def _audit_tributaries(found: Audit, study: Study, flows: list[Flow], surplus_t: Totals) -> None:
    """(B.3), (B.4), (B.8): a tributary ships to one plant, its whole surplus or at most that."""
    tributaries, plants = study.site_ids(TRIBUTARY), study.site_ids(BIO_POWER)
    one_way = all(flow.origin in tributaries and flow.destination in plants for flow in flows)
    found.require(one_way, _("Flows run from tributaries to plants"))
    for site in tributaries:
        sent_t = [flow.tonnes for flow in flows if flow.origin == site]
        found.at_most(len(sent_t), 1, _("Plants of one tributary"), [site])
        if study.settings_as(BagasseSettings).ship == "all":
            found.equal(sum(sent_t), surplus_t[site], _("Surplus"), [site])
        else:
            found.at_most(sum(sent_t), surplus_t[site], _("Surplus"), [site])
    for site, assignment in study.keyed(Assignment).items():
        served = {flow.destination for flow in flows if flow.origin == site}
        found.require(served <= {assignment.destination}, _("A choice that was made is kept"), [site])


def _audit_plants(found: Audit, study: Study, flows: list[Flow], plants: list[PlantSupply], surplus_t: Totals) -> float:
    """(B.2), (B.9): what a plant's own surplus and its tributaries leave of its demand is short. Returns the sum."""
    stated_t = {plant.site: plant.short_t for plant in plants}
    total_t = 0.0
    for site in study.site_ids(BIO_POWER):
        plant = study.keyed(Plant).get(site, Plant(demand_t=0))
        received_t = sum(flow.tonnes for flow in flows if flow.destination == site)
        lacking_t = max(plant.demand_t - surplus_t[site], 0)
        if study.settings_as(BagasseSettings).ship == "all":
            found.require(received_t > 0, _("Every plant has a tributary"), [site])
        else:
            found.at_most(received_t, lacking_t, _("Only what is needed"), [site])
        short_t = max(lacking_t - received_t, 0)
        found.equal(stated_t.get(site, math.nan), short_t, _("Shortfall"), [site])
        total_t += short_t
    return total_t


def _audit_technologies(
    found: Audit, study: Study, plants: list[PlantSupply], energy: list[Energy]
) -> dict[str, float]:
    """Y in (B.1): a plant with a choice runs one of its own, and sends the grid what that gives. Returns the costs."""
    options = study.keyed(Option)
    chosen = {plant.site: plant.technology for plant in plants}
    stated_mwh = {mill.site: mill.season_mwh for mill in energy}
    costs = {"technologies": 0.0, "power sold": 0.0}
    for site in sorted({option.site for option in options.values()}):
        option = options.get((site, chosen.get(site)))
        found.require(option is not None, _("A plant runs one of its technologies"), [site])
        if option is None:
            continue
        mill = study.keyed(Mill).get(site, Mill(cane_t=0))
        grid_mwh = mill.cane_t * (option.generation_kwh_per_t - option.own_use_kwh_per_t) / 1000
        found.equal(stated_mwh.get(site, 0), grid_mwh, _("To the grid in season"), [site])
        costs["technologies"] += option.usd_per_year
        costs["power sold"] -= grid_mwh * option.power_usd_per_mwh
    return costs
