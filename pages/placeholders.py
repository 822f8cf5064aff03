"""The figures that biosc filled in, under the headline figures that rest on them."""

import streamlit as st

from biosc.ui import session
from biosc.ui.kpis import show_kpis
from biosc.ui.messages import guarded
from biosc.ui.placeholders import show_placeholders

space = session.workspace()
with st.container(), guarded():
    show_kpis(space)
show_placeholders(space)
