"""The plan in charts and tables."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import browser
from biosc.ui.widgets.kpis import show_kpis
from biosc.ui.widgets.outputs import show_charts, show_tables, shown_or_stop

space = browser.workspace()
plan = shown_or_stop(space).plan

show_kpis(space)
charts, tables = st.tabs([_("Charts"), _("Tables")])
with charts:
    show_charts(plan)
with tables:
    show_tables(plan)
