"""Where should this site go?"""

import math
from functools import partial

import streamlit as st

from biosc.analysis.locate import POINTS, SOLVED_POINTS, locate, towns_near
from biosc.analysis.result import Analysis
from biosc.i18n import _, money, number
from biosc.maps.analysis_maps import RANKED, add_places
from biosc.maps.scene import site_scene
from biosc.models.registry import MODELS
from biosc.session.live_plan import Shown
from biosc.session.map_events import apply_event
from biosc.session.workspace import Workspace
from biosc.study.digests import study_digest, tables_digest
from biosc.study.study import Study
from biosc.ui.explore.running import choose_site, run_and_show, show_notes, study_choice
from biosc.ui.widgets.map_widget import map_and_panel, show_map
from biosc.ui.widgets.messages import plain

_MOST_POINTS = 1000


def _apart_from_its_place(site: str, study: Study) -> str:
    """Moving the site itself leaves the results as true as they were."""
    same = study.with_site(site, lat=0, lon=0, outline="") if site in study.sites else study
    distances = study.tables["distances"]
    others = distances.loc[(distances["from"] != site) & (distances["to"] != site), ["from", "to", "km"]]
    return study_digest(same, tables_digest({"others": others}), without=("distances",))


def show(space: Workspace, shown: Shown) -> None:
    study = shown.plan.study
    map_area, panel = map_and_panel("under_menu")
    with panel:
        received = shown.plan.tables["flows"].groupby("to")["tonnes"].sum()
        if not (sites := sorted(study.sites, key=lambda id: -received.get(id, 0))):
            st.info(_("There are no sites yet. Add some on the Map page."))
            return
        site, builds = choose_site(space, study, sites), MODELS[study.model].builds
        places = iter(st.columns(3 if builds else 2, vertical_alignment="bottom"))
        count = next(places).number_input(_("Points"), 1, _MOST_POINTS, POINTS, 10, **study_choice(space, "points"))
        help = _("Around the site. By default, the area of all sites.")
        km = next(places).number_input(
            _("Within (km)"), 1, 5000, None, 10, placeholder=_("All"), help=help, **study_choice(space, "within")
        )
        help = _("Every point gets a quick bound, and so many of the best a true solve.")
        best = (
            next(places).number_input(
                _("Solve"), 1, _MOST_POINTS, SOLVED_POINTS, help=help, **study_choice(space, "best")
            )
            if builds
            else None
        )
        work = partial(locate, site=site, count=count, within_km=km, best=best)
        found = run_and_show(
            space, f"locate {site}", _("Search"), work, (count, km, best), partial(_apart_from_its_place, site)
        )
        scene = site_scene(space.effective, site)
        if found:
            add_places(scene, found)
            _show_ranking(space, found)
            show_notes(found, "places")
        else:
            st.caption(_("Tries the site at points along the roads, and shades the map by the result."))
    with map_area:
        show_map(space, scene, "explore")


def _show_ranking(space: Workspace, found: Analysis) -> None:
    site, current = found.figures["site"], found.figures["current"]
    if current["objective"] is not None:
        st.markdown(_("Where it stood: **{usd} USD**").format(usd=number(current["objective"])))
    now = space.effective.sites.get(site, {})
    best = found.tables["points"].head(RANKED)
    towns = towns_near(found.study, site, best)
    # Only where the total does not tell the places apart.
    best = best.assign(mean_haul_km=best["mean_haul_km"].where(best["objective"].round(2).duplicated(keep=False)))
    with st.container(key="ranking", gap=None):
        for rank, (point, town) in enumerate(zip(best.to_dict("records"), towns, strict=True), 1):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                words = _("gains {usd}") if point["gain"] >= 0 else _("loses {usd}")
                gain = "" if current["objective"] is None else words.format(usd=number(abs(point["gain"])))
                where = _whereabouts(town, point["mean_haul_km"])
                figures = money(point["objective"]) + (gain and f" :gray[{gain}]")
                st.markdown(f"**{rank}** · {figures}  \n{where}", width="stretch")
                if (now.get("lat"), now.get("lon")) == (point["lat"], point["lon"]):
                    st.badge(_("It is here"), color="green")
                    continue
                move = {"kind": "move", "id": site, "lat": point["lat"], "lon": point["lon"]}
                st.button(
                    _("Move here"), key=f"move to {rank}", type="tertiary", on_click=apply_event, args=(space, move)
                )


def _whereabouts(town: str, haul_km: float) -> str:
    parts = [_("near {town}").format(town=plain(town))] if town else []
    if not math.isnan(haul_km):
        parts.append(":gray[" + _("mean haul {km} km").format(km=number(haul_km)) + "]")
    return " · ".join(parts)
