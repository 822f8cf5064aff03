"""Find sites here: what OpenStreetMap has in the map's view, for the user to pick among."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from biosc.i18n import _, ngettext, number
from biosc.importing.osm_sites import Box, Category, Find, Findings, new_to, search_extract, search_online, with_finds
from biosc.maps.scene import Scene, box_of, rings_of
from biosc.models.registry import MODELS
from biosc.palette import CATEGORIES, GREY
from biosc.session.map_events import apply_event
from biosc.session.workspace import Workspace
from biosc.study.schema import Cells
from biosc.ui.widgets.changes import mirror, on_upload
from biosc.ui.widgets.messages import in_panel, plain
from biosc.ui.widgets.waiting import remembered
from biosc.ui.workbench.titles import closable_title

_TASK = "find sites"
_ONLINE = ""
_EXTRACT_ENDINGS = (".osm", ".pbf", ".osm.gz", ".osm.bz2")
_PICKED, _UNPICKED = CATEGORIES[5], GREY


@dataclass
class Search:
    """One press of Find sites here, and what has been chosen since."""

    slot: str
    # None stands for the whole of an extract.
    view: Box | None
    # An extract's name, or `_ONLINE`.
    source: str
    picked: set[str] = field(default_factory=set)
    kinds: dict[Category, str | None] = field(default_factory=dict)
    has_moved_the_map: bool = False


def finding_action() -> Cells:
    return {"event": "find", "label": _("Find sites here")}


def open_search(space: Workspace) -> Search | None:
    search: Search | None = st.session_state.get("search for sites")
    return search if search and search.slot == space.slot else None


def receive_event(space: Workspace, event: Cells) -> None:
    """The Map page's events: those of a search, and else the usual ones."""
    search = open_search(space)
    if event["kind"] == "find":
        _close(space)
        space.selected = None
        source = next(reversed(_extracts(space)), _ONLINE)
        source = st.session_state.get("last source of sites", source)
        st.session_state["search for sites"] = Search(space.slot, _on_the_globe(*event["view"]), source)
    elif event["kind"] == "dot" and search:
        space.selected = None
        search.picked ^= {event["id"]}
    else:
        apply_event(space, event)


def _on_the_globe(west: float, south: float, east: float, north: float) -> Box:
    """The map repeats the world to the east and the west."""
    turns = 360 * round((west + east) / 720)
    return Box(max(west - turns, -180), max(south, -85), min(east - turns, 180), min(north, 85))


def _extracts(space: Workspace) -> dict[str, bytes]:
    """Those among the study's roads, and one that was uploaded to be searched."""
    roads = {name: file for name, file in space.study.roads.files.items() if name.lower().endswith(_EXTRACT_ENDINGS)}
    uploaded: dict[str, bytes] = st.session_state.get("extract to search", {})
    return roads | uploaded


def _close(space: Workspace) -> None:
    st.session_state.pop("search for sites", None)
    if task := space.tasks.pop(_TASK, None):
        task.stop()


def show_search(space: Workspace, search: Search, scene: Scene) -> None:
    closable_title(_("Sites in OpenStreetMap"), partial(_close, space))
    extracts = _extracts(space)
    if search.source not in extracts:
        search.source = _ONLINE
    with st.container():
        findings = _findings(space, search, extracts)
        if findings:
            _show_findings(space, search, findings, scene)
    _choose_source(search, list(extracts), is_open=not (findings and findings.finds))


def _findings(space: Workspace, search: Search, extracts: dict[str, bytes]) -> Findings | None:
    if search.source != _ONLINE:
        content = extracts[search.source]
        work = partial(search_extract, search.source, content, search.view)
        return remembered(space, _TASK, (content, search.view), work, _("Reading the extract"))
    if not search.view:
        st.caption(_("Click the map, and choose Find sites here."))
        return None
    return remembered(space, _TASK, search.view, partial(search_online, search.view), _("Asking OpenStreetMap"))


def _show_findings(space: Workspace, search: Search, findings: Findings, scene: Scene) -> None:
    offered = new_to(space.study, findings).finds
    finds = [find for found in offered.values() for find in found]
    if finds:
        _draw(scene, finds, search)
        st.caption(_("Click the grey dots on the map, or choose from these lists."))
        for category, found in offered.items():
            _pick_among(space, search, category, found)
        _add_button(space, search, [find for find in finds if find.osm_id in search.picked])
    elif not findings.finds:
        st.info(_("None was found. OpenStreetMap lacks many sites: add those with a click, or import them."))
        if search.source != _ONLINE and search.view:
            st.button(_("Search the whole file"), on_click=setattr, args=(search, "view", None))
    if known := sum(map(len, findings.finds.values())) - len(finds):
        text = ngettext("{count} is in the study already.", "{count} are in the study already.", known)
        st.caption(text.format(count=number(known)))
    for note in findings.notes:
        st.caption(plain(note))


