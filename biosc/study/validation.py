"""Checks that follow from the declarations alone: blanks, ranges, choices, references and keys."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from babel.numbers import is_currency

from biosc.errors import Problem
from biosc.files.cells import cell_text
from biosc.i18n import _, number
from biosc.study.common import MAX_SITES
from biosc.study.outlines import outline_of
from biosc.study.reading import suggestion
from biosc.study.roads import TYPED
from biosc.study.schema import FRACTION, Column, Table
from biosc.study.study import Study
from biosc.study.unplaced import excused_rows

_MOST_PER_COLUMN = 50


def validate(study: Study) -> list[Problem]:
    """The faults that the declarations show: in settings, cells, keys and references. Models add their own."""
    if len(study.tables["sites"]) > MAX_SITES:
        return [Problem(_("is over the limit of {limit} sites.").format(limit=number(MAX_SITES)), table="sites")]
    study = _without_excused_blanks(_without_leftover_distances(study))
    problems = list(_check_settings(study))
    last_period = math.inf if problems else len(study.periods)
    known_in = cache(lambda name: _kinds_by_id(study.tables[name]))
    for table in study.schema.tables:
        if study.tables[table.name].empty:
            continue
        for column in table.columns:
            known = known_in(column.refers) if column.refers else {}
            problems += _check_column(study, table, column, known, last_period)
        problems += _check_key(study, table)
    for site in study.all_rows("sites"):
        if site["outline"] and not outline_of(site):
            problems.append(
                Problem(_("is not a polygon in degrees, and is not drawn."), "warning", "sites", site["row"], "outline")
            )
    return problems


def _without_excused_blanks(study: Study) -> Study:
    """For the checks alone, a site that needs no position gets one."""
    if not (excused := excused_rows(study)):
        return study
    sites = study.table("sites")
    sites.loc[list(excused), ["lat", "lon"]] = 0.0
    return replace(study, tables={**study.tables, "sites": sites})


def _without_leftover_distances(study: Study) -> Study:
    """Computed distances to a site that was deleted by hand are no fault of the user's."""
    distances, ids = study.tables["distances"], study.tables["sites"]["id"]
    if {*distances["from"].unique(), *distances["to"].unique()} <= set(ids.tolist()):
        return study
    kept = distances["method"].isin(["", TYPED]) | (distances["from"].isin(ids) & distances["to"].isin(ids))
    return replace(study, tables={**study.tables, "distances": distances[kept]})


def _check_settings(study: Study) -> Iterator[Problem]:
    declared = {setting.name: setting for setting in study.schema.settings}
    for name, value in study.settings.items():
        if name not in declared:
            yield Problem(_("is not a setting.") + suggestion(name, declared), table="settings", column=name)
        elif declared[name].optional and value in (None, ""):
            continue
        elif fault := fault_in(declared[name], value):
            yield Problem(fault, table="settings", column=name)


def fault_in(column: Column, value: Any) -> str:
    """What is wrong with one value, if anything."""
    if column.numeric:
        if isinstance(value, bool) or not isinstance(value, int | float) or value != value:
            return _("“{text}” is not a number.").format(text=value)
        if value < column.minimum:
            return _("{value:g} is below the least allowed, {limit:g}.").format(value=value, limit=column.minimum)
        if value > column.maximum:
            text = _("{value:g} is above the most allowed, {limit:g}.").format(value=value, limit=column.maximum)
            return text + (" " + _("Write 30% as 0.3.") if column.unit == FRACTION else "")
        if column.type == "integer" and value != int(value):
            return _("{value:g} is not a whole number.").format(value=value)
    elif column.type == "flag":
        if not isinstance(value, bool):
            return _("“{text}” is neither yes nor no.").format(text=value)
    elif column.choices and (not isinstance(value, str) or value not in column.choices):
        return _("“{text}” is not one of: {choices}.").format(text=value, choices=", ".join(column.choices))
    elif column.name == "currency" and not (isinstance(value, str) and is_currency(value)):
        text = _("“{text}” is not a currency's code. Write three capital letters, such as ARS or EUR.")
        return text.format(text=str(value)[:60])
    return ""


def _kinds_by_id(rows: pd.DataFrame) -> dict[str, str]:
    return dict(zip(rows["id"].tolist(), rows.get("kind", rows["id"]).tolist(), strict=True))


def _check_column(
    study: Study, table: Table, column: Column, known: dict[str, str], last_period: float
) -> list[Problem]:
    """Each distinct value is judged once, as a long table repeats few."""
    kinds = {*column.kinds, *(kind.name for kind in study.schema.kinds if set(kind.becomes) & set(column.kinds))}

    @cache
    def judged(cell: Any) -> tuple[str, Any]:
        if cell == "" or cell != cell:
            return _("needs a value.") if column.required else "", "error"
        fault = _reference_fault(column, cell, known, kinds) if column.refers else fault_in(column, cell)
        if not fault and column.is_period and cell > last_period:
            return _("{value:g} is past the last period, so the row is not used.").format(value=cell), "warning"
        return fault, "error"

    cells = study.tables[table.name][column.name]
    if not any(judged(cell)[0] for cell in _telling_values(column, cells)):
        return []
    problems: list[Problem] = []
    for row, cell in zip(cells.index, cells.tolist(), strict=True):
        fault, severity = judged(cell)
        if fault:
            if len(problems) == _MOST_PER_COLUMN and severity == "error":
                text = _("has more faults than are listed here.")
                return [*problems, Problem(text, table=table.name, column=column.name)]
            problems.append(Problem(fault, severity, table.name, row, column.name))
    return problems


def _telling_values(column: Column, cells: pd.Series) -> Iterable[Any]:
    """Values of which one has a fault, if any cell has."""
    if column.type != "number" or cells.dtype != float:
        return set(cells.tolist())
    # `min` gives NaN if any cell is blank; `fmin` and `fmax` pass over blanks.
    numbers = cells.to_numpy()
    return [float(extreme) for extreme in (numbers.min(), np.fmin.reduce(numbers), np.fmax.reduce(numbers))]


def _reference_fault(column: Column, cell: str, known: dict[str, str], kinds: set[str]) -> str:
    if cell not in known:
        text = _("“{text}” is not an id in {table}.").format(text=cell[:60], table=column.refers)
        return text + suggestion(cell, known)
    if kinds and known[cell] not in kinds:
        text = _("“{site}” is a {kind}, but this column takes: {kinds}.")
        return text.format(site=cell, kind=known[cell], kinds=", ".join(column.kinds))
    return ""


def _check_key(study: Study, table: Table) -> Iterator[Problem]:
    rows = study.tables[table.name]
    # A blank number is NaN, which equals nothing.
    columns = [[None if cell != cell else cell for cell in rows[name].tolist()] for name in table.key]
    if not table.key or len(set(zip(*columns, strict=True))) == len(rows):
        return
    keys = rows[list(table.key)]
    first: dict[tuple[str, ...], int] = {}
    for row, *cells in keys[keys.duplicated(keep=False)].head(2 * _MOST_PER_COLUMN).itertuples(name=None):
        key = tuple(map(cell_text, cells))
        if first.setdefault(key, row) != row:
            text = _("repeats row {row} ({key}).").format(row=first[key], key=", ".join(filter(None, key)))
            yield Problem(text, table=table.name, row=row, column=table.key[0])
