"""What a map shows: its period, its material and its place."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import streamlit as st

from biosc.i18n import _
from biosc.maps.flow_map import FlowView
from biosc.maps.scene import Scene
from biosc.models.registry import MODELS
from biosc.places.towns import find_towns
from biosc.planning.plan import Plan
from biosc.study.periods import period_label
from biosc.study.study import Study
from biosc.ui.widgets.changes import mirror
from biosc.ui.widgets.messages import plain
from biosc.words.names import all_periods_text, material_names, period_text

_TOWN_DEGREES = 0.12


def period_and_material(
    study: Study, all_materials: bool, among: Iterable[str], scene: Scene
) -> tuple[int | None, str | None]:
    """None stands for all. The materials come in the order given, and the scene gains its play button."""
    known = material_names(study)
    names = {id: known[id] for id in among}
    label = _(MODELS[study.model].result("flows").by_name["period"].label)
    periods = {0: _("All")} | {period: period_label(study, period) for period in study.periods}
    if len(periods) <= 2 and len(names) <= 1:
        return None, None if all_materials else next(iter(names), None)
    if all_materials:
        names = {"": _("All")} | names
    if len(periods) <= 2:
        return None, _material_box(names) or None
    left, right = st.columns([2, 3])
    with left:
        period = _period_slider(label, periods)
    with right:
        material = _material_box(names)
    labels = [period_text(study, one) for one in study.periods]
    scene.timeline = {"period": period, "labels": labels, "all": all_periods_text(study)}
    return period or None, material or None


def flow_view(plan: Plan, scene: Scene) -> FlowView:
    """The controls of a map of flows: two beside it, and the rest on it."""
    shipped = set(plan.tables["flows"]["material"])
    materials = [material for material in material_names(plan.study) if material in shipped]
    period, material = period_and_material(plan.study, True, materials, scene)
    if not shipped:
        return FlowView(period, material)
    way = _choice_on_map(scene, "way", _("View"), {"arrows": _("Who supplies whom"), "roads": _("On the roads")})
    if len(shipped) == 1:
        return FlowView(period, material, on_roads=way == "roads")
    colours = _choice_on_map(scene, "colours", _("Colours"), {"buyer": _("By buyer"), "material": _("By material")})
    return FlowView(period, material, on_roads=way == "roads", by_material=colours == "material")


def keep_choice(name: str, value: Any) -> None:
    """Take a choice that was made on the map, or beside it."""
    st.session_state[f"chosen {name}"] = value


def _chosen(name: str, options: dict[Any, str]) -> Any:
    """A choice outlives a page switch, and a page on which it is not on offer."""
    chosen = st.session_state.get(f"chosen {name}")
    return chosen if chosen in options else next(iter(options), None)


def _choice_on_map(scene: Scene, name: str, title: str, options: dict[str, str]) -> str:
    chosen: str = _chosen(name, options)
    scene.choices.append({"name": name, "title": title, "options": options, "chosen": chosen})
    return chosen


def _period_slider(label: str, periods: dict[int, str]) -> int:
    # The play button moves it too, and a slow browser's echo must not move it back.
    chosen: int = _chosen("period", periods)
    follow = mirror(f"period of {len(periods)}", chosen, partial(keep_choice, "period"))
    st.select_slider(label, list(periods), chosen, format_func=lambda period: periods.get(period, ""), **follow)
    return chosen


def _material_box(names: dict[str, str]) -> str | None:
    st.session_state["material"] = _chosen("material", names)
    return st.selectbox(
        _("Material"),
        list(names),
        format_func=lambda material: names.get(material, ""),
        key="material",
        on_change=lambda: keep_choice("material", st.session_state["material"]),
    )


def town_search(scene: Scene) -> None:
    """Move the map to a town, found by name with no internet."""
    if not (name := st.text_input(_("Find a town"), placeholder=_("Town, province"), icon=":material/search:")):
        return
    towns = find_towns(name)
    if towns.empty:
        st.caption(_("No town of that name."))
        return
    town = towns.loc[
        st.radio(
            _("Towns"), towns.index, format_func=lambda row: plain(towns["label"][row]), label_visibility="collapsed"
        )
    ]
    scene.focus = [[town["lat"] - _TOWN_DEGREES, town["lon"]], [town["lat"] + _TOWN_DEGREES, town["lon"]]]