def _pick_among(space: Workspace, search: Search, category: Category, found: list[Find]) -> None:
    labels = {find.osm_id: _label(find) for find in found}
    picked = [id for id in labels if id in search.picked]

    def pick(ids: list[str]) -> None:
        search.picked = (search.picked - labels.keys()) | set(ids)

    def in_order(ids: list[str]) -> list[str]:
        return [id for id in labels if id in ids]

    st.multiselect(
        f"{_(category.label)} ({number(len(found))})",
        list(labels),
        picked,
        format_func=labels.__getitem__,
        placeholder=_("Choose"),
        **mirror(f"found {category.label}", picked, pick, in_order),
    )
    if picked:
        _choose_kind(space, search, category)


def _choose_kind(space: Workspace, search: Search, category: Category) -> None:
    kinds = {kind.name: _(kind.label) for kind in space.study.schema.kinds}
    suited = category.kind_in(space.study.schema)
    kind = search.kinds.setdefault(category, suited.name if suited else None)
    st.selectbox(
        _("Add as"),
        list(kinds),
        list(kinds).index(kind) if kind else None,
        format_func=kinds.__getitem__,
        placeholder=_("Choose"),
        **mirror(f"kind of found {category.label}", kind, partial(search.kinds.__setitem__, category)),
    )


def _label(find: Find) -> str:
    """Unlike any other, as a list tells its entries apart by their text."""
    area = f"{number(find.area_ha, 1)} ha" if find.area_ha >= 0.05 else ""
    return " · ".join(filter(None, [find.name, area, find.osm_id]))


def _add_button(space: Workspace, search: Search, picked: list[Find]) -> None:
    with_kinds = [(find, kind) for find in picked if (kind := search.kinds.get(find.category))]

    def add() -> None:
        # A second press may come before the page is redrawn.
        if open_search(space) is not search:
            return
        starting_rows = MODELS[space.study.model].starting_rows
        if space.try_edit(lambda study: with_finds(study, with_kinds, starting_rows)):
            _close(space)

    label = ngettext("Add {count} site", "Add {count} sites", len(picked)).format(count=number(len(picked)))
    is_ready = bool(picked) and len(with_kinds) == len(picked)
    st.button(label, type="primary", disabled=not is_ready, on_click=in_panel(add))
    st.caption(_("OpenStreetMap has no quantities, so each site starts with placeholders."))


def _draw(scene: Scene, finds: list[Find], search: Search) -> None:
    for find in finds:
        is_picked = find.osm_id in search.picked
        tip = [_label(find), _(find.category.label)]
        fill = _PICKED if is_picked else _UNPICKED
        scene.dots.append(
            {"id": find.osm_id, "lat": find.lat, "lon": find.lon, "fill": fill, "large": True, "tip": tip}
        )
        if is_picked and find.shape.area:
            scene.outlines.append(rings_of(find.shape))
    states = {_("To add"): _PICKED, _("Left out"): _UNPICKED}
    scene.add_legend(
        _("OpenStreetMap"), [{"shape": "circle", "colour": fill, "label": text} for text, fill in states.items()]
    )
    if not search.view and not search.has_moved_the_map:
        scene.focus, search.has_moved_the_map = box_of([(find.lat, find.lon) for find in finds]), True


def _choose_source(search: Search, extracts: list[str], is_open: bool) -> None:
    def choose(source: str) -> None:
        search.source = st.session_state["last source of sites"] = source
        search.has_moved_the_map = False

    def receive(file: UploadedFile) -> None:
        st.session_state["extract to search"] = {file.name: file.getvalue()}
        choose(file.name)

    sources = {_ONLINE: _("OpenStreetMap's server (online)")} | {name: plain(name) for name in extracts}
    with st.expander(_("Where to look"), expanded=is_open):
        if extracts:
            st.radio(
                _("Where to look"),
                list(sources),
                list(sources).index(search.source),
                format_func=sources.__getitem__,
                label_visibility="collapsed",
                **mirror("source of sites", search.source, choose),
            )
        label = _("With no internet: an extract, such as an .osm.pbf file")
        st.file_uploader(label, ["osm", "pbf", "gz", "bz2"], **on_upload("extract file", receive))
