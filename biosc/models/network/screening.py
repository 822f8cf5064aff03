"""Equations (1)–(8) of the biorefinery study: which routes pay, for one year and one harvest, with no geography."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Literal
from weakref import WeakKeyDictionary

import pyomo.environ as pyo

from biosc.errors import InputError, Problem
from biosc.i18n import N_, _
from biosc.models.common.base import Screening
from biosc.models.common.checking import problem_at
from biosc.models.common.design import keeps_design
from biosc.models.network.inputs import Recipe, demand_of, recipes_of, settings_of, supply_of, terms_of
from biosc.models.network.outputs import Screened
from biosc.models.network.tables.materials import Demand, Harvest, Material, SiteCost
from biosc.models.network.tables.plants import Overrule, Technology, TechnologyId
from biosc.models.network.tables.settings import NetworkSettings
from biosc.progress import Monitor
from biosc.solver.modelling import Index, PyomoModel, Relation, amount, constraints, sum_by, total
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.rows import MaterialId, cells_of, table_of
from biosc.study.study import Study

_SECONDS = 60
_SLIVER_T = 0.01
_HALF_A_CENT = 0.005
# The checks and the solve both ask, of the same study.
_SCREENED: WeakKeyDictionary[Study, list[Screened]] = WeakKeyDictionary()


def screen(study: Study) -> tuple[set[TechnologyId], list[Screened]]:
    """The plants that the network may build, and the rows of the screening table.

    A harvest in which the screening's shares cannot be met has no rows, and raises `InputError` if it is to decide.
    """
    deciding = "" if keeps_design(study) else settings_of(study).screen_for
    if study not in _SCREENED:
        harvests = sorted(study.keyed(Harvest), key=lambda harvest: harvest != deciding)
        _SCREENED[study] = [row for harvest in harvests for row in _screen_for(study, harvest)]
    rows = _SCREENED[study]
    allowed = set(recipes_of(study))
    if deciding:
        if allowed and not any(row.case == deciding for row in rows):
            raise InputError([shares_unmet(deciding, "error")])
        allowed = {row.technology for row in rows if row.case == deciding and row.chosen}
    for overrule in study.keyed(Overrule).values():
        if overrule.decision == "use":
            allowed.add(overrule.technology)
        else:
            allowed.discard(overrule.technology)
    return allowed, [replace(row, in_network=row.technology in allowed) for row in rows]


def shares_unmet(harvest: str, severity: Literal["error", "warning"]) -> Problem:
    """That the screening has no solution in a harvest."""
    text = _("In harvest “{harvest}” the screening cannot meet its shares of demand and capacity. Lower them.")
    return problem_at(Material.screening_share, None, text.format(harvest=harvest), severity)


def _screen_for(study: Study, harvest: str) -> list[Screened]:
    recipes = recipes_of(study, harvest)
    model = _formulate(study, harvest, recipes)
    program = Program(model, Search(0, _SECONDS, Monitor(), maximise=True))
    if not (solution := program.relax()):
        return []
    program.load(solution)
    rows = []
    for id, recipe in recipes.items():
        tonnes = amount(model.made_t[id])
        short = _short_of_paying(program, model, study.keyed(Technology)[id], recipe)
        if tonnes and short is not None and short < _HALF_A_CENT:
            short = None
        rows.append(
            Screened(
                case=harvest, technology=id, chosen=tonnes > 0, tonnes=tonnes, short_usd_per_t=short, in_network=False
            )
        )
    return rows


def _formulate(study: Study, harvest: str, recipes: dict[TechnologyId, Recipe]) -> PyomoModel:
    materials, technologies = study.keyed(Material), study.keyed(Technology)
    supply = {(site, id): trade for (site, id, year), trade in supply_of(study, harvest).items() if year == 1}
    demand = {(site, id): trade for (site, id, year), trade in demand_of(study).items() if year == 1}
    installed_t = sum_by((id, terms.existing_capacity) for (_site, id), terms in terms_of(study).items())
    disposal_usd_per_t = _cheapest_disposal(study)

    def output_limits(_model: PyomoModel, id: TechnologyId) -> tuple[float, float | None]:
        """Existing plants run, and one that can stand nowhere makes nothing."""
        return settings_of(study).screening_use * installed_t[id], None if id in installed_t else 0

    model = pyo.ConcreteModel("screening")
    model.supplies = Index(supply, "site", "material")
    model.demands = Index(demand, "site", "material")
    model.made_t = pyo.Var(list(recipes), bounds=output_limits)
    model.bought_t = pyo.Var(model.supplies, bounds=lambda _model, *place: (0, supply[place].tonnes))
    model.sold_t = pyo.Var(model.demands, bounds=lambda _model, *place: (0, demand[place].tonnes))
    model.dumped_t = pyo.Var(list(materials), bounds=lambda _model, id: (0, None if id in disposal_usd_per_t else 0))
    bought_t, sold_t = total(model.bought_t, by="material"), total(model.sold_t, by="material")
    net_made_t = sum_by(
        (material, per_t * model.made_t[id]) for id, recipe in recipes.items() for material, per_t in recipe.items()
    )
    demand_t = sum_by((material, trade.tonnes) for (_site, material), trade in demand.items())

    @constraints(model, list(materials))
    def balance(material: MaterialId) -> Relation:
        """Sold + dumped = bought + made, net of what plants use."""
        return sold_t[material] + model.dumped_t[material] - net_made_t[material] - bought_t[material] == 0

    @constraints(model, list(demand_t))
    def least_sales(material: MaterialId) -> Relation:
        """Sold ≥ the screening's share of the demand."""
        return sold_t[material] >= materials[material].screening_share * demand_t[material]

    sales = sum(trade.usd_per_t * model.sold_t[place] for place, trade in demand.items())
    purchases = sum(trade.usd_per_t * model.bought_t[place] for place, trade in supply.items())
    production = sum(technologies[id].usd_per_t * model.made_t[id] for id in recipes)
    disposal = sum(usd_per_t * model.dumped_t[id] for id, usd_per_t in disposal_usd_per_t.items())
    model.margin = pyo.Objective(expr=sales - purchases - production - disposal, sense=pyo.maximize)
    return model


