"""The head of a panel beside the map."""

from collections.abc import Callable

import streamlit as st

from biosc.i18n import _
from biosc.ui.widgets.messages import plain


def closable_title(title: str, close: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(title)}**", width="stretch")
        st.button("", icon=":material/close:", type="tertiary", help=_("Close"), on_click=close)
