"""The Prices page's parts."""

from functools import partial

import pandas as pd
import streamlit as st

from biosc.analysis.prices import BidSurface, plan_bids, price_columns, price_surface
from biosc.i18n import _, current_currency
from biosc.maps.price_map import SURFACE_MEANINGS, PriceView, add_prices, priced_materials, shown_prices
from biosc.maps.scene import Scene
from biosc.models.registry import MODELS
from biosc.planning.plan import Plan
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.figures import show_figures
from biosc.ui.widgets.filters import period_and_material
from biosc.ui.widgets.waiting import remembered
from biosc.words.names import site_names

_SURFACE, _BASINS = "surface", "basins"


def add_price_view(space: Workspace, shown: Shown, scene: Scene) -> None:
    """Draw the controls, and put the chosen view on the scene."""
    plan, switch = shown.plan, st.container()
    period, material = period_and_material(plan.study, False, priced_materials(plan, scene.subject), scene)
    if material is None:
        st.caption(_("Nothing has a price in this plan."))
        return
    with switch:
        name = _choose_view(plan, material)
    columns = {column.name: column for column in price_columns(plan)}
    view = PriceView(columns.get(name, columns["price"]), material, period, basins=name == _BASINS)
    with st.container():
        bids = None if name in columns else _surface(space, shown, material)
    add_prices(scene, plan, view, bids)
    st.caption(_meaning(plan, view, bids), help=_detail(view, bids))
    prices, meaning = shown_prices(plan, view, bids)
    names, unit = site_names(plan.study), f"{current_currency()}/t"
    table = pd.DataFrame({_("Site"): prices.index.map(names), unit: prices.to_numpy()})
    columns_shown = {unit: st.column_config.Column(width=80, help=meaning)}
    show_figures(table, column_config=columns_shown)


def _choose_view(plan: Plan, material: str) -> str:
    """The surface comes first, where the material has one."""
    views = {column.name: _(column.label) for column in price_columns(plan)}
    has_surface = bool(MODELS[plan.model].bids or plan_bids(plan, material))
    if has_surface:
        views = {_SURFACE: _("Surface"), _BASINS: _("Basins")} | views | {"price": _("At the sites")}
    if len(views) == 1:
        return next(iter(views))
    return st.segmented_control(
        _("View"),
        list(views),
        default=next(iter(views)),
        required=True,
        format_func=views.__getitem__,
        label_visibility="collapsed",
        width="stretch",
        **persistent(f"price view {plan.model} {has_surface}"),
    )


def _surface(space: Workspace, shown: Shown, material: str) -> BidSurface | None:
    # A surface of offers serves every material, and every plan of the same inputs.
    inputs = shown.revision if MODELS[shown.plan.model].bids else (shown.plan, material)
    work = partial(price_surface, shown.plan, material)
    return remembered(space, "surface", inputs, work, _("Measuring the area by road"))


def _meaning(plan: Plan, view: PriceView, bids: BidSurface | None) -> str:
    if not bids:
        sentences = [_(view.column.help)]
    elif view.basins:
        sentences = [_("Each basin is the ground on which one site does better by road than any other.")]
    else:
        sentences = [_(SURFACE_MEANINGS[bids.basis])]
        if bids.basis == "offers":
            sentences.append(_("In the plan a supplier gets less where it sells to a lower bidder."))
    if bids:
        sentences.append(_("Sampled on a grid. Away from the known roads, distances are estimates."))
    if view.period is None and len(plan.study.periods) > 1:
        sentences.append(_("Means over all periods."))
    return " ".join(sentences)


def _detail(view: PriceView, bids: BidSurface | None) -> str | None:
    """What the figures on top of a surface mean, where they are the plan's own."""
    if not bids or bids.basis == "hauled":
        return None
    return _("At the sites: {price}").format(price=_(view.column.help))
