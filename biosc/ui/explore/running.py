"""Starting an analysis on the page, and showing it while it runs."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from biosc.analysis.batch import Batch
from biosc.analysis.result import Analysis
from biosc.i18n import _
from biosc.progress import Monitor
from biosc.session.tasks import Task
from biosc.session.workspace import Workspace
from biosc.study.digests import study_digest
from biosc.study.study import Study
from biosc.ui.widgets.changes import mirror, persistent
from biosc.ui.widgets.downloads import download_tables
from biosc.ui.widgets.messages import plain, show_errors
from biosc.ui.widgets.waiting import follow
from biosc.words.names import site_title


def study_choice(space: Workspace, name: str) -> dict[str, Any]:
    """For a widget that keeps its value across pages, for as long as the study is open."""
    return persistent(f"explore {space.slot} {name}")


def choose_site(space: Workspace, study: Study, among: list[str]) -> str:
    """It starts at the site that is selected on the map."""
    chosen = space.selected if space.selected in among else among[0]
    box = mirror("explore site", chosen, lambda id: setattr(space, "selected", id))
    st.session_state[box["key"]] = chosen
    return str(st.selectbox(_("Site"), among, format_func=lambda id: site_title(study.sites[id]), **box))


def run_and_show(
    space: Workspace,
    name: str,
    label: str,
    work: Callable[[Batch], Analysis],
    asked: object,
    basis: Callable[[Study], object] = study_digest,
    start_from: Callable[[Study], Study] = lambda study: study,
) -> Analysis | None:
    """The button and the progress; returns what has been found so far.

    Results are shown only while the controls still say what was `asked`, and `basis` gives the same for the study.
    `start_from` gives the study to analyse.
    """
    assert space.live.shown
    plan, task = space.live.shown.plan, space.tasks.get(name)
    inputs = asked, basis(plan.study)

    def start() -> None:
        study = start_from(plan.study)
        given = plan if study_digest(study) == study_digest(plan.study) and not plan.kept else None

        def run(monitor: Monitor) -> Analysis:
            workers = space.analysis_workers
            return work(Batch(study, workers, monitor, given, width=workers.size))

        for other in space.tasks.values():
            if other.is_batch:
                other.stop()
        space.tasks[name] = Task(run, _("Starting"), inputs, is_batch=True)

    if task and not task.finished:
        follow(task, name)
    # Not a callback: that would miss a choice that arrives together with the click.
    elif st.button(label, type="primary", disabled=space.live.is_stale or space.live.is_solving):
        start()
        st.rerun()
    if not task:
        return None
    if task.inputs != inputs:
        st.caption(_("The study or the choices have changed since the last run. Run it again."))
        return None
    show_errors(task.problems)
    if task.cancelled:
        st.caption(_("Stopped. Start it again, and it goes on from there."))
    if task.result and task.result.answer:
        space.keep_answer(task.result)
    found: Analysis | None = task.result or task.progress.partial
    return found


def show_notes(found: Analysis, name: str) -> None:
    for note in found.notes:
        st.caption(plain(note))
    download_tables(found, name)
