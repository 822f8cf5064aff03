"""A model's declared charts, in Altair."""

from typing import Any

import altair as alt
import pandas as pd
from babel.numbers import get_group_symbol

from biosc.charts.sankey import sankey
from biosc.i18n import _, current_language, decimal_mark
from biosc.models.common.base import Chart
from biosc.models.registry import MODELS
from biosc.palette import CATEGORIES, STATES, colours_for, material_colours
from biosc.planning.plan import Plan
from biosc.study.periods import period_label
from biosc.study.schema import Column
from biosc.words.names import material_names
from biosc.words.tables import readable

_HEIGHT = 320
_MOST_IN_LEGEND = 12
_NOTHING = 1e-6
# Along the foot of a chart: names on a slant, and then upright.
_MOST_SLANTED, _MOST_NAMED = 10, 36
_FEW_BARS = 2


def draw_chart(plan: Plan, chart: Chart) -> Any | None:
    """None where there is nothing to draw."""
    figure = _figure(plan, chart)
    return None if figure is None else localised(figure)


def localised(figure: Any) -> Any:
    thousands = get_group_symbol(current_language())
    numbers = alt.NumberLocale(decimal=decimal_mark(), thousands=thousands, grouping=[3], currency=["$", ""])
    return figure.configure(locale=alt.Locale(number=numbers))


def amount_axis() -> alt.Axis:
    """Large amounts in millions: a billion is another number in Spanish."""
    label = "abs(datum.value) >= 1e6 ? format(datum.value / 1e6, ',~f') + ' M' : format(datum.value, ',~f')"
    return alt.Axis(labelExpr=label, tickCount=6, labelOverlap=True, labelSeparation=8)


def _figure(plan: Plan, chart: Chart) -> Any | None:
    columns = MODELS[plan.model].result(chart.table).by_name
    by, value, rows = columns[chart.by], columns[chart.value], readable(plan, chart.table)
    periods = []
    if by.is_period:
        numbers = plan.tables[chart.table][chart.by]
        periods = [period_label(plan.study, int(one)) for one in sorted({*numbers, *plan.study.periods})]
        rows[chart.by] = rows[chart.by].astype(str)
    if chart.style == "calendar":
        return _calendar(rows, chart, columns, periods)
    groups = [name for name in (chart.by, chart.colour) if name]
    data = rows.groupby(groups, sort=False, as_index=False)[chart.value].sum()
    if not (data[chart.value].abs() > _NOTHING).any():
        return None
    if not chart.colour and not by.is_period:
        data = data[data[chart.value].abs() > _NOTHING]
    if chart.style == "matrix":
        return _matrix(data, chart, columns, periods)
    if chart.style == "sankey":
        return sankey(data.set_axis(["source", "target", "value"], axis=1), _(value.unit))
    tips = [alt.Tooltip(name, title=columns[name].heading) for name in groups]
    tips.append(alt.Tooltip(chart.value, title=value.heading, format=",.2f"))
    amount: dict[str, Any] = {"shorthand": f"{chart.value}:Q", "title": value.heading}
    base = alt.Chart(data, height=_HEIGHT).encode(tooltip=tips)
    if not chart.colour and not by.is_period:
        base = base.encode(
            x=alt.X(**amount, axis=amount_axis()),
            y=alt.Y(
                f"{chart.by}:N",
                title=None,
                sort=data.sort_values(chart.value, ascending=False)[chart.by].tolist(),
                axis=alt.Axis(labelLimit=200),
            ),
        )
        labels = base.transform_calculate(end=f"max(datum.{chart.value}, 0)").mark_text(align="left", dx=4)
        labels = labels.encode(
            x=alt.X("end:Q", title=value.heading, axis=amount_axis()), text=alt.Text(chart.value, format=",.0f")
        )
        return (base.mark_bar(color=CATEGORIES[0]) + labels).properties(padding={"right": 50})
    count = data[chart.by].nunique()
    # Names would not fit side by side.
    slant = -90 if count > _MOST_SLANTED and not by.is_period else -40 if by.refers == "sites" else 0
    along = alt.X(
        f"{chart.by}:O",
        title=None if by.refers else by.heading,
        sort=periods or None,
        axis=alt.Axis(labelAngle=slant, labelLimit=130, labelOverlap=not slant or count > _MOST_NAMED),
        # A lone bar would fill the chart.
        scale=alt.Scale(paddingOuter=1 if count <= _FEW_BARS else 0.1),
    )
    base = base.encode(x=along, y=alt.Y(**amount, axis=amount_axis()))
    if chart.colour:
        colours = colours_for(data[chart.colour].unique())
        if columns[chart.colour].refers == "materials":
            names = material_names(plan.study)
            colours = {names[id]: colour for id, colour in material_colours(plan.study).items() if names[id] in colours}
        scale = alt.Scale(domain=list(colours), range=list(colours.values()))
        legend = alt.Legend(orient="top", title=None, symbolLimit=_MOST_IN_LEGEND, columns=3, labelLimit=220)
        base = base.encode(color=alt.Color(f"{chart.colour}:N", scale=scale, legend=legend))
    if chart.style == "lines":
        return base.mark_line(point=True)
    if chart.style == "grouped bars":
        return base.mark_bar().encode(xOffset=f"{chart.colour}:N")
    return (
        base.mark_bar().encode(order=alt.Order(f"{chart.colour}:N"))
        if chart.colour
        else base.mark_bar(color=CATEGORIES[0])
    )


