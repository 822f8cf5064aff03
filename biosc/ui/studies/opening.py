"""Opening and starting studies."""

import secrets
from contextlib import suppress
from dataclasses import replace
from functools import cache

import streamlit as st
from babel.dates import format_datetime

from biosc.errors import NotAStudyError
from biosc.i18n import USUAL_CURRENCY, _, current_language, in_currency
from biosc.importing.source import SITE_SUFFIXES
from biosc.models.registry import MODELS, model_of
from biosc.planning import catalogue
from biosc.planning.examples import example, example_names, guide
from biosc.session.workspace import Workspace
from biosc.study.schema import Column
from biosc.study.study import Study
from biosc.study.workbook import to_workbook
from biosc.ui.importing.panel import receive_file
from biosc.ui.shell import page_path
from biosc.ui.widgets.downloads import download_button
from biosc.ui.widgets.editors import value_editor
from biosc.ui.widgets.messages import in_panel, plain

_CARDS_A_ROW = 2


def _open(space: Workspace, study: Study, slot: str | None = None) -> None:
    space.open(study, slot)
    st.switch_page(page_path("map"))


def this_study(space: Workspace) -> None:
    study = space.study
    title = Column("title", _("Title"), "text")
    value_editor(title, study.title, "title", lambda text: space.edit(lambda study: replace(study, title=text)))
    st.caption(plain(study.description or _(model_of(study).question)))


def upload(space: Workspace) -> None:
    """A file that is no saved study is taken to the Import page."""
    suffixes = list(dict.fromkeys(["zip", "xlsx", *SITE_SUFFIXES]))
    file = st.file_uploader(_("Open a study, or bring your own spreadsheet"), suffixes)
    if not file:
        return
    if catalogue.is_workbook(file.name) or file.name.lower().endswith(".zip"):
        with suppress(NotAStudyError):
            study, notes = catalogue.from_file(file.name, file.getvalue())
            space.notices += notes
            _open(space, study, secrets.token_hex(8))
    receive_file(space, file, model=None)
    st.switch_page(page_path("import_sites"))


def saved_studies(space: Workspace) -> None:
    studies = space.store.studies()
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
                _open(space, space.store.load(entry.slot), entry.slot)
            with st.popover(_("Delete"), type="tertiary"):
                st.button(
                    _("Delete for good"),
                    key=f"delete {entry.slot}",
                    on_click=in_panel(space.store.delete),
                    args=(entry.slot,),
                )


def examples(space: Workspace) -> None:
    names = example_names()
    places = [place for _row in names[::_CARDS_A_ROW] for place in st.columns(_CARDS_A_ROW)]
    for name, place in zip(names, places, strict=False):
        study, about = example(name), guide(name)
        with place.container(key=f"card {name}", border=True, horizontal=True, wrap=False, height="stretch"):
            st.image(about.picture, width=140)
            with st.container(gap="xsmall"):
                st.markdown(f"**{plain(study.title)}**  \n{plain(about.question)}")
                with st.container(horizontal=True, vertical_alignment="center"):
                    if st.button(_("Open"), key=f"example {name}"):
                        _open(space, study)
                    st.popover(_("Things to try"), type="tertiary").markdown(
                        "\n".join(f"1. {plain(one)}" for one in about.things_to_try)
                    )


@cache
def _template(model: str, language: str) -> bytes:
    with in_currency(USUAL_CURRENCY):
        return to_workbook(catalogue.blank(model))


def from_nothing(space: Workspace) -> None:
    model = st.selectbox(
        _("Model"), list(MODELS), format_func=lambda name: _(MODELS[name].title), label_visibility="collapsed"
    )
    with st.container(horizontal=True):
        if st.button(_("Start an empty study")):
            _open(space, catalogue.blank(model))
        download_button(_("Excel template"), f"{model}.xlsx", _template(model, current_language()))
