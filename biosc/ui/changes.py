"""Telling a user's change to a widget from a slow browser's echo of an old one.

A browser sends all its widgets' values with every poll. Streamlit calls back for each that differs from the server's,
even for a widget that is gone. So the server replaces a widget instead of changing it, and each value counts once.
A choice is sent as its label, and a label that is no longer offered arrives as if it were the value. So each language
has its own widget.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from biosc.i18n import current_language


@dataclass
class _Mount:
    number: int
    content: Any


def mirror(
    name: str, shown: Any, apply: Callable[[Any], None], as_shown: Callable[[Any], Any] = lambda content: content
) -> dict[str, Any]:
    """`key` and `on_change` for a widget that shows a value held elsewhere. `as_shown` tidies what a user typed."""
    name = f"{name} {current_language()}"
    mount = st.session_state.setdefault(f"{name} mount", _Mount(0, shown))
    is_drawn = f"{name} #{mount.number}" in st.session_state
    if mount.content != shown and not (is_drawn and as_shown(mount.content) == shown):
        mount = st.session_state[f"{name} mount"] = _Mount(mount.number + 1, shown)
    key = f"{name} #{mount.number}"

    def changed() -> None:
        if st.session_state[key] != mount.content:
            mount.content = st.session_state[key]
            apply(mount.content)

    return {"key": key, "on_change": changed}


def lasting(name: str) -> dict[str, Any]:
    """`key` and `persist_state` for a widget that holds its own value, across pages and languages."""
    key = f"{name} {current_language()}"
    last = st.session_state.get(f"{name} last key", key)
    if last != key and last in st.session_state:
        st.session_state[key] = st.session_state[last]
    st.session_state[f"{name} last key"] = key
    return {"key": key, "persist_state": "session"}


def on_upload(key: str, receive: Callable[[Any], None]) -> dict[str, Any]:
    """`key` and `on_change` for an uploader. `receive` gets its file, or its list of files."""

    def changed() -> None:
        sent = st.session_state[key] or []
        ids = [file.file_id for file in (sent if isinstance(sent, list) else [sent])]
        if ids and ids != st.session_state.get(f"{key} received"):
            st.session_state[f"{key} received"] = ids
            receive(sent)

    return {"key": key, "on_change": changed}