def _calendar(data: pd.DataFrame, chart: Chart, columns: dict[str, Column], periods: list[str]) -> Any | None:
    """Rows that never leave the first state are left out."""
    states = [_(state) for state in columns[chart.colour].choices]
    data = data[data[chart.value].isin(data.loc[data[chart.colour] != states[0], chart.value])]
    if data.empty:
        return None
    scale = alt.Scale(domain=states[1:], range=STATES[1 : len(states)])
    return (
        alt.Chart(data[data[chart.colour] != states[0]], height=_tall_for(data[chart.value].nunique()))
        .mark_rect(stroke="white")
        .encode(
            x=alt.X(
                f"{chart.by}:O",
                title=columns[chart.by].heading,
                axis=alt.Axis(labelAngle=0, labelOverlap=True),
                scale=alt.Scale(domain=periods),
            ),
            y=alt.Y(f"{chart.value}:N", title=None, sort=None, axis=alt.Axis(labelOverlap=len(data) > 500)),
            color=alt.Color(f"{chart.colour}:N", scale=scale, legend=alt.Legend(orient="top", title=None)),
            tooltip=[alt.Tooltip(name, title=columns[name].heading) for name in (chart.value, chart.by, chart.colour)],
        )
    )


def _tall_for(rows: int) -> int:
    return min(max(_HEIGHT, 140 + 16 * rows), 1200)


def _matrix(data: pd.DataFrame, chart: Chart, columns: dict[str, Column], periods: list[str]) -> Any:
    """A table of figures, shaded by their size."""
    base = alt.Chart(data, height=_tall_for(data[chart.colour].nunique())).encode(
        x=alt.X(
            f"{chart.by}:O",
            title=columns[chart.by].heading,
            axis=alt.Axis(labelAngle=0, labelOverlap=True, orient="top"),
            scale=alt.Scale(domain=periods),
        ),
        y=alt.Y(f"{chart.colour}:N", title=None, sort=None, axis=alt.Axis(labelLimit=300, labelOverlap=False)),
    )
    shade = alt.Color(f"{chart.value}:Q", legend=None, scale=alt.Scale(range=["#fdf3d0", "#9fd4bf"]))
    return base.mark_rect(stroke="white").encode(color=shade) + base.mark_text().encode(
        text=alt.Text(f"{chart.value}:Q", format=",.0f")
    )
