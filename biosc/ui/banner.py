"""The strip at the foot of the window, for what no control on the page has said."""

from pathlib import Path

import streamlit as st

from biosc.i18n import _
from biosc.ui.widgets.messages import BANNER, Page, as_list, show_beside, show_errors

SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def show_banner(page: Page) -> None:
    """Drawn after the page."""
    space, live = page.space, page.space.live
    space.messages.gather(BANNER, space.take_notices(), drawn=page.places)
    show_beside(BANNER, closable=True)
    show_errors([problem for problem in live.problems if problem not in page.problems])
    if live.shown and live.shown.plan.violations:
        st.error(_("The audit failed. Do not rely on this plan.") + "\n\n" + as_list(live.shown.plan.violations))
    if live.shown and live.shown.plan.notes:
        st.info(as_list(live.shown.plan.notes))