def _cheapest_disposal(study: Study) -> dict[MaterialId, float]:
    """At any site, for the materials that can be dumped."""
    fees = [(material.id, material.disposal_usd_per_t) for material in study.keyed(Material).values()]
    fees += [(row.material, row.disposal_usd_per_t) for row in study.keyed(SiteCost).values()]
    cheapest: dict[MaterialId, float] = {}
    for material, usd_per_t in fees:
        if usd_per_t is not None:
            cheapest[material] = min(usd_per_t, cheapest.get(material, math.inf))
    return cheapest


def _short_of_paying(program: Program, model: PyomoModel, plant: Technology, recipe: Recipe) -> float | None:
    """What each tonne loses when a sliver more than the least is made. None if no more can be.

    The sliver gives a price to the route's product. While none is made, its dual could be anything.
    """
    made_t = model.made_t[plant.id]
    if made_t.ub == 0:
        return None
    column = program.columns([made_t])
    program.restrict(column, made_t.lb + _SLIVER_T, math.inf)
    is_possible = program.relax() is not None
    usd_per_t = defaultdict(float, program.duals(model.balance))
    program.release(column)
    if not is_possible:
        return None
    return max(plant.usd_per_t - sum(per_t * usd_per_t[material] for material, per_t in recipe.items()), 0.0)


def _arrows(study: Study) -> list[tuple[str, str, str]]:
    """Wastes that nothing uses or buys would only clutter the diagram."""
    recipes = recipes_of(study)
    shown = {demand.material for demand in study.rows(Demand)}
    shown |= {material for recipe in recipes.values() for material, per_t in recipe.items() if per_t < 0}
    arrows = []
    for id, recipe in recipes.items():
        route = study.keyed(Technology)[id].name or id
        for material, per_t in recipe.items():
            name = study.keyed(Material)[material].name or material
            if material in shown:
                arrows.append((name, route, route) if per_t < 0 else (route, name, route))
    return arrows


def _as_today(today: Study, future: Study) -> Study:
    """Routes are chosen before the future is known, so one that screens by today's rules gets today's routes."""

    def rules(study: Study) -> tuple[object, ...]:
        return settings_of(study).screen_for, settings_of(study).screening_use, study.keyed(Overrule)

    if not settings_of(today).screen_for or rules(future) != rules(today):
        return future
    allowed, _rows = screen(today)
    routes = [Overrule(technology=id, decision="use" if id in allowed else "drop") for id in recipes_of(future)]
    return future.with_table(SCREENING.overrules, map(cells_of, routes)).with_settings(**SCREENING.skipped)


SCREENING = Screening(
    help=N_(
        "For each harvest, one year's best use of the crop, with no investment and no haulage. "
        "The network builds only the routes chosen for the harvest in its settings."
    ),
    table=table_of(Screened).name,
    overrules=table_of(Overrule).name,
    skipped=cells_of(NetworkSettings(screen_for="")),
    arrows=_arrows,
    as_today=_as_today,
)
