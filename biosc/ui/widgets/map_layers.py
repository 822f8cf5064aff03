"""The dialog for what lies beneath the sites: the user's own layers, and where online tiles come from."""

from dataclasses import asdict
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.files.vector import VECTOR_SUFFIXES
from biosc.i18n import _
from biosc.maps.tiles import OSM_TILES, Tiles
from biosc.session.workspace import Workspace
from biosc.study.reference_layers import title_of, with_reference_layers, without_reference_layer
from biosc.study.schema import Cells
from biosc.study.study import Study
from biosc.ui.widgets.changes import on_upload, sent_value
from biosc.ui.widgets.messages import guarded, in_panel, plain, start_again

_ASKED = "map layers"
_OWN, _ONLINE = "your layers", "online maps"


def tiles_of(space: Workspace) -> Tiles:
    """This browser's choices, and the server's where it has made none."""
    chosen = space.store.preference("tiles")
    return Tiles(**{name: chosen[name] for name in asdict(Tiles()) if name in chosen})


def ask_for_layers(event: Cells) -> None:
    """Take the map's `layers` event. With `tiles`, the user wants imagery and has no key for it."""
    st.session_state[_ASKED] = event


def offer_layers(space: Workspace) -> None:
    """The dialog, from a `layers` event until the user closes it."""
    if event := st.session_state.get(_ASKED):
        close = partial(st.session_state.pop, _ASKED, None)
        st.dialog(_("Layers"), width="medium", on_dismiss=close)(_dialog)(space, bool(event.get("tiles")))


def _dialog(space: Workspace, wants_tiles: bool) -> None:
    start_again(_OWN, _ONLINE)
    titles = [_("Your layers"), _("Online maps")]
    own, online = st.tabs(titles, default=titles[wants_tiles])
    with own, guarded(_OWN):
        _show_own_layers(space)
    with online, guarded(_ONLINE):
        _show_tile_settings(space)


def _show_own_layers(space: Workspace) -> None:
    def add(upload: UploadedFile) -> None:
        def with_upload(study: Study) -> Study:
            study, notes = with_reference_layers(study, upload.name, upload.getvalue())
            space.notices += notes
            return study

        space.edit(with_upload)

    st.caption(
        _("Protected areas, departments or any other GIS layer. It shows on every map, and is saved with the study.")
    )
    for file in sorted(space.study.reference_layers):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(plain(title_of(file)), width="stretch")
            remove = partial(space.edit, partial(without_reference_layer, file=file))
            st.button(_("Remove"), key=f"remove layer {file}", type="tertiary", on_click=in_panel(remove))
    label = _("GeoPackage, zipped shapefile, GeoJSON, KML, KMZ or GPX")
    st.file_uploader(label, [*VECTOR_SUFFIXES, "shp"], **on_upload("reference layer", add))


def _show_tile_settings(space: Workspace) -> None:
    chosen = space.store.preference("tiles")

    def keep() -> None:
        typed = {name: sent_value(f"tiles {name}", "").strip() for name in asdict(Tiles())}
        filled = {name: text for name, text in typed.items() if text}
        Tiles(**filled).check()
        space.store.keep_preference("tiles", filled)

    def field(name: str, label: str, placeholder: str = "") -> None:
        st.text_input(label, chosen.get(name, ""), key=f"tiles {name}", placeholder=placeholder, max_chars=1000)

    with st.form("tiles", border=False):
        field("address", _("Address of the street tiles"), OSM_TILES)
        field("credit", _("Credit that their provider asks for"))
        field("esri_key", _("Esri API key, for satellite images"))
        st.caption(
            _(
                "Esri's images need the key of an account at [ArcGIS Location Platform](https://location.arcgis.com), "
                "under Esri's terms. These settings are not saved with the study."
            )
        )
        if st.form_submit_button(_("Apply"), on_click=in_panel(keep), type="primary"):
            _close_unless_refused(space)


def _close_unless_refused(space: Workspace) -> None:
    if not space.messages.read(_ONLINE):
        st.session_state.pop(_ASKED, None)
        st.rerun()
