"""Where distances come from, how far to trust them, and how to overrule them."""

import streamlit as st

from biosc.i18n import _
from biosc.maps.legs import add_leg_lines
from biosc.maps.scene import site_scene
from biosc.ui import browser
from biosc.ui.roads import rail_and_river, road_distances, road_sources
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.map_widget import closing_action, map_and_panel, show_map
from biosc.ui.widgets.messages import show_warnings

space = browser.workspace()
prepared = space.live.prepared if space.live.prepared and len(space.live.prepared.routes) else None
scene = site_scene(space.effective)
add_leg_lines(scene, space.study)
scene.actions = [closing_action()]
views = {
    "route": _("Route"),
    "matrix": _("Matrix"),
    "truck": _("Truck"),
    "sources": _("Sources"),
    "download": _("Download"),
}
if "terminals" in space.study.tables:
    views["legs"] = _("Rail and river")

main, panel = map_and_panel()
with panel:
    view = st.segmented_control(
        _("View"),
        list(views),
        default="route",
        required=True,
        format_func=views.__getitem__,
        label_visibility="collapsed",
        width="stretch",
        **persistent("roads view"),
    )
    if view == "sources":
        road_sources.show_sources(space)
        road_sources.show_upload(space)
        show_warnings(prepared.road_problems if prepared else [])
    elif view == "truck":
        road_sources.show_truck(space)
        show_warnings(prepared.road_problems if prepared else [])
    elif view == "download":
        road_sources.show_download(space, scene)
    elif view == "legs":
        rail_and_river.show_rail_and_river(space)
    elif prepared:
        if view == "route":
            road_distances.show_route(space, prepared, scene)
            road_distances.show_closures(space)
        show_warnings(prepared.road_problems)
    else:
        st.info(_("There are no distances yet. Add sites on the Map page."))
with main:
    if view == "matrix" and prepared:
        road_distances.show_matrix(space, prepared.routes)
    else:
        show_map(space, scene, "download" if view == "download" else "roads")
