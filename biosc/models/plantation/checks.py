"""Faults that no single cell shows, and reasons why a study can have no plan."""

from collections.abc import Iterator

from biosc.errors import Problem
from biosc.i18n import _, listed
from biosc.models.common.base import Distances
from biosc.models.common.checking import problem_at, sites_missing_from
from biosc.models.common.doubts import free_haulage, unreached_demand, unused_supply
from biosc.models.common.fuel import dried
from biosc.models.plantation.region import is_forbidden, plantings_of
from biosc.models.plantation.tables import (
    MARKET,
    PLANT_SITE,
    SAWMILL,
    STAND,
    Choice,
    EnergyTerms,
    Market,
    Material,
    Regime,
    Stand,
    Supply,
    Technology,
)
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.study.common import Site
from biosc.study.names import listed_sites
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    """All that can be found without solving."""
    free = [material.row for material in study.rows(Material) if not material.haul_usd_per_t_km]
    return [
        *_materials(study),
        *_technologies(study),
        *_energy(study),
        *_stands(study),
        *_forced_plants(study),
        *sites_missing_from(study, {Supply: (SAWMILL,), Market: (MARKET,)}),
        *_out_of_reach(study, distances),
        *free_haulage(Material.haul_usd_per_t_km, free),
    ]


def _out_of_reach(study: Study, distances: Distances) -> Iterator[Problem]:
    """Suppliers and markets that no plant could serve."""
    allowed = [
        (site, plant.product)
        for site in study.site_ids(PLANT_SITE)
        for plant in study.keyed(Technology).values()
        if not is_forbidden(study.keyed(Choice), site, plant.id)
    ]
    sites, stands = {site for site, _product in allowed}, study.site_ids(STAND)
    offered = [supply for supply in study.rows(Supply) if supply.tonnes]
    suppliers = {supply.site for supply in offered} | set(stands)
    links = [(supplier, site) for supplier in suppliers for site in sites if (supplier, site) in distances]
    selling = {supplier for supplier, _site in links}
    yield from unused_supply(study, "supply", [(one.site, one.material) for one in offered if one.site not in selling])
    yield from unused_supply(study, "sites", [(stand, "") for stand in stands if stand not in selling])

    fed = {site for _supplier, site in links}
    pellet_sites = {site for site, product in allowed if product == "pellets" and site in fed}
    markets = [market.site for market in study.rows(Market) if market.tonnes]
    cut_off = [market for market in markets if not any((site, market) in distances for site in pellet_sites)]
    yield from unreached_demand(study, "markets", [(market, "") for market in cut_off])


def _materials(study: Study) -> Iterator[Problem]:
    pellets = [material.id for material in study.rows(Material) if material.type == "pellets"]
    if len(pellets) != 1:
        yield problem_at(Material.type, None, _("needs exactly one material of type pellets."))
    text = _("must be a material of type: {types}.").format(types="biomass")
    for supply in study.rows(Supply):
        if supply.material in pellets:
            yield problem_at(Supply.material, supply, text)
    for regime in study.rows(Regime):
        if regime.material in pellets:
            yield problem_at(Regime.material, regime, text)


def _technologies(study: Study) -> Iterator[Problem]:
    for plant in study.rows(Technology):
        rating_column, rating = {
            "heat": (Technology.heat_efficiency, plant.heat_efficiency),
            "power": (Technology.power_efficiency, plant.power_efficiency),
            "pellets": (Technology.pellet_yield, plant.pellet_yield),
        }[plant.product]
        too_wet = [one.id for one in study.rows(Material) if not dried(one, plant.moisture_limit).fuel_mwh]
        if not rating:
            yield problem_at(rating_column, plant, _("must be above zero for a plant that is rated by it."))
        elif too_wet and plant.product != "pellets":
            text = _("leaves {materials} with no heating value.").format(materials=listed(too_wet))
            yield problem_at(Technology.moisture_limit, plant, text)
        elif plant.power_efficiency + plant.heat_efficiency > 1:
            yield problem_at(Technology.heat_efficiency, plant, _("and the power efficiency add up to more than 1."))


def _energy(study: Study) -> Iterator[Problem]:
    for site in study.site_ids(PLANT_SITE):
        if missing := [year for year in study.periods if (site, year) not in study.keyed(EnergyTerms)]:
            text = _("has no row for {site} in year {year}.").format(site=site, year=missing[0])
            yield Problem(text, "error", "energy", sites=(site,))
    for terms in study.rows(EnergyTerms):
        if terms.least_heat_mwh > terms.most_heat_mwh:
            yield problem_at(EnergyTerms.least_heat_mwh, terms, _("is above the demand for heat."), sites=[terms.site])


def _stands(study: Study) -> Iterator[Problem]:
    if bare := [stand for stand in study.site_ids(STAND) if not study.site(stand).area_ha]:
        text = _("is blank for {sites}, where nothing can then be grown.").format(sites=listed_sites(study, bare))
        yield problem_at(Site.area_ha, None, text, "warning", bare)
    for stand in study.keyed(Stand).values():
        if stand.must_plant and not plantings_of(study, stand.site):
            text = _("{site} must be planted, but no regime gives it a cut within the plan's years.")
            yield problem_at(Stand.must_plant, stand, text.format(site=stand.site), "impossible", [stand.site])


def _forced_plants(study: Study) -> Iterator[Problem]:
    choices = study.keyed(Choice)
    for choice in choices.values():
        if choice.decision != "force":
            continue
        if choice.by_year not in study.periods:
            yield problem_at(Choice.by_year, choice, _("is past the last year."), sites=[choice.site])
        if not choice.technology and all(is_forbidden(choices, choice.site, id) for id in study.keyed(Technology)):
            text = _("a plant is forced at {site}, but every technology is forbidden.").format(site=choice.site)
            yield Problem(text, "impossible", "choices", choice.row, sites=(choice.site,))


def explain(program: Program, model: PyomoModel) -> list[Problem]:
    """Only plants that must stand can leave a study without a plan."""
    if short := program.shortfalls(model.least_use, whole=True):
        text = _("The plants forced at {site} cannot get the biomass for their least use in year {year}.")
    else:
        short = program.shortfalls(model.least_heat, whole=True)
        text = _("The plants forced at {site} cannot sell its least heat in year {year}.")
    first_year: dict[str, int] = {}
    for site, *_plant, year in short:
        first_year[site] = min(year, first_year.get(site, year))
    return [
        Problem(text.format(site=site, year=year), "impossible", "choices", sites=(site,))
        for site, year in first_year.items()
    ]
