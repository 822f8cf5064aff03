"""Draw each example's picture for the Studies page."""

import biosc
from biosc.maps.picture import thumbnail
from biosc.maps.plan_map import add_plan
from biosc.maps.scene import site_scene
from biosc.planning.examples import example_names, guide
from biosc.planning.tracks import plan_tracks
from biosc.progress import Monitor

if __name__ == "__main__":
    for name in example_names():
        plan = biosc.solve(name)
        scene = site_scene(plan.study)
        add_plan(scene, plan, plan_tracks(plan, Monitor()))
        guide(name).picture.write_bytes(thumbnail(scene, 330, 370))
