"""A plan's carbon account, and the limit on it in a formulation."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pyomo.environ as pyo

from biosc.errors import Problem
from biosc.i18n import _
from biosc.models.common.auditing import Audit
from biosc.models.common.base import Amount, Distances, Model, Tables, result_tables
from biosc.models.common.emissions import (
    CARBON,
    CARBON_LIMIT,
    DISPLACED,
    HAULAGE,
    HAULAGE_BY_MODE,
    HAULING,
    PROCESSING,
    Activity,
)
from biosc.solver import modelling
from biosc.study.legs import modes_of
from biosc.study.schema import Row
from biosc.study.study import Study

# Shipments below the solver's rounding are left out of a plan's tables, and with them their emissions.
_SLACK_T = 0.01
# A setting that no saved study has: with it the limit gives way, at so many USD a tonne.
EXCESS_PRICE = "carbon_excess_usd_per_t"


def carbon_limit(study: Study) -> float | None:
    return CARBON_LIMIT.value(study.settings[CARBON_LIMIT.name])


def _factors(study: Study, activities: tuple[Activity, ...]) -> Callable[[str, str], float]:
    """Kilograms for a unit of an activity and item, below zero where they are displaced."""
    stated, by_name = study.keyed("emissions"), {activity.name: activity for activity in activities}

    def kg_co2e(name: str, item: str) -> float:
        row = stated.get((name, item)) or stated.get((name, None)) or {"kg_co2e": by_name[name].kg_co2e}
        return float(row["kg_co2e"]) * (-1 if by_name[name].stage == DISPLACED else 1)

    return kg_co2e


def hauled(shipments: Iterable[tuple[str, str, str, Any]], distances: Distances) -> Iterator[Amount]:
    """From (from, to, material, tonnes). A lane with no distance counts for nothing, and `check` says so."""
    for start, end, material, tonnes in shipments:
        yield HAULAGE.name, material, distances.get((start, end), 0) * tonnes


def limit_carbon(
    model: modelling.Model, study: Study, activities: tuple[Activity, ...], amounts: Iterable[Amount]
) -> None:
    """Net emissions stay within the study's limit. With none, `amounts` is never read."""
    if (limit := carbon_limit(study)) is None:
        return
    kg_co2e = _factors(study, activities)
    price = study.settings.get(EXCESS_PRICE, 0)
    # It also gives the row a variable in a study where nothing moves.
    model.excess_co2e_t = pyo.Var(bounds=(0, None if price else 0))
    terms = (kg_co2e(name, item) / 1000 * amount for name, item, amount in amounts)
    model.net_co2e_t = pyo.Expression(expr=sum(terms) - model.excess_co2e_t)
    model.carbon_limit = pyo.Constraint(expr=model.net_co2e_t <= limit)
    for objective in model.component_data_objects(pyo.Objective) if price else ():
        objective.expr += (1 if objective.is_minimizing() else -1) * price * model.excess_co2e_t


def account(model: Model, study: Study, tables: Tables) -> tuple[Tables, dict[str, float | None]]:
    """The carbon table and its headline figures, from the plan's tables alone."""
    flows = tables["flows"]
    t_km = (flows["tonnes"] * flows["km"]).groupby([modes_of(flows), flows["material"]]).sum()
    hauling = [(HAULAGE_BY_MODE[mode].name, material, amount) for (mode, material), amount in t_km.to_dict().items()]
    totals: dict[tuple[str, str], float] = defaultdict(float)
    for name, item, amount in (*hauling, *model.carbon_amounts(study, tables)):
        totals[name, item] += amount
    kg_co2e, rows = _factors(study, model.activities), list[Row]()
    for activity in model.activities:
        for (name, item), amount in totals.items():
            if name == activity.name and amount:
                what = {"stage": activity.stage, "activity": activity.label, "name": item, "unit": activity.unit}
                kg = kg_co2e(name, item)
                rows.append(what | {"amount": amount, "kg_co2e": abs(kg), "t_co2e": kg * amount / 1000 + 0.0})

    def total(*stages: str) -> float:
        return float(sum(row["t_co2e"] for row in rows if row["stage"] in stages))

    return result_tables([CARBON], {CARBON.name: rows}), {
        "co2e_net_t": total(HAULING, PROCESSING, DISPLACED),
        "co2e_haulage_t": total(HAULING),
        "co2e_processing_t": total(PROCESSING),
        "co2e_displaced_t": 0.0 - total(DISPLACED),
    }


def audit_limit(study: Study, carbon: Tables) -> list[str]:
    found = Audit()
    if (limit := carbon_limit(study)) is not None:
        found.at_most(carbon[CARBON.name]["t_co2e"].sum() - _SLACK_T, limit, _("Carbon limit"))
    return found.violations


def check_factors(study: Study) -> Iterator[Problem]:
    listed = [study.tables[name]["id"] for name in ("materials", "technologies") if name in study.tables]
    known = {None, *study.schema.materials, *(id for ids in listed for id in ids)}
    for row in study.rows("emissions"):
        if row["item"] not in known:
            text = _("“{text}” is neither a material nor a technology.").format(text=row["item"][:60])
            yield Problem(text, "error", "emissions", row["row"], "item")
