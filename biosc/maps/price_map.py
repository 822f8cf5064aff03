"""Price maps: a surface with its contours and basins, and the prices at the sites on top."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from itertools import cycle, pairwise

import numpy as np
import pandas as pd

from biosc.analysis.prices import BidSurface, leads, site_prices
from biosc.i18n import N_, _, number
from biosc.maps.flow_map import buyer_colours
from biosc.maps.scene import Scene, box_of, rounded
from biosc.palette import BUYERS, DARK, GREY, PRICES, shade
from biosc.planning.plan import Plan
from biosc.study.schema import Cells, Column
from biosc.words.names import choice_text, site_names

_CONTOUR_INK = "#8a4a12"
_BASIN_INK = "#4a3520"
_DEAR_INK = "#8c1d04"
_BELOW_FLOOR = shade(GREY, 0.55)
_MOST_TIED = 3
_LISTED_SITES = 3
_MOST_NAMED_BASINS = 6
# A shorter edge, in points of the grid, is the noise of two bids that nearly tie.
_SHORTEST_EDGE = 20
_PLACES_FOR_A_CAPTION = 60
# For each basis: what the surface is called, what it means, and the caption of a basin.
SURFACE_WORDS = {
    "offers": (
        N_("Best offer less haulage"),
        N_("What a new supplier could ask at each point: the best offer less haulage by road."),
        N_("Basin of {site}"),
    ),
    "worth": (
        N_("Worth of a further tonne"),
        N_("What a further tonne would be worth at each point: its worth to the best buyer, less haulage by road."),
        N_("Basin of {site}"),
    ),
    "delivered": (
        N_("Cost of a further tonne"),
        N_("What a further tonne would cost at each point: its cost at the best source, plus haulage by road."),
        N_("Served from {site}"),
    ),
}


@dataclass(frozen=True)
class PriceView:
    """Which prices a map shows. With no period, they are means over all."""

    column: Column
    material: str
    period: int | None = None
    basins: bool = False


@dataclass(frozen=True)
class _Scale:
    """Round classes of price, each with its colour. The darker, the dearer."""

    edges: list[float]
    colours: list[str]

    @classmethod
    def covering(cls, low: float, high: float) -> "_Scale":
        span = max(high - low, 0.01 * abs(high), 0.01)
        power = 10 ** math.floor(math.log10(span / len(PRICES)))
        for step in (power * factor for factor in (1, 2, 2.5, 5, 10, 20)):
            first = math.floor(low / step)
            count = max(math.ceil(high / step) - first, 1)
            if count <= len(PRICES):
                break
        shades = np.linspace(0, len(PRICES) - 1, count) if count > 1 else [len(PRICES) // 2]
        return cls([(first + i) * step for i in range(count + 1)], [PRICES[round(i)] for i in shades])

    def colour(self, price: float) -> str:
        return self.colours[bisect_left(self.edges[1:-1], price)]

    def text(self, edge: float) -> str:
        decimals = next((d for d in range(3) if all(math.isclose(round(one, d), one) for one in self.edges)), 3)
        return number(edge, decimals)

    def items(self) -> list[Cells]:
        labels = [_("{low} to {high}").format(low=self.text(a), high=self.text(b)) for a, b in pairwise(self.edges)]
        return [{"colour": colour, "label": label} for colour, label in zip(self.colours, labels, strict=True)][::-1]


def add_prices(scene: Scene, plan: Plan, view: PriceView, bids: BidSurface | None) -> None:
    """The sites' prices, over the surface if there is one. Both have one scale of colours."""
    prices = site_prices(plan, view.column, view.material, view.period)
    lead_of = leads(bids, view.material, view.period) if bids else {}
    if bids and lead_of and view.basins:
        _label_prices(scene, prices, _(view.column.label))
        _fill_basins(scene, plan, view, bids, lead_of)
        subject = _("Basins")
    elif bids and lead_of:
        scale, key = _add_surface(scene, view, bids, prices)
        # Sources of a product often nearly tie, and the edges between them would be noise.
        if bids.basis != "delivered":
            key["items"] += _outline_basins(scene, plan, view, bids, lead_of)
        _label_prices(scene, prices, _(view.column.label), scale)
        scene.legend.insert(0, key)
        subject = _(SURFACE_WORDS[bids.basis][0])
    else:
        subject = _(view.column.label)
        if not prices.empty:
            scale = _Scale.covering(prices.min(), prices.max())
            _label_prices(scene, prices, subject, scale)
            scene.legend.insert(0, {"title": _("{price} (USD/t)").format(price=subject), "items": scale.items()})
    scene.describe(plan, subject, choice_text(plan.study, view.period, view.material))
    if lead_of:
        scene.subtitle += " · " + _("estimated on a grid")
    if bids and bids.basis == "delivered":
        scene.subject = box_of(plan.study.positions(prices.index.to_series())) or scene.subject


