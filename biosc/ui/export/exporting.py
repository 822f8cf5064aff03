"""The Export page's parts."""

from dataclasses import replace

import streamlit as st

from biosc.exports.formats import FORMATS, standing_alone
from biosc.i18n import _, current_language
from biosc.planning.plan import Plan
from biosc.planning.prepare import with_distances
from biosc.progress import Monitor
from biosc.session.workspace import Workspace
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.downloads import download_button, file_stem
from biosc.ui.widgets.waiting import remembered


def choose_format() -> str:
    return st.radio(
        _("Format"),
        list(FORMATS),
        format_func=lambda suffix: f"**{_(FORMATS[suffix].label)}** :gray[{suffix}]",
        captions=[_(format.help) for format in FORMATS.values()],
        label_visibility="collapsed",
        **persistent("export format"),
    )


def offer(space: Workspace, suffix: str) -> bytes | None:
    """Make the file and show its button. The inputs can be taken away even when they have no plan."""
    answers = space.answers
    format, state, scenario = FORMATS[suffix].holding(answers), space.effective, space.scenario
    plan = space.live.shown.plan if space.live.shown and not space.live.is_stale else None
    if format.uses_plan and space.live.is_solving:
        st.info(_("The file follows when the search ends. Stop keeps the best plan so far."))
        return None
    if format.needs_plan and not plan:
        st.info(_("There is no plan to export."))
        return None

    def write(monitor: Monitor) -> bytes:
        source = plan or Plan(with_distances(state), "no_plan")
        return format.write(replace(source, study=standing_alone(source.study, scenario)), monitor)

    inputs = (
        suffix,
        space.live.revision,
        plan,
        [(found.answer, found.notes) for found in answers],
        current_language(),
    )
    if content := remembered(space, "export", inputs, write, _("Writing the file")):
        name = file_stem(standing_alone(state, scenario)) + suffix
        download_button(_("Download {name}").format(name=suffix), name, content, primary=True)
        if scenario:
            st.caption(_("The file holds this scenario alone. Choose the base scenario to take them all."))
    return content
