"""The language switch."""

import streamlit as st

from biosc.i18n import LANGUAGES, _, current_language
from biosc.session.workspace import Workspace
from biosc.ui import browser


def language_switch(space: Workspace) -> None:
    def switch() -> None:
        browser.choose_language(st.session_state["language_switch"])
        space.follow_language()

    if "language_switch" not in st.session_state:
        space.follow_language()
    st.session_state["language_switch"] = current_language()
    st.segmented_control(
        _("Language"),
        list(LANGUAGES),
        required=True,
        format_func=LANGUAGES.__getitem__,
        label_visibility="collapsed",
        key="language_switch",
        on_change=switch,
    )
