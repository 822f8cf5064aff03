"""A plan's state and figures in words."""

from collections.abc import Mapping
from typing import Any

from biosc.i18n import _, number
from biosc.models.base import Kpi
from biosc.planning.plan import Plan


def percent(fraction: float) -> str:
    return "<" + number(0.01, 2) + "%" if 0 < fraction < 0.0001 else number(100 * fraction, 2) + "%"


def status_text(plan: Plan) -> str:
    if plan.status == "infeasible":
        return _("No plan is possible")
    if plan.status == "no_plan":
        return _("No plan was found")
    if plan.kept:
        return _("With the present plants kept")
    if plan.gap is None:
        return _("Not proven optimal")
    if plan.status == "feasible":
        return _("Not proven optimal: gap {gap}").format(gap=percent(plan.gap))
    return _("Optimal within {gap}").format(gap=percent(plan.gap)) if plan.gap else _("Optimal")


def audit_text(plan: Plan) -> str:
    return _("audit FAILED") if plan.violations else _("audit passed")


def kpi_text(kpi: Kpi, value: float | None) -> str:
    if value is None:
        return "–"
    return number(value, kpi.decimals) + ("" if kpi.unit in ("%", "") else " ") + _(kpi.unit)


def risk_lines(figures: Mapping[str, Any]) -> list[str]:
    """Nothing for the figures of any other analysis."""
    lines = []
    if figures.get("mean") is not None:
        text = _("The objective has a mean of {mean} USD. Nine draws in ten lie between {p5} and {p95} USD.")
        lines.append(text.format(**{name: number(figures[name]) for name in ("mean", "p5", "p95")}))
    if figures.get("shortfall_chance") is not None:
        text = _("The chance of a shortfall is {0}%; with so many draws, between {1} and {2}% at 95% confidence.")
        lines.append(text.format(*(number(100 * figures[f"shortfall_chance{end}"]) for end in ("", "_low", "_high"))))
    return lines
