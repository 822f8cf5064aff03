"""The words that Streamlit itself puts on the page, which are English only, shown in the user's language."""

import json
from pathlib import Path

import streamlit as st

from biosc.i18n import N_, _, current_language

# As Streamlit words them. A translation keeps the order of the fields.
STOCK_WORDS = (
    *(N_("Fullscreen"), N_("Close fullscreen"), N_("Show data"), N_("Show chart"), N_("Download as PNG")),
    *(N_("Add row"), N_("Delete row(s)"), N_("Clear selection"), N_("Show/hide columns"), N_("Search")),
    *(N_("Type to search"), N_("1 result"), N_("{count} results"), N_("{count} of {total} results")),
    *(N_("Sort ascending"), N_("Sort descending"), N_("Statistics"), N_("Format"), N_("Autosize")),
    *(N_("Pin column"), N_("Unpin column"), N_("Hide column")),
    *(N_("Automatic"), N_("Localized"), N_("Plain"), N_("Compact"), N_("Dollar"), N_("Percent")),
    *(N_("Scientific"), N_("Accounting"), N_("Duration")),
    *(N_("Values"), N_("Empty"), N_("Distinct"), N_("Sum"), N_("Average"), N_("Standard deviation")),
    *(N_("Minimum"), N_("25th percentile"), N_("Median"), N_("75th percentile"), N_("Maximum")),
    *(N_("Minimum length"), N_("Maximum length"), N_("Average length")),
    *(N_("No results"), N_("Select all"), N_("Select {count} matches"), N_("Add: {name}"), N_("{count} more")),
    *(N_("File must be {size} or smaller."), N_("{type} files are not allowed.")),
    *(N_("Connecting"), N_("Connection error"), N_("Connection timed out.")),
)
# Streamlit's advice, to restart it or to check the internet, would mislead in any language.
NO_SERVER = (
    "Streamlit server is not responding. Are you connected to the internet?",
    "Is Streamlit still running? If you accidentally stopped Streamlit, just restart it in your terminal:",
)
_SCRIPT = Path(__file__).with_suffix(".js").read_text("utf-8")


def reword_streamlit() -> None:
    for_style_sheet = {
        "upload": _("Choose a file"),
        "limit": _("Up to {limit} MB").format(limit=st.get_option("server.maxUploadSize")),
    }
    variables = "".join(f"--{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in for_style_sheet.items())
    st.html(f"<style>:root {{ {variables} }}</style>")

    words = {text: _(text) for text in STOCK_WORDS} | dict.fromkeys(
        NO_SERVER, _("biosc is not answering. This page comes back by itself once biosc runs and can be reached.")
    )
    set_language = f"document.documentElement.lang = {json.dumps(current_language())}"
    st.html(f"<script>{set_language}; ({_SCRIPT})({json.dumps(words)})</script>", unsafe_allow_javascript=True)
