"""Finding this browser's workspace and language, again after a refresh or a restart."""

import json
import re
import secrets
from itertools import filterfalse
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from biosc.i18n import currency_finders, language_finders, supported
from biosc.session.resources import POOL, ROOM
from biosc.session.room import Room
from biosc.session.workspace import Workspace

_WORKSPACE_COOKIE, _LANGUAGE_COOKIE = "biosc_workspace", "biosc_language"
_A_YEAR_SECONDS = 365 * 86_400
# By tab. Streamlit may end a run at any use of its session state, which would cut an edit short at its first message.
_languages: dict[str, str | None] = {}
_spaces: WeakValueDictionary[str, Workspace] = WeakValueDictionary()


def _is_open(tab: str) -> bool:
    return Runtime.instance().is_active_session(tab)


_room = Room(POOL, shared=ROOM, is_open=_is_open)


def _cookie(name: str) -> str:
    sent = st.context.cookies.get(name, "")
    return sent if isinstance(sent, str) else ""


def _language() -> str | None:
    """The one chosen, or else the browser's. Callbacks run before the page does, so it is looked up each time."""
    if not (context := get_script_run_ctx(suppress_warning=True)):
        return None
    if context.session_id not in _languages:
        for closed in list(filterfalse(_is_open, list(_languages))):
            _languages.pop(closed, None)
        _languages[context.session_id] = supported(_cookie(_LANGUAGE_COOKIE)) or supported(st.context.locale)
    return _languages.get(context.session_id)


def _currency() -> str | None:
    context = get_script_run_ctx(suppress_warning=True)
    space = _spaces.get(context.session_id) if context else None
    return space.study.currency if space else None


language_finders.insert(0, _language)
currency_finders.append(_currency)


def choose_language(code: str) -> None:
    context = get_script_run_ctx()
    assert context
    _languages[context.session_id] = st.session_state["chosen language"] = code


def workspace() -> Workspace:
    state: Any = st.session_state
    if "token" not in state:
        sent = _cookie(_WORKSPACE_COOKIE)
        state.token = sent if re.fullmatch("[0-9a-f]{32}", sent) else secrets.token_hex(16)
    context = get_script_run_ctx()
    assert context
    space = _spaces[context.session_id] = _room.enter(state.token, context.session_id)
    return space


def remember_browser() -> None:
    cookies = {_WORKSPACE_COOKIE: st.session_state.token, _LANGUAGE_COOKIE: st.session_state.get("chosen language")}
    lines = [
        f"{name}={value}; max-age={_A_YEAR_SECONDS}; path=/; samesite=strict"
        for name, value in cookies.items()
        if value
    ]
    script = "; ".join(f"document.cookie = {json.dumps(line)}" for line in lines)
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)
