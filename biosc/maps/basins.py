"""Basins: the ground on which each bidder does better by road than any other."""

import math
from dataclasses import replace
from itertools import cycle

import numpy as np
import pandas as pd

from biosc.analysis.prices import Bidding
from biosc.i18n import _
from biosc.maps.flow_map import buyer_colours
from biosc.maps.parts import Caption, Key, Line
from biosc.maps.scene import Scene, rounded
from biosc.maps.surfaces import add_area, caption_places
from biosc.palette import BUYERS, shade
from biosc.planning.plan import Plan
from biosc.words.names import site_names

_INK = "#4a3520"
_EDGE_PX = 1.1
_MOST_NAMED = 6
# A shorter edge, in points of the grid, is the noise of two bids that nearly tie.
_SHORTEST_EDGE = 12


def outline_basins(scene: Scene, plan: Plan, bidding: Bidding) -> list[Key]:
    """Draw the lines at which two basins meet. Returns their row of the legend, if there are any."""
    # A sliver of a basin would only leave scraps of line.
    is_broad = [len(bidding.grid.surface.well_inside(lead > 0)) > 0 for lead in bidding.leads.values()]
    if sum(is_broad) < 2:
        return []
    bidding = replace(bidding, offers=bidding.offers[is_broad], netbacks=bidding.netbacks[..., is_broad])
    edges, is_open = [], bidding.best > bidding.floor
    for lead in bidding.leads.values():
        contested = np.where(is_open, lead, np.nan)
        edges += [line for line in bidding.grid.contours(contested, 0) if len(line) >= _SHORTEST_EDGE]
        # Its neighbours would draw the same edges again, a little apart.
        is_open &= ~(lead > 0)
    if not edges:
        return []
    scene.lines.append(Line(paths=list(map(rounded, edges)), colour=_INK, width=_EDGE_PX, dashed=True))
    _name_basins(scene, plan, bidding, dict.fromkeys(bidding.leads, _INK))
    return [Key(colour=_INK, width=_EDGE_PX, style="dashed", label=_("Edge of a basin"))]


def fill_basins(scene: Scene, plan: Plan, material: str, bidding: Bidding) -> list[Key]:
    """Fill each basin, and its bidder's marker, with the colour that it has among the flows. Returns their legend."""
    names, colours = site_names(plan.study), _colours(plan, material, list(bidding.leads))
    keys = []
    for bidder, lead in bidding.leads.items():
        rings = bidding.grid.between(lead, 0, math.inf)
        add_area(scene, rings, colours[bidder], 0.35, outlined=True)
        label = names[bidder] if rings else _("{buyer}: nowhere").format(buyer=names[bidder])
        keys.append(Key(colour=colours[bidder], label=label))
    for site in scene.sites:
        site["fill"] = colours.get(site["id"], site["fill"])
    _name_basins(scene, plan, bidding, {bidder: shade(colour, -0.4) for bidder, colour in colours.items()})
    return keys


def _colours(plan: Plan, material: str, bidders: list[str]) -> dict[str, str]:
    colours = {buyer: colour for buyer, colour in buyer_colours(plan, material).items() if buyer in bidders}
    spare = [colour for colour in BUYERS if colour not in colours.values()] or BUYERS
    lacking = [bidder for bidder in bidders if bidder not in colours]
    return colours | dict(zip(lacking, cycle(spare)))


def _name_basins(scene: Scene, plan: Plan, bidding: Bidding, inks: dict[str, str]) -> None:
    """A caption goes well inside its basin, and as near its bidder as there is room."""
    pattern = _("Served from {site}") if bidding.grid.basis == "delivered" else _("Basin of {site}")
    names, captions = site_names(plan.study), []
    for bidder, lead in bidding.leads.items():
        inside = bidding.grid.surface.well_inside(lead > 0)
        if not len(inside):
            continue
        away = np.hypot(*(inside - plan.study.positions(pd.Series([bidder]))).T)
        nearer_half = inside[np.argsort(away)[: len(inside) // 2 + 1]]
        text = pattern.format(site=names[bidder])
        captions.append(Caption(places=caption_places(nearer_half), text=text, colour=inks[bidder], bold=True))
    if len(captions) <= _MOST_NAMED:
        scene.captions = captions + scene.captions
