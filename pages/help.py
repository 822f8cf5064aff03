"""The manual, with no internet."""

import streamlit as st

from biosc.ui.help import reading

topic = reading.asked_topic()
contents, text = st.columns([1, 4.5], gap="medium")
with contents, st.container(key="data_menu", gap="xsmall"):
    reading.show_contents(topic)
# A container of its own for each topic, so that a new one opens at its top.
with text, st.container(key=f"manual {topic}"):
    reading.show_topic(topic)
