"""Importing sites: the upload, its columns, the picking, and the preview."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.distance.sources import study_road_map
from biosc.errors import InputError, Problem
from biosc.files.cells import cell_text
from biosc.files.numbers import parse_number
from biosc.i18n import N_, _, ngettext, number
from biosc.importing import picking
from biosc.importing.sites import Found, chosen_columns, find_sites
from biosc.importing.source import SITE_SUFFIXES, Source, guess_columns, read_source
from biosc.maps.import_map import add_candidates, ring_areas
from biosc.maps.scene import Scene, box_of
from biosc.models.registry import MODELS
from biosc.progress import Monitor
from biosc.ui.changes import lasting, on_upload
from biosc.ui.figures import show_figures
from biosc.ui.messages import plain, show_errors, show_warnings
from biosc.ui.resources import POOL
from biosc.ui.shell import page_path
from biosc.ui.waiting import remembered
from biosc.ui.workspace import Upload, Workspace
from biosc.words.names import site_title

_ROLES = {
    "id": N_("Id"),
    "name": N_("Name"),
    "lat": N_("Latitude or Y"),
    "lon": N_("Longitude or X"),
    "kind": N_("Kind"),
    "position": N_("Both, or a shape"),
}
_ORDERS = {
    "judge": (None, N_("Judge from the map")),
    "keep": (False, N_("As the file has it")),
    "swap": (True, N_("Swapped")),
}
_MOST_VALUES = 300
_MOST_RINGS = 6


@dataclass(frozen=True)
class Importing:
    """One upload on the page. Its widgets keep their state while the user looks at other pages."""

    space: Workspace
    upload: Upload

    def _kept(self, name: str) -> dict[str, Any]:
        return lasting(f"import {self.upload.id} {name}")

    def show(self, scene: Scene) -> None:
        upload = self.upload
        read = partial(POOL.run, read_source, upload.name, upload.content)
        source = remembered(
            self.space, "site file", upload.id, lambda monitor: read(monitor=monitor), _("Reading the file")
        )
        if not source:
            return
        summary, columns, picks = st.container(), st.container(), st.container()
        failed = (task := self.space.tasks.get("site columns")) is not None and bool(task.problems)
        with columns.expander(_("Columns and coordinates"), expanded=failed):
            choices = self._choose_columns(source)

        def find(monitor: Monitor) -> Found:
            return find_sites(source, chosen_columns(source, choices[0]), self.space.study.schema.kinds, *choices[1:])

        with summary:
            found = remembered(self.space, "site columns", (upload.id, choices), find, _("Placing the sites"))
        if failed != bool(self.space.tasks["site columns"].problems):
            st.rerun()
        if not found:
            return
        with picks.expander(_("Pick by area, attribute or distance")):
            picked = self._pick(found, scene)
        add_candidates(scene, found.sites, picked.index)
        scene.focus = scene.focus or box_of(found.sites[["lat", "lon"]].to_numpy())
        with summary:
            self._offer(found, picked)
            show_warnings(found.notes)
        shown: dict[str, Any] = {
            "name": st.column_config.TextColumn(_("Name"), width=130),
            "area_ha": _("Area (ha)"),
            "km": _("Distance (km)"),
            "lat": _("Latitude"),
            "lon": _("Longitude"),
        }
        table = picked.filter(shown).dropna(axis=1, how="all").head(1000)
        show_figures(table, {"lat": 4, "lon": 4, "area_ha": 1, "km": 1}, column_config=shown, height=230)

    def _choose_columns(self, source: Source) -> tuple[dict[str, str], str | None, bool | None]:
        guessed, headings, chosen = guess_columns(source), ["", *source.cells], {}
        roles = [role for role in _ROLES if source.shapes is None or role in ("id", "name", "kind")]
        for role, place in zip(roles, st.columns(2) * 3, strict=False):
            heading = place.selectbox(
                _(_ROLES[role]), headings, headings.index(guessed.get(role, "")), lambda h: h or "–", **self._kept(role)
            )
            if heading != guessed.get(role, ""):
                chosen[role] = heading
        crs = st.text_input(
            _("Coordinate system, if the file states none"), placeholder="EPSG:32721", **self._kept("crs")
        )
        order = st.selectbox(
            _("Order of the coordinates"), list(_ORDERS), format_func=lambda o: _(_ORDERS[o][1]), **self._kept("order")
        )
        return chosen, crs or None, _ORDERS[order][0]

    def _pick(self, found: Found, scene: Scene) -> pd.DataFrame:
        least = most = None
        if found.sites["area_ha"].notna().any():
            left, right = st.columns(2)
            least = left.number_input(_("From (ha)"), 0.0, value=None, step=5.0, format="%g", **self._kept("least"))
            most = right.number_input(_("To (ha)"), 0.0, value=None, step=5.0, format="%g", **self._kept("most"))
        where = {}
        if heading := st.selectbox(
            _("Attribute"), list(found.cells), None, placeholder=_("Any"), **self._kept("attribute")
        ):
            common = found.cells[heading].map(cell_text).value_counts().index[:_MOST_VALUES]
            if values := st.multiselect(
                _("Values"),
                sorted(common),
                placeholder=_("Any"),
                accept_new_options=True,
                **self._kept(f"values {heading}"),
            ):
                where[heading] = values
        return self._pick_by_road(picking.pick(found, least, most, where), (least, most, where), scene)

    def _pick_by_road(self, sites: pd.DataFrame, picked_by: object, scene: Scene) -> pd.DataFrame:
        space, study = self.space, self.space.effective
        placed = {site["id"]: site for site in scene.sites if site["id"] in study.sites}
        left, right = st.columns([3, 2])
        plant = left.selectbox(
            _("By road from"),
            list(placed),
            None,
            lambda id: site_title(study.sites[id]),
            placeholder=_("Anywhere"),
            **self._kept("plant"),
        )
        text = right.text_input(
            _("Within (km)"), "10 20 30", help=_("One ring for each. The widest picks."), **self._kept("rings")
        )
        if not plant:
            return sites
        try:
            rings = _ring_distances(text)
        except InputError as error:
            show_errors(error.problems)
            return sites[:0]
        centre = placed[plant]["lat"], placed[plant]["lon"]

        def measure(monitor: Monitor) -> tuple[pd.DataFrame, list[Any]]:
            roads = study_road_map(study, monitor)
            return picking.within(sites, centre, max(rings), roads, monitor), ring_areas(roads, centre, rings, monitor)

        inputs = space.tasks["site columns"].inputs, picked_by, plant, rings, space.live.revision
        if not (measured := remembered(space, "site rings", inputs, measure, _("Finding routes"))):
            return sites[:0]
        near, scene.areas = measured
        scene.focus = box_of([point for ring in scene.areas[0]["rings"] for point in ring])
        scene.add_legend(_("By road from {site}").format(site=plant), scene.areas[::-1])
        counts = [_("{count} within {km:g} km").format(count=number((near["km"] <= km).sum()), km=km) for km in rings]
        estimates = (near["method"] == "estimate").sum()
        st.caption(" · ".join(counts + [_("{count} by estimate").format(count=estimates)] * bool(estimates)))
        return near

    def _offer(self, found: Found, picked: pd.DataFrame) -> None:
        space = self.space
        kinds = {kind.name: kind for kind in space.study.schema.kinds}
        unknown = ~picked["kind"].isin(kinds)
        with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
            if unknown.any():
                label = _("Add them as") if unknown.all() else _("Kind, where not stated")
                land = [
                    position
                    for position, kind in enumerate(kinds.values())
                    if kind.is_land and picked["area_ha"].notna().any()
                ]
                kind = st.selectbox(
                    label, list(kinds), [*land, 0][0], lambda name: _(kinds[name].label), **self._kept("as")
                )
                picked = picked.assign(kind=picked["kind"].mask(unknown, kind))
            label = ngettext("Add {count} site", "Add {count} sites", len(picked)).format(count=number(len(picked)))
            if st.button(label, type="primary", disabled=picked.empty):
                picking.refuse_many_sites(len(space.study.tables["sites"]) + len(picked))
                space.edit(
                    lambda study: picking.with_sites(study, picked, found.has_ids, MODELS[study.model].starting_rows)
                )
                space.notices.append(
                    Problem(_("The new sites have assumed starting values. Put yours in on the Data page."), "warning")
                )
                space.upload, st.session_state["map focus"] = None, box_of(picked[["lat", "lon"]].to_numpy())
                st.switch_page(page_path("map"))
        st.caption(
            _("{picked} of the {count} sites in {name}.").format(
                picked=number(len(picked)), count=number(len(found.sites)), name=plain(self.upload.name)
            )
        )


def _ring_distances(text: str) -> list[float]:
    try:
        rings = sorted({parse_number(part, set()) for part in re.split(r",\s+|[;\s]+|,(?=\d\d)", text.strip())})
    except ValueError as error:
        raise InputError(str(error)) from error
    if not 0 < rings[0] <= rings[-1] <= 5000 or len(rings) > _MOST_RINGS:
        raise InputError(_("Give up to six distances between 0 and 5,000 km, such as 10 20 30."))
    return rings


def show_import(space: Workspace, scene: Scene) -> None:
    key = f"site file {space.upload and space.upload.id}"

    def receive(file: UploadedFile) -> None:
        space.upload = Upload(file.file_id, file.name, file.getvalue())

    if space.upload:
        Importing(space, space.upload).show(scene)
    label = _("Another file") if space.upload else _("A file of sites")
    st.file_uploader(label, list(SITE_SUFFIXES), **on_upload(key, receive))
    if not space.upload:
        st.caption(
            _(
                "A spreadsheet, a Google Earth file or a GIS layer; zip a shapefile first. "
                "You see the sites on the map before they are added."
            )
        )
