"""The figures that biosc filled in, under the headline figures that rest on them."""

import streamlit as st

from biosc.ui import browser
from biosc.ui.placeholders import show_placeholders
from biosc.ui.widgets.kpis import show_kpis
from biosc.ui.widgets.messages import guarded

space = browser.workspace()
with st.container(), guarded():
    show_kpis(space)
show_placeholders(space)
