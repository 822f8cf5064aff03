"""What will the biomass cost here? It needs no plan."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from biosc.analysis import lots, supply, supply_region
from biosc.analysis.result import Analysis
from biosc.analysis.supply import Place
from biosc.errors import InputError
from biosc.i18n import _, current_language, listed, number
from biosc.maps.scene import Scene, site_scene
from biosc.maps.supply_map import add_catchment, add_gathering_costs
from biosc.models.common.trade import Lot
from biosc.models.registry import MODELS
from biosc.planning.guidance import Entry
from biosc.planning.plan import Plan
from biosc.progress import Monitor
from biosc.session.workspace import Workspace
from biosc.study.placeholders import settled
from biosc.study.schema import Cells
from biosc.study.study import Study
from biosc.study.validation import fault_in
from biosc.ui.explore.answers import show_chart, show_sentence
from biosc.ui.explore.running import show_notes, study_choice
from biosc.ui.shell import page_path
from biosc.ui.widgets.changes import mirror
from biosc.ui.widgets.editors import value_editor
from biosc.ui.widgets.map_widget import map_and_panel, show_map
from biosc.ui.widgets.messages import plain
from biosc.ui.widgets.waiting import remembered
from biosc.words.names import material_names

Result = TypeVar("Result")
# The slider runs from this share of all the biomass.
_LEAST_SHARE = 0.01


def offer_supply_curve(space: Workspace) -> None:
    """The way here from the map, for a study that has suppliers."""
    trade = MODELS[space.study.model].trade
    has_suppliers = trade and len(space.effective.tables[trade.inputs[0].partition(".")[0]])
    if has_suppliers and st.button(_(supply.QUESTION), icon=":material/stairs:"):
        st.session_state["explore next"] = "supply"
        st.switch_page(page_path("explore"))


def show(space: Workspace) -> None:
    study = space.effective
    scene = site_scene(study)
    scene.fixed = scene.picking = True
    map_area, panel = map_and_panel("under_menu", map_width=1.5)
    with panel:
        if on_offer := _remembered(space, "lots", (), lambda _monitor: lots.lots_on_offer(study)):
            _show_panel(space, study, on_offer, scene)
    with map_area:
        show_map(space, scene, "narrow", on_event=partial(_take_click, space))


def _remembered(space: Workspace, name: str, asked: object, work: Callable[[Monitor], Result]) -> Result | None:
    inputs = space.live.revision, current_language(), asked
    return remembered(space, f"supply {name}", inputs, work, _("Finding routes"))


def _choices(space: Workspace) -> dict[str, Any]:
    """The `view`, the `place` and the `need`, which the map's clicks set too."""
    chosen: dict[str, Any] = st.session_state.setdefault(f"supply {space.slot}", {"view": "place"})
    return chosen


def _take_click(space: Workspace, event: Cells) -> None:
    if event["kind"] == "pick":
        _choices(space).update(view="place", place=Place(round(event["lat"], 4), round(event["lon"], 4)))
    elif event["kind"] == "select" and event["id"] in space.effective.sites:
        _choices(space).update(view="place", place=supply.site_place(space.effective, event["id"]))


def _show_panel(space: Workspace, study: Study, on_offer: list[Lot], scene: Scene) -> None:
    chosen, live = _choices(space), space.live
    plan = live.shown.plan if live.shown and not (live.is_stale or live.awaits_sites) else None
    views = {"place": _("One place"), "region": _("Whole region")}
    with st.container(horizontal=True, vertical_alignment="center"):
        box = mirror("supply view", chosen["view"], lambda view: chosen.update(view=view or "place"))
        shown = {"default": chosen["view"], "required": True, "label_visibility": "collapsed", **box}
        st.segmented_control(_("View"), list(views), format_func=views.__getitem__, **shown)
        is_unused = st.toggle(_("Leave out what the plan uses"), disabled=not plan, **study_choice(space, "unused"))
    above, slider, below = st.container(gap="xsmall"), st.container(), st.container(gap="xsmall")
    _ask_for_made_up(space, lots.made_up_inputs(space.in_editors))
    materials = _choose_materials(space, study, on_offer)
    used_by = plan if is_unused else None
    if "place" not in chosen:
        chosen |= _first_choices(study, on_offer, plan)
    with slider:
        need_t = _choose_need(chosen, sum(lot.tonnes for lot in on_offer))
    answer = _answer_for_region if chosen["view"] == "region" else _answer_for_place
    with above:
        if found := answer(space, study, (materials, used_by), need_t, scene):
            show_sentence(space, replace(found, plans=[used_by] if used_by else []))
    with below:
        if found and found.question == supply.QUESTION:
            show_chart(found)
        st.caption(_("Click any place or site on the map for its supply curve."))
    if found:
        show_notes(found, "supply")


