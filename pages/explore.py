"""Questions about a study: where, at what cost, who earns what, and what if."""

import streamlit as st

from biosc.i18n import _
from biosc.models.registry import model_of
from biosc.ui import browser
from biosc.ui.explore import carbon, earnings, hedge, place, risk, supply, sweeps, why_not
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.outputs import shown_or_stop

space = browser.workspace()
views = {
    "place": (_("Best place"), place.show),
    "supply": (_("Cost of biomass"), None),
    "why not": (_("Why not here?"), why_not.show),
    "earnings": (_("Earnings"), earnings.show_earnings),
    "break-even": (_("Break-even"), earnings.show_break_even),
    "new buyer": (_("New buyer"), earnings.show_new_buyer),
    "sweep": (_("Sweep"), sweeps.show_sweep),
    "tornado": (_("Tornado"), sweeps.show_tornado),
    "risk": (_("Risk"), risk.show),
    "hedge": (_("Hedge"), hedge.show),
    "carbon": (_("Carbon"), carbon.show),
}
if not earnings.can_bid(space.study):
    del views["new buyer"]
if not model_of(space.study).builds:
    del views["hedge"]
box = persistent("explore view")
wanted = st.session_state.pop("explore next", None) or st.session_state.get(box["key"])
st.session_state[box["key"]] = wanted if wanted in views else "supply" if space.live.awaits_sites else "place"
view = st.segmented_control(
    _("View"),
    list(views),
    required=True,
    format_func=lambda name: views[name][0],
    label_visibility="collapsed",
    **box,
)
if show := views[view or "place"][1]:
    show(space, shown_or_stop(space))
else:
    supply.show(space)
