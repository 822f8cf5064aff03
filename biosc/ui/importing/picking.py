"""Picking some of a sheet's sites: by area, by an attribute, or by road distance from a site of the study."""

import re
from typing import Any

import pandas as pd
import streamlit as st

from biosc.distance.sources import study_road_map
from biosc.errors import InputError
from biosc.files.cells import cell_text
from biosc.files.numbers import parse_number
from biosc.i18n import _, number
from biosc.importing import picking
from biosc.importing.sheets import Sheet
from biosc.maps.import_map import add_passed_over, ring_areas
from biosc.maps.parts import Key
from biosc.maps.scene import Scene, box_of
from biosc.progress import Monitor
from biosc.session.workspace import Workspace
from biosc.study.study import Study
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.messages import show_errors
from biosc.ui.widgets.waiting import remembered
from biosc.words.names import site_title

_MOST_VALUES = 300
_MOST_RINGS = 6
_WIDEST_RING_KM = 5000


def pick_rows(space: Workspace, study: Study, sheet: Sheet, scene: Scene, key: str) -> list[int] | None:
    """The positions of the picked records, or None while nothing narrows them."""
    found = sheet.found
    least = most = None
    if found.sites["area_ha"].notna().any():
        left, right = st.columns(2)
        least = left.number_input(_("From (ha)"), 0.0, value=None, step=5.0, format="%g", **persistent(f"{key} least"))
        most = right.number_input(_("To (ha)"), 0.0, value=None, step=5.0, format="%g", **persistent(f"{key} most"))
    where = _attribute(found.cells, key)
    picked = picking.pick(found, least, most, where)
    if study.sites:
        picked = _by_road(space, study, picked, (sheet, least, most, where), scene, key)
    if len(picked) == len(found.sites):
        return None
    add_passed_over(scene, found.sites.drop(picked.index))
    st.caption(_("{picked} of {count} rows.").format(picked=number(len(picked)), count=number(len(found.sites))))
    return list(picked.index)


def _attribute(cells: pd.DataFrame, key: str) -> dict[str, list[str]]:
    heading = st.selectbox(_("Attribute"), list(cells), None, placeholder=_("Any"), **persistent(f"{key} attribute"))
    if not heading:
        return {}
    common = sorted(cells[heading].map(cell_text).value_counts().index[:_MOST_VALUES])
    choice = persistent(f"{key} values {heading}")
    values = st.multiselect(_("Values"), common, placeholder=_("Any"), accept_new_options=True, **choice)
    return {heading: values} if values else {}


def _by_road(
    space: Workspace, study: Study, sites: pd.DataFrame, picked_by: object, scene: Scene, key: str
) -> pd.DataFrame:
    placed = {id: site for id, site in study.sites.items() if None not in (site["lat"], site["lon"])}
    left, right = st.columns([3, 2])
    plant = left.selectbox(
        _("By road from"),
        list(placed),
        None,
        lambda id: site_title(placed[id]),
        placeholder=_("Anywhere"),
        **persistent(f"{key} plant"),
    )
    help = _("One ring for each. The widest picks.")
    text = right.text_input(_("Within (km)"), "10 20 30", help=help, **persistent(f"{key} rings"))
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

    inputs = picked_by, plant, rings, space.live.revision
    if not (measured := remembered(space, f"{key} routes", inputs, measure, _("Finding routes"))):
        return sites[:0]
    near, scene.areas = measured
    scene.focus = box_of([point for ring in scene.areas[0]["rings"] for point in ring])
    keys = [
        Key(colour=area["colour"], label=f"{km:g} km")
        for km, area in zip(sorted(rings), scene.areas[::-1], strict=True)
    ]
    scene.add_legend(_("By road from {site}").format(site=placed[plant]["name"] or plant), keys)
    counts = [_("{count} within {km:g} km").format(count=number((near["km"] <= km).sum()), km=km) for km in rings]
    if estimates := (near["method"] == "estimate").sum():
        counts.append(_("{count} by estimate").format(count=estimates))
    st.caption(" · ".join(counts))
    return near


def _ring_distances(text: str) -> list[float]:
    try:
        rings = sorted({parse_number(part, set()) for part in re.split(r",\s+|[;\s]+|,(?=\d\d)", text.strip())})
    except ValueError as error:
        raise InputError(str(error)) from error
    if not 0 < rings[0] <= rings[-1] <= _WIDEST_RING_KM or len(rings) > _MOST_RINGS:
        raise InputError(_("Give up to six distances between 0 and 5,000 km, such as 10 20 30."))
    return rings
