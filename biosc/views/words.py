"""A plan's state and figures in words."""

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
