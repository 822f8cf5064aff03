"""Background work on the page: its progress, its cancel button and its result."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

from biosc.i18n import _, number
from biosc.progress import Monitor, Progress
from biosc.session.tasks import Task
from biosc.session.workspace import Workspace
from biosc.ui.widgets.messages import plain, show_errors
from biosc.ui.widgets.polling import keep_drawing
from biosc.words.plans import percent

Result = TypeVar("Result")
# Work that ends this soon shows no progress bar.
_PATIENCE_SECONDS = 1.5


def progress_text(task: Task[Any]) -> str:
    progress: Progress = task.progress
    parts = [_("Stopping") if task.stopping else progress.stage]
    if progress.objective is not None:
        parts.append(_("best {usd} USD").format(usd=number(progress.objective)))
    if progress.gap is not None:
        parts.append(_("gap {gap}").format(gap=percent(progress.gap)))
    return plain(" · ".join(parts))


def follow(task: Task[Any], key: str) -> None:
    """Show a running task's progress with a way to cancel it, and redraw the page when it ends or has more to show."""
    drawn = task.progress.partial

    def draw() -> None:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.progress(task.progress.fraction or 0.0, progress_text(task))
            st.button(_("Cancel"), on_click=task.stop, key=f"cancel {key}")

    keep_drawing(draw, task, lambda: task.finished or task.progress.partial is not drawn)


def remembered(
    space: Workspace, name: str, inputs: object, work: Callable[[Monitor], Result], stage: str
) -> Result | None:
    """The result of some work, done once for these inputs. None while it runs or if it failed; the page says so."""
    task = space.tasks.get(name)
    if not task or task.inputs != inputs:
        if task:
            task.stop()
        task = space.tasks[name] = Task(work, stage, inputs)
        task.wait(_PATIENCE_SECONDS)
    if not task.finished:
        follow(task, name)
        return None
    if task.cancelled:
        st.button(_("Cancelled. Start again"), key=f"again {name}", on_click=space.tasks.__delitem__, args=(name,))
    show_errors(task.problems)
    return task.result
