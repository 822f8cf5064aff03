"""Many solves: the best place, what was rejected, sweeps, risk and carbon."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import browser
from biosc.ui.explore import carbon, place, risk, sweeps, why_not
from biosc.ui.widgets.changes import persistent
from biosc.ui.widgets.outputs import shown_or_stop

space = browser.workspace()
shown = shown_or_stop(space)
views = {
    "place": (_("Best place"), place.show),
    "why not": (_("Why not here?"), why_not.show),
    "sweep": (_("Sweep"), sweeps.show_sweep),
    "tornado": (_("Tornado"), sweeps.show_tornado),
    "risk": (_("Risk"), risk.show),
    "carbon": (_("Carbon"), carbon.show),
}
box = persistent("explore view")
st.session_state[box["key"]] = st.session_state.pop("explore next", None) or st.session_state.get(box["key"], "place")
view = st.segmented_control(
    _("View"),
    list(views),
    required=True,
    format_func=lambda name: views[name][0],
    label_visibility="collapsed",
    **box,
)
views[view or "place"][1](space, shown)
