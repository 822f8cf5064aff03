"""Mass and energy balances, every rule and the objective, from the inputs and the plan's tables."""

from collections import defaultdict
from dataclasses import dataclass

from biosc.i18n import _
from biosc.models.cogeneration.outputs import EnergyLink, FuelUse, Operation, Purchase, Treated
from biosc.models.cogeneration.tables import (
    BIO_POWER,
    FIELD,
    Conversion,
    Crop,
    Depot,
    DesignSettings,
    Lives,
    Material,
    Mill,
    Technology,
    Truck,
)
from biosc.models.common.auditing import Audit, Totals, audit_total, sums
from biosc.models.common.base import Distances
from biosc.models.common.finance import Discounting, annuity
from biosc.models.common.fuel import heating_mwh_per_t
from biosc.models.common.haulage.audit import audit_haulage
from biosc.models.common.haulage.outputs import SeasonFlow
from biosc.models.common.haulage.tables import SeasonSettings
from biosc.models.common.results import Tables, plan_rows
from biosc.study.rows import SiteId
from biosc.study.study import Study

_NO_DEPOT = Depot(capacity_t=0)


@dataclass(frozen=True)
class _AtMill:
    """One mill's inputs, and its rows in the plan."""

    site: SiteId
    stated: Mill
    technology: Technology
    operation: Operation
    arriving: list[SeasonFlow]
    leaving: list[SeasonFlow]
    treated: list[Treated]
    fuel: list[FuelUse]


def audit(study: Study, distances: Distances, tables: Tables, objective: float) -> list[str]:
    """The rules that a plan breaks, in words."""
    found = Audit()
    costs: Totals = defaultdict(float)
    _audit_fleet(found, study, distances, tables, costs)
    _audit_fields(found, study, plan_rows(tables, SeasonFlow), costs)
    mills = _by_mill(study, tables)
    found.require(sorted(mill.site for mill in mills) == sorted(study.keyed(Mill)), _("Each mill has one technology"))
    bio_power = {mill.site for mill in mills if mill.technology.role == BIO_POWER}
    for mill in mills:
        _audit_mass(found, study, mill)
        _audit_role(found, study, mill, bio_power)
        _audit_depot(found, study, mill, costs)
        _audit_power(found, study, mill, costs)
    grid_mwh = sum(mill.operation.grid_mwh for mill in mills)
    if target_mwh := study.settings_as(DesignSettings).grid_target_mwh:
        found.at_least(grid_mwh, target_mwh, _("Delivery target"))
    _audit_energy(found, plan_rows(tables, EnergyLink), grid_mwh)
    grid = study.settings_as(SeasonSettings)
    costs["value of power"] = -grid_mwh * grid.fuel_t_per_mwh * grid.fuel_usd_per_t
    audit_total(found, tables["costs"], costs, objective)
    return found.violations


def _by_mill(study: Study, tables: Tables) -> list[_AtMill]:
    flows, treated, fuel = plan_rows(tables, SeasonFlow), plan_rows(tables, Treated), plan_rows(tables, FuelUse)
    return [
        _AtMill(
            site=mill.site,
            stated=study.keyed(Mill)[mill.site],
            technology=study.keyed(Technology)[mill.technology],
            operation=mill,
            arriving=[flow for flow in flows if flow.destination == mill.site],
            leaving=[flow for flow in flows if flow.origin == mill.site],
            treated=[one for one in treated if one.site == mill.site],
            fuel=[use for use in fuel if use.site == mill.site],
        )
        for mill in plan_rows(tables, Operation)
    ]


def _audit_fleet(found: Audit, study: Study, distances: Distances, tables: Tables, costs: Totals) -> None:
    """(22)–(25), (31)."""
    yearly = annuity(study.settings_as(Discounting).discount_rate, study.settings_as(Lives).truck_life_years)
    bought = sums((purchase.truck, purchase.count) for purchase in plan_rows(tables, Purchase))
    for truck, count in bought.items():
        price_usd = study.keyed(Truck)[truck].price_usd
        found.require(price_usd is not None, _("Only a truck with a price can be bought"), [truck])
        costs["truck investment"] += count * (price_usd or 0) * yearly
    densities = {material.id: material.density_t_per_m3 for material in study.rows(Material)}
    costs["haulage"] = audit_haulage(found, study, distances, tables, densities, bought)


