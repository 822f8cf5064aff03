"""The routes that were ruled out before the search, and a way to overrule that."""

import streamlit as st

from biosc.i18n import _
from biosc.models.registry import MODELS
from biosc.ui import browser
from biosc.ui.screening.routes import show_cases, show_cost, show_overrules
from biosc.ui.widgets.messages import EndOfPage
from biosc.ui.widgets.outputs import shown_or_stop

space = browser.workspace()
if not (screening := MODELS[space.study.model].screening):
    st.info(_("This model has no screening step."))
    raise EndOfPage
shown = shown_or_stop(space)

st.caption(_(screening.help))
if not shown.plan.tables[screening.table].empty:
    show_cases(shown.plan, screening)
elif shown.plan.study.rows("harvests"):
    st.info(_("The screening cannot meet its shares of demand and capacity in any harvest."))
else:
    st.info(_("This study has no harvests to screen its routes for. Add one on the Data page."))
left, right = st.columns(2)
with left:
    show_overrules(space, screening)
with right:
    show_cost(space, shown, screening)
