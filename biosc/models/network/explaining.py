"""Why a study has no plan: which rule would have to give way, where, and by how much."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from biosc.errors import Problem
from biosc.i18n import _, listed, number
from biosc.models.common.checking import problem_at
from biosc.models.network.formulation.money import MILLION
from biosc.models.network.inputs import Place
from biosc.models.network.tables.materials import Demand, Material, Supply
from biosc.models.network.tables.plants import Technology
from biosc.models.network.tables.settings import NetworkSettings
from biosc.solver.modelling import PyomoModel
from biosc.solver.program import Program
from biosc.study.names import listed_sites
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

_MOST_YEARS = 4


def explain(study: Study, program: Program, model: PyomoModel) -> list[Problem]:
    """Each rule whose easing alone would allow a plan."""

    def shortfalls(family: Any) -> dict[Any, float]:
        if family is None or not len(family):
            return {}
        return program.shortfalls(family) or program.shortfalls(family, whole=True)

    problems = []
    unmet = shortfalls(model.least_sales)
    if lacking := shortfalls(model.capital_limit):
        text = _("is too low: the least shares of demand and the existing plants need at least {usd} USD more.")
        text = text.format(usd=number(MILLION * lacking[None]))
        problems.append(problem_at(NetworkSettings.capital_limit_usd, None, text, "impossible"))
    elif unmet:
        text = _("The crops, plants and lanes cannot meet the least shares of demand. One way to fall the least short:")
        problems.append(Problem(text, "impossible"))
    problems += _unmet(study, unmet)
    problems += _uncollected(study, shortfalls(model.least_purchases), shortfalls(model.least_collected))
    for id in shortfalls(model.most_built):
        text = _("is too low for the rest of the study. With more of these there may be a plan.")
        problems.append(problem_at(Technology.most_built, study.keyed(Technology)[id], text, "impossible"))
    for id in shortfalls(model.least_built):
        text = _("is too high for the rest of the study. With fewer of these there may be a plan.")
        problems.append(problem_at(Technology.least_built, study.keyed(Technology)[id], text, "impossible"))
    if split := shortfalls(model.component("one_source")):
        sites = sorted({site for site, _material, _year in split})
        text = _("No single place can serve {sites}.").format(sites=listed_sites(study, sites))
        problems.append(problem_at(Demand.one_source, None, text, "impossible", sites))
    if not problems and (idle := shortfalls(model.least_output)):
        sites = sorted({site for site, _technology, _year in idle})
        text = _("The existing plants at {sites} cannot reach their least use, for want of crops or of an outlet.")
        problems.append(
            Problem(text.format(sites=listed_sites(study, sites)), "impossible", "existing", sites=tuple(sites))
        )
    return problems


def _unmet(study: Study, unmet: dict[Place, float]) -> Iterator[Problem]:
    by_market: dict[tuple[SiteId, MaterialId], dict[int, float]] = defaultdict(dict)
    for (site, material, year), tonnes in unmet.items():
        by_market[site, material][year] = tonnes
    for site, material in sorted(by_market, key=lambda market: -sum(by_market[market].values())):
        short_t = by_market[site, material]
        text = _("{product} at {place} falls short by {years}.").format(
            product=study.keyed(Material)[material].name or material,
            place=study.site(site).name or site,
            years=_by_year(short_t),
        )
        demand = study.keyed(Demand)[site, material, min(short_t)]
        yield problem_at(Demand.least_share, demand, text, "impossible", [site])


def _uncollected(
    study: Study, at_sites: dict[Place, float], in_all: dict[tuple[MaterialId, int], float]
) -> Iterator[Problem]:
    if at_sites:
        sites = sorted({site for site, _material, _year in at_sites})
        text = _("cannot be met at {sites}: the plants, markets and lanes cannot take {tonnes} t of it.")
        text = text.format(sites=listed_sites(study, sites), tonnes=number(sum(at_sites.values())))
        yield problem_at(Supply.least_share, study.keyed(Supply)[min(at_sites)], text, "impossible", sites)
    by_material: dict[MaterialId, dict[int, float]] = defaultdict(dict)
    for (material, year), tonnes in in_all.items():
        by_material[material][year] = tonnes
    for material, short_t in by_material.items():
        text = _("cannot be met: the plants, markets and lanes fall short by {years}.").format(years=_by_year(short_t))
        yield problem_at(Material.least_share, study.keyed(Material)[material], text, "impossible")


def _by_year(tonnes: dict[int, float]) -> str:
    text = _("{tonnes} t in year {year}")
    return listed([text.format(tonnes=number(tonnes[year]), year=year) for year in sorted(tonnes)], _MOST_YEARS)