def _audit_fields(found: Audit, study: Study, flows: list[SeasonFlow], costs: Totals) -> None:
    """(1), (2)."""
    fields = set(study.site_ids(FIELD))
    gathered_t = sums(((flow.origin, flow.material), flow.tonnes) for flow in flows if flow.origin in fields)
    for field, material in sorted(study.keyed(Crop).keys() | gathered_t.keys()):
        where = field, material
        crop = study.keyed(Crop).get(where, Crop(tonnes=0))
        found.at_most(gathered_t[where], crop.tonnes, _("Harvest"), where)
        if study.keyed(Material)[material].type == "cane":
            found.at_least(gathered_t[where], crop.tonnes, _("Harvest"), where)
        costs["gathering"] += crop.usd_per_t * gathered_t[where]


def _bagasse(study: Study) -> Material:
    return next(material for material in study.keyed(Material).values() if material.type == "bagasse")


def _audit_mass(found: Audit, study: Study, mill: _AtMill) -> None:
    """(3), (6)–(10), (14)."""
    materials, bagasse, operation = study.keyed(Material).values(), _bagasse(study), mill.operation
    arriving_t = sums((flow.material, flow.tonnes) for flow in mill.arriving)
    leaving_t = sums((flow.material, flow.tonnes) for flow in mill.leaving)
    taken_t = sums((one.input, one.input_t) for one in mill.treated)
    stored_t = sums((one.output, one.output_t - one.lost_t) for one in mill.treated)
    used_t = sums((use.material, use.burnt_t + use.left_t) for use in mill.fuel)

    canes = [material for material in materials if material.type == "cane"]
    found.equal(operation.cane_t, sum(arriving_t[cane.id] for cane in canes), _("Cane balance"), [mill.site])
    found.at_most(operation.cane_t, mill.stated.cane_capacity_t, _("Milling capacity"), [mill.site])
    made_t = sum(arriving_t[cane.id] * cane.fibre for cane in canes) / (1 - bagasse.moisture_wet)
    found.equal(
        operation.boiler_t + taken_t[bagasse.id] + operation.unused_t, made_t, _("Bagasse balance"), [mill.site]
    )
    for material in materials:
        id, where = material.id, (mill.site, material.id)
        if material.type == "straw":
            found.equal(taken_t[id], arriving_t[id], _("Straw balance"), where)
        elif material.type == "fuel":
            found.equal(used_t[id] + leaving_t[id], stored_t[id] + arriving_t[id], _("Fuel balance"), where)
    weights = [operation.unused_t, *taken_t.values(), *(min(use.burnt_t, use.left_t) for use in mill.fuel)]
    found.at_most(0, min(weights), _("No negative weight"), [mill.site])


def _audit_role(found: Audit, study: Study, mill: _AtMill, bio_power: set[SiteId]) -> None:
    """(19)–(21), and the choices that were made for the mill."""
    stated, technology = mill.stated, mill.technology
    choices = ((stated.technology, technology.id), (stated.role, technology.role), (stated.depot, mill.operation.depot))
    is_met = all(chosen in (None, planned) for chosen, planned in choices)
    found.require(is_met, _("A choice that was made is kept"), [mill.site])
    supplied = {flow.destination for flow in mill.leaving}
    direction = _("Fuel goes from tributaries to bio-power plants")
    if mill.site in bio_power:
        found.require(not supplied, direction, [mill.site])
        return
    found.require(not mill.fuel and supplied <= bio_power, direction, [mill.site])
    found.at_most(len(supplied), 1, _("Plants of one tributary"), [mill.site])
    if study.settings_as(DesignSettings).ship == "all":
        found.at_least(0, mill.operation.unused_t, _("Surplus"), [mill.site])


def _add_owning(study: Study, costs: Totals, what: str, investment_usd: float, fixed_share: float) -> None:
    yearly = annuity(study.settings_as(Discounting).discount_rate, study.settings_as(Lives).life_years)
    costs[f"{what} investment"] += investment_usd * yearly
    costs[f"{what} operation"] += investment_usd * fixed_share


