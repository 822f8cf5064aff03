"""The headline figures, and how the last edit changed them."""

from typing import Any

import streamlit as st

from biosc.i18n import _
from biosc.models.base import Kpi
from biosc.models.registry import MODELS
from biosc.ui.workspace import Workspace
from biosc.views.words import kpi_text

_COLOURS: dict[str | None, Any] = {"lower": "inverse", "higher": "normal", None: "off"}


def show_kpis(space: Workspace) -> None:
    kpis = MODELS[space.study.model].kpis
    now = space.shown.plan.kpis if space.shown else {}
    before = space.before.kpis if space.before else {}
    with st.container(key="kpis"):
        for kpi, column in zip(kpis, st.columns([1.3] + [1] * (len(kpis) - 1)), strict=True):
            value = now.get(kpi.name)
            change = _change(kpi, value, before.get(kpi.name))
            doubt = _("within the gap") if change and kpi is kpis[0] and _within_the_gaps(space) else None
            colour = _COLOURS[None if doubt else kpi.better]
            column.metric(
                _(kpi.label), kpi_text(kpi, value), change, colour, help=_(kpi.help) or None, delta_description=doubt
            )
        if space.is_stale:
            st.container(key="stale").empty()


def _change(kpi: Kpi, value: float | None, before: float | None) -> str | None:
    if value is None or before is None or not round(value - before, kpi.decimals):
        return None
    return ("+" if value > before else "") + kpi_text(kpi, value - before)


def _within_the_gaps(space: Workspace) -> bool:
    """Whether the two best possible plans could be equally good, for all that was proven of them."""
    plans = [space.before, space.shown and space.shown.plan]
    ranges = [
        sorted((plan.objective, plan.bound))
        for plan in plans
        if plan and plan.objective is not None and plan.bound is not None
    ]
    return len(ranges) == 2 and max(low for low, _high in ranges) <= min(high for _low, high in ranges)
