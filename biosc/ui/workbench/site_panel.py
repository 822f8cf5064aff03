"""The selected site: its name, its switch, and its rows in every table."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from biosc.errors import Problem
from biosc.i18n import _, number
from biosc.models.registry import model_of
from biosc.planning.examples import example_of, guide
from biosc.session import site_edits
from biosc.session.workspace import Workspace
from biosc.study.common import MARK_NAMES
from biosc.study.editing import replace_rows
from biosc.study.marks import Address, marks_of, row_key, with_marks
from biosc.study.names import names_of
from biosc.study.schema import Cells, Table
from biosc.study.study import Study
from biosc.ui.data.inputs import note_the_scenario
from biosc.ui.shell import page_path
from biosc.ui.widgets.changes import mirror
from biosc.ui.widgets.editors import table_editor, value_editor
from biosc.ui.widgets.messages import beside, plain, show_beside, show_study_problems, show_warnings
from biosc.ui.workbench.proposing_panel import offer_proposals
from biosc.ui.workbench.titles import closable_title


def selected_sites(space: Workspace) -> list[Cells]:
    selection = set(space.selection)
    return [row for row in space.effective.all_rows("sites") if row["id"] in selection] if selection else []


def show_site(space: Workspace, site: Cells) -> None:
    study, id = space.in_editors, site["id"]
    sites, kinds = study.schema.table("sites"), {kind.name: _(kind.label) for kind in study.schema.kinds}

    def own_editor(name: str) -> None:
        def apply(value: Any) -> None:
            site_edits.set_values(space, [id], **{name: value})

        mark = marks.get((site["row"], name))
        value_editor(sites.by_name[name], site[name], f"site {name} {id}", apply, mark)

    marks, switch = marks_of(study, "sites"), partial(site_edits.switch, space, [id])
    closable_title(site["name"] or id, partial(setattr, space, "selected", None))
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        area = f" · {number(site['area_ha'], 1)} ha" if site["area_ha"] else ""
        st.markdown(f"{kinds.get(site['kind'], '')} {plain(id)}{area}", width="stretch")
        st.toggle(_("On"), site["active"], **mirror(f"site on {id}", site["active"], switch, place="site buttons"))
        st.button(_("Delete"), type="tertiary", on_click=beside("site buttons", site_edits.delete), args=(space, [id]))
    show_beside("site buttons")
    for other in study.schema.kind(site["kind"]).becomes if site["kind"] in kinds else ():
        label = _("Turn into: {kind}").format(kind=kinds[other])
        st.button(
            label,
            icon=":material/swap_horiz:",
            on_click=beside("site buttons", site_edits.change_kind),
            args=(space, [id], other),
        )
    own_editor("name")
    with st.container(horizontal=True, gap="medium"):
        for view, label, icon in (("place", _("Best place"), "explore"), ("why not", _("Why not here?"), "help")):
            if site["active"] and st.button(label, type="tertiary", icon=f":material/{icon}:"):
                st.session_state["explore next"] = view
                st.switch_page(page_path("explore"))
    tables = [
        t for t in study.schema.tables if "site" in t.by_name and site["kind"] in (t.by_name["site"].kinds or kinds)
    ]
    # The tables in which it has rows come first.
    tables.sort(key=lambda table: not (study.tables[table.name]["site"] == id).any())
    note_the_scenario(space)
    for position, table in enumerate(tables):
        with st.expander(_(table.label), expanded=position == 0):
            _site_rows(space, table, id)
        # Outside the expander, which may be shut.
        frame = study.tables[table.name]
        show_study_problems(_problems_in(space, table.name, set(frame.index[frame["site"] == id])))
    with st.expander(_("Position")):
        own_editor("lat")
        own_editor("lon")
        if site["area_ha"] is not None:
            own_editor("area_ha")
    show_study_problems(_problems_in(space, "sites", {site["row"]}))


def _problems_in(space: Workspace, table: str, rows: set[int]) -> list[Problem]:
    """None under a scenario, whose rows may be numbered otherwise."""
    problems = [] if space.scenario else space.live.problems
    return [problem for problem in problems if problem.table == table and problem.row in rows]


def _site_rows(space: Workspace, table: Table, site: str) -> None:
    frame, marks = space.in_editors.tables[table.name], marks_of(space.in_editors, table.name)
    rows = frame[frame["site"] == site]
    keys = [table.by_name[name] for name in table.key if name != "site"]
    # One row that holds for all periods reads better as a form than as a wide grid.
    if all(key.is_period and rows[key.name].isna().all() for key in keys) and len(rows) <= 1:
        row = rows.to_dict("records")[0] if len(rows) else {}
        for column in (column for column in table.columns if column.name not in table.key):
            mark = marks.get((rows.index[0], column.name)) if row else None
            apply = partial(_set_value, space, table.name, site, column.name)
            if column.refers:
                labels = names_of(space.in_editors, column.refers)
                column = replace(column, choices=dict.fromkeys(labels, ()), labels=labels)
            value_editor(column, row.get(column.name), f"site {table.name} {column.name} {site}", apply, mark)
        return
    table_editor(space, table, site)
    found = {(column, mark.name): mark for (row, column), mark in marks.items() if row in rows.index}
    if found:
        names = {column: [_(MARK_NAMES[name]) for other, name in found if other == column] for column, _name in found}
        words = "; ".join(f"{_(table.by_name[column].label)}: {', '.join(names[column])}" for column in names)
        st.caption(words, help="\n\n".join(dict.fromkeys(plain(mark.note) for mark in found.values())))


def _set_value(space: Workspace, table: str, site: str, column: str, value: Any) -> None:
    def change(study: Study) -> Study:
        frame = study.tables[table]
        rows = frame[frame["site"] == site].to_dict("records") or [{}]
        edited = replace_rows(study, table, site, [rows[0] | {column: value}, *rows[1:]])
        # Or else typing the old value again would bring back its mark.
        return with_marks(edited, [], [Address(table, row_key(study.schema.table(table), rows[0]), column)])

    space.edit(change)


def show_guide(space: Workspace) -> None:
    """What the panel says while no site is selected."""
    study = space.study
    about = guide(name) if (name := example_of(study)) else None
    st.markdown(f"**{plain(about.question if about else _(model_of(study).question))}**")
    st.markdown(_("**Drag** a site, and the plan follows. **Click** a site to edit it, or the map to add one."))
    st.caption(_("That click also offers **Find sites here**, from OpenStreetMap."))
    offer_proposals(space)
    if about:
        with st.expander(_("Things to try"), expanded=True):
            st.markdown("\n".join(f"1. {plain(one)}" for one in about.things_to_try))
    if doubts := space.live.prepared.road_problems if space.live.prepared else []:
        show_warnings(doubts[:1])
        st.page_link(page_path("roads"), label=_("See the roads, or download local ones"), icon=":material/route:")
    counts = Counter(mark.name for table in study.tables for mark in marks_of(study, table).values())
    if counts.keys() & {"assumed", "calibrated"}:
        tally = ", ".join(f"{_(label)} ({counts[name]})" for name, label in MARK_NAMES.items() if counts[name])
        st.caption(_("Marked inputs: {tally}. The Data page shows which.").format(tally=tally))
