"""The Help page's parts, and which topic fits each page."""

from typing import Any

import streamlit as st

from biosc.i18n import _
from biosc.ui.help import manual
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.downloads import download_button

_FIRST = "guide/first-plan"
_PAGES = {
    "guide/my-spreadsheet": ("import_sites", "data", "placeholders"),
    "guide/roads": ("roads",),
    "guide/maps-and-prices": ("prices", "results"),
    "guide/where": ("explore",),
    "guide/sharing": ("export",),
    "models/network": ("screening",),
}
_EXPLORE_VIEWS = {
    "guide/costs": ("supply", "earnings", "break-even", "new buyer"),
    "guide/risk": ("sweep", "tornado", "risk", "hedge"),
    "tasks/exploring": ("carbon",),
}


def topic_for(page: str) -> str:
    view = st.session_state.get(persistent("explore view")["key"]) if page == "explore" else None
    of_view = [topic for topic, views in _EXPLORE_VIEWS.items() if view in views]
    of_page = [topic for topic, pages in _PAGES.items() if page in pages]
    return [*of_view, *of_page, _FIRST][0]


def asked_topic() -> str:
    topic = st.query_params.get("topic", "")
    return topic if manual.is_topic(topic) else _FIRST


def show_contents(chosen: str) -> None:
    def turn_to(topic: str) -> None:
        st.query_params["topic"] = topic

    st.caption(_("The planner's guide"))
    for topic, title in (manual.chapters() | {manual.INDEX: _("The whole manual")}).items():
        look: Any = "secondary" if topic == chosen else "tertiary"
        st.button(title, f"help {topic}", on_click=turn_to, args=(topic,), type=look, width="stretch")


def show_topic(topic: str) -> None:
    if topic == manual.PRACTICE:
        download_button(_("Download the practice workbook"), _("practice") + ".xlsx", manual.practice_workbook())
    for part in manual.parts_of(topic):
        if isinstance(part, str):
            st.markdown(part)
        else:
            st.image(*part, width="stretch")
