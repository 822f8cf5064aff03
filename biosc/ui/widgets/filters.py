"""What a map shows: its period, its material and its place."""

from typing import Any

import streamlit as st

from biosc.i18n import _
from biosc.maps.scene import Scene
from biosc.models.registry import MODELS
from biosc.places.towns import find_towns
from biosc.study.study import Study
from biosc.ui.widgets.messages import plain
from biosc.words.names import material_names

_TOWN_DEGREES = 0.12


def period_and_material(study: Study, all_materials: bool, among: set[str]) -> tuple[int | None, str | None]:
    """None stands for all."""
    names = {id: name for id, name in material_names(study).items() if id in among}
    label = _(MODELS[study.model].result("flows").by_name["period"].label)
    periods = {0: _("All")} | {period: str(period) for period in study.periods}
    if len(periods) <= 2 and len(names) <= 1:
        return None, None if all_materials else next(iter(names), None)
    left, right = st.columns([2, 3]) if len(periods) > 2 else (st, st)
    period = _kept_choice(left.select_slider, label, "period", periods) if len(periods) > 2 else 0
    material = _kept_choice(
        right.selectbox, _("Material"), "material", ({"": _("All")} if all_materials else {}) | names
    )
    return period or None, material or None


def _kept_choice(widget: Any, label: str, name: str, options: dict[Any, str]) -> Any:
    """A widget whose choice outlives a page switch, and a page on which it is not on offer."""
    chosen = st.session_state.get(f"chosen {name}")
    st.session_state[name] = chosen if chosen in options else next(iter(options), None)

    def keep() -> None:
        st.session_state[f"chosen {name}"] = st.session_state[name]

    return widget(label, list(options), format_func=lambda option: options.get(option, ""), key=name, on_change=keep)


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
