"""The catchment of one place, and the cost of gathering a need all over a region."""

import math

import numpy as np
import shapely

from biosc.analysis.result import Analysis
from biosc.analysis.supply import Catchment, taken_tonnes
from biosc.analysis.supply_region import costs_on_grid
from biosc.i18n import _, number
from biosc.maps.parts import Band, Key, Pin, Stretch
from biosc.maps.scene import Scene, box_of, rounded
from biosc.maps.surfaces import Scale, add_area, add_surface
from biosc.palette import CATEGORIES, GREY, shade

_CATCHMENT_INK = CATEGORIES[0]
_SIMPLIFY_DEGREES = 2e-4
# The dearest points are far out in the margin, and would take most of the colours.
_COLOURED_SHARE = 0.9


def add_catchment(scene: Scene, found: Analysis, catchment: Catchment | None) -> None:
    """The suppliers that a need draws on, by their delivered cost, and the ground within its radius by road."""
    figures, steps = found.figures, found.tables["curve"]
    scene.subtitle = _("The catchment for {need} t a year").format(need=number(figures["need_t"]))
    scene.pins.append(Pin(lat=figures["lat"], lon=figures["lon"], text="★", tip=[_("The place")]))
    keys = [Key(pin="★", label=_("The place"))]
    if catchment and figures["radius_km"]:
        within = catchment.ground.between(catchment.ground.km[..., 0], -1, figures["radius_km"])
        add_area(scene, within, _CATCHMENT_INK, 0.13, outlined=True)
        for route in catchment.routes:
            path = rounded(shapely.get_coordinates(shapely.LineString(route).simplify(_SIMPLIFY_DEGREES)))
            band = Band(colour=_CATCHMENT_INK, width=2)
            scene.stretches.append(Stretch(path=path, bands=[band], tip=[_("Catchment")], dashed=len(route) == 2))
        label = _("Within {km} km by road").format(km=number(figures["radius_km"]))
        keys.append(Key(colour=shade(_CATCHMENT_INK, 0.8), label=label))
    scene.add_legend(_("Catchment"), keys, first=True)

    taken_t = taken_tonnes(steps, figures["need_t"])
    used = steps.assign(taken_t=taken_t, usd=taken_t * steps["delivered_usd_per_t"])[taken_t > 0]
    sums = used.groupby("site")[["taken_t", "usd"]].sum()
    tonnes, costs = sums["taken_t"].to_dict(), (sums["usd"] / sums["taken_t"]).to_dict()
    if not costs:
        return
    scale, unused = Scale.covering(min(costs.values()), max(costs.values())), set(steps["site"]) - set(costs)
    for site in scene.sites:
        if site["id"] == figures["site"]:
            site["leads"] = True
            site["importance"] += 3
        if (id := site["id"]) in costs:
            text = _("{tonnes} t a year, at {cost} USD/t delivered")
            site["tip"].append(text.format(tonnes=number(tonnes[id]), cost=number(costs[id], 2)))
            site["fill"], site["has_state"] = scale.colour(costs[id]), True
            site["figure"] = number(costs[id], 1)
            site["importance"] += 2
        else:
            site["faint"] = id != figures["site"]
            site["fill"] = GREY if id in unused else site["fill"]
    scene.blank_kinds()
    not_needed = [Key(colour=GREY, label=_("Not needed"))] if unused else []
    scene.add_legend(_("Delivered cost (USD/t)"), [*scale.keys(), *not_needed], first=True)


def catchment_box(found: Analysis) -> list[list[float]] | None:
    """The place and the suppliers that it draws on."""
    steps, figures = found.tables["curve"], found.figures
    points = found.study.positions(steps.loc[taken_tonnes(steps, figures["need_t"]) > 0, "site"])
    return box_of(np.vstack([points[np.isfinite(points).all(axis=1)], [figures["lat"], figures["lon"]]]))


def add_gathering_costs(scene: Scene, found: Analysis) -> None:
    """The region coloured by the mean delivered cost of a need, and its cheapest point."""
    figures, costs = found.figures, found.tables["points"]["mean_usd_per_t"]
    text = _("The mean cost of {need} t a year").format(need=number(figures["need_t"]))
    scene.subtitle = f"{text} · {_('estimated on a grid')}"
    if costs.empty:
        return
    grid, values = costs_on_grid(found)
    scale = Scale.covering(costs.min(), costs.quantile(_COLOURED_SHARE))
    add_surface(scene, grid, values, scale)
    dearest = shade(scale.colours[-1], -0.25)
    add_area(scene, grid.between(values, scale.edges[-1], math.inf), dearest, 0.72)
    keys = scale.keys()
    if costs.max() > scale.edges[-1]:
        keys.insert(0, Key(colour=dearest, label=_("over {cost}").format(cost=scale.text(scale.edges[-1]))))
    tip = [_("The cheapest point"), _("about {cost} USD/t").format(cost=number(figures["mean_usd_per_t"], 1))]
    scene.pins.append(Pin(lat=figures["lat"], lon=figures["lon"], text="★", tip=tip))
    scene.add_legend(_("Mean cost, estimated (USD/t)"), [*keys, Key(pin="★", label=tip[0])], first=True)
    scene.subject = box_of(grid.points)
