"""The maps of a plan that are taken away: alone as a picture, or together in the report."""

from biosc.analysis.prices import price_columns, price_surface
from biosc.maps.picture import as_png, svg_picture
from biosc.maps.plan_map import add_plan
from biosc.maps.price_map import PriceView, add_prices, priced_materials
from biosc.maps.scene import Scene, site_scene
from biosc.planning.plan import Plan
from biosc.planning.tracks import tracks_on_demand
from biosc.progress import Monitor

_PRICE_MAPS = 2


def map_png(plan: Plan, monitor: Monitor) -> bytes:
    return as_png(svg_picture(flow_scene(plan, monitor)))


def map_svg(plan: Plan, monitor: Monitor) -> bytes:
    return svg_picture(flow_scene(plan, monitor)).encode()


def flow_scene(plan: Plan, monitor: Monitor) -> Scene:
    """Who supplies whom, over all periods."""
    scene = site_scene(plan.study)
    add_plan(scene, plan, tracks_on_demand(plan, monitor))
    return scene


def price_scenes(plan: Plan, monitor: Monitor) -> list[Scene]:
    """The prices of the main materials, and the basins of the first."""
    column, scenes, bids = price_columns(plan)[0], [], None
    materials = priced_materials(plan, site_scene(plan.study).subject)
    for rank, material in enumerate(materials[:_PRICE_MAPS]):
        # A surface of offers serves every material.
        if not bids or bids.basis != "offers":
            bids = price_surface(plan, material, monitor)
        views = [PriceView(column, material)]
        if bids and len(bids.bidders) > 1 and rank == 0:
            views.append(PriceView(column, material, basins=True))
        for view in views:
            scenes.append(site_scene(plan.study))
            add_prices(scenes[-1], plan, view, bids)
    return scenes
