"""Price maps."""

from biosc.maps.scene import site_scene
from biosc.ui import browser
from biosc.ui.prices.price_views import add_price_view
from biosc.ui.widgets.map_widget import editing_actions, map_and_panel, show_map
from biosc.ui.widgets.outputs import shown_or_stop

space = browser.workspace()
shown = shown_or_stop(space)
scene = site_scene(space.effective)
scene.actions, scene.stale = editing_actions(space), space.live.is_stale
subject = scene.subject

map_area, panel = map_and_panel()
with panel:
    add_price_view(space, shown, scene)
with map_area:
    # A product's prices may reach far beyond what the other maps open on.
    show_map(space, scene, "" if scene.subject == subject else "wide")
