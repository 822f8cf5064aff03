"""The workbench: sites, flows and headline figures together."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import session
from biosc.ui.filters import period_and_material, town_search
from biosc.ui.kpis import show_kpis
from biosc.ui.map_widget import editing_actions, map_and_panel, show_map
from biosc.ui.site_panel import selected_site, show_guide, show_site
from biosc.views.plan_map import add_plan
from biosc.views.scene import site_scene

space = session.workspace()
shown, site = space.live.shown, selected_site(space)
scene = site_scene(space.effective, space.selected)
scene.actions, scene.stale = editing_actions(space), space.live.is_stale
scene.focus = st.session_state.pop("map focus", None)

show_kpis(space)
map_area, panel = map_and_panel("under_kpis")
with panel:
    with st.container():
        if shown:
            shipped = set(shown.plan.tables["flows"]["material"])
            period, material = period_and_material(shown.plan.study, all_materials=True, among=shipped)
            add_plan(scene, shown.plan, shown.tracks, period, material)
            if not scene.stretches and shipped:
                st.caption(_("Nothing is shipped for this choice."))
    if site:
        show_site(space, site)
    else:
        show_guide(space)
        town_search(scene)
with map_area:
    show_map(space, scene)
