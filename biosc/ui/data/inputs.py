"""The Data page's parts: a table with its marks and its file, the settings, the scenarios."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.errors import raise_errors
from biosc.files.cells import to_csv_bytes
from biosc.files.grid import TABLE_SUFFIXES
from biosc.i18n import _, listed, typed_number
from biosc.session.workspace import Workspace
from biosc.study.common import MARK_NAMES
from biosc.study.marks import marks_of
from biosc.study.schema import Column, Table
from biosc.study.study import Change, Scenario, Study
from biosc.study.table_reading import with_table_from_file
from biosc.ui.data.data_menu import menu_groups
from biosc.ui.widgets.cells import labels_of
from biosc.ui.widgets.changes import on_upload
from biosc.ui.widgets.downloads import download_button
from biosc.ui.widgets.editors import table_editor, value_editor
from biosc.ui.widgets.messages import plain, show_beside, show_study_problems


def choose_entry(space: Workspace) -> str:
    """The menu. Returns a table's name, `settings` or `scenarios`."""
    chosen = st.session_state.setdefault("data entry", {})
    entry = chosen.get(space.study.model, "sites")
    faulty = {problem.table for problem in space.live.problems if problem.severity != "warning"}
    with st.container(key="data_menu", gap=None):
        for heading, entries in menu_groups(space.study.schema).items():
            st.caption(heading)
            for name, label in entries.items():
                st.button(
                    label,
                    key=f"entry {name}",
                    type="secondary" if name == entry else "tertiary",
                    icon=":material/error:" if name in faulty else None,
                    icon_position="right",
                    width="stretch",
                    on_click=chosen.__setitem__,
                    args=(space.study.model, name),
                )
    return str(entry)


def note_the_scenario(space: Workspace) -> None:
    if space.shows_kept_state:
        st.caption(_("These are the kept state's values. To edit them, press Continue from here."))
    elif space.scenario:
        st.caption(_("These are the base study's values. The scenario's changes apply on top of them."))


def show_table(space: Workspace, table: Table) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{_(table.label)}** · {_(table.help)}", width="stretch")
        download_button(_("Download"), f"{table.name}.csv", to_csv_bytes(space.in_editors.tables[table.name]))
        with st.popover(_("Replace from a file"), icon=":material/upload:"):
            key = f"upload {table.name} {space.live.revision}"
            st.file_uploader(
                _("CSV or Excel"),
                TABLE_SUFFIXES,
                **on_upload(key, partial(_replace_table, space, table), "table file"),
            )
    with st.container(key="table_file"):
        show_beside("table file", closable=True)
    table_editor(space, table)
    show_study_problems([problem for problem in space.live.problems if problem.table == table.name])
    _show_marks(space.in_editors, table)


def _replace_table(space: Workspace, table: Table, file: UploadedFile) -> None:
    def change(study: Study) -> Study:
        study, problems = with_table_from_file(study, table.name, file.name, file.getvalue())
        raise_errors(problems)
        space.notices += problems
        return study

    space.edit(change)


def _show_marks(study: Study, table: Table) -> None:
    rows = defaultdict(list)
    for (row, column), mark in marks_of(study, table.name).items():
        rows[column, mark].append(row)
    if rows:
        st.markdown("**" + _("Where the values come from") + "** · " + _("A value that you change loses its mark."))
        lines = [
            (_(table.by_name[c].label), _(MARK_NAMES[m.name]), _runs(numbers), _(m.note))
            for (c, m), numbers in rows.items()
        ]
        st.dataframe(
            pd.DataFrame(lines, columns=[_("Column"), _("Mark"), _("Rows"), _("Note")]), hide_index=True, row_height=30
        )


def _runs(numbers: list[int]) -> str:
    starts = [n for n, before in zip(numbers, [0, *numbers], strict=False) if n != before + 1]
    ends = [n for n, after in zip(numbers, [*numbers[1:], 0], strict=True) if n != after - 1]
    return listed([str(a) if a == b else f"{a}–{b}" for a, b in zip(starts, ends, strict=True)])


def show_settings(space: Workspace) -> None:
    def apply(setting: Column, value: Any) -> None:
        value = setting.default if value is None else value
        whole = setting.type == "integer" and value is not None and value == int(value)
        space.edit(lambda study: study.with_settings(**{setting.name: int(value) if whole else value}))

    marks, columns = marks_of(space.in_editors, "settings"), st.columns(3)
    for position, setting in enumerate(space.study.schema.settings):
        with columns[position % 3]:
            value = space.in_editors.settings[setting.name]
            problems = [one for one in space.live.problems if (one.table, one.column) == ("settings", setting.name)]
            mark = marks.get((0, setting.name))
            value_editor(setting, value, f"setting {setting.name}", partial(apply, setting), mark, problems)


def show_scenarios(space: Workspace) -> None:
    st.caption(_("A scenario is a state kept on the Compare page, or a set of changes written in study.toml."))
    for name, scenario in space.study.scenarios.items():
        with st.container(border=True, horizontal=True, wrap=False):
            steps = _steps(space.study, scenario)
            st.markdown(
                f"**{plain(name)}** {plain(scenario.description)}" + "".join(f"\n- {plain(s)}" for s in steps),
                width="stretch",
            )
            st.button(
                _("Delete"),
                key=f"delete scenario {name}",
                type="tertiary",
                on_click=space.edit,
                args=(partial(_without, name),),
            )


def _without(name: str, study: Study) -> Study:
    return replace(study, scenarios={other: scenario for other, scenario in study.scenarios.items() if other != name})


def _steps(study: Study, scenario: Scenario) -> list[str]:
    if scenario.folder:
        return [_("A kept state, with tables and settings of its own.")]
    steps = [_change_text(study, change) for change in scenario.changes]
    if scenario.settings:
        steps.append(_values(study, Table("settings", "", "", study.schema.settings), scenario.settings))
    return steps


def _values(study: Study, table: Table, values: dict[str, Any], sign: str = "=") -> str:
    parts = []
    for name, value in values.items():
        # A scenario is written by hand, and may name a column that there is not.
        column = table.by_name.get(name) or Column(name, name, "text")
        labels = labels_of(study, table, column)
        words = [_word(one, labels) for one in (value if isinstance(value, list) else [value])]
        parts.append(f"{_(column.label)} {sign} {listed(words)}")
    return "; ".join(parts)


def _word(value: Any, labels: dict[str, str]) -> str:
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return typed_number(value) if isinstance(value, int | float) else labels.get(str(value), str(value))


def _change_text(study: Study, change: Change) -> str:
    if change.table not in study.tables:
        return change.table
    table = study.schema.table(change.table)
    actions = [_values(study, table, change.set), _values(study, table, change.scale, "×")]
    if change.add:
        actions.append(_("add {row}").format(row=_values(study, table, change.add)))
    if change.remove:
        actions.append(_("remove"))
    where = f" ({_values(study, table, change.where)})" if change.where else ""
    return f"{_(table.label)}{where}: {'; '.join(filter(None, actions))}"
