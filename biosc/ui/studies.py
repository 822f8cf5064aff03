"""Opening, starting and downloading studies."""

import secrets
from dataclasses import replace
from functools import partial

import streamlit as st
from babel.dates import format_datetime

from biosc.i18n import _, current_language
from biosc.models.registry import MODELS, SCHEMAS
from biosc.planning import catalogue
from biosc.planning.prepare import with_distances
from biosc.study import storage
from biosc.study.schema import Column
from biosc.study.study import Study
from biosc.ui.editors import value_editor
from biosc.ui.messages import download_button, file_stem, plain
from biosc.ui.shell import page_path
from biosc.ui.waiting import remembered
from biosc.ui.workspace import Workspace


def _open(space: Workspace, study: Study, slot: str | None = None) -> None:
    space.open(study, slot)
    st.switch_page(page_path("map"))


def this_study(space: Workspace) -> None:
    study = space.study
    title = Column("title", _("Title"), "text")
    value_editor(title, study.title, "title", lambda text: space.edit(lambda study: replace(study, title=text)))
    st.caption(plain(study.description or _(MODELS[study.model].question)))
    packed = remembered(
        space, "zip", space.revision, lambda monitor: storage.to_zip(with_distances(study)), _("Packing the study")
    )
    if packed:
        download_button(_("Download the study"), f"{file_stem(study)}.zip", packed)


def upload(space: Workspace) -> None:
    if file := st.file_uploader(_("A study as .zip"), type=["zip"], label_visibility="collapsed"):
        study, notes = storage.from_zip(file.name, file.getvalue(), SCHEMAS)
        space.notices += notes
        _open(space, study, secrets.token_hex(8))


def shelved(space: Workspace) -> None:
    studies = space.shelf.studies()
    if not studies:
        st.caption(_("A study is kept here from your first edit, and saved at every one."))
    for entry in studies:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            saved = format_datetime(entry.saved, "short", locale=current_language())
            st.markdown(f"{plain(entry.title)} :gray[· {saved}]", width="stretch")
            if entry.slot == space.slot:
                st.badge(_("open"), color="green")
                continue
            if st.button(_("Open"), key=f"open {entry.slot}"):
                _open(space, space.shelf.load(entry.slot), entry.slot)
            with st.popover(_("Delete"), type="tertiary"):
                st.button(
                    _("Delete for good"), key=f"delete {entry.slot}", on_click=partial(space.shelf.delete, entry.slot)
                )


def examples(space: Workspace) -> None:
    for name in catalogue.example_names():
        study = catalogue.example(name)
        with st.container(key=f"card {name}", border=True, horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(f"**{plain(study.title)}**  \n{_(MODELS[study.model].question)}", width="stretch")
            if st.button(_("Open"), key=f"example {name}"):
                _open(space, study)


def from_nothing(space: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        model = st.selectbox(_("Model"), list(MODELS), format_func=lambda name: _(MODELS[name].title))
        if st.button(_("Start an empty study")):
            _open(space, catalogue.blank(model))
