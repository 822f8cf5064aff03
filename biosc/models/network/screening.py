"""Equations (1)–(8) of the biorefinery study: which routes pay, for one year and one harvest, with no geography."""

import math
from collections import defaultdict
from typing import Literal

import pyomo.environ as pyo

from biosc.errors import InputError, Problem
from biosc.i18n import N_, _
from biosc.models.common.base import Screening
from biosc.models.network.inputs import demand_of, existing_capacity, recipes_of, supply_of, terms_of
from biosc.progress import Monitor
from biosc.solver.modelling import Model, amount, grouped, holds
from biosc.solver.program import Program
from biosc.solver.search import Search
from biosc.study.schema import Column, Row, Table
from biosc.study.study import Study

_SECONDS = 60
_SLIVER_T = 0.01
_CENT = 0.01
TABLE = Table(
    "screening",
    N_("Screening"),
    N_("Each route in each harvest."),
    (
        Column("case", N_("Harvest"), "text", refers="harvests"),
        Column("technology", N_("Route"), "text", refers="technologies"),
        Column("chosen", N_("Chosen"), "flag"),
        Column("tonnes", N_("Production"), unit=N_("t/year")),
        Column(
            "short_usd_per_t",
            N_("Short of paying"),
            unit="USD/t",
            help=N_("By how much its cost would have to fall. Blank: it pays, or cannot be made at any cost."),
        ),
        Column("in_network", N_("In the network"), "flag"),
    ),
)


def screen(study: Study) -> tuple[set[str], list[Row]]:
    """The plants that the network may build, and the rows of the screening table.

    A harvest in which the screening's shares cannot be met has no rows, and raises `InputError` if it is to decide.
    """
    first = study.settings["screen_for"]
    rows = [
        row
        for harvest in sorted(study.keyed("harvests"), key=lambda id: id != first)
        for row in _screen_for(study, harvest)
    ]
    allowed = set(recipes_of(study, ""))
    if first:
        if allowed and not any(row["case"] == first for row in rows):
            raise InputError([shares_unmet(first, "error")])
        allowed = {row["technology"] for row in rows if row["case"] == first and row["chosen"]}
    for technology, row in study.keyed("routes").items():
        (allowed.add if row["decision"] == "use" else allowed.discard)(technology)
    return allowed, [row | {"in_network": row["technology"] in allowed} for row in rows]


def shares_unmet(harvest: str, severity: Literal["error", "warning"]) -> Problem:
    text = _("In harvest “{harvest}” the screening cannot meet its shares of demand and capacity. Lower them.")
    return Problem(text.format(harvest=harvest), severity, "materials", column="screening_share")


def _screen_for(study: Study, harvest: str) -> list[Row]:
    recipes, materials, technologies = recipes_of(study, harvest), study.keyed("materials"), study.keyed("technologies")
    supply, demand = (
        {key[:2]: row for key, row in rows.items() if key[2] == 1}
        for rows in (supply_of(study, harvest), demand_of(study))
    )
    terms = terms_of(study)
    installed = grouped({key: existing_capacity(one) for key, one in terms.items()}, 1)
    possible = {technology for _site, technology in terms}
    model = pyo.ConcreteModel("screening")
    model.made_t = pyo.Var(
        list(recipes),
        bounds=lambda m, id: (study.settings["screening_use"] * installed[id], None if id in possible else 0),
    )
    model.bought_t = pyo.Var(list(supply), bounds=lambda m, *key: (0, supply[key]["tonnes"]))
    model.sold_t = pyo.Var(list(demand), bounds=lambda m, *key: (0, demand[key]["tonnes"]))
    model.dumped_t = pyo.Var(
        list(materials), bounds=lambda m, id: (0, 0 if materials[id]["disposal_usd_per_t"] is None else None)
    )
    bought, sold = grouped(model.bought_t, 1), grouped(model.sold_t, 1)
    made = grouped(
        {(id, material): per_t * model.made_t[id] for id in recipes for material, per_t in recipes[id].items()}, 1
    )
    wanted = grouped({key: row["tonnes"] * materials[key[1]]["screening_share"] for key, row in demand.items()}, 1)
    model.balance = pyo.Constraint(
        list(materials), rule=lambda m, id: sold[id] + m.dumped_t[id] - made[id] - bought[id] == 0
    )
    model.least_sales = pyo.Constraint(list(wanted), rule=lambda m, id: holds(sold[id] >= wanted[id]))
    margin = sum(row["usd_per_t"] * model.sold_t[key] for key, row in demand.items())
    margin -= sum(row["usd_per_t"] * model.bought_t[key] for key, row in supply.items())
    margin -= sum(technologies[id]["usd_per_t"] * model.made_t[id] for id in recipes)
    margin -= sum((row["disposal_usd_per_t"] or 0) * model.dumped_t[id] for id, row in materials.items())
    model.margin = pyo.Objective(expr=margin, sense=pyo.maximize)

    program = Program(model, Search(0, _SECONDS, Monitor(), maximise=True))
    if not (solution := program.relax()):
        return []
    program.load(solution)
    rows = []
    for id, recipe in recipes.items():
        tonnes = amount(model.made_t[id])
        short = _short_of_paying(program, model, id, recipe, technologies[id]["usd_per_t"])
        if tonnes and short is not None and short < _CENT / 2:
            short = None
        rows.append(
            {"case": harvest, "technology": id, "chosen": tonnes > 0, "tonnes": tonnes, "short_usd_per_t": short}
        )
    return rows


def _short_of_paying(program: Program, model: Model, id: str, recipe: dict[str, float], cost: float) -> float | None:
    """What each tonne loses when a sliver more than the least is made. None if no more can be.

    The sliver gives a worth to the route's product. While none is made, its shadow price could be anything.
    """
    made = model.made_t[id]
    if made.ub == 0:
        return None
    column = program.columns([made])
    program.restrict(column, made.lb + _SLIVER_T, math.inf)
    is_possible = program.relax() is not None
    worth = defaultdict(float, program.worth(model.balance))
    program.release(column)
    if not is_possible:
        return None
    return max(cost - sum(per_t * worth[material] for material, per_t in recipe.items()), 0.0)


def _arrows(study: Study) -> list[tuple[str, str, str]]:
    """Wastes that nothing uses or buys would only clutter the diagram."""
    recipes = recipes_of(study, "")
    matter = {row["material"] for row in study.rows("demand")} | {
        k for recipe in recipes.values() for k in recipe if recipe[k] < 0
    }
    materials, routes = (
        {id: row["name"] or id for id, row in study.keyed(table).items()} for table in ("materials", "technologies")
    )
    return [
        (materials[material], routes[id], routes[id]) if per_t < 0 else (routes[id], materials[material], routes[id])
        for id, recipe in recipes.items()
        for material, per_t in recipe.items()
        if material in matter
    ]


SCREENING = Screening(
    help=N_(
        "For each harvest, one year's best use of the crop, with no investment and no haulage. "
        "The network builds only the routes chosen for the harvest in its settings."
    ),
    table=TABLE.name,
    overrules="routes",
    skipped={"screen_for": ""},
    arrows=_arrows,
)
