"""The plan in charts and tables."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import session
from biosc.ui.kpis import show_kpis
from biosc.ui.outputs import show_charts, show_tables, shown_or_stop

space = session.workspace()
plan = shown_or_stop(space).plan

show_kpis(space)
charts, tables = st.tabs([_("Charts"), _("Tables")])
with charts:
    show_charts(plan)
with tables:
    show_tables(plan)
