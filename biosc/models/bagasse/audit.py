"""Every rule and the objective, worked out again from the inputs and the plan's tables."""

from biosc.i18n import _
from biosc.models.auditing import Audit, audit_total
from biosc.models.bagasse.tables import BAGASSE
from biosc.models.base import Distances, Tables
from biosc.models.haulage.audit import audit_haulage
from biosc.study.study import Study


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    found, settings, flows = Audit(), study.settings, tables["flows"]
    haulage = audit_haulage(found, study, distances, tables, {BAGASSE: settings["density_t_per_m3"]}, {})
    surplus = dict.fromkeys(study.sites, 0.0)
    for site, mill in study.keyed("mills").items():
        burnt = mill["cane_t"] * settings["steam_per_t_cane"] / settings["steam_per_t_bagasse"]
        surplus[site] = mill["cane_t"] * settings["bagasse_per_t_cane"] - burnt
    tributaries, plants = study.site_ids("tributary"), study.site_ids("bio_power")
    found.require(
        flows["from"].isin(tributaries).all() and flows["to"].isin(plants).all(),
        _("Flows run from tributaries to plants"),
    )
    for site in tributaries:
        sent = flows.loc[flows["from"] == site, "tonnes"]
        found.at_most(len(sent), 1, _("Plants of one tributary"), [site])
        (found.equal if settings["ship"] == "all" else found.at_most)(sent.sum(), surplus[site], _("Surplus"), [site])
    for site, row in study.keyed("assignments").items():
        found.require(
            (flows.loc[flows["from"] == site, "to"] == row["to"]).all(), _("A choice that was made is kept"), [site]
        )
    stated, demands, short = tables["plants"].set_index("site")["short_t"], study.keyed("plants"), 0.0
    for site in plants:
        received = flows.loc[flows["to"] == site, "tonnes"].sum()
        lacking = max((demands[site]["demand_t"] if site in demands else 0) - surplus[site], 0)
        if settings["ship"] == "all":
            found.require(received > 0, _("Every plant has a tributary"), [site])
        else:
            found.at_most(received, lacking, _("Only what is needed"), [site])
        found.equal(stated.get(site, float("nan")), max(lacking - received, 0), _("Shortfall"), [site])
        short += max(lacking - received, 0)
    fuel_t = short * settings["mwh_per_t_bagasse"] * settings["fuel_t_per_mwh"]
    costs = {"haulage": haulage, "shortfall": fuel_t * settings["fuel_usd_per_t"]}
    audit_total(found, tables["costs"], costs | _technologies(found, study, tables), objective)
    return found.violations


def _technologies(found: Audit, study: Study, tables: Tables) -> dict[str, float]:
    """Each plant with a choice runs one of its own, and sends the grid what that one gives. Returns their costs."""
    options, mills = study.keyed("options"), study.keyed("mills")
    chosen = tables["plants"].set_index("site")["technology"]
    stated_mwh = tables["energy"].set_index("site")["season_mwh"]
    costs = {"technologies": 0.0, "power sold": 0.0}
    for site in sorted({site for site, _name in options}):
        option = options.get((site, chosen.get(site)))
        found.require(option is not None, _("A plant runs one of its technologies"), [site])
        if option is None:
            continue
        cane_t = mills[site]["cane_t"] if site in mills else 0
        grid_mwh = cane_t * (option["generation_kwh_per_t"] - option["own_use_kwh_per_t"]) / 1000
        found.equal(stated_mwh.get(site, 0), grid_mwh, _("To the grid in season"), [site])
        costs["technologies"] += option["usd_per_year"]
        costs["power sold"] -= grid_mwh * option["power_usd_per_mwh"]
    return costs
