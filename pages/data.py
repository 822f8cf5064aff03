"""Every input table, the settings and the scenarios."""

import streamlit as st

from biosc.ui import browser
from biosc.ui.data import inputs
from biosc.ui.widgets.messages import guarded

space = browser.workspace()
menu, body = st.columns([1, 4.6])
with menu:
    choice = inputs.choose_entry(space)
with body, guarded():
    inputs.note_the_scenario(space)
    if choice == "settings":
        inputs.show_settings(space)
    elif choice == "scenarios":
        inputs.show_scenarios(space)
    else:
        inputs.show_table(space, space.study.schema.table(choice))
