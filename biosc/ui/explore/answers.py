"""An answer on the page: its plain sentence, its chart and its tables."""

import streamlit as st

from biosc.analysis.result import Analysis
from biosc.charts.answer_charts import ANSWER_CHARTS
from biosc.i18n import _
from biosc.session.workspace import Workspace
from biosc.study.rows import Row, table_of
from biosc.ui.widgets.figures import show_figures
from biosc.ui.widgets.messages import plain
from biosc.words.answers import decimals_of, readable_table


def show_sentence(space: Workspace, found: Analysis) -> None:
    """An answer that was shown also goes into the report."""
    st.info(plain(found.answer))
    space.keep_answer(found)


def show_chart(found: Analysis) -> None:
    if (chart := ANSWER_CHARTS[found.question](found)) is not None:
        st.altair_chart(chart)


def show_table(found: Analysis, declared: type[Row]) -> None:
    table = table_of(declared)
    st.markdown(f"**{_(table.label)}** :gray[{_(table.help)}]")
    decimals = {column.name: decimals_of(column) for column in table.columns}
    headings = {column.name: column.heading for column in table.columns}
    show_figures(readable_table(found, table), decimals, column_config=headings)
