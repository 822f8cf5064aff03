"""Money against emissions, with each point's plan on the map."""

from functools import partial

import streamlit as st

from biosc.analysis.result import Analysis
from biosc.analysis.trade_off import MAX_POINTS, POINTS, trade_off, without_limit
from biosc.charts.analysis_charts import POINT_CLICKED, trade_off_chart
from biosc.i18n import _, money, number
from biosc.maps.plan_map import add_plan
from biosc.maps.scene import site_scene
from biosc.models.registry import model_of
from biosc.planning.plan import Plan
from biosc.planning.tracks import plan_tracks
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.study.digests import study_digest
from biosc.ui.explore.running import run_and_show, show_notes, study_choice
from biosc.ui.shell import page_path
from biosc.ui.widgets.changes import mirror
from biosc.ui.widgets.map_widget import map_and_panel, show_map
from biosc.ui.widgets.messages import plain
from biosc.ui.widgets.waiting import remembered
from biosc.words.plans import audit_text, status_text


def show(space: Workspace, shown: Shown) -> None:
    map_area, panel = map_and_panel("under_menu", map_width=1.5)
    plan, tracks = shown.plan, shown.tracks
    with panel:
        left, right = st.columns([1, 2], vertical_alignment="bottom")
        points = left.number_input(_("Points"), 2, MAX_POINTS, POINTS, **study_choice(space, "carbon points"))
        with right:
            work = partial(trade_off, points=points)
            found = run_and_show(
                space,
                "carbon",
                _("Draw the trade-off"),
                work,
                points,
                lambda study: study_digest(without_limit(study)),
                without_limit,
            )
        if found:
            chosen = _choose_plan(space, found)
            limit = chosen.study.settings["carbon_limit_t"]
            inputs = study_digest(chosen.study)
            if found_tracks := remembered(
                space, "carbon tracks", inputs, partial(plan_tracks, chosen), _("Finding routes")
            ):
                plan, tracks = chosen, lambda: found_tracks
            if st.button(
                _("Open this plan"), help=_("Sets the study's carbon limit to this point's. Undo takes it back.")
            ):
                space.adopt(chosen, lambda study: study.with_settings(carbon_limit_t=limit))
                st.switch_page(page_path("map"))
            show_notes(found, "carbon")
        else:
            _show_account(plan)
    scene = site_scene(space.effective)
    add_plan(scene, plan, tracks)
    with map_area:
        show_map(space, scene, "narrow")


def _show_account(plan: Plan) -> None:
    text = _(
        "The present plan emits **{haulage} t** of CO2e in haulage and **{processing} t** in processing, "
        "and displaces **{displaced} t**."
    )
    st.markdown(
        text.format(
            **{name: number(plan.kpis[f"co2e_{name}_t"] or 0) for name in ("haulage", "processing", "displaced")}
        )
    )
    st.caption(_("These are estimates. The factors and their sources are on the Data page, under Emission factors."))


def _choose_plan(space: Workspace, curve: Analysis) -> Plan:
    name, numbers = f"carbon plan {space.slot}", range(1, len(curve.plans) + 1)
    chosen = min(st.session_state.get(name, 1), len(numbers))

    def choose(number: int | None) -> None:
        st.session_state[name] = number or chosen

    def take_click() -> None:
        for point in st.session_state["carbon chart"].selection[POINT_CLICKED]:
            choose(point["number"])

    st.altair_chart(trade_off_chart(curve, chosen), on_select=take_click, key="carbon chart")
    box = mirror(name, chosen, choose)
    st.segmented_control(_("Plan"), numbers, default=chosen, required=True, label_visibility="collapsed", **box)
    plan, point = curve.plans[chosen - 1], curve.tables["points"].iloc[chosen - 1]
    label, total = _(model_of(plan.study).kpis[0].label), money(point["objective"])
    text = f"{label}: **{total}** · **{number(point['co2e_net_t'])} t** CO2e"
    if chosen > 1:
        text += "  \n" + _("Each tonne less than in plan {number} costs {usd} USD.").format(
            number=chosen - 1, usd=number(point["usd_per_t_co2e"])
        )
    st.markdown(f"{text}  \n:gray[{plain(status_text(plan))} · {audit_text(plan)}]")
    return plan
