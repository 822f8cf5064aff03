"""Faults that no single cell shows, and reasons why a study can have no plan."""

from collections.abc import Iterator

from biosc.errors import Problem
from biosc.i18n import _, listed
from biosc.models.common.base import Distances, sites_without_rows
from biosc.models.common.doubts import free_haulage, unreached_demand, unused_supply
from biosc.models.common.physics import dried
from biosc.models.plantation.region import is_forbidden, plantings_of
from biosc.models.plantation.tables import PELLETS
from biosc.solver.modelling import Model
from biosc.solver.program import Program
from biosc.study.rows import Field
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    bare = sites_without_rows(study, {"supply": ("sawmill",), "markets": ("market",)})
    return [
        *_materials(study),
        *_technologies(study),
        *_sites(study),
        *_choices(study),
        *bare,
        *_idle(study, distances),
    ]


def _idle(study: Study, distances: Distances) -> Iterator[Problem]:
    """Suppliers and markets that no plant could serve, and haulage that is free."""
    technologies = study.keyed("technologies")
    allowed = [
        (site, technology["product"])
        for site in study.site_ids("plant_site")
        for id, technology in technologies.items()
        if not is_forbidden(study.keyed("choices"), site, id)
    ]
    offered = [(row["site"], row["material"]) for row in study.rows("supply") if row["tonnes"]]
    suppliers = {supplier for supplier, _material in offered} | set(study.site_ids("stand"))
    links = [(supplier, site) for supplier in suppliers for site in dict(allowed) if (supplier, site) in distances]
    selling, fed = {supplier for supplier, _site in links}, {site for _supplier, site in links}
    yield from unused_supply(
        "supply", [(supplier, material) for supplier, material in offered if supplier not in selling]
    )
    yield from unused_supply("sites", [(stand, "") for stand in study.site_ids("stand") if stand not in selling])

    pellet_sites = {site for site, product in allowed if product == PELLETS and site in fed}
    markets = {row["site"]: None for row in study.rows("markets") if row["tonnes"]}
    cut_off = [market for market in markets if not any((site, market) in distances for site in pellet_sites)]
    yield from unreached_demand("markets", [(market, "") for market in cut_off])
    free = [row["row"] for row in study.rows("materials") if not row["haul_usd_per_t_km"]]
    yield from free_haulage(Field("materials", study.schema.table("materials").by_name["haul_usd_per_t_km"]), free)


def _materials(study: Study) -> Iterator[Problem]:
    pellets = [row["id"] for row in study.rows("materials") if row["type"] == PELLETS]
    if len(pellets) != 1:
        yield Problem(_("needs exactly one material of type pellets."), table="materials", column="type")
    for table in ("supply", "regimes"):
        for row in study.rows(table):
            if row["material"] in pellets:
                yield Problem(
                    _("must be a material of type: {types}.").format(types="biomass"),
                    "error",
                    table,
                    row["row"],
                    "material",
                )


def _technologies(study: Study) -> Iterator[Problem]:
    for row in study.rows("technologies"):
        column = "pellet_yield" if row["product"] == PELLETS else f"{row['product']}_efficiency"
        too_wet = [
            m["id"]
            for m in study.rows("materials")
            if row["product"] != PELLETS and not dried(m, row["moisture_limit"])[1]
        ]
        if not row[column]:
            yield Problem(
                _("must be above zero for a plant that is rated by it."), "error", "technologies", row["row"], column
            )
        elif too_wet:
            text = _("leaves {materials} with no heating value.").format(materials=listed(too_wet))
            yield Problem(text, "error", "technologies", row["row"], "moisture_limit")
        elif row["power_efficiency"] + row["heat_efficiency"] > 1:
            yield Problem(
                _("and the power efficiency add up to more than 1."),
                "error",
                "technologies",
                row["row"],
                "heat_efficiency",
            )


def _sites(study: Study) -> Iterator[Problem]:
    energy = study.keyed("energy")
    for site in study.site_ids("plant_site"):
        if missing := [year for year in study.periods if (site, year) not in energy]:
            text = _("has no row for {site} in year {year}.").format(site=site, year=missing[0])
            yield Problem(text, "error", "energy", sites=(site,))
    for row in study.rows("energy"):
        if row["least_heat_mwh"] > row["most_heat_mwh"]:
            yield Problem(
                _("is above the demand for heat."), "error", "energy", row["row"], "least_heat_mwh", (row["site"],)
            )
    if bare := [site for site in study.site_ids("stand") if not study.sites[site]["area_ha"]]:
        yield Problem(
            _("is blank for {sites}, where nothing can then be grown.").format(sites=listed(bare)),
            "warning",
            "sites",
            column="area_ha",
            sites=tuple(bare),
        )


def _choices(study: Study) -> Iterator[Problem]:
    for stand, row in study.keyed("stands").items():
        if row["must_plant"] and not plantings_of(study, stand):
            text = _("{site} must be planted, but no regime gives it a cut within the plan's years.").format(site=stand)
            yield Problem(text, "impossible", "stands", row["row"], "must_plant", (stand,))
    choices = study.keyed("choices")
    for (site, technology), row in choices.items():
        if row["decision"] != "force":
            continue
        if row["by_year"] not in study.periods:
            yield Problem(_("is past the last year."), "error", "choices", row["row"], "by_year", (site,))
        allowed = [id for id in study.keyed("technologies") if choices.get((site, id), row)["decision"] == "force"]
        if not technology and not allowed:
            yield Problem(
                _("a plant is forced at {site}, but every technology is forbidden.").format(site=site),
                "impossible",
                "choices",
                row["row"],
                sites=(site,),
            )


def explain(program: Program, model: Model) -> list[Problem]:
    """Only plants that must stand can leave a study without a plan."""
    if short := program.shortfalls(model.least_use, whole=True):
        text = _("The plants forced at {site} cannot get the biomass for their least use in year {year}.")
    else:
        short = program.shortfalls(model.least_heat, whole=True)
        text = _("The plants forced at {site} cannot sell its least heat in year {year}.")
    first_year = {site: year for site, _what, year in sorted(short, key=lambda key: -key[2])}
    return [
        Problem(text.format(site=site, year=year), "impossible", "choices", sites=(site,))
        for site, year in first_year.items()
    ]
