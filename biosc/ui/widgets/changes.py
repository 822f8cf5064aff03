"""Telling a user's change to a widget from a slow browser's echo of an old one.

A browser sends all its widgets' values with every poll. Streamlit calls back for each that differs from the server's,
even for a widget that is gone. So the server replaces a widget instead of changing it, and each value counts once.
A choice is sent as its label, and a label that is no longer offered arrives as if it were the value. So each language
has its own widget.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

import streamlit as st
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession

from biosc.i18n import current_language
from biosc.ui.widgets.messages import beside


@dataclass
class _Mount:
    number: int
    content: Any


def sent_value(key: str, otherwise: Any = None) -> Any:
    """A widget's value, for its callback.

    `st.session_state[key]` ends the run if the next one has been asked for, and Streamlit would not call back again.
    """
    return st.session_state.to_dict().get(key, otherwise)


@cache
def keep_edits_through_page_switches() -> None:
    """A switch of page cancels the run before it, and comes without the old page's values. Put them back in."""
    request_rerun = AppSession.request_rerun
    last_sent: WeakKeyDictionary[AppSession, ClientState] = WeakKeyDictionary()

    def with_the_old_values(session: AppSession, client_state: ClientState | None) -> None:
        before = last_sent.get(session)
        if client_state and before and client_state.page_script_hash != before.page_script_hash:
            sent = {widget.id for widget in client_state.widget_states.widgets}
            for widget in before.widget_states.widgets:
                # A press of a button would count twice.
                if widget.id not in sent and "trigger" not in (widget.WhichOneof("value") or ""):
                    client_state.widget_states.widgets.append(widget)
        if client_state:
            last_sent[session] = client_state
        request_rerun(session, client_state)

    AppSession.request_rerun = with_the_old_values  # type: ignore[method-assign, assignment]


def mirror(
    name: str,
    shown: Any,
    apply: Callable[[Any], None],
    as_shown: Callable[[Any], Any] = lambda content: content,
    place: str | None = None,
) -> dict[str, Any]:
    """`key` and `on_change` for a widget that shows a value held elsewhere. `as_shown` tidies what a user typed.

    Its messages go to `place`, or else to its panel.
    """
    name = f"{name} {current_language()}"
    mount = st.session_state.setdefault(f"{name} mount", _Mount(0, shown))
    is_drawn = f"{name} #{mount.number}" in st.session_state
    if mount.content != shown and not (is_drawn and as_shown(mount.content) == shown):
        mount = st.session_state[f"{name} mount"] = _Mount(mount.number + 1, shown)
    key, take = f"{name} #{mount.number}", beside(place, apply)

    def changed() -> None:
        if (content := sent_value(key, mount.content)) != mount.content:
            mount.content = content
            take(content)

    return {"key": key, "on_change": changed}


def persistent(name: str) -> dict[str, Any]:
    """`key` and `persist_state` for a widget that holds its own value, across pages and languages."""
    key = f"{name} {current_language()}"
    last = st.session_state.get(f"{name} last key", key)
    if last != key and last in st.session_state:
        st.session_state[key] = st.session_state[last]
    st.session_state[f"{name} last key"] = key
    return {"key": key, "persist_state": "session"}


def on_upload(key: str, receive: Callable[[Any], None], place: str | None = None) -> dict[str, Any]:
    """`key` and `on_change` for an uploader. `receive` gets its file, or its list of files.

    Its messages go to `place`, or else to its panel.
    """
    received, take = st.session_state.setdefault(f"{key} received", []), beside(place, receive)

    def changed() -> None:
        sent = sent_value(key) or []
        ids = [file.file_id for file in (sent if isinstance(sent, list) else [sent])]
        if ids and ids != received:
            received[:] = ids
            take(sent)

    return {"key": key, "on_change": changed}
