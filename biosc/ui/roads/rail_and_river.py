"""Rail and river: where the lines come from, and the legs that follow."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.distance.edits import file_name_in_study
from biosc.distance.leg_files import DOWNLOAD_NAME, leg_map, line_files, shown_name, with_line_file, without_line_file
from biosc.distance.legs import Legs
from biosc.files.vector import VECTOR_SUFFIXES
from biosc.i18n import _, number
from biosc.maps.legs import LINE_LABELS
from biosc.progress import Monitor
from biosc.roads.leg_lines import OSM_TAGS
from biosc.roads.osm_lines import download_railways
from biosc.roads.roadmap import METHODS
from biosc.session.workspace import Workspace
from biosc.study.legs import MODE_LABELS, RAIL, WATER, terminals_of
from biosc.study.study import Study
from biosc.ui.roads.road_sources import RoadsChange, edit_roads, is_running, start_fetching
from biosc.ui.widgets.changes import on_upload
from biosc.ui.widgets.messages import plain, show_warnings
from biosc.words.names import site_names

_SUFFIXES = [*VECTOR_SUFFIXES, "osm", "pbf", "gz", "bz2"]
_MOST_LISTED = 12


def show_rail_and_river(space: Workspace) -> None:
    """The legs in use, then each mode's files."""
    legs = space.live.prepared.legs if space.live.prepared else Legs()
    _list_legs(space.effective, legs)
    show_warnings(legs.problems)
    for mode, tab in zip((RAIL, WATER), st.tabs([_(LINE_LABELS[RAIL]), _(LINE_LABELS[WATER])]), strict=True):
        with tab:
            _show_files(space, mode)
            if mode == RAIL:
                _offer_download(space)
    st.caption(
        _("Transfer costs, capacities and typed distances are on the Data page: Terminals, and Rail and river legs.")
    )


def _list_legs(study: Study, legs: Legs) -> None:
    names, lines = site_names(study), []
    for (origin, destination, mode), km in legs.km.items():
        if origin > destination and legs.km.get((destination, origin, mode)) == km:
            continue
        ends = plain(f"{names.get(origin, origin)} – {names.get(destination, destination)}")
        method = _(METHODS[legs.methods[origin, destination, mode]])
        lines.append(f"- {ends}: **{number(km)} km** :gray[{_(MODE_LABELS[mode]).lower()}, {method}]")
    if len(lines) > _MOST_LISTED:
        lines[_MOST_LISTED:] = ["- " + _("and {count} more").format(count=len(lines) - _MOST_LISTED)]
    if lines:
        st.markdown("\n".join(lines))
    else:
        st.info(_("Add two terminals on the Map page. Then add the lines here, or type the distance between them."))


def _show_files(space: Workspace, mode: str) -> None:
    for name in line_files(space.study.roads, mode):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            is_download = shown_name(name) == DOWNLOAD_NAME
            st.markdown(_("OpenStreetMap download") if is_download else plain(shown_name(name)), width="stretch")
            remove = partial(without_line_file, name=name)
            st.button(_("Remove"), key=f"remove {name}", type="tertiary", on_click=edit_roads, args=(space, remove))

    def start(sent: UploadedFile) -> None:
        add = partial(with_line_file, mode=mode, name=file_name_in_study(sent.name), content=sent.getvalue())

        def fetch(monitor: Monitor) -> RoadsChange:
            # A file that cannot be read fails here, and never joins the study.
            leg_map(add(space.study.roads), mode, monitor)
            return add

        start_fetching(space, f"{mode} file", _("Reading the railways and waterways"), fetch)

    label = _("A layer of lines, or an OpenStreetMap extract")
    st.file_uploader(label, _SUFFIXES, **on_upload(f"{mode} file {space.live.revision}", start))
    is_running(space, f"{mode} file")


def _offer_download(space: Workspace) -> None:
    study = space.effective

    def fetch(monitor: Monitor) -> RoadsChange:
        terminals = study.positions(pd.Series(terminals_of(study, RAIL), dtype=str))
        content = download_railways(terminals, OSM_TAGS[RAIL][1], monitor)
        return partial(with_line_file, mode=RAIL, name=DOWNLOAD_NAME, content=content)

    if not is_running(space, "railways"):
        st.button(
            _("Download from OpenStreetMap"),
            help=_("The railways around the rail terminals, in one request over the internet."),
            on_click=start_fetching,
            args=(space, "railways", _("Connecting"), fetch),
        )
