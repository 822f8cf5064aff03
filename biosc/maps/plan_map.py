"""A whole plan on a scene."""

from biosc.maps.flow_map import Tracks, add_flows
from biosc.maps.scene import Scene
from biosc.maps.site_states import add_demand_met, add_site_states
from biosc.planning.plan import Plan


def add_plan(scene: Scene, plan: Plan, tracks: Tracks, period: int | None = None, material: str | None = None) -> None:
    """None stands for all periods, or all materials."""
    add_site_states(scene, plan, period)
    add_demand_met(scene, plan, period, material)
    add_flows(scene, plan, tracks, period, material)
