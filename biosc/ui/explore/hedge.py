"""One design for good and bad years: the futures, the verdict, and the differences on the map."""

from functools import partial

import streamlit as st

from biosc.analysis.batch import Batch
from biosc.analysis.hedging.futures import BASE, Drawing
from biosc.analysis.hedging.hedge import Asked, hedge, shortfall_price_for
from biosc.analysis.hedging.tables import Built, FutureResult
from biosc.analysis.result import Analysis
from biosc.analysis.risk import find_ranges
from biosc.i18n import N_, _
from biosc.maps.design_map import add_design_changes
from biosc.maps.scene import site_scene
from biosc.models.common.design import Design, keeps_design, with_design, without_design
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.study.study import Study
from biosc.ui.explore.answers import show_chart, show_sentence, show_table
from biosc.ui.explore.risk import choose_ranges
from biosc.ui.explore.running import run_and_show, show_notes, study_choice
from biosc.ui.shell import page_path
from biosc.ui.widgets.editors import number_field
from biosc.ui.widgets.map_widget import map_and_panel, show_map
from biosc.ui.widgets.messages import plain

_DRAWS = 10
_MOST_DRAWS = 200


def show(space: Workspace, shown: Shown) -> None:
    scene = site_scene(space.effective)
    map_area, panel = map_and_panel("under_menu", map_width=1.1)
    with panel:
        if keeps_design(space.study):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown(_("This study keeps an adopted design."), width="stretch")
                st.button(_("Release it"), on_click=space.edit, args=(without_design,))
        with st.expander(_("The futures"), expanded="hedge" not in space.tasks):
            chances, ranges, draws = _choose_futures(space)
            caution, price = _choose_terms(space, shown, list(chances) or [BASE])
        base = space.study

        def work(batch: Batch) -> Analysis:
            drawing = Drawing(draws, find_ranges(base, ranges)) if draws else None
            return hedge(batch, Asked(base, chances, caution, drawing, price))

        asked = chances, ranges, draws, caution, price
        if found := run_and_show(space, "hedge", _("Find the design"), work, asked):
            _show_verdict(space, found)
            add_design_changes(scene, found)
        else:
            st.caption(_("The investments are chosen once, and the operation adapts to each future."))
    with map_area:
        show_map(space, scene, "narrow")


def _choose_futures(space: Workspace) -> tuple[dict[str, float], dict[str, tuple[float, float]], int]:
    """The chances by scenario, and the ranges and the number of any draws."""
    scenarios, ways = space.study.scenarios, {"scenarios": _("Scenarios"), "draws": _("Draws")}
    way = "draws"
    if scenarios:
        box = study_choice(space, "hedge way")
        way = st.radio(
            _("Futures"), list(ways), format_func=ways.__getitem__, horizontal=True, label_visibility="collapsed", **box
        )
    if way == "draws":
        ranges = choose_ranges(space, space.study)
        draws = st.number_input(_("Draws"), 2, _MOST_DRAWS, _DRAWS, width=160, **study_choice(space, "hedge draws"))
        return {BASE: 1}, ranges, draws
    first = [BASE, "drought" if "drought" in scenarios else next(iter(scenarios))]
    box = study_choice(space, "hedge futures")
    names = st.multiselect(_("Scenarios"), [BASE, *scenarios], first, label_visibility="collapsed", **box)
    chances = {}
    with st.container(horizontal=True):
        for name in names:
            about = plain(scenarios[name].description) if name in scenarios else None
            box = study_choice(space, f"hedge chance {name} of {names}")
            label = _("{name} (%)").format(name=plain(name))
            even = 100 // len(names) + (names.index(name) < 100 % len(names))
            chances[name] = st.number_input(label, 1, 100, even, 5, help=about, width=170, **box) / 100
    return chances, {}, 0


def _choose_terms(space: Workspace, shown: Shown, names: list[str]) -> tuple[float, float]:
    left, right = st.columns(2, gap="medium")
    help = _("The weight of the worst tenth of outcomes. Above 0, the trade-off is drawn too, which takes longer.")
    caution = left.slider(_("Caution"), 0.0, 1.0, 0.0, 0.1, help=help, **study_choice(space, "caution"))
    with right:
        usual = shortfall_price_for(Asked(space.study, dict.fromkeys(names, 1 / len(names))), shown.plan)
        price = number_field(N_("Price of a shortfall (USD/t or MWh)"), f"shortfall {space.slot}", usual)
    return caution, price


def _show_verdict(space: Workspace, found: Analysis) -> None:
    show_sentence(space, found)
    help = _("The study then keeps these investments through your edits, until you release them.")
    if st.button(_("Adopt this design"), help=help):
        design = found.study.rows("design")
        space.edit(partial(_adopted, design, found.figures["shortfall_usd"]))
        st.switch_page(page_path("map"))
    show_chart(found)
    show_table(found, FutureResult)
    show_notes(found, "hedge")
    show_table(found, Built)


def _adopted(design: Design, shortfall_usd: float, study: Study) -> Study:
    rows = [{name: value for name, value in row.items() if name != "row"} for row in design]
    return with_design(study, rows).with_settings(shortfall_usd=shortfall_usd)
