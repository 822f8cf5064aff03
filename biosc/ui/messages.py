"""Problems, users' text and downloads on the page."""

import logging
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from biosc.analysis.result import Analysis, analysis_files
from biosc.errors import BioscError, Problem
from biosc.files.disk import zip_files
from biosc.i18n import _
from biosc.study.study import Study
from biosc.ui.tasks import problems_of, unexpected_failure
from biosc.views.words import problem_text

_MOST_SHOWN = 12
# The key under which each page leaves the schema of the open study.
OPEN_SCHEMA = "open schema"


def plain(text: object) -> str:
    """Text that Streamlit's Markdown shows as it is.

    The word joiners are invisible. They stop the links, emoji and arrows that it makes after unescaping.
    """
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    return re.sub(r"(\\:(?=\S)|\\[@<>]|www|\\-(?=\\-))", "\\1\u2060", escaped, flags=re.IGNORECASE)


def as_list(items: Sequence[object]) -> str:
    if schema := st.session_state.get(OPEN_SCHEMA):
        items = [problem_text(item, schema) if isinstance(item, Problem) else item for item in items]
    if len(items) == 1:
        return plain(items[0])
    lines = [f"- {plain(item)}" for item in items[:_MOST_SHOWN]]
    if len(items) > _MOST_SHOWN:
        lines.append("- " + _("and {count} more").format(count=len(items) - _MOST_SHOWN))
    return "\n".join(lines)


def show_errors(problems: Sequence[Problem]) -> None:
    if errors := [problem for problem in problems if problem.severity != "warning"]:
        st.error(as_list(errors))


def show_warnings(problems: Sequence[Problem]) -> None:
    if warnings := [problem for problem in problems if problem.severity == "warning"]:
        st.warning(as_list(warnings))


@contextmanager
def guarded() -> Iterator[None]:
    """Show a failure where it happens, and go on with the rest of the page."""
    try:
        yield
    except BioscError as error:
        show_errors(problems_of(error))
    except Exception:
        logging.getLogger("biosc").exception("A page failed")
        show_errors([unexpected_failure()])


def download_button(label: str, name: str, content: bytes, primary: bool = False) -> None:
    # Not a callable: Streamlit discards a file made on demand after two reruns, which a progress bar soon brings.
    st.download_button(
        label, content, name, icon=":material/download:", on_click="ignore", type="primary" if primary else "secondary"
    )


def download_tables(found: Analysis, name: str) -> None:
    download_button(_("Download the tables"), f"{file_stem(found.study)}-{name}.zip", zip_files(analysis_files(found)))


def file_stem(study: Study) -> str:
    return re.sub(r"\W+", "-", study.title).strip("-").lower()[:60] or "study"
