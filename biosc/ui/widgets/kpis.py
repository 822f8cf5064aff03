"""The headline figures, and how the last edit changed them."""

from dataclasses import replace
from html import escape
from typing import Any

import streamlit as st

from biosc.analysis.compare import within_the_gaps
from biosc.i18n import _
from biosc.models.common.base import Kpi
from biosc.models.registry import model_of
from biosc.session.workspace import Workspace
from biosc.study.placeholders import placeholder_count
from biosc.study.study import Study
from biosc.words.plans import headline_text, kpi_text

_COLOURS: dict[str | None, Any] = {"lower": "inverse", "higher": "normal", None: "off"}


def show_kpis(space: Workspace) -> None:
    kpis = model_of(space.study).kpis
    shown = None if space.live.awaits_sites else space.live.shown
    study = shown.plan.study if shown else space.study
    now = shown.plan.kpis if shown else {}
    before = space.live.before.kpis if space.live.before else {}
    in_doubt = space.live.before and space.live.shown and within_the_gaps(space.live.before, space.live.shown.plan)
    with st.container(key="kpis"):
        for kpi, column in zip(kpis, st.columns([1.45] + [1] * (len(kpis) - 1)), strict=True):
            value = now.get(kpi.name)
            change = _change(kpi, value, before.get(kpi.name), study)
            doubt = _("within the gap") if change and kpi is kpis[0] and in_doubt else None
            colour = _COLOURS[None if doubt else kpi.better]
            label = _(kpi.label)
            if shown and kpi is kpis[0] and placeholder_count(shown.plan.study):
                label += f" :orange[· {_('rests on placeholders')}]"
            help = _(kpi.help) or None
            rounded = headline_text(kpi, value, study)
            column.metric(label, rounded, change, colour, help=help, delta_description=doubt)
            column.html(f'<div class="in-full">{escape(rounded if kpi.is_period else kpi_text(kpi, value))}</div>')
        if space.live.is_stale:
            st.container(key="stale").empty()


def _change(kpi: Kpi, value: float | None, before: float | None, study: Study) -> str | None:
    if value is None or before is None or not round(value - before, kpi.decimals):
        return None
    return ("+" if value > before else "") + headline_text(replace(kpi, is_period=False), value - before, study)
