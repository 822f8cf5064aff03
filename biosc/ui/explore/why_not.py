"""Why not here?"""

from functools import partial

import streamlit as st

from biosc.analysis.compare import compare
from biosc.analysis.why_not import rejected, why_not
from biosc.i18n import _, number
from biosc.maps.scene import site_scene
from biosc.session.live_plan import Shown
from biosc.session.workspace import Workspace
from biosc.study.schema import Cells
from biosc.ui.compare.comparing import draw_changes, show_kpi_changes
from biosc.ui.explore.running import choose_site, run_and_show, study_choice
from biosc.ui.shell import page_path
from biosc.ui.widgets.map_widget import map_and_panel, show_map
from biosc.ui.widgets.messages import plain
from biosc.ui.widgets.waiting import remembered


def show(space: Workspace, shown: Shown) -> None:
    plan = shown.plan
    map_area, panel = map_and_panel("under_menu", map_width=1.5)
    scene = site_scene(space.effective, space.selected)
    with panel:
        candidates = remembered(space, "candidates", shown, lambda monitor: rejected(plan), _("Starting"))
        if candidates == []:
            st.info(_("The plan rejects nothing that could be forced in."))
        if candidates:
            left, right = st.columns([2, 3])
            with left:
                site = choose_site(
                    space, plan.study, list(dict.fromkeys(site for one in candidates for site in one.sites))
                )
            options = {one.id: one for one in candidates if site in one.sites}
            option = right.selectbox(
                _("Force in"),
                list(options),
                format_func=lambda id: options[id].label,
                **study_choice(space, f"option {site}"),
            )
            found = run_and_show(
                space,
                f"why not {option}",
                _("What would it cost?"),
                partial(why_not, site=site, options=[option]),
                None,
            )
            scene = site_scene(space.effective, site)
            if not found:
                st.caption(_("Solves again with this forced in, and sets that plan (B) beside the present one (A)."))
            else:
                _show_cost(found.tables["options"].to_dict("records")[0])
                for forced in found.plans:
                    compared = compare(plan, forced)
                    draw_changes(space, scene, compared, (shown, forced))
                    show_kpi_changes(compared)
                    if st.button(_("Force it into the study")):
                        space.adopt(forced, options[option].force)
                        st.switch_page(page_path("map"))
    with map_area:
        show_map(space, scene, "narrow")


def _show_cost(row: Cells) -> None:
    if row["objective"] != row["objective"]:
        st.warning(_("There is no plan with it.") + " " + plain(row["reason"]))
        return
    text = _("Forcing it in costs **{usd} USD**.") if row["cost"] >= 0 else _("Forcing it in gains **{usd} USD**.")
    text = text.format(usd=number(abs(row["cost"])))
    if row["most_cost"] - row["least_cost"] >= 1:
        limits = {"low": number(row["least_cost"]), "high": number(row["most_cost"])}
        text += " " + _("Given the gaps, the true cost is between {low} and {high} USD.").format(**limits)
    st.info(text)
