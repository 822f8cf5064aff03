"""Faults that no single cell shows, and reasons why a study can have no plan."""

from collections import defaultdict
from collections.abc import Iterator

from biosc.errors import InputError, Problem, errors_in
from biosc.i18n import _, listed, number
from biosc.models.common.base import Distances
from biosc.models.network.inputs import Place, recipes_of, terms_of
from biosc.models.network.network import viable_plants
from biosc.models.network.reach import check_reach
from biosc.models.network.screening import screen, shares_unmet
from biosc.models.network.tables import PLANT, WAREHOUSE
from biosc.solver.modelling import Model
from biosc.solver.program import Program
from biosc.study.study import Study


def check(study: Study, distances: Distances) -> list[Problem]:
    problems = [*_technologies(study), *_sizes(study), *_settings(study)]
    if errors_in(problems):
        return problems
    try:
        allowed, screened = screen(study)
    except InputError as error:
        return problems + error.problems
    if recipes_of(study, ""):
        done = {row["case"] for row in screened}
        problems += [shares_unmet(harvest, "warning") for harvest in study.keyed("harvests") if harvest not in done]
    return [*problems, *check_reach(study, distances), *_required(study, allowed)]


def _technologies(study: Study) -> Iterator[Problem]:
    technologies = study.keyed("technologies")
    for row in technologies.values():
        if row["type"] == PLANT and not row["product"]:
            yield Problem(_("needs a value."), "error", "technologies", row["row"], "product")
    for table, type in (("recipes", PLANT), ("routes", PLANT), ("required", PLANT), ("storage", WAREHOUSE)):
        for row in study.rows(table):
            if technologies[row["technology"]]["type"] != type:
                yield Problem(_("must be of type {type}.").format(type=type), "error", table, row["row"], "technology")
    for row in study.rows("recipes"):
        if row["material"] == technologies[row["technology"]]["product"] and row["per_t"] != 1:
            yield Problem(_("must be 1 for the main product."), "error", "recipes", row["row"], "per_t")
    placed = {row["technology"] for row in study.rows("options") + study.rows("existing")}
    if study.sites and (
        nowhere := [id for id, row in technologies.items() if row["type"] == PLANT and id not in placed]
    ):
        yield Problem(
            _("has no row for {plants}, which can then stand nowhere.").format(plants=listed(nowhere)),
            "warning",
            "options",
        )


def _sizes(study: Study) -> Iterator[Problem]:
    reported = set()
    for (site, id), terms in terms_of(study).items():
        standing = terms["existing"]
        if terms["min_capacity"] > terms["max_capacity"] and id not in reported:
            reported.add(id)
            yield Problem(
                _("is above the largest size, at {site}.").format(site=site),
                "error",
                "technologies",
                terms["row"],
                "min_capacity",
            )
        if standing and study.settings["existing"] == "sunk" and standing["capacity"] is None:
            yield Problem(
                _("needs a value while existing plants are sunk."),
                "error",
                "existing",
                standing["row"],
                "capacity",
                (site,),
            )
        elif (
            standing
            and study.settings["existing"] != "sunk"
            and (standing["capacity"] or 0) > standing["count"] * terms["max_capacity"]
        ):
            yield Problem(
                _("is above the largest size of so many plants."),
                "error",
                "existing",
                standing["row"],
                "capacity",
                (site,),
            )


def _required(study: Study, allowed: set[str]) -> Iterator[Problem]:
    possible = viable_plants(study, recipes_of(study, ""), allowed) if study.rows("required") else {}
    for (site, id), row in study.keyed("required").items():
        if (site, id) not in possible:
            text = _("{plant} cannot stand at {site}: it is not allowed there, is screened out, or can get no inputs.")
            yield Problem(text.format(plant=id, site=site), "impossible", "required", row["row"], sites=(site,))


def _settings(study: Study) -> Iterator[Problem]:
    for name in ("harvest", "screen_for"):
        if (id := study.settings[name]) != "" and not (isinstance(id, str) and id in study.keyed("harvests")):
            yield Problem(
                _("“{text}” is not an id in {table}.").format(text=id, table="harvests"), table="settings", column=name
            )


def explain(study: Study, program: Program, model: Model) -> list[Problem]:
    """Name the demand that goes unmet, by product, place and year, and what holds it back."""
    unmet = program.shortfalls(model.least_sales) or program.shortfalls(model.least_sales, whole=True)
    lacking = program.shortfalls(model.capital_limit) or program.shortfalls(model.capital_limit, whole=True)
    problems = []
    if lacking:
        text = _("is too low: the least shares of demand and the existing plants need at least {usd} USD more.")
        problems.append(
            Problem(text.format(usd=number(1e6 * lacking[None])), "impossible", "settings", column="capital_limit_usd")
        )
    elif unmet:
        text = _("The crops, plants and lanes cannot meet the least shares of demand. One way to fall the least short:")
        problems.append(Problem(text, "impossible"))
    elif idle := program.shortfalls(model.least_output, whole=True):
        sites = sorted({site for site, _id, _year in idle})
        text = _("The existing plants at {sites} cannot reach their least use, for want of crops or of an outlet.")
        problems.append(Problem(text.format(sites=listed(sites)), "impossible", "existing", sites=tuple(sites)))
    return problems + list(_unmet(study, unmet))


def _unmet(study: Study, unmet: dict[Place, float]) -> Iterator[Problem]:
    by_market: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for (site, material, year), tonnes in unmet.items():
        by_market[site, material][year] = tonnes
    for (site, material), short in sorted(by_market.items(), key=lambda item: -sum(item[1].values())):
        years = listed(
            [_("{tonnes} t in year {year}").format(tonnes=number(t), year=year) for year, t in sorted(short.items())], 4
        )
        product, place = study.keyed("materials")[material]["name"] or material, study.sites[site]["name"] or site
        text = _("{product} at {place} falls short by {years}.").format(product=product, place=place, years=years)
        yield Problem(
            text,
            "impossible",
            "demand",
            study.keyed("demand")[site, material, min(short)]["row"],
            "least_share",
            (site,),
        )
