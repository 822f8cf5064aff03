"""The user's own sites, previewed on the map before they join the study."""

from biosc.maps.scene import site_scene
from biosc.ui import session
from biosc.ui.map_widget import map_and_panel, show_map
from biosc.ui.site_import import show_import

space = session.workspace()
scene = site_scene(space.effective)

map_area, panel = map_and_panel()
with panel:
    show_import(space, scene)
with map_area:
    show_map(space, scene, "import")