def _label_prices(scene: Scene, prices: pd.Series, meaning: str, scale: _Scale | None = None) -> None:
    """`prices` come highest first. The dearest and the cheapest site say so, unless all are alike."""
    decimals = 0 if prices.abs().max() >= 100 else 1
    figures = {site: number(price, decimals).replace("-", "−") for site, price in prices.items()}
    ranks = {site: rank for rank, site in enumerate(figures)}
    remarks: dict[str, tuple[str, str]] = {}
    if len(set(figures.values())) > 1:
        for end, text, ink in ((-1, _("Cheapest: {price} USD/t"), DARK), (0, _("Dearest: {price} USD/t"), _DEAR_INK)):
            figure = figures[prices.index[end]]
            tied = [site for site in figures if figures[site] == figure]
            # Of many that tie, the map says so of a few.
            remarks |= dict.fromkeys(tied[:_MOST_TIED], (text.format(price=figure), ink))
    for site in scene.sites:
        if (id := site["id"]) not in figures:
            site["faint"] = site["fill"] != DARK
            continue
        site["tip"].append(_("{meaning}: {price} USD/t").format(meaning=meaning, price=number(prices[id], 2)))
        site["importance"] += 2 - ranks[id] / len(ranks)
        site["figure"] = figures[id]
        if scale:
            site["fill"] = scale.colour(prices[id])
        if id in remarks:
            remark, ink = remarks[id]
            site |= {"leads": True, "figure": None, "remark": remark, "ink": ink}
            site["importance"] += 3
    scene.blank_kinds()
    labels = {site["id"]: site["label"] for site in scene.sites}
    dearest = [{"label": labels.get(site, site), "amount": figures[site]} for site in prices.index[:_LISTED_SITES]]
    scene.legend.insert(0, {"title": _("Dearest sites: {price} (USD/t)").format(price=meaning), "items": dearest})


def _add_surface(scene: Scene, view: PriceView, bids: BidSurface, prices: pd.Series) -> tuple[_Scale, Cells]:
    """Its scale, and its part of the legend."""
    _bidders, netbacks, floor = bids.netbacks(view.material, view.period)
    sign = -1 if bids.basis == "delivered" else 1
    best_bids = np.fmax.reduce(netbacks, axis=-1)
    best = sign * best_bids
    # The surface ends where no bid reaches the floor.
    ends = [sign * max(bid, floor) for bid in (np.nanmin(best_bids), np.nanmax(best_bids))]
    scale = _Scale.covering(min([*ends, *prices]), max([*ends, *prices]))
    is_market = bids.basis == "offers"
    for (below, above), colour in zip(pairwise(scale.edges), scale.colours, strict=True):
        _add_area(scene, bids.between(best, max(below, floor) if is_market else below, above), colour, 0.8)
    for edge in scale.edges[1:-1]:
        if lines := bids.contours(best, edge):
            scene.lines.append({"paths": list(map(rounded, lines)), "colour": _CONTOUR_INK + "70", "width": 0.6})
            places = _sample(np.vstack(lines))
            scene.captions.append({"places": places, "text": scale.text(edge), "colour": _CONTOUR_INK})
    items = scale.items() + (_add_below_floor(scene, bids, view) if is_market else [])
    return scale, {"title": _("{price} (USD/t)").format(price=_(SURFACE_WORDS[bids.basis][0])), "items": items}


