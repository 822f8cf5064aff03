"""Parts of a page that follow work in the background.

Streamlit cannot push, so the browser polls. Any answer makes it render the whole page again, which in a room takes
more time than the solvers do. So a poll that would bring no news is not answered.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any
from weakref import WeakValueDictionary

import streamlit as st
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.scriptrunner_utils.script_run_context import ThreadState

from biosc.session.line import LINE
from biosc.session.resources import POOL
from biosc.session.tasks import Task, is_a_crowd

_POLL_SECONDS, _CROWDED_POLL_SECONDS, _IDLE_POLL_SECONDS = 0.1, 1, 2
# Between two reports of progress.
_PROGRESS_SECONDS, _CROWDED_PROGRESS_SECONDS = 1, 10


def is_crowded() -> bool:
    """Whether to spare the server. A crowd's edits are all being checked before any of them waits for a worker."""
    return POOL.waiting > 0 or is_a_crowd()


def are_first_plans_awaited() -> bool:
    """Whether someone waits for the server, or for a worker, and has no plan yet."""
    return LINE.is_busy or (is_a_crowd() and POOL.is_busy)


@dataclass
class _Watch:
    task: Task[Any] | None
    is_outdated: Callable[[], bool]
    drawn: object = None
    drawn_at: float = 0

    @property
    def progress(self) -> object:
        now = self.task and self.task.progress
        return now and (now.stage, now.fraction, now.objective, now.gap)

    @property
    def has_news(self) -> bool:
        pause = _CROWDED_PROGRESS_SECONDS if is_crowded() else _PROGRESS_SECONDS
        return self.is_outdated() or (self.progress != self.drawn and time.monotonic() >= self.drawn_at + pause)


# By tab and fragment. Each lasts as long as Streamlit keeps its fragment.
_watches: WeakValueDictionary[tuple[str, str | None], _Watch] = WeakValueDictionary()


def keep_drawing(draw: Callable[[], None], task: Task[Any] | None, is_outdated: Callable[[], bool]) -> None:
    """Draw a part again as its task makes progress, and the whole page once it `is_outdated`.

    That is asked on another thread, so it must not use Streamlit.
    """
    _ignore_idle_polls()
    watch = _Watch(task, is_outdated)

    @st.fragment(run_every=_poll_seconds(task))
    def part() -> None:
        context = get_script_run_ctx()
        assert context
        _watches[context.session_id, ThreadState.get().fragment_id] = watch
        if is_outdated():
            st.rerun()
        watch.drawn, watch.drawn_at = watch.progress, time.monotonic()
        draw()

    part()


def _poll_seconds(task: Task[Any] | None) -> float:
    if not task or task.finished:
        return _IDLE_POLL_SECONDS
    return _CROWDED_POLL_SECONDS if is_a_crowd() else _POLL_SECONDS


@cache
def _ignore_idle_polls() -> None:
    request_rerun = AppSession.request_rerun

    def if_there_is_news(session: AppSession, client_state: ClientState | None) -> None:
        watch = client_state and client_state.is_auto_rerun and _watches.get((session.id, client_state.fragment_id))
        if not client_state or not watch:
            request_rerun(session, client_state)
        # A run that is under way is left to end. The next poll comes soon enough.
        elif watch.has_news and not session._scriptrunner:
            if watch.is_outdated():
                # The part would only ask for the whole page, and each run costs the browser several renders.
                client_state.fragment_id, client_state.is_auto_rerun = "", False
            request_rerun(session, client_state)

    AppSession.request_rerun = if_there_is_news  # type: ignore[method-assign, assignment]
