"""A plan's tables as people read them."""

import pandas as pd

from biosc.geo.roadmap import METHODS
from biosc.i18n import _
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.views.palette import material_names


def readable(plan: Plan, name: str) -> pd.DataFrame:
    """A table with sites by id, other things by name, and biosc's own words translated."""
    frame = plan.tables[name].copy()
    for column in MODELS[plan.model].result(name).columns:
        if column.refers == "materials":
            frame[column.name] = frame[column.name].map(material_names(plan.study))
        elif column.refers and column.refers != "sites":
            names = {row["id"]: row["name"] or row["id"] for row in plan.study.all_rows(column.refers)}
            frame[column.name] = frame[column.name].map(names).fillna("")
        elif column.type == "text" and not column.refers and column.name not in ("name", "technology", "label"):
            frame[column.name] = frame[column.name].map(_)
    if "method" in frame:
        frame["method"] = frame["method"].map(lambda method: _(METHODS[method]))
    return frame
