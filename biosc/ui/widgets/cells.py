"""A table's cells as people read and type them, and a grid's edits as rows. Nothing here needs Streamlit.

Numbers are edited as text, and read as they are in files. A browser's own number fields drop the decimal mark of the
other language, which would make 265 of 26,5.
"""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from biosc.errors import Problem
from biosc.i18n import _, decimal_mark, fold, typed_number
from biosc.study.editing import replace_rows
from biosc.study.marks import Address, Mark, mark_row, row_key, with_marks
from biosc.study.names import names_of, thing_names
from biosc.study.periods import first_period, period_label
from biosc.study.placeholders import is_placeholder, placeholder_mark
from biosc.study.reading import parse_cell
from biosc.study.schema import Cells, Column, Table
from biosc.study.study import Study

# A longer list is slow to open, so such a column is typed.
MOST_OPTIONS = 1000
NO_EDITS: Cells = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


def read_typed(column: Column, text: Any) -> Any:
    """Raises `ValueError`, also for `1.234` where the language's decimal mark is the other one."""
    if not column.numeric:
        return text
    typed = str(text or "").strip()
    return parse_cell(column, typed, {decimal_mark()} & set(typed), set())


def labels_of(study: Study, table: Table, column: Column) -> dict[str, str]:
    """What is shown for each value that the column may hold. Empty if its values show as they are."""
    if column.refers == "sites" and column.kinds:
        sites = study.tables["sites"]
        offered = {*sites.loc[sites["kind"].isin(column.kinds), "id"], *study.tables[table.name][column.name]}
        return {id: name for id, name in names_of(study, "sites").items() if id in offered}
    if column.refers:
        return names_of(study, column.refers)
    if column.is_period and first_period(study):
        return {str(period): period_label(study, period) for period in study.periods}
    if (table.name, column.name) == ("emissions", "item"):
        return thing_names(study)
    if (table.name, column.name) == ("marks", "table"):
        return {one.name: _(one.label) for one in study.schema.tables} | {"settings": _("Settings")}
    if (table.name, column.name) == ("marks", "key"):
        return _key_labels(study)
    return {choice: _(label) for choice, label in column.choice_labels.items()}


def _key_labels(study: Study) -> dict[str, str]:
    names = thing_names(study) | names_of(study, "sites")
    keys = filter(None, study.tables["marks"]["key"].unique())
    return {key: " / ".join(names.get(part, part) for part in key.split("/")) for key in keys}


@dataclass
class Sheet:
    """The rows that a grid was opened with. The browser sends all the edits made since, each time."""

    table: Table
    rows: pd.DataFrame
    # By column, what is shown for each value.
    labels: dict[str, dict[str, str]]
    # By row number and column.
    marks: dict[tuple[int, str], Mark]
    # The cells that could not be read. Each keeps the last value that could.
    faults: list[Problem] = field(default_factory=list)
    _last_read: dict[tuple[int, str], Any] = field(default_factory=dict)

    def options(self, name: str) -> dict[str, str]:
        """The labels of a column that is picked from a list, with any stray value that it holds; else empty."""
        labels = self.labels.get(name, {})
        if name in self.table.by_name and self.table.by_name[name].is_period:
            return {}
        if not labels or len(labels) > MOST_OPTIONS or (self.table.name, name) == ("marks", "key"):
            return {}
        return labels | {value: value for value in self.rows[name].unique() if value and value not in labels}

    def shown(self) -> pd.DataFrame:
        shown = self.rows.copy()
        for name in shown.columns.intersection(list(self.table.by_name)):
            if self.table.by_name[name].numeric:
                shown[name] = shown[name].map(typed_number).astype(str)
            if self.labels.get(name) and not self.options(name):
                shown[name] = shown[name].map(self.labels[name]).fillna(shown[name]).astype(str)
        return shown

    def applied_to(self, study: Study, site: str | None, edits: Cells) -> Study:
        """`edits` are as `st.data_editor` gives them. A cell that cannot be read holds back no other."""
        name = self.table.name
        self.faults = []
        spellings = {one: _spellings(labels) for one, labels in self.labels.items() if not self.options(one)}
        rows = self.rows.to_dict("records")
        deleted = set(edits["deleted_rows"])
        typed = {position: self._read(cells, position, spellings) for position, cells in edits["edited_rows"].items()}
        for position, values in typed.items():
            rows[position] |= values
        remaining = [row for position, row in enumerate(rows) if position not in deleted]
        added = [self._read(cells, None, spellings) for cells in edits["added_rows"]]
        remaining += [row for row in added if any(value not in (None, "") for value in row.values())]
        edited = study.with_table(name, remaining) if site is None else replace_rows(study, name, site, remaining)
        edited = self._with_placeholders(edited, site, rows, typed)
        return study if all(edited.tables[one].equals(study.tables[one]) for one in (name, "marks")) else edited

    def _with_placeholders(self, study: Study, site: str | None, rows: list[Cells], typed: dict[int, Cells]) -> Study:
        """A typed value is the user's own. The rest of its row stay placeholders, even under another key."""
        still, settled = [], []
        for position, values in typed.items():
            row = rows[position] if site is None else rows[position] | {"site": site}
            for name in self.table.by_name:
                if not is_placeholder(self.marks.get((self.rows.index[position], name))):
                    continue
                address = Address(self.table.name, row_key(self.table, row), name)
                if name in values:
                    settled.append(address)
                else:
                    still.append(mark_row(address, row[name], placeholder_mark()))
        return with_marks(study, still, settled) if still or settled else study

    def _read(self, cells: Cells, position: int | None, spellings: dict[str, dict[str, list[str]]]) -> Cells:
        """`position` is None in a row that was added."""
        values = {}
        for name in self.rows.columns.intersection(list(cells)):
            try:
                values[name] = self._value(name, cells[name], spellings.get(name))
            except ValueError as error:
                row = None if position is None else int(self.rows.index[position])
                text = _("{why} That cell is not saved.").format(why=error)
                self.faults.append(Problem(text, table=self.table.name, row=row, column=name))
                if position is not None and (position, name) in self._last_read:
                    values[name] = self._last_read[position, name]
        if position is not None:
            self._last_read |= {(position, name): value for name, value in values.items()}
        return values

    def _value(self, name: str, cell: Any, spellings: dict[str, list[str]] | None) -> Any:
        if name not in self.table.by_name:
            return cell
        if not (spellings and cell):
            return read_typed(self.table.by_name[name], cell)
        meant = spellings.get(cell.strip()) or spellings.get(fold(cell)) or [cell]
        if len(meant) > 1:
            raise ValueError(_("“{text}” fits more than one. Type the id.").format(text=cell[:60]))
        return read_typed(self.table.by_name[name], meant[0])


def _spellings(labels: dict[str, str]) -> dict[str, list[str]]:
    """The values that a text may mean: a label or a value as it is written, or else in any case and accents."""
    loose: dict[str, list[str]] = {}
    for value, label in labels.items():
        for spelling in {fold(value), fold(label), fold(label.removesuffix(f" ({value})"))}:
            loose.setdefault(spelling, []).append(value)
    return loose | {value: [value] for value in labels} | {label: [value] for value, label in labels.items()}
