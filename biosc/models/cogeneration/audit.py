"""Mass and energy balances, every rule and the objective, from the inputs and the plan's tables."""

from collections import defaultdict
from typing import Any

import pandas as pd

from biosc.i18n import _
from biosc.models.cogeneration.tables import BIO_POWER
from biosc.models.common.auditing import Audit, Totals, audit_total, totals
from biosc.models.common.base import Distances, Tables
from biosc.models.common.haulage.audit import audit_haulage
from biosc.models.common.physics import annuity, heating_mwh_per_t
from biosc.study.schema import Row
from biosc.study.study import Study


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    found, settings, materials, fleet = Audit(), study.settings, study.keyed("materials"), study.keyed("fleet")
    costs: Totals = defaultdict(float)
    bought = totals(tables["purchases"], "count", "truck")
    for truck, count in bought.items():
        found.require(fleet[truck]["price_usd"] is not None, _("Only a truck with a price can be bought"), [truck])
        costs["truck investment"] += (
            count * (fleet[truck]["price_usd"] or 0) * annuity(settings["discount_rate"], settings["truck_life_years"])
        )
    densities = {id: material["density_t_per_m3"] for id, material in materials.items()}
    costs["haulage"] = audit_haulage(found, study, distances, tables, densities, bought)
    mills = tables["operation"].to_dict("records")
    found.require(
        sorted(mill["site"] for mill in mills) == sorted(study.keyed("mills")), _("Each mill has one technology")
    )
    _audit_fields(found, study, tables["flows"], costs)
    for mill in mills:
        own = {name: tables[name][tables[name]["site"] == mill["site"]] for name in ("treated", "fuel")}
        _audit_mass(found, study, mill, tables, own)
        _audit_depot(found, study, mill, own["treated"], costs)
        _audit_power(found, study, mill, own["fuel"], costs)
    grid = sum(mill["grid_mwh"] for mill in mills)
    if settings["grid_target_mwh"]:
        found.at_most(settings["grid_target_mwh"], grid, _("Delivery target"))
    _audit_energy(found, tables["energy"], grid)
    costs["value of power"] = -grid * settings["fuel_t_per_mwh"] * settings["fuel_usd_per_t"]
    audit_total(found, tables["costs"], costs, objective)
    return found.violations


def _audit_fields(found: Audit, study: Study, flows: pd.DataFrame, costs: Totals) -> None:
    supply, materials = study.keyed("supply"), study.keyed("materials")
    gathered = totals(flows[flows["from"].isin(study.site_ids("field"))], "tonnes", "from", "material")
    for key in sorted(supply.keys() | gathered.keys()):
        crop = supply.get(key, {"tonnes": 0, "usd_per_t": 0})
        (found.equal if materials[key[1]]["type"] == "cane" else found.at_most)(
            gathered[key], crop["tonnes"], _("Harvest"), key
        )
        costs["gathering"] += crop["usd_per_t"] * gathered[key]


def _bagasse(study: Study) -> Row:
    return next(material for material in study.rows("materials") if material["type"] == "bagasse")


def _audit_mass(found: Audit, study: Study, mill: Row, tables: Tables, own: Tables) -> None:
    site, flows, materials, bagasse = mill["site"], tables["flows"], study.keyed("materials"), _bagasse(study)
    roles = tables["operation"].set_index("site")["technology"].map(lambda id: study.keyed("technologies")[id]["role"])
    sent = flows[flows["from"] == site]
    arriving, leaving = totals(flows[flows["to"] == site], "tonnes", "material"), totals(sent, "tonnes", "material")
    taken, burnt, left = (
        totals(own["treated"], "input_t", "input"),
        *(totals(own["fuel"], c, "material") for c in ("burnt_t", "left_t")),
    )
    made, lost = (totals(own["treated"], column, "output") for column in ("output_t", "lost_t"))
    canes = [id for id in materials if materials[id]["type"] == "cane"]
    found.equal(mill["cane_t"], sum(arriving[id] for id in canes), _("Cane balance"), [site])
    found.at_most(mill["cane_t"], study.keyed("mills")[site]["cane_capacity_t"], _("Milling capacity"), [site])
    fibre = sum(arriving[id] * materials[id]["fibre"] for id in canes)
    used = mill["boiler_t"] + taken[bagasse["id"]] + mill["unused_t"]
    found.equal(used, fibre / (1 - bagasse["moisture_wet"]), _("Bagasse balance"), [site])
    for id, material in materials.items():
        if material["type"] == "straw":
            found.equal(taken[id], arriving[id], _("Straw balance"), (site, id))
        elif material["type"] == "fuel":
            found.equal(
                burnt[id] + left[id] + leaving[id], made[id] - lost[id] + arriving[id], _("Fuel balance"), (site, id)
            )
    found.at_most(
        0, min([mill["unused_t"], *taken.values(), *burnt.values(), *left.values()]), _("No negative weight"), [site]
    )
    if roles[site] == BIO_POWER:
        found.require(sent.empty, _("Fuel goes from tributaries to bio-power plants"), [site])
        return
    found.require(
        own["fuel"].empty and (sent["to"].map(roles) == BIO_POWER).all(),
        _("Fuel goes from tributaries to bio-power plants"),
        [site],
    )
    found.at_most(sent["to"].nunique(), 1, _("Plants of one tributary"), [site])
    if study.settings["ship"] == "all":
        found.equal(mill["unused_t"], 0, _("Surplus"), [site])


