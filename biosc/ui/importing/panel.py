"""The Import page's panel: the file, the study that it goes into, and what the import will do."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import PureWindowsPath

import numpy as np
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.errors import Problem
from biosc.i18n import _, current_language, ngettext, number
from biosc.importing.merge import Outcome, merge
from biosc.importing.pending import PendingImport
from biosc.importing.report import Report
from biosc.importing.sheets import Sheet, read_sheet, sources_for, title_of
from biosc.importing.source import SITE_SUFFIXES
from biosc.maps.import_map import add_arrivals
from biosc.maps.scene import Scene, box_of
from biosc.models.registry import MODELS
from biosc.planning import catalogue
from biosc.session.resources import POOL
from biosc.session.workspace import Workspace
from biosc.study.study import Study
from biosc.ui.importing.questions import ask_factors, ask_places
from biosc.ui.importing.sheets import show_sheet
from biosc.ui.shell import page_path
from biosc.ui.widgets.changes import mirror, on_upload
from biosc.ui.widgets.messages import as_list, plain, show_errors, show_warnings
from biosc.ui.widgets.waiting import remembered

_MOST_CHANGES = 1000


def receive_file(space: Workspace, file: UploadedFile, model: str | None = "") -> None:
    space.pending_import = PendingImport(file.name, file.getvalue(), model)


@cache
def _blank(model: str, language: str) -> Study:
    return catalogue.blank(model)


def target_study(space: Workspace) -> Study:
    """The study that the file goes into."""
    pending = space.pending_import
    return _blank(pending.model, current_language()) if pending and pending.model else space.study


def ask_which_question(space: Workspace, pending: PendingImport) -> None:
    st.subheader(_("Which question is {name} to answer?").format(name=plain(pending.name)), anchor=False)
    for name, model in MODELS.items():
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False, width=900):
            st.markdown(f"**{plain(_(model.title))}**  \n{plain(_(model.question))}", width="stretch")
            st.button(_("Choose"), key=f"question {name}", on_click=pending.go_into, args=(name,))
    st.button(_("Cancel"), on_click=_discard, args=(space,), type="tertiary")


def _discard(space: Workspace) -> None:
    space.pending_import = None


def show_import(space: Workspace, scene: Scene) -> None:
    if space.pending_import:
        _show_pending(space, space.pending_import, scene)
        return
    key = f"file to import {space.slot} {space.live.revision}"
    st.file_uploader(_("Your spreadsheet or GIS file"), SITE_SUFFIXES, **on_upload(key, partial(receive_file, space)))
    st.markdown(
        _(
            "Bring it as it is: a row for each site, with its coordinates or its town, and its tonnes, prices or "
            "capacity. You see what each column is taken to mean before anything is added."
        )
    )
    st.caption(_("Excel, CSV, ODS, Google Earth, GPX or a GIS layer; zip a shapefile first."))


def _show_pending(space: Workspace, pending: PendingImport, scene: Scene) -> None:
    actions, said, sheets_area = (
        st.container(horizontal=True, vertical_alignment="bottom"),
        st.container(),
        st.container(),
    )
    with actions:
        _choose_study(space, pending)
        button_place = st.container(width="content")
        st.button(_("Discard"), on_click=_discard, args=(space,))
    study = target_study(space)
    with said:
        sheets = _read(space, pending, study)
    if sheets is None:
        return
    with sheets_area:
        tabs = st.tabs([plain(sheet.title) for sheet in sheets], key=f"sheets {pending.id}")
        picks = []
        for tab, sheet in zip(tabs, sheets, strict=True):
            with tab:
                picks.append(show_sheet(space, pending, study, sheet, scene))
    picked = [sheet if rows is None else sheet.only(rows) for sheet, rows in zip(sheets, picks, strict=True)]
    places = pending.places
    with said:
        inputs = sheets, picks, places, study
        outcome = remembered(space, "import", inputs, lambda _monitor: merge(study, picked, places), _("Importing"))
        if outcome is None:
            return
        add_arrivals(scene, outcome.study, outcome.report.placed)
        scene.focus = scene.focus or _box(outcome.report)
        _show_report(space, pending, outcome.report, scene)
    with button_place:
        is_ready = not outcome.report.questions and not outcome.report.is_empty
        if st.button(_("Import"), type="primary", disabled=not is_ready):
            _apply(space, pending, study, picked, outcome)


def _choose_study(space: Workspace, pending: PendingImport) -> None:
    def label(model: str) -> str:
        if model:
            return _("A new study: {title}").format(title=_(MODELS[model].title))
        return _("This study: {title}").format(title=space.study.title or _("Untitled study"))

    box = mirror(f"import into {pending.id}", pending.model, pending.go_into)
    options = ["", *MODELS]
    title = _("Import {name} into").format(name=plain(pending.name))
    st.selectbox(title, options, options.index(pending.model or ""), label, width="stretch", **box)


def _read(space: Workspace, pending: PendingImport, study: Study) -> list[Sheet] | None:
    """In a worker, since a damaged GIS file can bring its reader down."""
    read = partial(POOL.run, sources_for, study, pending.name, pending.content)
    inputs = pending.id, study.model
    sources = remembered(space, "import file", inputs, lambda monitor: read(monitor=monitor), _("Reading the file"))
    if sources is None:
        return None
    choices = [pending.choices_for(title_of(source)) for source in sources]

    def read_sheets(_monitor: object) -> list[Sheet]:
        return [read_sheet(study, source, chosen) for source, chosen in zip(sources, choices, strict=True)]

    chosen = inputs, choices, current_language()
    return remembered(space, "import sheets", chosen, read_sheets, _("Reading the file"))


def _show_report(space: Workspace, pending: PendingImport, report: Report, scene: Scene) -> None:
    st.markdown(plain(" ".join(report.summary()) or _("Nothing can be imported yet.")))
    ask_factors(pending, report.questions)
    ask_places(space, pending, report.unplaced, scene)
    show_errors([problem for problem in report.left_out if problem.row is None])
    rows = [problem for problem in report.left_out if problem.row is not None]
    with st.container(horizontal=True, gap="xsmall"):
        if rows:
            label = ngettext("{count} row is left out", "{count} rows are left out", len(rows))
            _listed(label, rows, ":material/block:")
        if report.changes:
            label = ngettext("{count} change", "{count} changes", len(report.changes))
            _listed(label, report.changes, ":material/difference:")
    show_warnings(report.notes)


def _listed(label: str, items: Sequence[object], icon: str) -> None:
    with st.popover(label.format(count=number(len(items))), icon=icon):
        if len(items) <= 10:
            st.markdown(as_list(items))
        else:
            st.dataframe({"": list(map(str, items[:_MOST_CHANGES]))}, width=700, row_height=28)


def _box(report: Report) -> list[list[float]] | None:
    return box_of(np.array([site.point for site in report.placed]))


def _apply(space: Workspace, pending: PendingImport, base: Study, sheets: list[Sheet], outcome: Outcome) -> None:
    """One edit, so that one Undo takes it back."""
    if pending.model:
        space.open(replace(base, title=PureWindowsPath(pending.name).stem))

    def imported(study: Study) -> Study:
        is_as_previewed = study is base or bool(pending.model)
        after = outcome.study if is_as_previewed else merge(study, sheets, pending.places).study
        return replace(after, title=study.title)

    if not space.try_edit(imported):
        return
    report = outcome.report
    if count := len(report.left_out):
        text = ngettext("{count} row of {name} was left out.", "{count} rows of {name} were left out.", count)
        space.notices.append(Problem(text.format(count=number(count), name=pending.name), "warning"))
    space.pending_import = None
    st.session_state["imported into"] = space.slot
    st.session_state["map focus"] = _box(report)
    st.switch_page(page_path("map"))
