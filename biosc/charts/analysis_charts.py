"""The charts of sweeps, tornadoes, risk and the carbon trade-off."""

from typing import Any

import altair as alt
import pandas as pd

from biosc.analysis.result import Analysis
from biosc.charts.plan_charts import amount_axis, localised
from biosc.i18n import _, decimal_mark
from biosc.models.common.base import Kpi
from biosc.models.registry import model_of
from biosc.palette import CATEGORIES, DARK, RAMP, colours_for
from biosc.words.plans import kpi_heading

POINT_CLICKED = "point"
_HEIGHT = 380
_FREE = alt.Scale(zero=False, padding=16)


def _objective(analysis: Analysis) -> str:
    return kpi_heading(model_of(analysis.study).kpis[0])


def sweep_chart(swept: Analysis, kpi: Kpi) -> Any | None:
    """A line for one input, and a shaded grid for two. None while no run has a plan."""
    runs, headings = swept.tables["runs"], swept.figures["inputs"]
    if kpi.name not in runs or runs[kpi.name].isna().all():
        return None
    names = dict(zip(headings, ("x", "y"), strict=False))
    data = runs.dropna(subset=kpi.name).rename(columns=names | {kpi.name: "value"})
    data = data[[*names.values(), "value"]].assign(plan=[_("Plan {number}").format(number=n) for n in data["plan"]])
    tips = [alt.Tooltip(f"{field}:Q", title=headings[name]) for name, field in names.items()]
    tips += [alt.Tooltip("value:Q", title=kpi_heading(kpi), format=",.2f"), alt.Tooltip("plan:N", title=_("Plan"))]
    base, (across, *down) = alt.Chart(data, height=_HEIGHT).encode(tooltip=tips), headings.values()
    if down:
        axis = alt.Axis(labelAngle=0, format=",.6~r", labelOverlap=True)
        base = base.encode(
            x=alt.X("x:O", title=across, axis=axis), y=alt.Y("y:O", title=down[0], sort="descending", axis=axis)
        )
        shade = alt.Color("value:Q", title=kpi_heading(kpi), scale=alt.Scale(range=["#fdf3d0", "#6fbf9f"]), legend=None)
        text = base.mark_text().encode(text=alt.Text("value:Q", format=f",.{kpi.decimals}f"))
        return localised(base.mark_rect(stroke="white").encode(color=shade) + text)
    base = base.encode(
        x=alt.X("x:Q", title=across, scale=_FREE, axis=amount_axis()),
        y=alt.Y("value:Q", title=kpi_heading(kpi), scale=_FREE, axis=amount_axis()),
    )
    colours = colours_for(data["plan"].unique())
    colour = alt.Color(
        "plan:N",
        scale=alt.Scale(domain=list(colours), range=list(colours.values())),
        legend=alt.Legend(orient="top", title=None, columns=8),
    )
    chart = base.mark_line(color="#999999") + base.mark_circle(size=110, opacity=1).encode(color=colour)
    if (changes := swept.tables.get("changes")) is not None and len(changes):
        middles = pd.DataFrame({"x": (changes["low"] + changes["high"]) / 2})
        chart += alt.Chart(middles).mark_rule(color=DARK, strokeDash=[4, 4]).encode(x="x:Q")
    return localised(chart)


def tornado_chart(swung: Analysis) -> Any:
    sides, rows = {"low": _("Input down"), "high": _("Input up")}, []
    for row in swung.tables["inputs"].to_dict("records"):
        label = f"{row['label'].removesuffix(' (×)')}\n× {row['low']:.3g} … {row['high']:.3g}".replace(
            ".", decimal_mark()
        )
        rows += [{"input": label, "side": name, "usd": row[f"objective_{end}"]} for end, name in sides.items()]
    data = pd.DataFrame(rows).assign(base=swung.figures["objective"])
    inputs = list(data["input"].unique())
    bars = (
        alt.Chart(data.dropna())
        .mark_bar(opacity=0.9)
        .encode(
            x=alt.X("usd:Q", title=_objective(swung), scale=_FREE, axis=amount_axis()),
            x2="base:Q",
            y=alt.Y(
                "input:N",
                title=None,
                scale=alt.Scale(domain=inputs),
                axis=alt.Axis(labelLimit=380, labelExpr="split(datum.label, '\\n')"),
            ),
            yOffset="side:N",
            color=alt.Color(
                "side:N",
                scale=alt.Scale(domain=list(sides.values()), range=CATEGORIES[:2]),
                legend=alt.Legend(orient="top", title=None),
            ),
            tooltip=[
                alt.Tooltip("side:N", title=_("Input")),
                alt.Tooltip("usd:Q", title=_objective(swung), format=",.0f"),
            ],
        )
    )
    present = alt.Chart(data.head(1)).mark_rule(color=DARK).encode(x="base:Q")
    return localised((bars + present).properties(height=110 + 44 * len(inputs)))


def spread_chart(drawn: Analysis) -> Any | None:
    draws = drawn.tables["draws"].dropna(subset="objective")
    if draws.empty:
        return None
    kinds = [_("Needs met"), _("Shortfall")]
    data = pd.DataFrame(
        {"usd": draws["objective"], "kind": [kinds[short is True] for short in draws["shortfall"].tolist()]}
    )
    bars = (
        alt.Chart(data)
        .mark_bar()
        .encode(
            x=alt.X("usd:Q", bin=alt.Bin(maxbins=20), title=_objective(drawn), axis=amount_axis()),
            y=alt.Y("count():Q", title=_("Draws"), axis=alt.Axis(tickMinStep=1, format="d")),
            color=alt.Color(
                "kind:N",
                scale=alt.Scale(domain=kinds, range=[RAMP[2], CATEGORIES[1]]),
                legend=alt.Legend(orient="top", title=None),
            ),
        )
    )
    present = alt.Chart(pd.DataFrame({"usd": [drawn.figures["objective"]], "text": [_("present plan")]})).encode(
        x="usd:Q"
    )
    label = present.mark_text(align="left", dx=4, y=-6).encode(text="text:N")
    return localised((bars + present.mark_rule(color=DARK, strokeDash=[4, 4]) + label).properties(height=250))


def trade_off_chart(curve: Analysis, chosen: int) -> Any:
    data = curve.tables["points"][["co2e_net_t", "objective"]].assign(number=lambda rows: rows.index + 1)
    emissions = kpi_heading(model_of(curve.study).kpis[-1])
    base = alt.Chart(data, height=260).encode(
        x=alt.X("co2e_net_t:Q", title=emissions, scale=_FREE, axis=amount_axis()),
        y=alt.Y("objective:Q", title=_objective(curve), scale=_FREE, axis=amount_axis()),
        tooltip=[
            alt.Tooltip("co2e_net_t:Q", title=emissions, format=",.0f"),
            alt.Tooltip("objective:Q", title=_objective(curve), format=",.0f"),
        ],
    )
    colour = alt.when(alt.datum.number == chosen).then(alt.value(CATEGORIES[5])).otherwise(alt.value(RAMP[2]))
    points = base.mark_circle(size=330, opacity=1, cursor="pointer").encode(color=colour)
    numbers = base.mark_text(color="white", fontWeight="bold", cursor="pointer").encode(text="number:Q")
    return localised(
        base.mark_line(color="#999999")
        + points
        + numbers.add_params(alt.selection_point(POINT_CLICKED, fields=["number"], nearest=True))
    )
