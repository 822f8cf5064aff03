"""The charts of a hedged design."""

from typing import Any

import altair as alt

from biosc.analysis.hedging.tables import HEDGED, TradeOff
from biosc.analysis.result import Analysis
from biosc.charts.plan_charts import amount_axis, localised
from biosc.i18n import _, typed_number
from biosc.palette import CATEGORIES, GREY
from biosc.study.rows import table_of

_FREE = alt.Scale(zero=False, padding=40)


def caution_chart(found: Analysis) -> Any | None:
    """Each design's expected outcome against its bad case."""
    designs = found.tables["designs"].dropna(subset=["expected", "bad_case"])
    is_hedged = designs["design"] == HEDGED
    cautions = designs["caution"].map(lambda caution: _("Hedged, caution {value}").format(value=typed_number(caution)))
    designs = designs.assign(label=cautions.where(is_hedged, _("Today's design")), is_hedged=is_hedged)
    # Cautions that lead to one design share its point.
    designs = designs.round(0).groupby(["expected", "bad_case", "is_hedged"], as_index=False)["label"].agg(", ".join)
    headings = {name: table_of(TradeOff).by_name[name].heading for name in ("expected", "bad_case")}
    base = alt.Chart(designs, height=240).encode(
        x=alt.X("bad_case:Q", title=headings["bad_case"], scale=_FREE, axis=amount_axis()),
        y=alt.Y("expected:Q", title=headings["expected"], scale=_FREE, axis=amount_axis()),
        tooltip=[alt.Tooltip(f"{name}:Q", title=title, format=",.0f") for name, title in headings.items()],
    )
    hedged, todays = base.transform_filter(alt.datum.is_hedged), base.transform_filter(~alt.datum.is_hedged)
    return localised(
        todays.mark_point(color=GREY, size=160, filled=True, opacity=1)
        + todays.mark_text(dy=16).encode(text="label:N")
        + hedged.mark_line(color=CATEGORIES[0], point=alt.OverlayMarkDef(color=CATEGORIES[0], size=90))
        + hedged.mark_text(dy=-14).encode(text="label:N")
    )
