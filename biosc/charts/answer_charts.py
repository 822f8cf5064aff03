"""The charts of the supply curve, the earnings, a break-even value and a new buyer."""

from collections.abc import Callable
from typing import Any

import altair as alt
import pandas as pd

from biosc.analysis import break_even, earnings, new_buyer, risk, supply
from biosc.analysis.hedging import tables as hedging
from biosc.analysis.result import Analysis
from biosc.charts.analysis_charts import spread_chart
from biosc.charts.design_charts import caution_chart
from biosc.charts.plan_charts import amount_axis, localised
from biosc.i18n import _
from biosc.palette import CATEGORIES, DARK, GREY, material_colours
from biosc.study.rows import table_of
from biosc.words.answers import readable_table
from biosc.words.names import material_names

_HEIGHT = 300
_MOST_BARS = 12
_BAR_PX = 24
_LEGEND = alt.Legend(orient="top", title=None, columns=4, labelLimit=110)


def supply_chart(found: Analysis) -> Any | None:
    """Each lot is as wide as its tonnes and as tall as its cost. Those that the need leaves are pale."""
    steps, need_t = readable_table(found, table_of(supply.Step)), found.figures["need_t"]
    if steps.empty:
        return None
    steps["start_t"] = steps["cumulative_t"] - steps["tonnes"]
    names, colours = material_names(found.study), material_colours(found.study)
    shown = [id for id in names if id in set(found.tables["curve"]["material"])]
    scale = alt.Scale(domain=[names[id] for id in shown], range=[colours[id] for id in shown])
    cost = table_of(supply.Step).by_name["delivered_usd_per_t"].heading
    lots = alt.Chart(alt.InlineData(steps.fillna(0).round(3).to_dict("records"))).mark_rect()
    lots = lots.encode(
        x=alt.X("start_t:Q", title=_("t/year"), axis=amount_axis(), scale=alt.Scale(nice=False)),
        x2="cumulative_t:Q",
        y=alt.Y("delivered_usd_per_t:Q", title=cost),
        y2=alt.datum(0),
        color=alt.Color("material:N", scale=scale, legend=_LEGEND if len(shown) > 1 else None),
        opacity=alt.when(alt.datum.start_t < need_t).then(alt.value(1)).otherwise(alt.value(0.35)),
        tooltip=[
            alt.Tooltip("site:N", title=_("Supplier")),
            alt.Tooltip("material:N", title=_("Material")),
            alt.Tooltip("tonnes:Q", title=_("t/year"), format=",.0f"),
            alt.Tooltip("delivered_usd_per_t:Q", title=cost, format=",.2f"),
        ],
    )
    return localised((lots + _marked(need_t, _("need"))).properties(height=_HEIGHT))


def _marked(x: float, text: str, above_px: int = -6) -> Any:
    """An upright line with a word at its top."""
    point = alt.Chart(pd.DataFrame({"x": [x], "text": [text]})).encode(x="x:Q")
    return point.mark_rule(color=DARK, strokeDash=[4, 4]) + point.mark_text(y=above_px).encode(text="text:N")


def earnings_chart(found: Analysis) -> Any | None:
    """The best paid suppliers."""
    suppliers = readable_table(found, table_of(earnings.Supplier)).head(_MOST_BARS)
    if not suppliers["income_usd"].any():
        return None
    income = table_of(earnings.Supplier).by_name["income_usd"].heading
    bars = alt.Chart(suppliers[["site", "income_usd"]]).mark_bar(color=CATEGORIES[0])
    bars = bars.encode(
        x=alt.X("income_usd:Q", title=income, axis=amount_axis()),
        y=alt.Y("site:N", title=None, sort=None, axis=alt.Axis(labelLimit=220)),
        tooltip=[alt.Tooltip("income_usd:Q", title=income, format=",.0f")],
    )
    return localised(bars.properties(height=110 + _BAR_PX * len(suppliers)))


def break_even_chart(found: Analysis) -> Any | None:
    """The gain at each value that was tried, with the room that the gaps leave."""
    trials, figures = found.tables["trials"].dropna(subset="gain_usd"), found.figures
    if trials.empty:
        return None
    gain = table_of(break_even.Trial).by_name["gain_usd"].heading
    base = alt.Chart(trials).encode(x=alt.X("value:Q", title=figures["heading"], axis=amount_axis()))
    line = base.mark_line(color=CATEGORIES[0], point=alt.OverlayMarkDef(color=CATEGORIES[0], size=60)).encode(
        y=alt.Y("gain_usd:Q", title=gain, axis=amount_axis()),
        tooltip=[
            alt.Tooltip("value:Q", title=figures["heading"], format=",.4~f"),
            alt.Tooltip("gain_usd:Q", title=gain, format=",.0f"),
        ],
    )
    gaps = base.mark_rule(color=GREY, strokeWidth=4).encode(y="least_usd:Q", y2="most_usd:Q")
    zero = alt.Chart(pd.DataFrame({"y": [0]})).mark_rule(color=DARK).encode(y="y:Q")
    chart = zero + gaps + line + _marked(figures["present"], _("now"))
    if figures["value"] is not None:
        chart += _marked(figures["value"], _("break-even"), -18)
    return localised(chart.properties(height=_HEIGHT + 40))


def new_buyer_chart(found: Analysis) -> Any | None:
    """What each buyer pays for a delivered tonne, without the plant and with it."""
    sides = {"before_usd_per_t": _("Without the plant"), "after_usd_per_t": _("With the plant")}
    buyers = found.tables["buyers"].head(_MOST_BARS)
    data = buyers.rename(columns=sides).melt("name", list(sides.values()), "side", "usd").dropna()
    if data.empty:
        return None
    cost, order = table_of(earnings.Buyer).by_name["delivered_usd_per_t"].heading, list(sides.values())
    bars = alt.Chart(data).mark_bar()
    bars = bars.encode(
        x=alt.X("usd:Q", title=cost),
        y=alt.Y("name:N", title=None, sort=list(buyers["name"]), axis=alt.Axis(labelLimit=240)),
        yOffset=alt.YOffset("side:N", sort=order),
        color=alt.Color("side:N", scale=alt.Scale(domain=order, range=[GREY, CATEGORIES[5]]), legend=_LEGEND),
        tooltip=[alt.Tooltip("usd:Q", title=cost, format=",.2f")],
    )
    return localised(bars.properties(height=120 + 36 * len(buyers)))


# By `Analysis.question`. Each gives None where there is nothing to draw.
ANSWER_CHARTS: dict[str, Callable[[Analysis], Any | None]] = {
    supply.QUESTION: supply_chart,
    earnings.QUESTION: earnings_chart,
    break_even.QUESTION: break_even_chart,
    new_buyer.QUESTION: new_buyer_chart,
    risk.QUESTION: spread_chart,
    hedging.QUESTION: caution_chart,
}
