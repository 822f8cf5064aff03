"""The state of the solve, in the header. Any change of it, here or in another tab, redraws the page."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from biosc.i18n import _, ngettext
from biosc.session.workspace import Workspace
from biosc.ui.widgets.messages import plain, show_warnings
from biosc.ui.widgets.polling import are_first_plans_awaited, is_crowded, keep_drawing
from biosc.ui.widgets.waiting import progress_text
from biosc.words.plans import audit_text, status_text

_FRAGMENT = "status"
_PATIENCE_SECONDS = 2


@dataclass
class _Drag:
    """The last one in a tab, by the revision that it made."""

    revision: int = 0

    def awaits_its_plan(self, space: Workspace) -> bool:
        live, task = space.live, space.live.task
        if self.revision != live.revision or not live.is_stale or not task or task.finished:
            return False
        return task.age_seconds < _PATIENCE_SECONDS or is_crowded()


def _last_drag() -> _Drag:
    drag: _Drag = st.session_state.setdefault("last drag", _Drag())
    return drag


def show_status(space: Workspace, shows_distances: bool) -> None:
    """A page that `shows_distances` is redrawn as soon as they are found, ahead of the plan."""

    def state() -> tuple[Any, ...]:
        live = space.live
        return live.revision, live.shown, live.task and live.task.finished, shows_distances and live.prepared

    drawn_for, drag = state(), _last_drag()
    planned = None if space.live.is_stale or not space.live.shown else space.live.revision

    def is_outdated() -> bool:
        if planned == space.live.revision and are_first_plans_awaited():
            # It could only be a better plan, or the proof.
            return False
        return state() != drawn_for and (shows_distances or not drag.awaits_its_plan(space))

    @st.fragment(key=_FRAGMENT)
    def follow_the_present_solve() -> None:
        keep_drawing(partial(_status, space), space.live.task, is_outdated)

    follow_the_present_solve()


def redraw_only_the_status(space: Workspace) -> None:
    """For the end of a drag's callback. The map has already moved the site and faded the flows.

    To draw the page with the old plan would only hold up the new one.
    """
    drag = _last_drag()
    drag.revision = space.live.revision
    if drag.awaits_its_plan(space):
        st.rerun(_FRAGMENT)


def _status(space: Workspace) -> None:
    task, shown = space.live.task, space.live.shown
    with st.container(horizontal=True, vertical_alignment="center", width="content", wrap=False):
        if task and not task.finished:
            if shown and not space.live.is_stale:
                st.badge(_("Shown: best so far"), color="orange")
            st.badge(progress_text(task), icon=":material/hourglass_top:", color="blue")
            st.button(_("Stop"), on_click=task.stop, type="tertiary", help=_("Keeps the best plan so far."))
            return
        if space.live.awaits_sites:
            st.badge(_("No plan yet"), color="gray")
            return
        if shown and not space.live.is_stale:
            state = f"{plain(status_text(shown.plan))} · {audit_text(shown.plan)}"
            st.badge(state, color="green" if shown.plan.is_sound else "orange")
        else:
            st.badge(_("Results are out of date") if shown else _("No plan"), color="red")
        if (task and task.stopping) or (shown and shown.plan.is_saved):
            st.button(_("Solve again"), on_click=space.solve_again, type="tertiary")
        _remarks(space)


def _remarks(space: Workspace) -> None:
    remarks = [problem for problem in space.live.problems if problem.severity == "warning"]
    if count := sum(not problem.is_note for problem in remarks):
        label, icon = ngettext("{count} warning", "{count} warnings", count), ":material/warning:"
    elif count := len(remarks):
        label, icon = ngettext("{count} note", "{count} notes", count), ":material/info:"
    else:
        return
    with st.popover(label.format(count=count), icon=icon, type="tertiary"):
        show_warnings(remarks)
