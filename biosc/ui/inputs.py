"""The Data page's parts: a table with its marks and its file, the settings, the scenarios."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.errors import raise_errors
from biosc.files.cells import cell_text, to_csv_bytes
from biosc.i18n import _, listed
from biosc.study.common import MARK_NAMES
from biosc.study.marks import marks_of
from biosc.study.reading import read_table
from biosc.study.schema import Column, Table
from biosc.study.storage import match_references
from biosc.study.study import Change, Study
from biosc.ui.changes import on_upload
from biosc.ui.editors import table_editor, value_editor
from biosc.ui.messages import download_button, plain, show_warnings
from biosc.ui.workspace import Workspace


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
                ["csv", "tsv", "txt", "xlsx"],
                **on_upload(key, partial(_replace_table, space, table)),
            )
    table_editor(space, table, height=min(30 * len(space.in_editors.tables[table.name]) + 130, 400))
    show_warnings([problem for problem in space.live.problems if problem.table == table.name])
    _show_marks(space.in_editors, table)


def _replace_table(space: Workspace, table: Table, file: UploadedFile) -> None:
    def change(study: Study) -> Study:
        frame, problems = read_table(table, file.name, file.getvalue())
        raise_errors(problems)
        space.notices += problems
        return match_references(study.with_table(table.name, frame))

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
            value_editor(
                setting, value, f"setting {setting.name}", partial(apply, setting), marks.get((0, setting.name))
            )


def show_scenarios(space: Workspace) -> None:
    st.caption(_("A scenario is a state kept on the Compare page, or a set of changes written in study.toml."))
    for name, scenario in space.study.scenarios.items():
        with st.container(border=True, horizontal=True, wrap=False):
            steps = [*map(_change_text, scenario.changes), *([_values(scenario.settings)] if scenario.settings else [])]
            steps = [_("A kept state, with tables and settings of its own.")] if scenario.folder else steps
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


def _values(values: dict[str, Any], sign: str = "=") -> str:
    return ", ".join(
        f"{name} {sign} {value if isinstance(value, list) else cell_text(value)}" for name, value in values.items()
    )


def _change_text(change: Change) -> str:
    actions = [
        _values(change.set),
        _values(change.scale, "×"),
        change.add and _("add {row}").format(row=_values(change.add)),
        change.remove and _("remove"),
    ]
    rows = f"{change.table} ({_values(change.where)})" if change.where else change.table
    return f"{rows}: {', '.join(str(action) for action in actions if action)}"
