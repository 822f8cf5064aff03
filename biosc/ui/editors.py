"""Editors for any declared table or setting.

Numbers are edited as text, and read as they are in files. A browser's own number fields drop the decimal mark of the
other language, which would make 265 of 26,5.
"""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from biosc.errors import InputError, Problem
from biosc.i18n import _, decimal_mark, typed_number
from biosc.study.common import MARK_NAMES
from biosc.study.editing import replace_rows
from biosc.study.marks import Mark
from biosc.study.reading import parse_cell
from biosc.study.schema import FIRST_ROW, LARGEST, Column, Row, Table
from biosc.study.study import Study
from biosc.ui.changes import mirror
from biosc.ui.messages import plain
from biosc.ui.workspace import Workspace
from biosc.views.words import shown_value

_MOST_OPTIONS = 1000


@dataclass
class _Grid:
    """The grid's edits pile up against the rows it was opened with.

    Handing it each new table would mount it anew, and lose an edit typed in the meantime.
    """

    opened: pd.DataFrame
    latest: pd.DataFrame
    key: str = field(default_factory=lambda: f"grid {secrets.token_hex(6)}")
    options: Any = None
    # A slow browser sends them again, even for a grid that is gone.
    applied: str = repr([{}, [], []])


def table_editor(space: Workspace, table: Table, site: str | None = None, height: Any = "auto") -> None:
    """Edit a table, or just its rows for one site."""

    def rows_of(study: Study) -> pd.DataFrame:
        frame = study.tables[table.name]
        return frame if site is None else frame[frame["site"] == site].drop(columns="site")

    state = f"editor {table.name} {site is None}"
    rows, grid = rows_of(space.in_editors), st.session_state.get(state)
    config = {c.name: _column_config(space.in_editors, c) for c in table.columns if c.name in rows}
    options = space.slot, site, str(config)
    if not grid or grid.key not in st.session_state or not grid.latest.equals(rows) or grid.options != options:
        grid = st.session_state[state] = _Grid(rows, rows, options=options)

    def change(sent: dict[str, Any], study: Study) -> Study:
        edited = _with_edits(table, grid.opened, sent)
        return study.with_table(table.name, edited) if site is None else replace_rows(study, table.name, site, edited)

    def apply() -> None:
        sent = st.session_state[grid.key]
        edits = repr([sent[kind] for kind in ("edited_rows", "added_rows", "deleted_rows")])
        if edits == grid.applied:
            return
        before, grid.applied = space.study, edits
        space.edit(lambda study: change(sent, study))
        grid.latest = rows_of(space.in_editors)
        if space.study is before:
            # The edit was refused, so the grid opens again without it.
            grid.options = None

    shown = grid.opened if site is None else grid.opened.reset_index(drop=True)
    shown = shown.assign(**{c.name: shown[c.name].map(typed_number).astype(str) for c in table.columns if c.numeric})
    if not isinstance(shown.index, pd.RangeIndex):
        shown = shown.set_axis(pd.RangeIndex(FIRST_ROW, FIRST_ROW + len(shown)))
    config["_index"] = st.column_config.NumberColumn(_("Row"), disabled=True, width=55)
    st.data_editor(
        shown,
        key=grid.key,
        on_change=apply,
        num_rows="dynamic",
        column_config=config,
        hide_index=site is not None,
        placeholder="",
        height=height,
        row_height=30,
    )


def _read(column: Column, text: Any) -> Any:
    """Raises `ValueError`, also for `1.234` where the language's decimal mark is the other one."""
    if not column.numeric:
        return text
    typed = str(text or "").strip()
    return parse_cell(column, typed, {decimal_mark()} & set(typed), set())


def _with_edits(table: Table, opened: pd.DataFrame, edits: dict[str, Any]) -> list[Row]:
    def read(cells: Row) -> Row:
        try:
            known = {name: cell for name, cell in cells.items() if name in opened}
            return {
                name: _read(table.by_name[name], cell) if name in table.by_name else cell
                for name, cell in known.items()
            }
        except ValueError as error:
            raise InputError([Problem(str(error), table=table.name)]) from error

    rows = [
        row | read(edits["edited_rows"].get(position, {})) for position, row in enumerate(opened.to_dict("records"))
    ]
    deleted = set(edits["deleted_rows"])
    added = list(map(read, edits["added_rows"]))
    typed_in = [row for row in added if any(value not in (None, "") for value in row.values())]
    return [row for position, row in enumerate(rows) if position not in deleted] + typed_in


def _column_config(study: Study, column: Column) -> Any:
    default = (
        "" if column.default is None else " " + _("Blank: {value}.").format(value=shown_value(column, column.default))
    )
    common: dict[str, Any] = {
        "label": column.heading,
        "help": f"`{column.name}`: {_(column.help) or _(column.label) + '.'}{default}",
    }
    if column.type == "flag":
        return st.column_config.CheckboxColumn(**common, default=bool(column.default))
    if column.numeric:
        return st.column_config.TextColumn(**common, alignment="right")
    if labels := {choice: _(label) for choice, label in column.choice_labels.items()}:
        return st.column_config.SelectboxColumn(
            **common, options=list(labels), format_func=lambda choice: labels.get(str(choice), "")
        )
    options = []
    if column.refers:
        options = [
            row["id"]
            for row in study.all_rows(column.refers)
            if row["id"] and (not column.kinds or row["kind"] in column.kinds)
        ]
    if 0 < len(options) <= _MOST_OPTIONS:
        return st.column_config.SelectboxColumn(**common, options=options)
    return st.column_config.TextColumn(**common)


def value_editor(column: Column, value: Any, name: str, apply: Callable[[Any], None], mark: Mark | None = None) -> None:
    """One value in a widget of its own, which always shows what the study holds."""
    # No markup: a screen reader is given the label as it is written.
    label = column.heading + (f" · {_(MARK_NAMES[mark.name])}" if mark else "")
    help = " ".join(filter(None, [_(column.help), plain(mark.note) if mark else ""])) or None
    shown = _content(column, value)

    def as_shown(content: Any) -> Any:
        try:
            return _content(column, _read(column, content))
        except ValueError:
            return content

    def take(content: Any) -> None:
        try:
            typed = _read(column, content)
        except ValueError as error:
            st.session_state[f"{name} fault"] = str(error)
        else:
            apply(typed)

    common: dict[str, Any] = {"help": help, **mirror(name, shown, take, as_shown)}
    if column.type == "flag":
        st.toggle(label, shown, **common)
    elif column.choices and not column.numeric:
        labels = {choice: choice if column.refers else _(text) for choice, text in column.choice_labels.items()}
        # Not as its default: a box that has one cannot be cleared.
        st.session_state[common["key"]], hint = shown, labels.get(column.default, _("Any"))
        st.selectbox(label, list(labels), None, labels.__getitem__, placeholder=hint, **common)
    else:
        st.text_input(label, shown, placeholder=typed_number(column.default) if column.numeric else None, **common)
    if fault := st.session_state.pop(f"{name} fault", ""):
        st.error(plain(fault))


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
