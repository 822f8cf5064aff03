"""Propose candidates: places on the roads near the biomass, shown before they join the study."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from biosc.i18n import _, ngettext, number
from biosc.maps.scene import Scene
from biosc.models.registry import MODELS
from biosc.palette import CATEGORIES
from biosc.planning.proposals import MOST_PROPOSALS, Proposed, propose, siting_of, with_proposed
from biosc.progress import Monitor
from biosc.session.workspace import Workspace
from biosc.study.digests import study_digest
from biosc.study.reference_layers import read_features, title_of
from biosc.study.study import Study
from biosc.ui.widgets.changes import mirror
from biosc.ui.widgets.map_layers import ask_for_layers
from biosc.ui.widgets.messages import in_panel, plain, show_warnings
from biosc.ui.widgets.waiting import remembered
from biosc.ui.workbench.titles import closable_title

_NAME = "propose candidates"
_COLOUR = CATEGORIES[5]


@dataclass(frozen=True)
class Request:
    """What the user asks for, in the study of one slot."""

    slot: str
    kind: str
    count: int = 10
    # The files of reference layers.
    excluded: tuple[str, ...] = ()
    margin_km: float = 0.0
    only_there: bool = False


def offer_proposals(space: Workspace) -> None:
    """The button that opens the panel, for a model that chooses among sites."""
    if siting := MODELS[space.study.model].siting:
        st.button(
            _("Propose candidates"),
            icon=":material/add_location_alt:",
            help=_("Places for depots or plants, on the roads near the biomass."),
            on_click=st.session_state.__setitem__,
            args=(_NAME, Request(space.slot, siting.kinds[0])),
        )


def open_request(space: Workspace) -> Request | None:
    """None while the panel is shut."""
    request: Request | None = st.session_state.get(_NAME)
    return request if request and request.slot == space.slot else None


def _close(space: Workspace) -> None:
    st.session_state.pop(_NAME, None)
    if task := space.tasks.pop(_NAME, None):
        task.stop()


def show_proposals(space: Workspace, request: Request, scene: Scene) -> None:
    """The choices in the panel, and the places that follow from them on the map."""
    closable_title(_("Propose candidates"), partial(_close, space))
    study = space.in_editors
    request = replace(request, excluded=tuple(file for file in request.excluded if file in study.reference_layers))
    _ask(study, request)
    layers = [study.reference_layers[file] for file in request.excluded]
    inputs = replace(request, only_there=False), layers, study_digest(study, without=("distances",))
    with st.container():
        if proposed := remembered(space, _NAME, inputs, partial(_propose, study, request), _("Looking for places")):
            _draw(scene, proposed)
            _add_button(space, proposed)
            show_warnings(proposed.notes)
            st.caption(_("The plan then chooses among them. Whether the land is free is not known."))


def _ask(study: Study, request: Request) -> None:
    def choice(name: str, shown: Any, kept_as: Any) -> dict[str, Any]:
        def keep(value: Any) -> None:
            if _NAME in st.session_state and value is not None:
                st.session_state[_NAME] = replace(st.session_state[_NAME], **{name: kept_as(value)})

        return mirror(f"{_NAME} {name}", shown, keep)

    kinds = {kind: _(study.schema.kind(kind).label) for kind in siting_of(study).kinds}
    left, right = st.columns(2)
    position = list(kinds).index(request.kind)
    left.selectbox(_("Add as"), list(kinds), position, kinds.__getitem__, **choice("kind", request.kind, str))
    right.number_input(_("How many"), 1, MOST_PROPOSALS, request.count, **choice("count", request.count, int))
    for file in sorted(study.reference_layers):
        is_excluded, label = file in request.excluded, _("Keep out of “{layer}”").format(layer=plain(title_of(file)))
        st.checkbox(label, is_excluded, **mirror(f"{_NAME} {file}", is_excluded, partial(_exclude, file)))
    if not study.reference_layers:
        label = _("Add a layer of areas to keep out of")
        st.button(label, icon=":material/layers:", type="tertiary", on_click=ask_for_layers, args=({"tiles": False},))
    if request.excluded:
        options = choice("margin_km", request.margin_km, float)
        st.number_input(_("Margin around them (km)"), 0.0, 500.0, request.margin_km, 1.0, "%g", **options)
    if siting_of(study).confined(study, request.kind) is not study:
        st.checkbox(
            _("Build only at sites of this kind"), request.only_there, **choice("only_there", request.only_there, bool)
        )
        if not request.only_there:
            st.caption(_("At present the plan may build at every site, which is slow if there are many."))


def _exclude(file: str, is_excluded: bool) -> None:
    if request := st.session_state.get(_NAME):
        others = tuple(other for other in request.excluded if other != file)
        st.session_state[_NAME] = replace(request, excluded=(*others, file) if is_excluded else others)


def _propose(study: Study, request: Request, monitor: Monitor) -> Proposed:
    excluded = {title_of(file): read_features(file, study.reference_layers[file]) for file in request.excluded}
    return propose(study, request.kind, request.count, excluded, request.margin_km, monitor)


def _draw(scene: Scene, proposed: Proposed) -> None:
    for place in proposed.places:
        nearest_to = _("The nearest to {tonnes} t a year").format(tonnes=number(place.tonnes))
        tip = [place.town or _("Proposed"), nearest_to]
        scene.dots.append({"lat": place.lat, "lon": place.lon, "fill": _COLOUR, "large": True, "tip": tip})
    scene.add_legend(_("Candidates"), [{"shape": "circle", "colour": _COLOUR, "label": _("Proposed")}])


def _add_button(space: Workspace, proposed: Proposed) -> None:
    def add() -> None:
        # A second press may come before the page is redrawn.
        request = open_request(space)
        if request and space.try_edit(lambda study: with_proposed(study, proposed, request.only_there)):
            _close(space)

    count = len(proposed.places)
    label = ngettext("Add {count} site", "Add {count} sites", count).format(count=number(count))
    st.button(label, type="primary", disabled=not count, on_click=in_panel(add))
