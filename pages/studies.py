"""Opening, starting and downloading studies."""

import streamlit as st

from biosc.i18n import _
from biosc.ui import session, studies

space = session.workspace()
left, right = st.columns(2, gap="large")
with left:
    st.subheader(_("Examples"), anchor=False)
    studies.examples(space)
    st.subheader(_("Start from nothing"), anchor=False)
    studies.from_nothing(space)
with right:
    st.subheader(_("This study"), anchor=False)
    studies.this_study(space)
    st.subheader(_("Your studies"), anchor=False)
    studies.shelved(space)
    st.subheader(_("Open a downloaded study"), anchor=False)
    studies.upload(space)
