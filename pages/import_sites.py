"""The user's own file, looked over beside the map before it joins a study."""

from functools import partial

from biosc.maps.scene import site_scene
from biosc.ui import browser
from biosc.ui.importing.panel import ask_which_question, show_import, target_study
from biosc.ui.importing.questions import take_map_click
from biosc.ui.widgets.map_widget import map_and_panel, show_map

space = browser.workspace()
pending = space.pending_import
if pending and pending.model is None:
    ask_which_question(space, pending)
else:
    scene = site_scene(target_study(space))
    map_area, panel = map_and_panel(map_width=0.85)
    with panel:
        show_import(space, scene)
    with map_area:
        show_map(space, scene, "import", partial(take_map_click, space))
