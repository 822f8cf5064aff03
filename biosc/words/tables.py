"""A plan's tables as people read them."""

import pandas as pd

from biosc.i18n import _, typed_number
from biosc.models.common.emissions import CARBON
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.roads.roadmap import METHODS
from biosc.study.names import names_of
from biosc.study.periods import first_period, period_label
from biosc.study.study import Study
from biosc.words.names import material_names


def readable(plan: Plan, name: str) -> pd.DataFrame:
    """A table with things by name, periods by the calendar, and biosc's own words translated."""
    frame = plan.tables[name].copy()
    for column in MODELS[plan.model].result(name).columns:
        if column.is_period and first_period(plan.study):
            frame[column.name] = period_labels(plan.study, frame[column.name])
        elif column.refers == "materials":
            frame[column.name] = frame[column.name].map(material_names(plan.study))
        elif column.refers:
            frame[column.name] = frame[column.name].map(names_of(plan.study, column.refers)).fillna("")
        elif column.type == "text" and not column.refers and column.name not in ("name", "technology", "label"):
            frame[column.name] = frame[column.name].map(_)
    if name == CARBON.name:
        technologies = plan.study.all_rows("technologies") if "technologies" in plan.study.tables else []
        names = {row["id"]: row["name"] or row["id"] for row in technologies} | material_names(plan.study)
        frame["name"] = frame["name"].map(lambda id: names.get(id, id))
    if "method" in frame:
        frame["method"] = frame["method"].map(lambda method: _(METHODS[method]))
    return frame


def period_labels(study: Study, periods: pd.Series) -> pd.Categorical:
    """They sort by the calendar, and not by the alphabet."""
    labels = {period: period_label(study, period) for period in sorted(map(int, periods.dropna().unique()))}
    return pd.Categorical(periods.map(labels), list(labels.values()), ordered=True)


def readable_differences(study: Study, differences: pd.DataFrame) -> pd.DataFrame:
    """The inputs that differ between two plans, by their labels."""
    others = {"settings": (_("Settings"), study.schema.settings), "roads": (_("Roads"), ())}
    tables = others | {table.name: (_(table.label), table.columns) for table in study.schema.tables}
    rows = []
    for table, row, name, *values in differences.itertuples(index=False, name=None):
        column = next((column for column in tables[table][1] if column.name == name), None)
        if column and column.numeric:
            values = [value and typed_number(float(value)) for value in values]
        elif column and (column.choices or column.type == "flag"):
            values = [_(column.choice_labels.get(value, value)) for value in values]
        rows.append([tables[table][0], row, column.heading if column else name, *values])
    return pd.DataFrame(rows, columns=[_("Table"), _("Row"), _("Column"), "A", "B"])
