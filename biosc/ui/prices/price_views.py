"""The Prices page's parts."""

from functools import partial

import pandas as pd
import streamlit as st

from biosc.i18n import N_, _
from biosc.maps import price_map
from biosc.maps.scene import Scene
from biosc.models.registry import MODELS
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.figures import show_figures
from biosc.ui.widgets.filters import period_and_material
from biosc.ui.widgets.waiting import remembered
from biosc.words.names import site_title

_SURFACES = {
    "netback": (N_("Netback"), N_("What a new supplier could ask at each point: the best offer less haulage by road.")),
    "basins": (N_("Basins"), N_("Where each buyer's offer less haulage by road is the highest.")),
}


def add_price_view(space: Workspace, shown: Shown, scene: Scene) -> None:
    """Draw the controls, and put the chosen view on the scene."""
    plan = shown.plan
    columns = {column.name: column for column in price_map.price_columns(plan)}
    views = {name: (column.label, column.help) for name, column in columns.items()}
    views |= _SURFACES if MODELS[plan.model].bids else {}
    view = "price"
    if len(views) > 1:
        view = st.segmented_control(
            _("View"),
            list(views),
            default=view,
            required=True,
            format_func=lambda name: _(views[name][0]),
            label_visibility="collapsed",
            width="stretch",
            **persistent(f"price view {plan.model}"),
        )
    period, material = period_and_material(
        plan.study, all_materials=False, among=set(plan.tables["prices"]["material"])
    )
    if material is None:
        st.caption(_("Nothing has a price in this plan."))
        return
    means = " " + _("Means over all periods.") if period is None and len(plan.study.periods) > 1 else ""
    st.caption(_(views[view][1]) + means)
    column = columns.get(view, columns["price"])
    prices = price_map.site_prices(plan, column, material, period).sort_values(ascending=False)
    price_map.add_site_prices(scene, prices, _(column.label), coloured=view in columns)
    if view in _SURFACES:
        st.caption(_("Sampled on a grid. Away from the known roads, distances are estimates."))
        if bids := _bid_surface(space, shown):
            (price_map.add_netback if view == "netback" else price_map.add_basins)(scene, bids, material, period)
    table = pd.DataFrame(
        {_("Site"): [site_title(plan.study.sites[site]) for site in prices.index], column.heading: prices.to_numpy()}
    )
    show_figures(table, column_config={_("Site"): st.column_config.TextColumn(width=170)})


def _bid_surface(space: Workspace, shown: Shown) -> price_map.BidSurface | None:
    work = partial(price_map.bid_surface, shown.plan.study)
    return remembered(space, "surface", shown.revision, work, _("Measuring the area by road"))
