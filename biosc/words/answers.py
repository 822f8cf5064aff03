"""The tables of an answer as people read them."""

import pandas as pd

from biosc.analysis.result import Analysis
from biosc.i18n import _
from biosc.study.schema import Column, Table
from biosc.words.names import material_names, site_names


def readable_table(found: Analysis, table: Table) -> pd.DataFrame:
    """With names for ids, and biosc's own words translated. A column that is all blank is left out."""
    frame = found.tables[table.name].copy()
    names = {"sites": site_names(found.study), "materials": material_names(found.study)}
    for column in table.columns:
        if column.refers in names:
            frame[column.name] = frame[column.name].map(names[column.refers])
        elif column.choices:
            frame[column.name] = frame[column.name].map(column.choice_labels).map(_)
        elif column.type == "text" and column.name not in ("site", "name", "what", "future"):
            frame[column.name] = frame[column.name].map(_)
    # A table that has the names needs no ids.
    for name, ids in (("name", ["site"]), ("what", ["investment", "item"])):
        frame = frame.drop(columns=ids) if name in frame else frame
    return frame.dropna(axis=1, how="all") if len(frame) else frame


def decimals_of(column: Column) -> int:
    """Whole tonnes and dollars, and cents in a price."""
    if (
        column.unit in ("USD", "t", "t/year")
        or column.type == "integer"
        or column.name in ("output", "capacity", "base_capacity")
    ):
        return 0
    if column.name in ("chance", "caution"):
        return 2
    return {"km": 1, "°": 3, "": 4}.get(column.unit, 2)
