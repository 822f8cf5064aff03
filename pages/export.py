"""Taking the work away."""

import streamlit as st

from biosc.ui import browser
from biosc.ui.export import exporting

space = browser.workspace()
menu, preview = st.columns([1, 2.4], gap="large")
with menu:
    suffix = exporting.choose_format()
    content = exporting.offer(space, suffix)
if content and suffix == ".html":
    preview.container(key="map_alone").iframe(content.decode(), height=600)
elif content and suffix in (".png", ".svg"):
    preview.image(content if suffix == ".png" else content.decode(), width="stretch")
