"""What surrounds every page: navigation, the study's title, undo, and the state of the solve."""

from contextlib import suppress
from pathlib import Path
from typing import Any

import streamlit as st

from biosc.errors import BioscError
from biosc.i18n import _, ngettext, number
from biosc.models.registry import MODELS
from biosc.paths import APP_ROOT
from biosc.session.line import Rank, turn_in_a_crowd
from biosc.session.tasks import problems_of
from biosc.session.workspace import Workspace
from biosc.study.placeholders import placeholder_count
from biosc.ui import banner, browser
from biosc.ui.help.reading import topic_for
from biosc.ui.language import language_switch
from biosc.ui.stock_words import reword_streamlit
from biosc.ui.widgets.changes import keep_edits_through_page_switches, mirror
from biosc.ui.widgets.messages import EndOfPage, guarded, plain, show_errors, start_page
from biosc.ui.widgets.status import show_status

_FIRST_PLAN_SECONDS = 5
_SETTLE_GRIDS = Path(__file__).with_name("settle_grids.js").read_text("utf-8")


def page_path(name: str) -> Path:
    return APP_ROOT / "pages" / f"{name}.py"


def run(steps: dict[str, dict[str, str]], home: str) -> None:
    """`steps` has, for each step of the work, the titles of its pages by their names."""
    st.set_page_config(page_title="biosc", page_icon=Path(__file__).with_name("icon.svg"), layout="wide")
    try:
        space = browser.workspace()
    except BioscError as error:
        st.navigation([st.Page(page_path(home))], position="hidden")
        show_errors(problems_of(error))
        return
    keep_edits_through_page_switches()
    drawn = start_page(space)
    pages = {
        name: st.Page(page_path(name), title=title, default=name == home)
        for titles in steps.values()
        for name, title in titles.items()
    }
    pages["help"] = st.Page(page_path("help"), title=_("Help"), icon=":material/help:")
    page = st.navigation(list(pages.values()), position="hidden")
    st.html(Path(__file__).with_name("style.css"))
    with st.container(key="hidden"):
        browser.remember_browser()
        reword_streamlit()
        st.html(f"<script>({banner.SCRIPT})(); ({_SETTLE_GRIDS})()</script>", unsafe_allow_javascript=True)
    _navigation(space, steps, pages, page.url_path or home)
    if space.live.task and space.live.revision == 1:
        space.live.task.wait(_FIRST_PLAN_SECONDS)
    with guarded():
        _header(space, page.url_path)
    if st.session_state.get("last page") != page.url_path:
        st.session_state["last page"] = page.url_path
        space.messages.clear_seen()
    foot = st.container(key="messages")
    with suppress(EndOfPage), guarded(), turn_in_a_crowd(Rank.DRAWING):
        page.run()
    with foot, guarded():
        banner.show_banner(drawn)


def _navigation(space: Workspace, steps: dict[str, dict[str, str]], pages: dict[str, Any], present: str) -> None:
    """Streamlit's own groups are menus that drop down, which would put every page two clicks away."""
    hidden = ["placeholders"] if MODELS[space.study.model].screening else ["placeholders", "screening"]
    with st.container(horizontal=True, vertical_alignment="bottom", key="navigation", gap=None, wrap=False):
        for position, (step, titles) in enumerate(steps.items(), 1):
            with st.container(width="content", gap=None, key=f"step_{position}"):
                st.caption(f"{position} · {step}")
                with st.container(horizontal=True, width="content", gap=None, wrap=False):
                    for name in titles:
                        if name not in hidden:
                            st.page_link(pages[name])
        st.space("stretch")
        with st.container(key="help_link", width="content"):
            st.page_link(pages["help"], query_params={"topic": topic_for(present)})
        language_switch(space)


def _header(space: Workspace, page: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="header", wrap=False):
        if page == "import_sites" and (pending := space.pending_import) and pending.model != "":
            # The title and the plan of the open study would suggest that the file goes into it.
            st.markdown(f"**{plain(_('A new study: {title}').format(title=pending.name))}**")
            return
        st.markdown(f"**{plain(space.study.title or _('Untitled study'))}**", width="stretch")
        with st.container(horizontal=True, vertical_alignment="center", width="content", key="status"):
            show_status(space, shows_distances=page == "roads")
        _placeholders_button(space)
        if space.study.scenarios:
            _scenario_box(space)
        st.button(_("Undo"), "undo", icon=":material/undo:", on_click=space.undo, disabled=not space.can_undo)
        st.button(_("Redo"), "redo", icon=":material/redo:", on_click=space.redo, disabled=not space.can_redo)


def _placeholders_button(space: Workspace) -> None:
    count = placeholder_count(space.effective)
    if not count or space.live.awaits_sites:
        return
    label = ngettext("{count} placeholder", "{count} placeholders", count).format(count=number(count))
    help = _("Figures that biosc made up. Replace them with yours, or accept them.")
    # A link, since a switch from a button can be lost to a poll of the solve, which leaves the page blank.
    with st.container(key="placeholders_button", width="content"):
        st.page_link(page_path("placeholders"), label=label, icon=":material/edit_note:", help=help)


def _scenario_box(space: Workspace) -> None:
    chosen = space.scenario or ""
    box = mirror("scenario", chosen, lambda name: space.choose_scenario(name or None))
    st.session_state[box["key"]] = chosen
    described = space.study.scenarios.get(space.scenario or "")
    st.selectbox(
        _("Scenario"),
        ["", *space.study.scenarios],
        format_func=lambda name: _("Scenario: {name}").format(name=name or _("base")),
        label_visibility="collapsed",
        width=240,
        **box,
    )
    if described and described.folder:
        help = _("Makes this state the base study. Undo takes it back.")
        st.button(_("Continue from here"), on_click=space.continue_from_scenario, help=help)
    if described and described.description:
        st.markdown("", help=plain(described.description), width="content")
