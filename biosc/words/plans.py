"""A plan's state and figures in words."""

import math
from dataclasses import replace
from typing import Any

from biosc.errors import Problem
from biosc.i18n import N_, _, current_currency, ngettext, number, short_number, typed_number
from biosc.models.common.base import Kpi
from biosc.planning.plan import Plan
from biosc.study.periods import period_label
from biosc.study.placeholders import placeholder_count
from biosc.study.schema import Column, Schema
from biosc.study.study import Study

_HEADLINE_DIGITS = 3
_MILLIONS = "M USD"


def percent(fraction: float) -> str:
    return "<" + number(0.01, 2) + "%" if 0 < fraction < 0.0001 else number(100 * fraction, 2) + "%"


def status_text(plan: Plan) -> str:
    if plan.kept and plan.objective is not None:
        return _("With the present plants kept")
    status = outcome_text(plan.status, plan.gap)
    return _("{status} (saved plan)").format(status=status) if plan.is_saved else status


def audit_text(plan: Plan) -> str:
    return _("audit FAILED") if plan.violations else _("audit passed")


def placeholders_text(study: Study) -> str:
    """Empty for a study that has none."""
    count = placeholder_count(study)
    text = ngettext(
        "{count} value is a placeholder that biosc made up", "{count} values are placeholders that biosc made up", count
    )
    return text.format(count=number(count)) if count else ""


def state_text(plan: Plan) -> str:
    """How far a plan can be relied on: its proof, its audit and its inputs."""
    return " · ".join(filter(None, [status_text(plan), audit_text(plan), placeholders_text(plan.study)]))


def kpi_text(kpi: Kpi, value: float | None) -> str:
    if value is None:
        return "–"
    return number(value, kpi.decimals) + ("" if kpi.unit in ("%", "") else " ") + _(kpi.unit)


def headline_text(kpi: Kpi, value: float | None, study: Study) -> str:
    """To three digits, since no input is known to more: `1.93 bn USD`. A count stays whole."""
    if value and kpi.is_period:
        return period_label(study, int(value))
    if not value or not kpi.unit:
        return kpi_text(kpi, value)
    if kpi.unit == _MILLIONS and abs(value) >= 1000:
        return f"{short_number(1e6 * value)} {current_currency()}"
    if abs(value) >= 1000:
        return f"{short_number(value)}{'' if kpi.unit == '%' else ' '}{_(kpi.unit)}"
    rounded = float(f"{value:.{_HEADLINE_DIGITS}g}")
    return kpi_text(replace(kpi, decimals=min(kpi.decimals, _decimals(rounded))), value)


def _decimals(value: float) -> int:
    return max(_HEADLINE_DIGITS - 1 - math.floor(math.log10(abs(value))), 0)


def signed(value: float, decimals: int = 0) -> str:
    return ("+" if round(value, decimals) > 0 else "") + number(value, decimals)


def outcome_text(status: str, gap: float | None) -> str:
    """The state of one run of a batch, or of a plan."""
    without_a_plan = {
        "infeasible": _("No plan is possible"),
        "no_plan": _("No plan was found"),
        "failed": _("The run failed"),
    }
    if status in without_a_plan:
        return without_a_plan[status]
    if gap is None or gap != gap:
        return _("Not proven optimal")
    if status == "feasible":
        return _("Not proven optimal: gap {gap}").format(gap=percent(gap))
    return _("Optimal within {gap}").format(gap=percent(gap)) if gap else _("Optimal")


def kpi_heading(kpi: Kpi) -> str:
    return _(kpi.label) + (kpi.unit and f" ({_(kpi.unit)})")


def shown_value(column: Column, value: Any) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return _(column.choice_labels[value]) if value in column.choices else typed_number(value)


def problem_text(problem: Problem, schema: Schema) -> str:
    """With its table and column as the dashboard heads them, and not as the files do."""
    places = {"settings": (N_("Settings"), schema.settings)} | {
        table.name: (table.label, table.columns) for table in schema.tables
    }
    if problem.table not in places:
        return str(problem)
    label, columns = places[problem.table]
    column = next((_(column.label) for column in columns if column.name == problem.column), problem.column)
    return str(replace(problem, table=_(label), column=column))
