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
        elif column.type == "text" and column.name not in ("site", "name"):
            frame[column.name] = frame[column.name].map(_)
    # A table that has its sites' names needs no ids.
    frame = frame.drop(columns="site") if "name" in frame else frame
    return frame.dropna(axis=1, how="all") if len(frame) else frame


def decimals_of(column: Column) -> int:
    """Whole tonnes and dollars, and cents in a price."""
    if column.unit in ("USD", "t", "t/year") or column.name == "output":
        return 0
    return {"km": 1, "°": 3, "": 4}.get(column.unit, 2)
