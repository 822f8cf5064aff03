"""A scene on a folium map.

The map itself never changes, or st_folium would mount it anew and lose the view. All that does change
travels in one feature group, as one payload.
"""

import base64
import json
import zlib
from typing import Any

import folium
from branca.element import MacroElement
from folium.template import Template

from biosc.i18n import _
from biosc.maps.drawing import DRAWING_SCRIPTS, scene_data
from biosc.maps.scene import Scene
from biosc.maps.tiles import OSM_CREDIT
from biosc.study.schema import Cells

_LIVE_SCRIPTS = ("strata", "tiles", "basemap", "paint", "markers", "legend", "controls", "bridge", "selection", "scene")
_SCRIPTS = ("leaflet/leaflet.js", *DRAWING_SCRIPTS, *(f"{name}.js" for name in _LIVE_SCRIPTS))
_STYLES = ("leaflet/leaflet.css", "map.css")


class _Call(MacroElement):
    """A call to our JavaScript, on the map or the layer to which it is added."""

    _template = Template("{% macro script(this, kwargs) %}{{ this.call(this._parent.get_name()) }}{% endmacro %}")

    def __init__(self, pattern: str, content: bytes) -> None:
        super().__init__()
        # As base64, since folium runs Jinja over all that it renders.
        payload = base64.b64encode(content).decode()
        self.call = lambda parent: pattern.format(parent=parent, data=f'atob("{payload}")')

    def render(self, **_options: Any) -> str:
        """st_folium takes the script from the template itself. Folium would compile all of it as a template again."""
        return ""


def _as_json(data: Any) -> bytes:
    return json.dumps(data, separators=(",", ":"), allow_nan=False).encode()


def empty_map(assets_url: str, layers_url: str) -> folium.Map:
    """The map that never changes, with our scripts in place of folium's."""
    options: dict[str, Any] = {
        "zoom_snap": 0.1,
        "track_resize": False,
        "double_click_zoom": False,
        "world_copy_jump": True,
        "minZoom": 2,
        "maxZoom": 18,
    }
    leaflet = folium.Map((0, 0), zoom_start=2, tiles=None, **options)
    leaflet.default_js = [(name, f"{assets_url}/{name}") for name in _SCRIPTS]
    leaflet.default_css = [(name, f"{assets_url}/{name}") for name in _STYLES]
    texts = {
        "offline": _("Offline map"),
        "streets": _("Streets"),
        "satellite": _("Satellite"),
        "layers": _("Layers…"),
        "noTiles": _("The online map does not answer, so this is the offline one."),
        "fit": _("Show all sites"),
        "selectBox": _("Select sites with a box"),
        "selectHint": _("To select several sites, hold Shift and drag a box, or click them."),
        "zoomIn": _("Zoom in"),
        "zoomOut": _("Zoom out"),
    }
    setup = {"folder": layers_url, "texts": texts, "credits": [OSM_CREDIT, {"text": "Natural Earth, GeoNames"}]}
    _Call("biosc.start({parent}, JSON.parse({data}));", _as_json(setup)).add_to(leaflet)
    return leaflet


def scene_layer(scene: Scene, view_key: str, acknowledged: tuple[str, int], ground: Cells) -> folium.FeatureGroup:
    """A scene on its way to the browser. `acknowledged` is the last of the map's events that it reflects."""
    texts = {
        "menu": _("Add here"),
        "drawing": _("Click each corner."),
        "finish": _("Finish"),
        "cancel": _("Cancel"),
    }
    view = {"key": view_key, "bounds": scene.bounds, "subject": scene.subject or scene.bounds, "focus": scene.focus}
    data = scene_data(scene) | {
        "view": view,
        "acknowledged": acknowledged,
        "ground": ground,
        "texts": texts,
    }
    group = folium.FeatureGroup()
    # Folium and Streamlit go over the text several times, so a large scene is much quicker deflated.
    _Call("biosc.receive({data});", zlib.compress(_as_json(data), level=1)).add_to(group)
    return group
