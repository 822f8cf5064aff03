"""A plan's charts and tables on the page."""

from typing import Any

import pandas as pd
import streamlit as st

from biosc.charts.plan_charts import draw_chart
from biosc.files.disk import zip_files
from biosc.i18n import _
from biosc.models.registry import MODELS, model_of
from biosc.planning.plan import Plan, plan_files
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.study.schema import Table
from biosc.ui.widgets.downloads import download_button, file_stem
from biosc.ui.widgets.figures import show_figures
from biosc.ui.widgets.messages import EndOfPage
from biosc.words.tables import readable


def shown_or_stop(space: Workspace) -> Shown:
    if not space.live.shown:
        st.info(_("There is no plan to show yet."))
        raise EndOfPage
    return space.live.shown


def show_charts(plan: Plan) -> None:
    charts = [(chart, draw_chart(plan, chart)) for chart in model_of(plan.study).charts]
    if notes := [_(chart.if_empty) for chart, figure in charts if figure is None and chart.if_empty]:
        st.info(" ".join(notes))
    drawn = [(chart, figure) for chart, figure in charts if figure is not None]
    free: list[Any] = []
    for chart, figure in drawn:
        if chart.style == "sankey":
            free = [st.container()]
        free = free or list(st.columns(2, gap="large"))
        with free.pop(0):
            st.markdown(f"**{_(chart.title)}**")
            st.altair_chart(figure)


def show_tables(plan: Plan) -> None:
    tables = {table.name: table for table in MODELS[plan.model].results}
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        name = st.selectbox(
            _("Table"),
            list(tables),
            format_func=lambda name: _(tables[name].label),
            label_visibility="collapsed",
            width=230,
        )
        files = plan_files(plan)
        download_button(_("This table"), f"{name}.csv", files[f"{name}.csv"])
        download_button(_("All tables"), f"{file_stem(plan.study)}-plan.zip", zip_files(files))
        st.markdown(_(tables[name].help), width="stretch")
    show_frame(tables[name], readable(plan, name))


def show_frame(table: Table, frame: pd.DataFrame, height: Any = "auto") -> None:
    headings = {"method": _("Method")} | {column.name: column.heading for column in table.columns}
    show_figures(frame, height=height, column_config=headings)
