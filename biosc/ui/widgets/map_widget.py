"""The map on a page, and the edits that come from it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import streamlit as st
import streamlit.components.v1 as components
from streamlit_folium import st_folium

from biosc.i18n import _
from biosc.maps.base_layers import study_files
from biosc.maps.drawing import ASSETS
from biosc.maps.folium_map import empty_map, scene_layer
from biosc.maps.scene import Scene, kind_look
from biosc.palette import CLOSED
from biosc.session.map_events import apply_event
from biosc.session.resources import layers_folder
from biosc.session.workspace import Workspace
from biosc.study.schema import Cells
from biosc.ui.widgets.changes import sent_value
from biosc.ui.widgets.filters import keep_choice
from biosc.ui.widgets.map_layers import ask_for_layers, offer_layers, tiles_of
from biosc.ui.widgets.map_saving import ask_to_save, offer_picture
from biosc.ui.widgets.messages import beside, guarded, show_beside
from biosc.ui.widgets.status import redraw_only_the_status

_KEY = "map"


@dataclass
class _Acknowledged:
    """The last of the map's events to be applied."""

    mount: str = ""
    seq: int = 0


def map_and_panel(
    place: Literal["alone", "under_kpis", "under_menu"] = "alone", map_width: float = 2.5
) -> tuple[Any, Any]:
    """Containers for a map and for the panel beside it, both as tall as the window allows. The panel's width is 1.

    Each is for one `with`. A failure in either shows there, and leaves the other drawn.
    """
    left, right = st.columns([map_width, 1])
    return _area(left.container(key=f"map_{place}")), _area(right.container(key=f"panel_{place}"), "side panel")


@contextmanager
def _area(container: Any, panel: str = "") -> Iterator[None]:
    with container, guarded(panel):
        yield


def editing_actions(space: Workspace) -> list[Cells]:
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


def closing_action() -> Cells:
    return {"event": "close", "label": _("Closed road"), "shape": "circle", "fill": CLOSED}


def show_map(space: Workspace, scene: Scene, view: str = "", on_event: Callable[[Cells], None] | None = None) -> None:
    """`view` names a view of its own; by default all of a study's maps share one.

    `on_event` takes the map's events, which otherwise edit the study. It runs before the page does.
    """
    # Streamlit serves any folder that is declared as a component, beside the map's own iframe.
    assets, layers = (
        "../" + components.declare_component(name, path=str(folder)).name
        for name, folder in (("assets", ASSETS), ("layers", layers_folder()))
    )
    ground = study_files(scene, layers_folder()) | {"tiles": tiles_of(space).sources()}
    acknowledged = st.session_state.setdefault("map acknowledged", _Acknowledged())
    last = acknowledged.mount, acknowledged.seq
    st_folium(
        empty_map(assets, layers),
        key=_KEY,
        feature_group_to_add=scene_layer(scene, space.slot + view, last, ground),
        returned_objects=[],
        on_change=partial(_receive, space, acknowledged, beside(_KEY, on_event or partial(apply_event, space))),
        use_container_width=True,
        height=520,
    )
    with st.container(key="over_map"):
        show_beside(_KEY, closable=True)
    offer_picture(space.study, scene)
    offer_layers(space)


def _receive(space: Workspace, last: _Acknowledged, on_event: Callable[[Cells], None]) -> None:
    sent, revision = sent_value(_KEY) or {}, space.live.revision
    for event in sent.get("events", []):
        if sent["mount"] != last.mount or event["seq"] > last.seq:
            last.mount, last.seq = sent["mount"], event["seq"]
            if event["kind"] == "choose":
                keep_choice(event["name"], event["value"])
            elif event["kind"] == "save":
                ask_to_save(event)
            elif event["kind"] == "layers":
                ask_for_layers(event)
            else:
                on_event(event)
    if space.live.revision != revision and all(event["kind"] == "move" for event in sent.get("events", [])):
        redraw_only_the_status(space)
