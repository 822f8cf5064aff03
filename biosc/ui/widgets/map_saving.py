"""Saving a map as it stands on the screen."""

from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from biosc.i18n import _
from biosc.maps.picture import as_png, svg_picture
from biosc.maps.scene import Scene
from biosc.maps.window import Window
from biosc.study.schema import Cells
from biosc.study.study import Study
from biosc.ui.widgets.downloads import file_stem

_ASKED = "map to save"
_SIDES_PX = (200, 4000)
# Made at once: a download that is made on demand is lost if the page runs again meanwhile.
_png = lru_cache(maxsize=4)(as_png)


def ask_to_save(event: Cells) -> None:
    """Take the map's `save` event, which says what the user sees."""
    width, height = (int(min(max(event[side], _SIDES_PX[0]), _SIDES_PX[1])) for side in ("width", "height"))
    st.session_state[_ASKED] = Window(event["lat"], event["lon"], event["zoom"], width, height)


def offer_picture(study: Study, scene: Scene) -> None:
    """The dialog, from a `save` event until the user closes it."""
    if window := st.session_state.get(_ASKED):
        close = partial(st.session_state.pop, _ASKED, None)
        st.dialog(_("Save this map as a picture"), width="medium", on_dismiss=close)(_dialog)(study, scene, window)


def _dialog(study: Study, scene: Scene, window: Window) -> None:
    scene = replace(scene, title=st.text_input(_("Title"), scene.title, max_chars=200))
    svg = svg_picture(scene, window)
    st.image(svg, width="stretch")
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, suffix, content, mime in (
            (_("PNG, for slides and print"), "png", _png(svg), "image/png"),
            (_("SVG, to edit"), "svg", svg, "image/svg+xml"),
        ):
            name = f"{file_stem(study)}.{suffix}"
            st.download_button(label, content, name, mime, on_click="ignore", icon=":material/download:")
