"""What an import has to ask: the figures that conversions need, and where a town lies."""

from functools import partial

import numpy as np
import streamlit as st

from biosc.errors import InputError
from biosc.i18n import _, listed, ngettext, typed_number
from biosc.importing.choices import factor_from
from biosc.importing.pending import PendingImport
from biosc.importing.placing import town_label
from biosc.importing.report import Question, Unplaced
from biosc.maps.import_map import add_town_options
from biosc.maps.scene import Scene, box_of
from biosc.places.geocoder import geocode
from biosc.session.workspace import Workspace
from biosc.study.schema import Cells
from biosc.ui.widgets.changes import mirror
from biosc.ui.widgets.messages import in_panel, plain

_MOST_OPTIONS = 6


def ask_factors(pending: PendingImport, questions: list[Question]) -> None:
    for question in questions:
        factor_field(pending, question.sheet, question.factor, f"{plain(question.sheet)}: {plain(question.text)}")


def factor_field(pending: PendingImport, sheet: str, factor: str, label: str) -> None:
    def answer(text: str) -> None:
        pending.choose_for(sheet, "factors", factor, factor_from(factor, text) if text.strip() else None)

    given = pending.choices_for(sheet).factors.get(factor)
    shown = "" if given is None else typed_number(given)
    st.text_input(label, shown, **mirror(f"import {pending.id} {sheet} {factor}", shown, answer))


def ask_places(space: Workspace, pending: PendingImport, unplaced: list[Unplaced], scene: Scene) -> None:
    """One town at a time. Its candidates are numbered on the map, where a click anywhere else places it too."""
    if not unplaced:
        return
    town = next((one for one in unplaced if one.key == pending.placing), unplaced[0])
    pending.placing, options = town.key, town.options[:_MOST_OPTIONS]
    scene.picking = True
    add_town_options(scene, options)
    if options:
        scene.focus = box_of(np.array([*((one.lat, one.lon) for one in options), *(scene.focus or [])]))
    with st.container(border=True, gap="xsmall"):
        question = _("**Where is {town}?**") if not options else _("**Which {town} is it?**")
        sites = _("It places {sites}.").format(sites=listed(town.sites, 3))
        st.markdown(f"{question.format(town=plain(town.town))} {plain(sites)} {_('Click it on the map.')}")
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="center"):
            for position, option in enumerate(options, 1):
                place = partial(pending.place, town.key, (option.lat, option.lon))
                st.button(
                    f"**{position}** · {plain(town_label(option))}", f"town {town.key} {position}", on_click=place
                )
            if not options:
                help = _("Asks OpenStreetMap's Nominatim. © OpenStreetMap contributors.")
                st.button(_("Look it up online"), on_click=in_panel(_look_up), args=(pending, town), help=help)
            if others := len(unplaced) - 1:
                following = unplaced[(unplaced.index(town) + 1) % len(unplaced)]
                label = ngettext("Skip ({count} more)", "Skip ({count} more)", others).format(count=others)
                st.button(label, type="tertiary", on_click=setattr, args=(pending, "placing", following.key))


def _look_up(pending: PendingImport, town: Unplaced) -> None:
    found = geocode(town.town, town.province, town.country)
    if found is None:
        raise InputError(_("OpenStreetMap knows no town “{town}” there. Click it on the map.").format(town=town.town))
    pending.place(town.key, (found.lat, found.lon))


def take_map_click(space: Workspace, event: Cells) -> None:
    pending = space.pending_import
    if pending and pending.placing and event["kind"] == "pick":
        pending.place(pending.placing, (round(event["lat"], 5), round(event["lon"], 5)))
    elif pending and pending.placing and event["kind"] == "dot":
        lat, lon = event["id"].split()
        pending.place(pending.placing, (float(lat), float(lon)))
