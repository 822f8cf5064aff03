"""Problems, users' text and downloads on the page."""

import logging
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from biosc.errors import BioscError, Problem
from biosc.i18n import _
from biosc.session.tasks import problems_of, unexpected_failure
from biosc.session.workspace import Workspace
from biosc.words.plans import problem_text

_MOST_SHOWN = 12
BANNER = "banner"
_panel = ContextVar("panel", default=BANNER)


class EndOfPage(BaseException):
    """Raised by a page that has nothing more to show. After `st.stop` the banner could not be drawn."""


@dataclass
class Page:
    """The page that is being drawn, and what it has said so far."""

    space: Workspace
    places: set[str] = field(default_factory=set)
    problems: set[Problem] = field(default_factory=set)


def start_page(space: Workspace) -> Page:
    page = st.session_state["page being drawn"] = Page(space)
    return page


def _page() -> Page | None:
    page: Page | None = st.session_state.get("page being drawn")
    return page


def plain(text: object) -> str:
    """Text that Streamlit's Markdown shows as it is.

    The word joiners are invisible. They stop the links, emoji and arrows that it makes after unescaping.
    """
    escaped = re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(str(text).split()))
    return re.sub(r"(\\:(?=\S)|\\[@<>]|www|\\-(?=\\-))", "\\1\u2060", escaped, flags=re.IGNORECASE)


def as_list(items: Sequence[object]) -> str:
    if page := _page():
        schema = page.space.study.schema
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
    """Notes, which ask for no action, follow in small grey type."""
    if warnings := [problem for problem in problems if problem.severity == "warning" and not problem.is_note]:
        st.warning(as_list(warnings))
    if notes := [problem for problem in problems if problem.is_note]:
        st.caption(as_list(notes))


def show_study_problems(problems: Sequence[Problem], with_place: bool = True) -> None:
    """Show some of the study's own problems beside their values, which keeps them out of the banner."""
    if page := _page():
        page.problems.update(problems)
    shown = problems if with_place else [replace(one, table="", row=None, column="") for one in problems]
    show_errors(shown)
    show_warnings(shown)


def beside(place: str | None, callback: Callable[..., object]) -> Callable[..., None]:
    """A widget's callback whose failures and notices go to a place: one for `show_beside`, or else the panel's."""
    page, place = _page(), place or _panel.get()

    def call(*arguments: Any) -> None:
        if not page:
            callback(*arguments)
            return
        space = page.space
        with space.lock:
            earlier = len(space.notices)
            try:
                callback(*arguments)
            except Exception as error:
                space.notices += _problems_in(error)
            space.messages.post(place, space.take_notices(earlier))

    return call


def in_panel(callback: Callable[..., object]) -> Callable[..., None]:
    """A button's callback whose messages show in the panel that holds the button."""
    return beside(None, callback)


def start_again(*places: str) -> None:
    """For a dialog, which is redrawn without its page: its places may show their messages once more."""
    if page := _page():
        page.places.difference_update(places)


def show_beside(place: str, closable: bool = False) -> None:
    if not (page := _page()) or place in page.places:
        return
    page.places.add(place)
    if not (problems := page.space.messages.read(place)):
        return
    with st.container(horizontal=True, wrap=False, gap="xsmall", key=f"said_{len(page.places)}"):
        with st.container():
            show_errors(problems)
            show_warnings(problems)
        if closable:
            close = partial(page.space.messages.post, place, [])
            st.button("", f"close {place}", _("Close"), close, icon=":material/close:", type="tertiary")


@contextmanager
def guarded(panel: str = "") -> Iterator[None]:
    """Show a failure where it happens, and go on with the rest of the page.

    Given a name, it is a panel, and ends with the messages of the controls in it.
    """
    page, outer = _page(), _panel.set(panel or _panel.get())
    earlier = len(page.space.notices) if page else 0
    try:
        yield
    except Exception as error:
        show_errors(_problems_in(error))
    finally:
        _panel.reset(outer)
    if page and panel:
        if notices := page.space.take_notices(earlier):
            page.space.messages.post(panel, notices)
        show_beside(panel, closable=True)


def _problems_in(error: Exception) -> list[Problem]:
    if isinstance(error, BioscError):
        return problems_of(error)
    logging.getLogger("biosc").log(logging.ERROR, "A page failed", exc_info=error)
    return [unexpected_failure()]
