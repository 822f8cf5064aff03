"""Two states of the study side by side."""

import streamlit as st

from biosc.maps.scene import site_scene
from biosc.ui import browser
from biosc.ui.compare import comparing
from biosc.ui.widgets.map_widget import map_and_panel, show_map

space = browser.workspace()
with st.container(horizontal=True, vertical_alignment="center", wrap=False):
    sides = comparing.choose_sides(space)
    comparing.keep_state(space)
scene = site_scene(sides[1])
scene.fixed = True

map_area, panel = map_and_panel("under_menu", map_width=1.5)
with panel:
    if compared := comparing.solved_and_compared(space, sides):
        comparing.draw_changes(space, scene, compared, space.tasks["compare"].inputs)
        comparing.show_differences(compared)
with map_area:
    show_map(space, scene, "narrow")
