"""Draw each example's picture for the Studies page."""

import vl_convert

import biosc
from biosc.maps.flow_map import plan_tracks
from biosc.maps.plan_map import add_plan
from biosc.maps.scene import site_scene
from biosc.maps.svg_map import svg_map
from biosc.planning.examples import example_names, guide
from biosc.progress import Monitor

if __name__ == "__main__":
    for name in example_names():
        plan = biosc.solve(name)
        scene = site_scene(plan.study)
        add_plan(scene, plan, plan_tracks(plan, Monitor()))
        if name == "tucuman-biorefinery":
            scene.sites = [site for site in scene.sites if plan.study.sites[site["id"]]["kind"] == "mill"]
        guide(name).picture.write_bytes(vl_convert.svg_to_png(svg_map(scene, 330, 370, with_text=False)))