def _first_choices(study: Study, on_offer: list[Lot], plan: Plan | None) -> dict[str, Any]:
    """The plan's largest buyer and its intake; or else the largest supplier, and a usual need."""
    usual = {max(on_offer, key=lambda lot: lot.tonnes).site: lots.usual_need(sum(lot.tonnes for lot in on_offer))}
    site, need_t = next(iter(((plan and supply.yearly_intakes(plan)) or usual).items()))
    return {"place": supply.site_place(study, site), "need": float(f"{need_t:.2g}")}


def _choose_materials(space: Workspace, study: Study, on_offer: list[Lot]) -> list[str]:
    ids = list(dict.fromkeys(lot.material for lot in on_offer))
    if len(ids) < 2:
        return []
    names, box = material_names(study), study_choice(space, "supply materials")
    return st.multiselect(_("Materials"), ids, format_func=names.__getitem__, placeholder=_("All"), **box)


def _choose_need(chosen: dict[str, Any], available_t: float) -> float:
    """Among the figures of two digits, so that a small need is as easy to set as a large one."""
    figures = (float(digits * 10**power) for power in range(10) for digits in range(10, 100))
    needs = sorted({chosen["need"], *(need for need in figures if _LEAST_SHARE <= need / available_t <= 1)})
    box = mirror(f"supply need {needs[0]} {needs[-1]}", chosen["need"], lambda need: chosen.update(need=need))
    st.select_slider(_("The plant's need (t/year)"), needs * (1 + (len(needs) < 2)), chosen["need"], number, **box)
    return float(chosen["need"])


def _answer_for_place(
    space: Workspace, study: Study, among: tuple[list[str], Plan | None], need_t: float, scene: Scene
) -> Analysis | None:
    place = _choices(space)["place"]
    # The site may have moved, or gone, since it was clicked.
    place = supply.site_place(study, place.site) if place.site in study.sites else replace(place, site=None)
    curve = _remembered(space, "curve", (place, among), lambda run: supply.supply_curve(study, place, run, *among))
    if not curve:
        return None
    found = supply.meet_need(curve, need_t)
    radius = place, found.figures["radius_km"], found.figures["suppliers"], among
    add_catchment(scene, found, _remembered(space, "catchment", radius, partial(supply.catchment_of, found)))
    return found


def _answer_for_region(
    space: Workspace, study: Study, among: tuple[list[str], Plan | None], need_t: float, scene: Scene
) -> Analysis | None:
    region = _remembered(space, "region", among, lambda run: supply_region.survey(study, run, *among))
    if not region:
        return None
    if found := _remembered(space, "costs", (region, need_t), lambda _run: supply_region.gather(region, need_t)):
        add_gathering_costs(scene, found)
    return found


def _ask_for_made_up(space: Workspace, made_up: list[Entry]) -> None:
    """The price and the haulage rate can be typed here, with no visit to the Data page."""
    if not made_up:
        return
    st.markdown("**" + _("Type your own figures in place of those that biosc made up") + "**")
    for start in range(0, len(made_up), 2):
        for entry, place in zip(made_up[start:], st.columns(2, vertical_alignment="bottom"), strict=False):
            column = replace(entry.column, label=f"{_(entry.column.label)}: {plain(listed(entry.names, 2))}")
            shown = entry.least if entry.least == entry.most else None
            with place:
                value_editor(column, shown, f"supply {space.slot} {entry.placeholder}", partial(_settle, space, entry))


def _settle(space: Workspace, entry: Entry, value: float | None) -> None:
    if value is None or entry not in lots.made_up_inputs(space.in_editors):
        return
    if fault := fault_in(entry.column, value):
        raise InputError(fault)
    space.edit(lambda study: settled(study, [(entry.placeholder, value)]))
