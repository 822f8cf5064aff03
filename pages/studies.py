"""Opening and starting studies."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import browser
from biosc.ui.studies import opening
from biosc.ui.widgets.messages import guarded

space = browser.workspace()
left, right = st.columns([2.3, 1], gap="medium")
with left:
    st.subheader(_("Examples"), anchor=False)
    opening.examples(space)
with right:
    st.subheader(_("Your own data"), anchor=False)
    with st.container(), guarded():
        opening.upload(space)
    st.subheader(_("This study"), anchor=False)
    opening.this_study(space)
    st.subheader(_("Your studies"), anchor=False)
    opening.saved_studies(space)
    st.subheader(_("Start from nothing"), anchor=False)
    opening.from_nothing(space)
