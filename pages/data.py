"""Every input table, the settings and the scenarios."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import inputs, session
from biosc.ui.changes import lasting

space = session.workspace()
labels = {table.name: _(table.label) for table in space.study.schema.tables}
labels |= {"settings": _("Settings"), "scenarios": _("Scenarios")}

menu, body = st.columns([1, 4.6])
choice = menu.radio(
    _("Table"),
    list(labels),
    format_func=labels.__getitem__,
    label_visibility="collapsed",
    **lasting(f"table of {space.study.model}"),
)
with body:
    inputs.note_the_scenario(space)
    if choice == "settings":
        inputs.show_settings(space)
    elif choice == "scenarios":
        inputs.show_scenarios(space)
    else:
        inputs.show_table(space, space.study.schema.table(choice))
