"""A plan's carbon account, and the limit on it in a formulation."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import pyomo.environ as pyo

from biosc.errors import Problem
from biosc.i18n import _
from biosc.models.common.auditing import Audit
from biosc.models.common.base import Amount, Distances, Model
from biosc.models.common.checking import problem_at
from biosc.models.common.emissions import (
    DISPLACED,
    HAULAGE,
    HAULAGE_BY_MODE,
    HAULING,
    PROCESSING,
    Activity,
    CarbonSettings,
    Emission,
    Factor,
)
from biosc.models.common.results import Tables, plan_rows, plan_tables
from biosc.solver.modelling import PyomoModel, Relation, constraints
from biosc.study.legs import modes_of
from biosc.study.study import Study

# Shipments below the solver's rounding are left out of a plan's tables, and with them their emissions.
_SLACK_T = 0.01
# A setting that no saved study has: with it the limit gives way, at so many USD a tonne.
EXCESS_PRICE = "carbon_excess_usd_per_t"


def carbon_limit(study: Study) -> float | None:
    """In tonnes of CO2e, or None for no limit."""
    return study.settings_as(CarbonSettings).carbon_limit_t


def _factors(study: Study, activities: tuple[Activity, ...]) -> Callable[[str, str], float]:
    """Kilograms for a unit of an activity and item, below zero where they are displaced."""
    stated, by_name = study.keyed(Factor), {activity.name: activity for activity in activities}

    def kg_co2e(name: str, item: str) -> float:
        activity = by_name[name]
        factor = stated.get((name, item)) or stated.get((name, None)) or activity
        return -factor.kg_co2e if activity.stage == DISPLACED else factor.kg_co2e

    return kg_co2e


def hauled(shipments: Iterable[tuple[str, str, str, Any]], distances: Distances) -> Iterator[Amount]:
    """From (from, to, material, tonnes). A lane with no distance counts for nothing, and `check` says so."""
    for start, end, material, tonnes in shipments:
        yield HAULAGE.name, material, distances.get((start, end), 0) * tonnes


def limit_carbon(model: PyomoModel, study: Study, activities: tuple[Activity, ...], amounts: Iterable[Amount]) -> None:
    """Net emissions stay within the study's limit. With none, `amounts` is never read."""
    if (limit := study.settings_as(CarbonSettings).carbon_limit_t) is None:
        return
    kg_co2e = _factors(study, activities)
    price = study.settings.get(EXCESS_PRICE, 0)
    # It also gives the row a variable in a study where nothing moves.
    model.excess_co2e_t = pyo.Var(bounds=(0, None if price else 0))
    terms = (kg_co2e(name, item) / 1000 * amount for name, item, amount in amounts)
    model.net_co2e_t = pyo.Expression(expr=sum(terms) - model.excess_co2e_t)

    @constraints(model)
    def carbon_limit() -> Relation:
        """Net emissions over all periods ≤ the limit."""
        return model.net_co2e_t <= limit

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
    kg_co2e, rows = _factors(study, model.activities), list[Emission]()
    for activity in model.activities:
        for (name, item), amount in totals.items():
            if name == activity.name and amount:
                kg = kg_co2e(name, item)
                rows.append(
                    Emission(
                        stage=activity.stage,
                        activity=activity.label,
                        name=item,
                        amount=amount,
                        unit=activity.unit,
                        kg_co2e=abs(kg),
                        t_co2e=kg * amount / 1000 + 0.0,
                    )
                )

    def total(*stages: str) -> float:
        return float(sum(row.t_co2e for row in rows if row.stage in stages))

    return plan_tables([Emission], rows), {
        "co2e_net_t": total(HAULING, PROCESSING, DISPLACED),
        "co2e_haulage_t": total(HAULING),
        "co2e_processing_t": total(PROCESSING),
        "co2e_displaced_t": 0.0 - total(DISPLACED),
    }


def audit_limit(study: Study, carbon: Tables) -> list[str]:
    """The limit against the table that `account` gave."""
    found = Audit()
    if (limit := carbon_limit(study)) is not None:
        net_t = sum(emission.t_co2e for emission in plan_rows(carbon, Emission))
        found.at_most(net_t - _SLACK_T, limit, _("Carbon limit"))
    return found.violations


def check_factors(study: Study) -> Iterator[Problem]:
    """Factors for something that the study does not have."""
    listed = [study.tables[name]["id"] for name in ("materials", "technologies") if name in study.tables]
    known = {*study.schema.materials, *(id for ids in listed for id in ids)}
    for factor in study.rows(Factor):
        if factor.item and factor.item not in known:
            text = _("“{text}” is neither a material nor a technology.").format(text=factor.item[:60])
            yield problem_at(Factor.item, factor, text)
