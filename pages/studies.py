"""Opening and starting studies."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import session, studies
from biosc.ui.messages import guarded

space = session.workspace()
left, right = st.columns([2.3, 1], gap="medium")
with left:
    st.subheader(_("Examples"), anchor=False)
    studies.examples(space)
with right:
    st.subheader(_("Your own data"), anchor=False)
    with st.container(), guarded():
        studies.upload(space)
    st.subheader(_("This study"), anchor=False)
    studies.this_study(space)
    st.subheader(_("Your studies"), anchor=False)
    studies.shelved(space)
    st.subheader(_("Start from nothing"), anchor=False)
    studies.from_nothing(space)
