"""Risk: the ranges, the spread of the objective and the links on the map."""

import streamlit as st

from biosc.analysis.batch import Batch
from biosc.analysis.inputs import usual_inputs
from biosc.analysis.result import Analysis
from biosc.analysis.risk import DRAWS, USUAL_RANGES, find_ranges, risk
from biosc.analysis.shipments import ENDS
from biosc.charts.analysis_charts import spread_chart
from biosc.i18n import _
from biosc.maps.analysis_maps import add_link_use
from biosc.maps.scene import site_scene
from biosc.models.registry import MODELS
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.study.study import Study
from biosc.ui.explore.running import run_and_show, show_notes, study_choice
from biosc.ui.widgets.figures import show_figures
from biosc.ui.widgets.map_widget import map_and_panel, show_map
from biosc.ui.widgets.messages import plain
from biosc.words.names import site_names

_MOST_DRAWS = 2000


def choose_ranges(space: Workspace, study: Study) -> dict[str, tuple[float, float]]:
    """The factors between which supply, prices and demand are drawn."""
    ranges, labels = {}, {"supply": _("Supply"), "prices": _("Prices"), "demand": _("Demand")}
    for place, (group, ends) in zip(st.columns(3, gap="medium"), USUAL_RANGES.items(), strict=True):
        inputs = usual_inputs(study, getattr(MODELS[study.model].uncertainty, group))
        help = plain("; ".join(one.label(study) for one in inputs))
        usual, box = (round(100 * ends[0]), round(100 * ends[1])), study_choice(space, group)
        low, high = place.slider(labels[group], 20, 180, usual, 5, "%d%%", help=help, disabled=not inputs, **box)
        ranges[group] = low / 100, high / 100
    return ranges


def show(space: Workspace, shown: Shown) -> None:
    study, scene = shown.plan.study, site_scene(space.effective)
    map_area, panel = map_and_panel("under_menu", map_width=1.5)
    with panel:
        with st.expander(_("Assumed ranges, in % of the present values"), expanded="risk" not in space.tasks):
            ranges = choose_ranges(space, study)
            left, middle, right = st.columns([1, 1, 1.4], vertical_alignment="bottom")
            draws = left.number_input(_("Draws"), 1, _MOST_DRAWS, DRAWS, 10, **study_choice(space, "draws"))
            seed = middle.number_input(
                _("Seed"), 0, value=1, help=_("The same seed gives the same draws."), **study_choice(space, "seed")
            )
            each_site = right.toggle(
                _("Site by site"),
                help=_("Draw a factor for each site, not one for all."),
                **study_choice(space, "each"),
            )

        def work(batch: Batch) -> Analysis:
            return risk(batch, find_ranges(study, ranges), draws, seed, each_site)

        if found := run_and_show(space, "risk", _("Solve the draws"), work, (ranges, draws, seed, each_site)):
            st.markdown(plain(found.answer))
            if (chart := spread_chart(found)) is not None:
                st.altair_chart(chart)
            add_link_use(scene, found.study, found.tables["links"])
            show_notes(found, "risk")
            links = found.tables["links"].assign(share=lambda rows: 100 * rows["share"])
            links[ENDS] = links[ENDS].replace(site_names(found.study))
            headings = {"from": _("From"), "to": _("To"), "share": _("Draws (%)"), "mean_tonnes": _("Mean (t)")}
            show_figures(links, dict.fromkeys(headings, 0), column_config=headings)
        else:
            st.caption(_("Each draw is solved with the investments of the present plan kept."))
    with map_area:
        show_map(space, scene, "narrow")
