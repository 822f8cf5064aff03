"""A whole plan on a scene."""

from biosc.i18n import _, in_this_language
from biosc.maps.flow_map import FlowView, add_flows
from biosc.maps.scene import Scene
from biosc.maps.site_states import add_builds, add_demand_met, add_site_states, add_state_key
from biosc.planning.plan import Plan
from biosc.planning.tracks import TracksOnDemand
from biosc.words.names import choice_text


def add_plan(scene: Scene, plan: Plan, tracks: TracksOnDemand, view: FlowView | None = None) -> None:
    """By default it shows who supplies whom, over all periods and materials."""
    view = view or FlowView()
    add_site_states(scene, plan, view.period)
    add_builds(scene, plan, view.period)
    add_demand_met(scene, plan, view.period, view.material)
    # It writes thousands of figures, and the language is then looked up once.
    in_this_language(add_flows)(scene, plan, tracks, view)
    add_state_key(scene, plan)
    subject = _("On the roads") if view.on_roads else _("Who supplies whom")
    scene.describe(plan, subject, choice_text(plan.study, view.period, view.material))
