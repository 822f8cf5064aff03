"""Buttons that hand the user a file."""

import re

import streamlit as st

from biosc.analysis.result import Analysis, analysis_files
from biosc.files.disk import zip_files
from biosc.i18n import _
from biosc.study.study import Study


def download_button(label: str, name: str, content: bytes, primary: bool = False) -> None:
    # Not a callable: Streamlit discards a file made on demand after two reruns, which a progress bar soon brings.
    st.download_button(
        label, content, name, icon=":material/download:", on_click="ignore", type="primary" if primary else "secondary"
    )


def download_tables(found: Analysis, name: str) -> None:
    download_button(_("Download the tables"), f"{file_stem(found.study)}-{name}.zip", zip_files(analysis_files(found)))


def file_stem(study: Study) -> str:
    return re.sub(r"\W+", "-", study.title).strip("-").lower()[:60] or "study"