def _own(study: Study, costs: Totals, what: str, investment: float, fixed_share: float) -> None:
    costs[f"{what} investment"] += investment * annuity(study.settings["discount_rate"], study.settings["life_years"])
    costs[f"{what} operation"] += investment * fixed_share


def _audit_depot(found: Audit, study: Study, mill: Row, treated: pd.DataFrame, costs: Totals) -> None:
    site, materials, conversions = mill["site"], study.keyed("materials"), study.keyed("conversions")
    found.require(
        study.keyed("mills")[site]["depot"] in (None, mill["depot"]), _("A choice that was made is kept"), [site]
    )
    depot: Any = study.keyed("depots").get(mill["depot"], defaultdict(float))
    for row in treated.to_dict("records"):
        where = site, row["input"], row["output"]
        dry_in, dry_out = (row[f"{end}_t"] * (1 - materials[row[end]]["moisture_wet"]) for end in ("input", "output"))
        conversion = conversions.get((mill["depot"], *where[1:]), {"dry_yield": 0})
        found.equal(dry_out, dry_in * conversion["dry_yield"], _("Dry matter through the depot"), where)
        found.equal(row["lost_t"], row["output_t"] * depot["loss"], _("Storage loss"), where)
    found.at_most(treated["output_t"].sum(), depot["capacity_t"], _("Depot capacity"), [site])
    _own(study, costs, "depot", depot["investment_usd"], depot["fixed_share"])
    costs["depot operation"] += depot["usd_per_t"] * treated["output_t"].sum()


def _audit_power(found: Audit, study: Study, mill: Row, fuel: pd.DataFrame, costs: Totals) -> None:
    site, materials = mill["site"], study.keyed("materials")
    stated, plant = study.keyed("mills")[site], study.keyed("technologies")[mill["technology"]]
    kept = stated["technology"] in (None, plant["id"]) and stated["role"] in (None, plant["role"])
    found.require(kept, _("A choice that was made is kept"), [site])
    power_mw = stated["installed_mw"] if plant["power_mw"] is None else plant["power_mw"]
    bagasse_mwh = heating_mwh_per_t(_bagasse(study))
    late_mwh = sum(heating_mwh_per_t(materials[row.material]) * row.burnt_t for row in fuel.itertuples())
    for season, fuel_mwh in (("season", mill["boiler_t"] * bagasse_mwh), ("offseason", late_mwh)):
        where, hours = (site, season), 24 * study.settings[f"{season}_days"]
        steam, power = mill[f"{season}_steam_t"], mill[f"{season}_mwh"]
        found.equal(steam, plant["steam_per_t_bagasse"] * fuel_mwh / bagasse_mwh, _("Steam balance"), where)
        found.at_most(power, steam * plant[f"{season}_kwh_per_t_steam"] / 1000, _("Power from steam"), where)
        found.at_most(power, fuel_mwh, _("Power from fuel"), where)
        found.at_most(power, power_mw * hours, _("Turbine"), where)
        if plant["steam_t_per_h"] is not None:
            found.at_most(steam, plant["steam_t_per_h"] * hours, _("Boiler"), where)
    process = stated["steam_per_t_cane"] * mill["cane_t"]
    (found.at_most if plant["role"] == BIO_POWER else found.equal)(
        process, mill["season_steam_t"], _("Process steam"), [site]
    )
    generated = mill["season_mwh"] + mill["offseason_mwh"]
    own_use = generated * plant["auxiliary_share"] + mill["cane_t"] * plant["own_use_kwh_per_t"] / 1000
    found.equal(mill["grid_mwh"] + own_use, generated, _("Power balance"), [site])
    _own(study, costs, "plant", power_mw * 1000 * plant["investment_usd_per_kw"], plant["fixed_share"])
    costs["plant operation"] += plant["usd_per_mwh"] * generated


def _audit_energy(found: Audit, links: pd.DataFrame, grid_mwh: float) -> None:
    """The diagram closes at every stage between field and grid, and no stage makes energy."""
    entering, leaving = (totals(links.assign(mwh=1000 * links["gwh"]), "mwh", end) for end in ("target", "source"))
    for stage in sorted(entering.keys() & leaving.keys()):
        found.equal(leaving[stage], entering[stage], _("Energy balance"), [stage])
    for link in links.itertuples():
        found.at_most(0, 1000 * link.gwh, _("No stage makes energy"), (link.source, link.target))
    found.equal(entering["Grid"] - leaving["From the grid"], grid_mwh, _("Energy balance"), ["Grid"])