def _outline_basins(
    scene: Scene, plan: Plan, view: PriceView, bids: BidSurface, lead_of: dict[str, np.ndarray]
) -> list[Cells]:
    """The lines at which two basins meet. Returns their item of the legend, if there are any."""
    _bidders, netbacks, floor = bids.netbacks(view.material, view.period)
    above_floor = np.fmax.reduce(netbacks, axis=-1) > floor
    edges = [line for lead in lead_of.values() for line in bids.contours(np.where(above_floor, lead, np.nan), 0)]
    edges = [line for line in edges if len(line) >= _SHORTEST_EDGE]
    if not edges:
        return []
    scene.lines.append({"paths": list(map(rounded, edges)), "colour": _BASIN_INK, "width": 1.1})
    _name_basins(scene, plan, bids, lead_of, {})
    return [{"colour": _BASIN_INK, "width": 1.1, "label": _("Edge of a basin")}]


def _fill_basins(scene: Scene, plan: Plan, view: PriceView, bids: BidSurface, lead_of: dict[str, np.ndarray]) -> None:
    """Buyers keep the colours that they have among the flows."""
    names, known = site_names(plan.study), buyer_colours(plan, view.material)
    colours = {bidder: colour for bidder, colour in known.items() if bidder in lead_of}
    spare = [colour for colour in BUYERS if colour not in colours.values()] or BUYERS
    colours |= dict(zip((bidder for bidder in lead_of if bidder not in colours), cycle(spare)))
    items: list[Cells] = []
    for bidder, lead in lead_of.items():
        rings = bids.between(lead, 0, math.inf)
        _add_area(scene, rings, colours[bidder], 0.35, outlined=True)
        label = names[bidder] if rings else _("{buyer}: nowhere").format(buyer=names[bidder])
        items.append({"colour": colours[bidder], "label": label})
    for site in scene.sites:
        if site["id"] in colours:
            site["fill"] = colours[site["id"]]
    if bids.basis == "offers":
        items += _add_below_floor(scene, bids, view)
    title = _("Cheapest source") if bids.basis == "delivered" else _("Highest bidder")
    scene.legend.insert(0, {"title": title, "items": items})
    _name_basins(scene, plan, bids, lead_of, colours)


def _name_basins(
    scene: Scene, plan: Plan, bids: BidSurface, lead_of: dict[str, np.ndarray], colours: dict[str, str]
) -> None:
    """A caption goes well inside its basin, and as near its bidder as there is room."""
    names, captions = site_names(plan.study), []
    for bidder, lead in lead_of.items():
        if len(inside := bids.surface.well_inside(lead > 0)):
            away = np.hypot(*(inside - plan.study.positions(pd.Series([bidder]))).T)
            nearer_half = inside[np.argsort(away)[: len(inside) // 2 + 1]]
            text = _(SURFACE_WORDS[bids.basis][2]).format(site=names[bidder])
            colour = shade(colours[bidder], -0.4) if colours else _BASIN_INK
            captions.append({"places": _sample(nearer_half), "text": text, "colour": colour, "bold": True})
    if len(captions) <= _MOST_NAMED_BASINS:
        scene.captions = captions + scene.captions


def _add_below_floor(scene: Scene, bids: BidSurface, view: PriceView) -> list[Cells]:
    _bidders, netbacks, floor = bids.netbacks(view.material, view.period)
    _add_area(scene, bids.between(np.fmax.reduce(netbacks, axis=-1), -math.inf, floor), _BELOW_FLOOR, 0.55)
    label = _("Nobody reaches the floor of {floor} USD/t").format(floor=number(floor, 2))
    return [{"colour": _BELOW_FLOOR, "label": label}]


def _add_area(scene: Scene, rings: list[np.ndarray], colour: str, opacity: float, outlined: bool = False) -> None:
    if rings:
        area = {"rings": list(map(rounded, rings)), "colour": colour, "opacity": opacity, "outlined": outlined}
        scene.areas.append(area)


def _sample(points: np.ndarray) -> list[list[float]]:
    return rounded(points[:: len(points) // _PLACES_FOR_A_CAPTION + 1])
