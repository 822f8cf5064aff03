"""A scenario's changes, applied to its study."""

from dataclasses import replace
from typing import Any

import pandas as pd

from biosc.errors import InputError, Problem
from biosc.files.cells import cell_text
from biosc.i18n import _
from biosc.study.placeholders import still_placeholders
from biosc.study.reading import parse_cell, suggestion
from biosc.study.schema import Cells, Table
from biosc.study.study import Change, Study


def apply_scenario(study: Study, name: str | None) -> Study:
    """The study as a scenario makes it. No name, or `base`, leaves it as it is; an unknown one raises `InputError`."""
    if not name or (name == "base" and name not in study.scenarios):
        return study
    if name not in study.scenarios:
        text = _("There is no scenario “{name}”. The scenarios are: {names}.")
        raise InputError(text.format(name=name, names=", ".join(["base", *study.scenarios])))
    scenario = study.scenarios[name]
    study = replace(study, settings=study.settings | scenario.settings)
    if scenario.folder:
        study = replace(study, tables=scenario.tables, roads=replace(study.roads, frozen=True))
    for position, change in enumerate(scenario.changes, 1):
        try:
            study = _apply(study, change)
        except (ValueError, InputError) as error:
            text = _("scenario “{name}”, change {position}: {why}")
            raise InputError([Problem(text.format(name=name, position=position, why=error))]) from error
    return study


def _apply(study: Study, change: Change) -> Study:
    rows = study.table(change.table).to_dict("records")
    table = study.schema.table(change.table)
    if change.add:
        return study.with_rows(table.name, [_parsed(table, change.add)])
    hits = matching_rows(study, table.name, change.where)
    new_values, factors = _parsed(table, change.set), _parsed(table, change.scale)
    for name, factor in factors.items():
        if not table.by_name[name].numeric or factor is None:
            raise ValueError(_("{column} cannot be scaled.").format(column=name))

    def changed(row: Cells) -> Cells:
        row = row | new_values
        values = {name: table.by_name[name].value(row[name]) for name in factors}
        return row | {name: value * factors[name] for name, value in values.items() if value is not None}

    left = [changed(row) if hit else row for row, hit in zip(rows, hits, strict=True) if not (hit and change.remove)]
    return still_placeholders(study, study.with_table(table.name, left), table.name, factors)


def matching_rows(study: Study, name: str, where: Cells) -> list[bool]:
    """Raises `ValueError` if none does."""
    table, frame = study.schema.table(name), study.tables[name]
    hits = pd.Series(True, frame.index)
    for column, values in where.items():
        wanted = {cell_text(_parsed(table, {column: one})[column]) for one in _as_list(values)}
        hits &= frame[column].map(cell_text).isin(wanted)
    if not hits.any():
        raise ValueError(_("no row of {table} matches.").format(table=name))
    return list(hits)


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


def _parsed(table: Table, values: Cells) -> Cells:
    for name in values.keys() - table.by_name.keys():
        text = _("{table} has no column “{column}”.").format(table=table.name, column=name)
        raise ValueError(text + suggestion(name, table.by_name))
    return {name: parse_cell(table.by_name[name], cell_text(value), {"."}, set()) for name, value in values.items()}
