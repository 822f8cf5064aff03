"""Editors for any declared table or setting.

A grid's edits pile up in the browser against the rows it was opened with. Any change to what Streamlit is given,
even the height, would mount it anew and lose an edit typed in the meantime. So it stays as it was opened until the
study changes in some other way.
"""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from biosc.errors import InputError, Problem
from biosc.i18n import _, current_language, typed_number
from biosc.session.workspace import Workspace
from biosc.study.common import MARK_NAMES
from biosc.study.marks import Mark, marks_of
from biosc.study.schema import FIRST_ROW, LARGEST, Column, Table
from biosc.study.study import Study
from biosc.ui.widgets.cells import NO_EDITS, Sheet, labels_of, read_typed
from biosc.ui.widgets.changes import mirror, sent_value
from biosc.ui.widgets.messages import beside, plain, show_beside, show_errors, show_study_problems
from biosc.words.plans import shown_value

_ROW_PIXELS = 30


@dataclass
class _Grid:
    sheet: Sheet
    site: str | None
    # All else that it was opened for.
    setting: object
    # Its rows in the study, and the study's revision, after its own last edit.
    latest: pd.DataFrame
    revision: int | None = None
    key: str = field(default_factory=lambda: f"grid {secrets.token_hex(6)}")
    # A slow browser sends them again, even for a grid that is gone.
    applied: str = repr(NO_EDITS)
    was_refused: bool = False

    def is_current(self, rows: pd.DataFrame, setting: object, revision: int) -> bool:
        if self.was_refused or self.setting != setting or self.key not in st.session_state:
            return False
        # Distances are filled in after an edit, with no new revision.
        return self.revision == revision or self.latest.equals(rows)


def table_editor(space: Workspace, table: Table, site: str | None = None, most_pixels: int = 400) -> None:
    """Edit a table, or just its rows for one site."""
    name, study = f"editor {table.name} {site is None}", space.in_editors
    rows, grid = _rows_of(study, table, site), st.session_state.get(name)
    setting = space.slot, site, current_language(), _choices(study, table)
    if not grid or not grid.is_current(rows, setting, space.live.revision):
        labels = {column.name: labels_of(study, table, column) for column in table.columns if column.name in rows}
        grid = st.session_state[name] = _Grid(
            Sheet(table, rows, labels, marks_of(study, table.name)), site, setting, rows
        )

    shown = grid.sheet.shown()
    shown = shown.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(shown)))
    config = {c.name: _column_config(c, grid.sheet.options(c.name)) for c in table.columns if c.name in shown}
    config["_index"] = st.column_config.NumberColumn(_("Row"), disabled=True, width=55)
    spare_rows = 4 if site is None else 3
    st.data_editor(
        shown,
        key=grid.key,
        on_change=beside(name, partial(_apply, space, grid)),
        num_rows="dynamic",
        column_config=config,
        hide_index=site is not None,
        placeholder="",
        height=min(_ROW_PIXELS * (len(shown) + spare_rows) + 10, most_pixels),
        row_height=_ROW_PIXELS,
    )
    show_errors(grid.sheet.faults)
    show_beside(name)


def _choices(study: Study, table: Table) -> list[Any]:
    """What the other tables offer this one to choose from."""
    others = [frame for name, frame in study.tables.items() if name != table.name and "id" in frame]
    return [frame.filter(["id", "name", "kind"]).to_numpy().tolist() for frame in others]


def _rows_of(study: Study, table: Table, site: str | None) -> pd.DataFrame:
    frame = study.tables[table.name]
    return frame if site is None else frame[frame["site"] == site].drop(columns="site")


def _apply(space: Workspace, grid: _Grid) -> None:
    table = grid.sheet.table
    with space.lock:
        if not (sent := sent_value(grid.key)):
            return
        edits = {kind: sent[kind] for kind in NO_EDITS}
        if repr(edits) == grid.applied:
            return
        grid.applied = repr(edits)
        grid.was_refused = not space.try_edit(partial(grid.sheet.applied_to, site=grid.site, edits=edits))
        grid.latest, grid.revision = _rows_of(space.in_editors, table, grid.site), space.live.revision


def _column_config(column: Column, options: dict[str, str]) -> Any:
    help = f"`{column.name}`: {_(column.help) or _(column.label) + '.'}"
    if column.default is not None:
        help += " " + _("Blank: {value}.").format(value=shown_value(column, column.default))
    common: dict[str, Any] = {"label": column.heading, "help": help}
    if column.type == "flag":
        return st.column_config.CheckboxColumn(**common, default=bool(column.default))
    if column.numeric:
        return st.column_config.TextColumn(**common, alignment="right")
    if options:
        return st.column_config.SelectboxColumn(
            **common, options=list(options), format_func=lambda value: options[str(value)]
        )
    return st.column_config.TextColumn(**common)


def value_editor(
    column: Column,
    value: Any,
    name: str,
    apply: Callable[[Any], None],
    mark: Mark | None = None,
    problems: Sequence[Problem] = (),
) -> None:
    """One value in a widget of its own, which always shows what the study holds.

    Beneath it stand the messages of its own edits, and the study's `problems` with its value.
    """
    # No markup: a screen reader is given the label as it is written.
    label = column.heading + (f" · {_(MARK_NAMES[mark.name])}" if mark else "")
    help = " ".join(filter(None, [_(column.help), plain(mark.note) if mark else ""])) or None
    shown = _content(column, value)

    def as_shown(content: Any) -> Any:
        try:
            return _content(column, read_typed(column, content))
        except ValueError:
            return content

    def take(content: Any) -> None:
        try:
            typed = read_typed(column, content)
        except ValueError as error:
            raise InputError(str(error)) from error
        apply(typed)

    common: dict[str, Any] = {"help": help, **mirror(name, shown, take, as_shown, place=name)}
    if column.type == "flag":
        st.toggle(label, shown, **common)
    elif column.choices and not column.numeric:
        labels = {choice: text if column.refers else _(text) for choice, text in column.choice_labels.items()}
        # Not as its default: a box that has one cannot be cleared.
        st.session_state[common["key"]], hint = shown, labels.get(column.default, _("Any"))
        st.selectbox(label, list(labels), None, labels.__getitem__, placeholder=hint, **common)
    else:
        st.text_input(label, shown, placeholder=typed_number(column.default) if column.numeric else None, **common)
    show_beside(name)
    show_study_problems(problems, with_place=False)


def _content(column: Column, value: Any) -> Any:
    """A value as its widget holds it."""
    if column.type == "flag":
        return bool(value)
    if column.numeric:
        return typed_number(value)
    if column.choices:
        return value if value in column.choices else None
    return "" if value is None or value != value else value


def number_field(label: str, key: str, usual: float) -> float:
    """A number that belongs to the page, not to the study."""
    value_editor(
        Column(key, label, minimum=-LARGEST, default=usual),
        st.session_state.get(f"{key} value", usual),
        key,
        lambda number: st.session_state.update({f"{key} value": usual if number is None else number}),
    )
    return float(st.session_state.get(f"{key} value", usual))
