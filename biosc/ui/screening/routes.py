"""The Screening page's parts."""

import streamlit as st

from biosc.charts.routes_diagram import routes_dot
from biosc.i18n import _, money, number
from biosc.models.common.base import Screening
from biosc.models.registry import MODELS
from biosc.planning.dispatch import optimise_in
from biosc.planning.plan import Plan
from biosc.planning.prepare import prepare
from biosc.progress import Monitor
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.editors import table_editor
from biosc.ui.widgets.messages import plain
from biosc.ui.widgets.outputs import show_frame
from biosc.ui.widgets.waiting import remembered
from biosc.words.plans import status_text
from biosc.words.tables import readable


def show_cases(plan: Plan, screening: Screening) -> None:
    rows = readable(plan, screening.table)
    cases = list(rows["case"].unique())
    case = st.segmented_control(
        _("Harvest"), cases, default=cases[0], required=True, format_func=plain, label_visibility="collapsed"
    )
    rows = rows[rows["case"] == case].drop(columns="case")
    left, right = st.columns(2)
    left.graphviz_chart(
        routes_dot(screening.arrows(plan.study), set(rows.loc[rows["chosen"], "technology"])), height=500
    )
    with right:
        show_frame(MODELS[plan.model].result(screening.table), rows, height=500)


def show_overrules(space: Workspace, screening: Screening) -> None:
    table = space.study.schema.table(screening.overrules)
    st.markdown(f"**{_(table.label)}** · {_(table.help)}")
    table_editor(space, table)


def show_cost(space: Workspace, shown: Shown, screening: Screening) -> None:
    """Solve with nothing ruled out, and set that beside the plan."""
    st.markdown("**" + _("What the screening costs and saves") + "**")
    if not st.toggle(_("Solve with every route, and compare"), **persistent("compare screening")):
        return
    studies = shown.plan.study, shown.plan.study.with_settings(**screening.skipped)

    def solve_both(monitor: Monitor) -> list[Plan]:
        # The plan on screen may have started from earlier builds, so both are timed afresh.
        workers = space.analysis_workers
        return [optimise_in(workers, prepare(study, monitor), None, monitor, cached=False) for study in studies]

    if not (plans := remembered(space, "unscreened", shown.revision, solve_both, _("Solving"))):
        return
    for label, plan in zip((_("Screened"), _("Every route")), plans, strict=True):
        npv = "" if plan.objective is None else f"**{money(plan.objective)}** · "
        st.markdown(f"{label}: {npv}{number(plan.seconds, 1)} s · {plain(status_text(plan))}")
    screened, full = plans
    if screened.objective is None or not full.objective:
        return
    # A screened plan is also a plan with every route, so a search that stopped short of it shows no gain.
    lost = max(full.objective - screened.objective, 0)
    text = _("Screening costs {usd} USD of NPV, or {percent}%, and saves {seconds} s.").format(
        usd=number(lost),
        percent=number(100 * lost / abs(full.objective), 1),
        seconds=number(full.seconds - screened.seconds, 1),
    )
    if full.bound is not None:
        text += " " + _("It is proven to cost no more than {usd} USD.").format(
            usd=number(max(full.bound - screened.objective, 0))
        )
    st.info(text)
