"""The map on a page, and the edits that come from it."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

import streamlit as st
import streamlit.components.v1 as components
from streamlit_folium import st_folium

from biosc.files.disk import write_bytes
from biosc.i18n import _
from biosc.paths import trim
from biosc.routing.sources import loaded_local_roads
from biosc.study.schema import Row
from biosc.ui.map_events import apply_event
from biosc.ui.resources import layers_folder
from biosc.ui.workspace import Workspace
from biosc.views.base_layers import segments_file
from biosc.views.folium_map import ASSETS, empty_map, scene_layer
from biosc.views.palette import CLOSED
from biosc.views.scene import Scene, kind_look

_KEY = "map"
_LOCAL_ROADS_MB = 500


def map_and_panel(place: Literal["alone", "under_kpis", "under_menu"] = "alone", wide: bool = False) -> tuple[Any, Any]:
    """Containers for a map and for the panel beside it, both as tall as the window allows."""
    left, right = st.columns([1.5 if wide else 2.5, 1])
    return left.container(key=f"map_{place}"), right.container(key=f"panel_{place}")


def editing_actions(space: Workspace) -> list[Row]:
    adding = [
        {"event": "add", "value": kind.name, "label": _(kind.label), **kind_look(kind)}
        for kind in space.study.schema.kinds
    ]
    drawing = [
        {
            "event": "outline",
            "outline": True,
            "value": kind.name,
            "label": _("{kind}: draw its outline").format(kind=_(kind.label)),
            **kind_look(kind),
        }
        for kind in space.study.schema.kinds
        if kind.is_land
    ]
    return [*adding, *drawing, closing_action()]


def closing_action() -> Row:
    return {"event": "close", "label": _("Closed road"), "shape": "circle", "fill": CLOSED}


def show_map(space: Workspace, scene: Scene, view: str = "", on_event: Callable[[Row], None] | None = None) -> None:
    """`view` names a view of its own; by default all of a study's maps share one.

    `on_event` takes the map's events, which otherwise edit the study. It runs before the page does.
    """
    # Streamlit serves any folder that is declared as a component, beside the map's own iframe.
    assets, layers = (
        "../" + components.declare_component(name, path=str(folder)).name
        for name, folder in (("assets", ASSETS), ("layers", layers_folder()))
    )
    local = _local_roads_file(space)
    acknowledged = st.session_state.get("map acknowledged", ("", 0))
    st_folium(
        empty_map(assets, layers),
        key=_KEY,
        feature_group_to_add=scene_layer(scene, space.slot + view, acknowledged, local and f"{layers}/{local}"),
        returned_objects=[],
        on_change=_receiver(on_event or partial(apply_event, space)),
        use_container_width=True,
        height=520,
    )


def _receiver(on_event: Callable[[Row], None]) -> Callable[[], None]:
    def receive() -> None:
        sent = st.session_state[_KEY] or {}
        mount, done = st.session_state.get("map acknowledged", ("", 0))
        for event in sent.get("events", []):
            if sent["mount"] != mount or event["seq"] > done:
                mount, done = st.session_state["map acknowledged"] = sent["mount"], event["seq"]
                on_event(event)

    return receive


def _local_roads_file(space: Workspace) -> str | None:
    """The study's own roads as a file to fetch. Its name comes from their content, so only who has them knows it."""
    if not (loaded := loaded_local_roads(space.study)):
        return None
    name, links = loaded
    path = layers_folder() / f"local_{name}.bin"
    if not path.is_file():
        trim(path.parent, "local_*.bin", _LOCAL_ROADS_MB)
        write_bytes(path, segments_file(links))
    return path.name
