"""The language switch, and the few words that Streamlit itself puts on the page."""

import json

import streamlit as st

from biosc.i18n import LANGUAGES, _, current_language
from biosc.ui import session
from biosc.ui.workspace import Workspace


def language_switch(space: Workspace) -> None:
    def switch() -> None:
        session.choose_language(st.session_state["language_switch"])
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


def reword_streamlit() -> None:
    """Streamlit's own words are English only. style.css shows these in their place."""
    texts = {
        "upload": _("Choose a file"),
        "limit": _("Up to {limit} MB").format(limit=st.get_option("server.maxUploadSize")),
    }
    variables = "".join(f"--{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in texts.items())
    st.html(f"<style>:root {{ {variables} }}</style>")
    st.html(
        f"<script>document.documentElement.lang = {json.dumps(current_language())}</script>",
        unsafe_allow_javascript=True,
    )
