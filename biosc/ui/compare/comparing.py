"""The Compare page's parts."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from biosc.analysis.compare import compare
from biosc.analysis.result import Analysis
from biosc.analysis.shipments import changed_tracks
from biosc.i18n import _, number
from biosc.maps.analysis_maps import add_changes
from biosc.maps.scene import Scene
from biosc.models.registry import model_of
from biosc.planning.dispatch import optimise_in
from biosc.planning.prepare import prepare, with_distances
from biosc.progress import Monitor
from biosc.session.workspace import Workspace
from biosc.study.digests import study_digest
from biosc.study.scenarios import apply_scenario
from biosc.study.study import MAX_NAME_LENGTH, Study
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.downloads import download_tables
from biosc.ui.widgets.figures import show_figures
from biosc.ui.widgets.messages import plain, show_errors
from biosc.ui.widgets.waiting import remembered
from biosc.words.names import material_names
from biosc.words.plans import kpi_heading, signed, status_text
from biosc.words.tables import readable_differences

# No scenario's name starts with a space.
_OPENED, _BASE = " opened", " base"


def keep_state(space: Workspace) -> None:
    def keep() -> None:
        name = " ".join(st.session_state["state name"].split())
        space.edit(lambda study: study.with_scenario(name, with_distances(space.effective)))
        if name in space.study.scenarios:
            st.session_state[persistent(f"compare A {space.slot}")["key"]] = name

    with (
        st.popover(_("Keep the present state"), icon=":material/bookmark_add:"),
        st.form("keep", clear_on_submit=True, border=False),
    ):
        st.text_input(_("Name"), max_chars=MAX_NAME_LENGTH, key="state name")
        st.caption(_("It becomes a scenario that later edits do not change."))
        st.form_submit_button(_("Keep"), type="primary", on_click=keep)


def choose_sides(space: Workspace) -> list[Study]:
    labels = {_OPENED: _("The study as it was opened"), _BASE: _("The study now")} | {
        name: name for name in space.study.scenarios
    }
    sides = []
    for side, usual in (("A", _OPENED), ("B", space.scenario or _BASE)):
        box = persistent(f"compare {side} {space.slot}")
        if st.session_state.get(box["key"]) not in labels:
            st.session_state[box["key"]] = usual
        name = st.selectbox(
            side,
            list(labels),
            format_func=partial(_side_label, side, labels),
            label_visibility="collapsed",
            **box,
        )
        sides.append(space.opened if name == _OPENED else apply_scenario(space.study, None if name == _BASE else name))
    return sides


def _side_label(side: str, labels: dict[str, str], name: str) -> str:
    return f"{side}: {labels.get(name, '')}"


def solved_and_compared(space: Workspace, sides: list[Study]) -> Analysis | None:
    def work(monitor: Monitor) -> Analysis:
        quiet = Monitor(lambda progress: monitor.report(replace(progress, plan=None)), monitor.stop)
        plans = [optimise_in(space.analysis_workers, prepare(study, quiet), None, quiet) for study in sides]
        monitor.raise_if_stopped()
        return compare(*plans)

    return remembered(space, "compare", list(map(study_digest, sides)), work, _("Solving"))


def draw_changes(space: Workspace, scene: Scene, compared: Analysis, inputs: object) -> None:
    if tracks := remembered(space, "changes", inputs, partial(changed_tracks, compared), _("Finding routes")):
        add_changes(scene, compared, tracks)


def show_kpi_changes(compared: Analysis) -> None:
    figures, rows = compared.tables["kpis"].set_index("kpi"), ["| | A | B | B − A |", "|---|--:|--:|--:|"]
    for kpi in model_of(compared.study).kpis:
        a, b, change = figures.reindex([kpi.name]).iloc[0]
        cells = ["–" if pd.isna(value) else number(value, kpi.decimals) for value in (a, b)]
        if pd.isna(change) or not round(change, kpi.decimals):
            cells.append("")
        else:
            colour = "gray" if not kpi.better else "green" if (change > 0) == (kpi.better == "higher") else "red"
            cells.append(f":{colour}[{signed(change, kpi.decimals)}]")
        rows.append(f"| {kpi_heading(kpi)} | {' | '.join(cells)} |")
    st.container(key="kpi_changes").markdown("\n".join(rows))
    states = " · ".join(f"{side}: {status_text(plan)}" for side, plan in zip("AB", compared.plans, strict=True))
    st.caption(plain(" ".join([f"{states}.", *compared.notes])))
    show_errors([problem for plan in compared.plans for problem in plan.problems])


def show_differences(compared: Analysis) -> None:
    tables = compared.tables
    titles = {"inputs": _("Inputs"), "flows": _("Flows"), "builds": _("Investments")}
    names = [name for name in titles if name in tables]
    figures, *tabs = st.tabs([_("Figures"), *(f"{titles[name]} ({number(len(tables[name]))})" for name in names)])
    with figures:
        show_kpi_changes(compared)
    materials = material_names(compared.plans[0].study) | material_names(compared.study)
    headings = {"from": _("From"), "to": _("To"), "material": _("Material"), "site": _("Site"), "name": _("Name")}
    for name, tab in zip(names, tabs, strict=True):
        with tab:
            if tables[name].empty:
                st.caption(_("No difference."))
            elif name == "inputs":
                show_figures(readable_differences(compared.study, tables[name]))
            else:
                unit = " (t)" if name == "flows" else ""
                frame = tables[name].replace({"material": materials}).astype(dict.fromkeys(("a", "b", "change"), float))
                sums = {"a": f"A{unit}", "b": f"B{unit}", "change": "B − A"}
                show_figures(frame, dict.fromkeys(sums, 0), column_config=headings | sums)
    download_tables(compared, "comparison")
