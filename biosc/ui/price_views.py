"""The Prices page's parts."""

from functools import partial

import pandas as pd
import streamlit as st

from biosc.i18n import N_, _
from biosc.models.registry import MODELS
from biosc.ui.filters import period_and_material
from biosc.ui.waiting import remembered
from biosc.ui.workspace import Shown, Workspace
from biosc.views import price_map
from biosc.views.scene import Scene

_VIEWS = {
    "prices": (N_("Prices"), N_("A site with no figure trades none of this material, and so has no price.")),
    "netback": (N_("Netback"), N_("What a new supplier could ask at each point: the best offer less haulage by road.")),
    "basins": (N_("Basins"), N_("Where each buyer's offer less haulage by road is the highest.")),
}


def add_price_view(space: Workspace, shown: Shown, scene: Scene) -> None:
    """Draw the controls, and put the chosen view on the scene."""
    plan, model = shown.plan, MODELS[shown.plan.model]
    view = "prices"
    if model.bids:
        view = st.segmented_control(
            _("View"),
            list(_VIEWS),
            default=view,
            required=True,
            format_func=lambda name: _(_VIEWS[name][0]),
            label_visibility="collapsed",
            width="stretch",
            key="price view",
            persist_state="session",
        )
    period, material = period_and_material(plan.study, all_materials=False)
    if material is None:
        return
    means = " " + _("Means over all periods.") if period is None and len(plan.study.periods) > 1 else ""
    st.caption((_(_VIEWS[view][1]) if model.bids else _(model.result("prices").help)) + means)
    if view != "prices":
        st.caption(_("Sampled on a grid. Away from the known roads, distances are estimates."))
    price_map.add_site_prices(scene, plan, material, period, coloured=view == "prices")
    if view != "prices" and (bids := _bid_surface(space, shown)):
        (price_map.add_netback if view == "netback" else price_map.add_basins)(scene, bids, material, period)
    prices = price_map.site_prices(plan, material, period).sort_values(ascending=False)
    heading = f"{_(model.price_meaning)} (USD/t)"
    table = pd.DataFrame({_("Site"): prices.index, heading: prices.to_numpy()})
    st.dataframe(
        table, hide_index=True, row_height=28, column_config={heading: st.column_config.NumberColumn(format="%.2f")}
    )


def _bid_surface(space: Workspace, shown: Shown) -> price_map.BidSurface | None:
    work = partial(price_map.bid_surface, shown.plan.study)
    return remembered(space, "surface", shown.revision, work, _("Measuring the area by road"))
