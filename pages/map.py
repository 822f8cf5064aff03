"""The workbench: sites, flows and headline figures together."""

from functools import partial

import streamlit as st

from biosc.i18n import _
from biosc.maps.flow_map import mark_changes
from biosc.maps.legs import add_leg_lines
from biosc.maps.plan_map import add_plan
from biosc.maps.scene import site_scene
from biosc.ui import browser
from biosc.ui.explore.supply import offer_supply_curve
from biosc.ui.first_steps import show_first_steps
from biosc.ui.widgets.filters import flow_view, town_search
from biosc.ui.widgets.kpis import show_kpis
from biosc.ui.widgets.map_widget import editing_actions, map_and_panel, show_map
from biosc.ui.widgets.messages import guarded
from biosc.ui.workbench.finding_panel import finding_action, open_search, receive_event, show_search
from biosc.ui.workbench.proposing_panel import offer_proposals, open_request, show_proposals
from biosc.ui.workbench.selection_panel import show_selection
from biosc.ui.workbench.site_panel import selected_sites, show_guide, show_site

space = browser.workspace()
shown = None if space.live.awaits_sites else space.live.shown
selected = selected_sites(space)
scene = site_scene(space.effective, *space.selection)
add_leg_lines(scene, space.study)
scene.selectable = True
scene.actions = [*editing_actions(space), finding_action()]
scene.stale = space.live.is_stale
scene.focus = st.session_state.pop("map focus", None)

with st.container(), guarded():
    show_kpis(space)
map_area, panel = map_and_panel("under_kpis")
with panel:
    with st.container(), guarded():
        if shown:
            view = flow_view(shown.plan, scene)
            add_plan(scene, shown.plan, shown.tracks, view)
            if space.live.before:
                mark_changes(scene, space.live.before, shown.plan, view, str(shown.revision))
            if not scene.most_at_a_site and len(shown.plan.tables["flows"]):
                st.caption(_("Nothing is shipped for this choice."))
    if len(selected) > 1:
        show_selection(space, selected)
    elif selected:
        show_site(space, selected[0])
    elif search := open_search(space):
        show_search(space, search, scene)
    elif request := open_request(space):
        show_proposals(space, request, scene)
    elif space.live.awaits_sites:
        show_first_steps(space)
        offer_proposals(space)
        offer_supply_curve(space)
        town_search(scene)
    else:
        if st.session_state.get("imported into") == space.slot:
            offer_supply_curve(space)
        show_guide(space)
        town_search(scene)
with map_area:
    show_map(space, scene, on_event=partial(receive_event, space))
