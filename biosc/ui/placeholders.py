"""The form in which placeholders are replaced or accepted."""

import streamlit as st

from biosc.errors import InputError, Problem
from biosc.i18n import _, typed_number
from biosc.planning.guidance import Entry, entries
from biosc.session.workspace import Workspace
from biosc.study.placeholders import settled
from biosc.study.reading import parse_cell
from biosc.study.validation import fault_in
from biosc.ui.shell import page_path
from biosc.ui.widgets.changes import sent_value
from biosc.ui.widgets.messages import beside, plain, show_beside

_SHOWN_FIRST = 7
_WIDTHS = [4.5, 1.6, 1.6, 1.1]
_PLACE = "placeholders"


def show_placeholders(space: Workspace) -> None:
    found = entries(space.in_editors)
    if not found:
        st.success(_("No placeholders are left: every figure is your own, or one that you accepted."))
        st.page_link(page_path("map"), label=_("Back to the map"), icon=":material/map:")
        return
    with st.form("placeholders", border=False):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            intro = _(
                "**biosc made these figures up**, the weightiest first. Type yours, or accept those that will do."
            )
            st.markdown(intro, width="stretch")
            save = beside(_PLACE, _save)
            st.form_submit_button(_("Save"), type="primary", on_click=save, args=(space, found, False))
            st.form_submit_button(_("Save, and accept the rest"), on_click=save, args=(space, found, True))
        show_beside(_PLACE)
        with st.container(key="placeholder_rows", gap="xsmall"):
            for entry in found[:_SHOWN_FIRST]:
                _show_entry(space, entry)
            if rest := found[_SHOWN_FIRST:]:
                with st.expander(_("{count} more, of less weight").format(count=len(rest))):
                    for entry in rest:
                        _show_entry(space, entry)


def _key(space: Workspace, entry: Entry) -> str:
    placeholder = entry.placeholder
    return f"{space.slot} {placeholder.table} {placeholder.column} {placeholder.rows[:1]} {entry.least}"


def _show_entry(space: Workspace, entry: Entry) -> None:
    what, present, typed, accepted = st.columns(_WIDTHS, vertical_alignment="center")
    heading, key = entry.column.heading, _key(space, entry)
    what.markdown(f"**{plain(heading)}** :gray[{plain(entry.where)}]", help=plain(_(entry.column.help)) or None)
    values = " – ".join(dict.fromkeys(map(typed_number, (entry.least, entry.most))))
    present.markdown(f":orange-background[{plain(values)}]", text_alignment="right", width="stretch")
    typed.text_input(
        f"{heading}, {entry.where}", key=f"typed {key}", placeholder=_("Your figure"), label_visibility="collapsed"
    )
    accepted.checkbox(_("Accept"), key=f"accepted {key}")


def _save(space: Workspace, found: list[Entry], accept_the_rest: bool) -> None:
    """Nothing is saved while any figure is wrong, and what was typed stays in the form."""
    answers, faults = [], []
    for entry in found:
        key = _key(space, entry)
        if text := (sent_value(f"typed {key}") or "").strip():
            try:
                answers.append((entry.placeholder, _figure(entry, text)))
            except ValueError as error:
                faults.append(Problem(f"{entry.column.heading}: {error}"))
        elif accept_the_rest or sent_value(f"accepted {key}"):
            answers.append((entry.placeholder, None))
    if faults:
        raise InputError(faults)
    if answers and [one.placeholder for one in entries(space.in_editors)] != [one.placeholder for one in found]:
        raise InputError(_("The study has changed since this form was drawn. Look it over, and save again."))
    if answers:
        space.edit(lambda study: settled(study, answers))


def _figure(entry: Entry, text: str) -> float | None:
    value: float = parse_cell(entry.column, text, set(), set())
    if fault := fault_in(entry.column, value):
        raise ValueError(fault)
    return int(value) if entry.column.type == "integer" else value
