"""Finding this browser's workspace, again after a refresh or a restart."""

import json
import re
import secrets
import threading
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from cachetools import TTLCache

from biosc.paths import data_folder
from biosc.ui.resources import POOL
from biosc.ui.shelf import Shelf
from biosc.ui.workspace import Workspace

_COOKIE = "biosc_workspace"
_A_YEAR_SECONDS = 365 * 86_400

_lock = threading.Lock()
_in_use: WeakValueDictionary[str, Workspace] = WeakValueDictionary()
# Kept a while after their tab has gone, so that a refresh still has its plan and its undo.
_recent: TTLCache[str, Workspace] = TTLCache(maxsize=50, ttl=3600)


def workspace() -> Workspace:
    state: Any = st.session_state
    if "token" not in state:
        sent = st.context.cookies.get(_COOKIE, "")
        state.token = sent if isinstance(sent, str) and re.fullmatch("[0-9a-f]{32}", sent) else secrets.token_hex(16)
    with _lock:
        found = _in_use.get(state.token) or Workspace(Shelf(data_folder("workspaces") / state.token), POOL)
        state.workspace = _in_use[state.token] = _recent[state.token] = found
    return found


def remember_browser() -> None:
    cookie = f"{_COOKIE}={st.session_state.token}; max-age={_A_YEAR_SECONDS}; path=/; samesite=strict"
    st.html(f"<script>document.cookie = {json.dumps(cookie)}</script>", unsafe_allow_javascript=True)
