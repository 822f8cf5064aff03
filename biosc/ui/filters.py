"""The choice of period and material, which all maps share."""

from typing import Any

import streamlit as st

from biosc.i18n import _
from biosc.models.registry import MODELS
from biosc.study.study import Study
from biosc.views.palette import material_names


def period_and_material(study: Study, all_materials: bool) -> tuple[int | None, str | None]:
    """None stands for all."""
    names = material_names(study)
    label = _(MODELS[study.model].result("flows").by_name["period"].label)
    left, right = st.columns([2, 3])
    periods = {0: _("All")} | {period: str(period) for period in study.periods}
    period = _kept_choice(left, label, "period", periods) if len(periods) > 2 else 0
    material = _kept_choice(right, _("Material"), "material", ({"": _("All")} if all_materials else {}) | names)
    return period or None, material or None


def _kept_choice(place: Any, label: str, name: str, options: dict[Any, str]) -> Any:
    """A select box whose choice outlives a page switch, and a page on which it is not on offer."""
    kept = st.session_state.get(f"kept {name}")
    st.session_state[name] = kept if kept in options else next(iter(options), None)

    def keep() -> None:
        st.session_state[f"kept {name}"] = st.session_state[name]

    return place.selectbox(
        label, list(options), format_func=lambda option: options.get(option, ""), key=name, on_change=keep
    )
