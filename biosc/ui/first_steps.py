"""The few steps from an empty study to its first plan."""

import streamlit as st

from biosc.i18n import _
from biosc.models.registry import model_of
from biosc.planning.guidance import unmet_needs
from biosc.session.workspace import Workspace
from biosc.ui.shell import page_path
from biosc.ui.widgets.messages import plain


def show_first_steps(space: Workspace) -> None:
    study = space.effective
    model, unmet = model_of(study), unmet_needs(study)
    st.markdown(f"**{plain(_(model.question))}**")
    steps = [(_(need.text), need not in unmet) for need in model.importing.needs]
    steps.append((_("Replace the placeholders with your own figures."), False))
    st.markdown("\n".join(f"1. {_step(text, is_done)}" for text, is_done in steps))
    if st.button(_("Import a spreadsheet"), type="primary", icon=":material/upload_file:"):
        st.switch_page(page_path("import_sites"))
    st.caption(_("Or click the map to add a site there."))


def _step(text: str, is_done: bool) -> str:
    return f":gray[{plain(text)}] :green[:material/check:]" if is_done else plain(text)