def _audit_depot(found: Audit, study: Study, mill: _AtMill, costs: Totals) -> None:
    """(4), (5)."""
    materials = study.keyed(Material)
    depot = study.keyed(Depot).get(mill.operation.depot, _NO_DEPOT)
    for one in mill.treated:
        where = mill.site, one.input, one.output
        conversion = study.keyed(Conversion).get((mill.operation.depot, one.input, one.output), Conversion(dry_yield=0))
        dry_in_t = one.input_t * (1 - materials[one.input].moisture_wet)
        dry_out_t = one.output_t * (1 - materials[one.output].moisture_wet)
        found.equal(dry_out_t, dry_in_t * conversion.dry_yield, _("Dry matter through the depot"), where)
        found.equal(one.lost_t, one.output_t * depot.loss, _("Storage loss"), where)
    output_t = sum(one.output_t for one in mill.treated)
    found.at_most(output_t, depot.capacity_t, _("Depot capacity"), [mill.site])
    _add_owning(study, costs, "depot", depot.investment_usd, depot.fixed_share)
    costs["depot operation"] += depot.usd_per_t * output_t


def _audit_power(found: Audit, study: Study, mill: _AtMill, costs: Totals) -> None:
    """(11)–(13), (15)–(18)."""
    plant, operation = mill.technology, mill.operation
    power_mw = mill.stated.installed_mw if plant.power_mw is None else plant.power_mw
    bagasse_mwh_per_t = heating_mwh_per_t(_bagasse(study))

    def audit_season(name: str, days: float, fuel_mwh: float, steam_t: float, kwh_per_t: float, mwh: float) -> None:
        where = mill.site, name
        found.equal(steam_t, plant.steam_per_t_bagasse * fuel_mwh / bagasse_mwh_per_t, _("Steam balance"), where)
        found.at_most(mwh, steam_t * kwh_per_t / 1000, _("Power from steam"), where)
        found.at_most(mwh, fuel_mwh, _("Power from fuel"), where)
        found.at_most(mwh, power_mw * 24 * days, _("Turbine"), where)
        if plant.steam_t_per_h is not None:
            found.at_most(steam_t, plant.steam_t_per_h * 24 * days, _("Boiler"), where)

    audit_season(
        "season",
        days=study.settings_as(SeasonSettings).season_days,
        fuel_mwh=operation.boiler_t * bagasse_mwh_per_t,
        steam_t=operation.season_steam_t,
        kwh_per_t=plant.season_kwh_per_t_steam,
        mwh=operation.season_mwh,
    )
    audit_season(
        "offseason",
        days=study.settings_as(DesignSettings).offseason_days,
        fuel_mwh=sum(heating_mwh_per_t(study.keyed(Material)[use.material]) * use.burnt_t for use in mill.fuel),
        steam_t=operation.offseason_steam_t,
        kwh_per_t=plant.offseason_kwh_per_t_steam,
        mwh=operation.offseason_mwh,
    )
    needed_t = mill.stated.steam_per_t_cane * operation.cane_t
    if plant.role == BIO_POWER:
        found.at_most(needed_t, operation.season_steam_t, _("Process steam"), [mill.site])
    else:
        found.equal(needed_t, operation.season_steam_t, _("Process steam"), [mill.site])
    generated_mwh = operation.season_mwh + operation.offseason_mwh
    own_use_mwh = generated_mwh * plant.auxiliary_share + operation.cane_t * plant.own_use_kwh_per_t / 1000
    found.equal(operation.grid_mwh + own_use_mwh, generated_mwh, _("Power balance"), [mill.site])
    _add_owning(study, costs, "plant", power_mw * 1000 * plant.investment_usd_per_kw, plant.fixed_share)
    costs["plant operation"] += plant.usd_per_mwh * generated_mwh


def _audit_energy(found: Audit, links: list[EnergyLink], grid_mwh: float) -> None:
    """The diagram closes at every stage between field and grid, and no stage makes energy."""
    entering_mwh = sums((link.target, 1000 * link.gwh) for link in links)
    leaving_mwh = sums((link.source, 1000 * link.gwh) for link in links)
    for stage in sorted(entering_mwh.keys() & leaving_mwh.keys()):
        found.equal(leaving_mwh[stage], entering_mwh[stage], _("Energy balance"), [stage])
    for link in links:
        found.at_most(0, 1000 * link.gwh, _("No stage makes energy"), (link.source, link.target))
    found.equal(entering_mwh["Grid"] - leaving_mwh["From the grid"], grid_mwh, _("Energy balance"), ["Grid"])
