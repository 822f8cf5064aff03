"""Looking at distances and overruling them."""

from functools import partial

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.distance.pairs import with_straight_km
from biosc.distance.typed import with_typed, without_typed
from biosc.files.cells import to_csv_bytes
from biosc.i18n import _, number
from biosc.importing.matrix import read_distances
from biosc.maps.road_map import add_route, matrix
from biosc.maps.scene import Scene, box_of
from biosc.planning.prepare import Prepared
from biosc.planning.tracks import find_tracks
from biosc.progress import Monitor
from biosc.roads.roadmap import METHODS
from biosc.session.workspace import Workspace
from biosc.study.roads import TYPED
from biosc.study.schema import Column
from biosc.study.study import Study
from biosc.ui.widgets.changes import on_upload, persistent
from biosc.ui.widgets.downloads import download_button
from biosc.ui.widgets.editors import value_editor
from biosc.ui.widgets.figures import show_figures
from biosc.ui.widgets.messages import plain
from biosc.words.names import site_title

_SHADES = {"estimate": "#fde3b0", TYPED: "#cfe5f5", "none": "#f4c7c3"}


def show_route(space: Workspace, prepared: Prepared, scene: Scene) -> None:
    routes = prepared.routes

    def title(site: str) -> str:
        return site_title(prepared.study.sites[site])

    def changed() -> None:
        st.session_state["new route"] = True

    start = st.selectbox(
        _("From"), routes["from"].unique(), format_func=title, on_change=changed, **persistent("route from")
    )
    routes = routes[routes["from"] == start]
    end = st.selectbox(_("To"), routes["to"], format_func=title, on_change=changed, **persistent("route to"))
    pair = routes[routes["to"] == end]
    route = with_straight_km(prepared.study, pair).iloc[0]
    if pd.isna(route["km"]):
        st.markdown("**" + _("No route, and so no link.") + "**")
    else:
        add_route(scene, find_tracks(prepared.study, [(start, end)], Monitor()), (start, end))
        if st.session_state.pop("new route", False):
            scene.focus = box_of([point for stretch in scene.stretches for point in stretch["path"]])
        st.markdown(f"**{number(route['km'], 1)} km** · {_(METHODS[route['method']])}")
    facts = [
        (route["road_km"], _("{0} km on the road")),
        (route["access_km"], _("{0} km of access legs")),
        (route["minutes"], _("{0} min")),
    ]
    facts = facts if route["method"] not in ("estimate", TYPED) else []
    facts.append((route["unpaved_km"], _("{0} km unpaved")))
    facts.append((route["straight_km"], _("{0} km in a straight line")))
    st.caption(" · ".join(text.format(number(value, 1)) for value, text in facts if pd.notna(value)))

    def type_distance(km: float | None) -> None:
        both_ways = pd.DataFrame({"from": [start, end], "to": [end, start]})
        typed = pair[["from", "to"]].assign(km=km)
        space.edit(lambda study: without_typed(study, both_ways) if km is None else with_typed(study, typed))

    help = _("It overrules the roads until either site moves. Clear it to use the roads again.")
    column = Column("km", _("Your own distance"), unit="km", help=help)
    value_editor(column, route["km"] if route["method"] == TYPED else None, f"typed {start} {end}", type_distance)


def show_matrix(space: Workspace, routes: pd.DataFrame) -> None:
    counts = routes["method"].value_counts()
    colours = {"estimate": "orange", TYPED: "blue", "none": "red"}
    badges = " ".join(
        f":{colours.get(method, 'gray')}-badge[{_(METHODS[method])}: {count}]" for method, count in counts.items()
    )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{_('Distances (km)')}** {badges}", width="stretch")
        download_button(_("Download"), "distances.csv", to_csv_bytes(routes.drop(columns="row")))
        with st.popover(_("Import"), icon=":material/upload:"):
            key = f"matrix {space.live.revision}"
            label = _("A matrix with sites down and across, or a list with from, to and km")
            st.file_uploader(label, ["csv", "tsv", "txt", "xlsx"], **on_upload(key, partial(_import, space)))
    km = matrix(routes, "km")
    shades = matrix(routes, "method").map(lambda how: f"background-color: {_SHADES[how]}" if how in _SHADES else "")
    show_figures(
        km, dict.fromkeys(km, 1), shades, hide_index=False, placeholder="–", height=min(28 * len(km) + 40, 520)
    )


def _import(space: Workspace, file: UploadedFile) -> None:
    def change(study: Study) -> Study:
        typed, notes = read_distances(study, file.name, file.getvalue())
        space.notices += notes
        return with_typed(study, typed)

    space.edit(change)


def show_closures(space: Workspace) -> None:
    def reopen(row: int) -> None:
        space.edit(lambda study: study.with_table("closures", study.tables["closures"].drop(row, errors="ignore")))

    closures = space.study.all_rows("closures")
    if not closures:
        st.caption(_("Click a road on the map to close it."))
    for closure in closures:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.markdown(plain(closure["name"] or _("Closed road")), width="stretch")
            st.button(
                _("Reopen"), key=f"reopen {closure['row']}", type="tertiary", on_click=reopen, args=(closure["row"],)
            )
