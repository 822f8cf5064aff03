"""Price maps: a surface with its contours and basins, and the prices at the sites on top."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from biosc.analysis.prices import Basis, Bidding, BidSurface, site_prices
from biosc.i18n import N_, _, fold, listed, number
from biosc.maps.basins import fill_basins, outline_basins
from biosc.maps.parts import Box, Key
from biosc.maps.scene import Scene, box_of
from biosc.maps.surfaces import Scale, add_surface
from biosc.models.registry import MODELS
from biosc.palette import DARK
from biosc.planning.plan import Plan
from biosc.study.placeholders import placeholder_count
from biosc.study.schema import Column
from biosc.words.names import choice_text, material_names, site_names
from biosc.words.plans import placeholders_text

_DEAR_INK, _BIOMASS_INK = "#8c1d04", "#14532d"
# Of more sites than this that tie for dearest or cheapest, the map says so of one.
_MOST_TIED = 3
_LISTED_SITES = 3
_NAMED_OFFERS = 8
# Within so few USD/t, whole figures would be the same for sites of different colours.
_FINE_RANGE = 20
# A scale of worth goes on below the lowest price in view, by this share of the prices' range.
_BELOW_THE_LOWEST = 0.4

SURFACE_NAMES: dict[Basis, str] = {
    "offers": N_("Best offer less haulage"),
    "worth": N_("Worth of a further tonne"),
    "hauled": N_("Cost of taking a further tonne"),
    "delivered": N_("Cost of a further tonne"),
}
SURFACE_MEANINGS: dict[Basis, str] = {
    "offers": N_("What a new supplier could ask at each point: the best offer less haulage by road."),
    "worth": N_(
        "What a further tonne would be worth at each point: its worth to the best buyer, less haulage by road."
    ),
    "hauled": N_("What a further tonne at each point would add to the plan's cost, hauled by road to the best buyer."),
    "delivered": N_(
        "What a further tonne would cost at each point: its cost at the best source, plus haulage by road."
    ),
}


@dataclass(frozen=True)
class PriceView:
    """Which prices a map shows. With no period, they are means over all."""

    column: Column
    material: str
    period: int | None = None
    basins: bool = False


def priced_materials(plan: Plan, subject: Box | None) -> list[str]:
    """Those that make the best map of a box come first.

    They are shipped; then biomass, or else named in the study's title; and then have many prices in it and few beyond.
    """
    shipped = plan.tables["flows"].groupby("material")["tonnes"].sum()
    priced = plan.tables["prices"][["material", "site"]].drop_duplicates()
    if priced.empty or not subject:
        return list(priced["material"].unique())
    inside = priced.assign(inside=_in_box(plan, priced["site"], subject)).groupby("material", sort=False)["inside"]
    merit = inside.sum() * inside.mean()
    biomass, title = _biomass(plan), fold(plan.study.title)
    subjects = {id for id, name in material_names(plan.study).items() if fold(name) in title}

    def rank(one: str) -> tuple[float, ...]:
        return one not in shipped, one not in biomass, one not in biomass | subjects, -merit[one], -shipped.get(one, 0)

    return sorted(merit.index, key=rank)


def _biomass(plan: Plan) -> set[str]:
    """The materials that suppliers have, as against those that plants make."""
    trade = MODELS[plan.model].trade
    return {lot.material for lot in trade.lots(plan.study)} if trade else set()


def _in_box(plan: Plan, sites: pd.Index | pd.Series, box: Box) -> np.ndarray:
    places = plan.study.positions(pd.Series(sites))
    return np.asarray(np.all((places >= box[0]) & (places <= box[1]), axis=1))


def shown_prices(plan: Plan, view: PriceView, bids: BidSurface | None) -> tuple[pd.Series, str]:
    """The sites' prices as the map has them, the highest first, and what they are called."""
    prices = site_prices(plan, view.column, view.material, view.period)
    if bids and bids.basis == "hauled":
        # Taken from zero, since a minus sign would leave the buyers at −0.
        return (0 - prices).sort_values(ascending=False, kind="stable"), _(SURFACE_NAMES["hauled"])
    return prices, _(view.column.label)


def add_prices(scene: Scene, plan: Plan, view: PriceView, bids: BidSurface | None) -> None:
    """Put the sites' prices on a scene, over the surface or the basins of `bids` if there are any."""
    prices, meaning = shown_prices(plan, view, bids)
    bidding = bids.bidding(view.material, view.period) if bids else None
    is_market = bool(bidding and bidding.grid.basis == "offers")
    materials = material_names(plan.study)
    _label_prices(scene, prices, meaning, is_market)
    if not is_market and len(materials) > 1:
        _name_the_material(scene, materials[view.material])
    if not bidding:
        subject, keys = meaning, _colour_sites_alone(scene, prices)
    elif view.basins:
        subject = _("Cheapest source") if bidding.grid.basis == "delivered" else _("Highest bidder")
        keys = fill_basins(scene, plan, view.material, bidding)
    else:
        subject, keys = _(SURFACE_NAMES[bidding.grid.basis]), _add_surface(scene, plan, bidding, prices)
    if bidding and is_market:
        _label_offers(scene, bidding.offers)
        unbid = _("No colour: nobody reaches the floor of {floor} USD/t").format(floor=number(bidding.floor, 2))
        keys += [Key(label=unbid), Key(label=_("A supplier gets less where it sells to a lower bidder"))]
    elif bidding:
        keys.append(Key(label=_("Marginal values, not prices paid")))
    if bidding:
        _bring_out_bidders(scene, bidding)
    keys += _notes(scene, plan, prices)
    heading = subject if view.basins else _("{price} (USD/t)").format(price=subject)
    scene.add_legend(f"{materials[view.material]} · {heading}", keys, first=True)
    if view.material not in (biomass := _biomass(plan)):
        _add_dearest_biomass(scene, plan, view, biomass)
    doubt = _("estimated on a grid") if bidding else ""
    scene.describe(plan, subject, choice_text(plan.study, view.period, view.material), doubt)
    if scene.subject and len(prices) and not _in_box(plan, prices.index[:1], scene.subject)[0]:
        # A product is dearest far from its makers, who are the study's usual subject.
        scene.subject = box_of(plan.study.positions(prices.index.to_series()))


def _add_dearest_biomass(scene: Scene, plan: Plan, view: PriceView, biomass: set[str]) -> None:
    """On the map of a product: where each of the dearest raw materials is dearest, within the study's subject."""
    materials, sites = material_names(plan.study), site_names(plan.study)
    priced = [(site_prices(plan, view.column, one, view.period), one) for one in sorted(biomass)]
    if scene.subject:
        priced = [(prices[_in_box(plan, prices.index, scene.subject)], one) for prices, one in priced]
    priced = sorted((pair for pair in priced if len(pair[0])), key=lambda pair: -pair[0].iloc[0])
    keys: list[Key] = []
    for prices, material in priced[:_LISTED_SITES]:
        figures = _figures(prices)
        top = next(iter(figures.values()))
        tied = [site for site in figures if figures[site] == top]
        if not keys:
            text = _("Dearest raw biomass: {material}, {price} USD/t")
            _frame(scene, tied[0], text.format(material=materials[material], price=top))
        keys.append(Key(label=f"{materials[material]} · {listed([sites[site] for site in tied], 2)}", amount=top))
    scene.legend.insert(2, {"title": _("Dearest raw biomass (USD/t)"), "items": keys})


def _frame(scene: Scene, id: str, remark: str) -> None:
    """The remark goes under any that the site has."""
    for site in scene.sites:
        if site["id"] == id:
            site["remark"] = "\n".join(filter(None, [site.get("remark"), remark]))
            site["framed"] = site["leads"] = True
            # The product's bare figure would pass for the biomass's.
            site.pop("figure", None)
            site.setdefault("ink", _BIOMASS_INK)
            site["importance"] += 3


def _add_surface(scene: Scene, plan: Plan, bidding: Bidding, prices: pd.Series) -> list[Key]:
    """The ground and the sites share one scale of colours. Returns its legend."""
    basis = bidding.grid.basis
    sign = -1 if basis in ("hauled", "delivered") else 1
    # The surface ends where no bid reaches the floor.
    ends = [sign * max(bid, bidding.floor) for bid in (np.nanmin(bidding.best), np.nanmax(bidding.best))]
    low, high = min([*ends, *prices]), max([*ends, *prices])
    if basis == "worth" and scene.subject and (in_view := _in_box(plan, prices.index, scene.subject)).any():
        # One distant site's low price would leave a single colour for all the rest.
        lowest = prices[in_view].min()
        low = max(low, lowest - _BELOW_THE_LOWEST * (high - lowest))
    scale = Scale.covering(low, high)
    least = bidding.floor if basis == "offers" else -np.inf
    add_surface(scene, bidding.grid, sign * bidding.best, scale, least)
    _colour_sites(scene, prices, scale)
    if basis == "delivered":
        # Sources of a product often nearly tie, and the edges between them would be noise.
        return scale.keys()
    return scale.keys() + outline_basins(scene, plan, bidding)


def _colour_sites_alone(scene: Scene, prices: pd.Series) -> list[Key]:
    if prices.empty:
        return []
    scale = Scale.covering(prices.min(), prices.max())
    _colour_sites(scene, prices, scale)
    return scale.keys()


def _colour_sites(scene: Scene, prices: pd.Series, scale: Scale) -> None:
    colours = prices[prices >= scale.edges[0]].map(scale.colour).to_dict()
    for site in scene.sites:
        if site["id"] in prices:
            # Below the scale, the ground has no colour either.
            site["fill"] = colours.get(site["id"], "#ffffff")


def _label_prices(scene: Scene, prices: pd.Series, meaning: str, is_market: bool) -> None:
    """Write each site's price, and list the dearest. `prices` come highest first."""
    figures = _figures(prices)
    ranks = {site: rank for rank, site in enumerate(figures)}
    remarks = _extremes(figures, is_market)
    for site in scene.sites:
        if (id := site["id"]) not in figures:
            site["faint"] = site["fill"] != DARK
            continue
        site["tip"].append(_("{meaning}: {price} USD/t").format(meaning=meaning, price=number(prices[id], 2)))
        site["importance"] += 2 - ranks[id] / len(ranks)
        if id in remarks:
            site["remark"], site["ink"] = remarks[id]
            site["leads"] = True
            site["framed"] = figures[id] == figures[prices.index[0]]
            site["importance"] += 3
        else:
            site["figure"] = figures[id]
    scene.blank_kinds()
    labels = {site["id"]: site["label"] for site in scene.sites}
    dearest = [Key(label=labels.get(site, site), amount=figures[site]) for site in prices.index[:_LISTED_SITES]]
    title = _("Best paid in the plan (USD/t)") if is_market else _("Dearest sites (USD/t)")
    scene.add_legend(title, dearest, first=True)


def _name_the_material(scene: Scene, name: str) -> None:
    """In the frame, which is the first thing that is read."""
    for site in scene.sites:
        if site.get("framed"):
            site["remark"] = f"{name} · {site['remark']}"


def _figures(prices: pd.Series) -> dict[str, str]:
    is_coarse = prices.abs().max() >= 100 and not 0 < prices.max() - prices.min() < _FINE_RANGE
    decimals = 0 if is_coarse else 1
    return {str(site): number(price, decimals).replace("-", "−") for site, price in prices.items()}


def _extremes(figures: dict[str, str], is_market: bool) -> dict[str, tuple[str, str]]:
    """A remark and its ink for the dearest and the cheapest sites, unless all are alike."""
    if len(set(figures.values())) < 2:
        return {}
    highest, *_between, lowest = figures.values()
    # In a market the surface tells what is offered, which is not what the plan pays.
    dearest = _("Best paid in the plan: {price} USD/t") if is_market else _("Dearest: {price} USD/t")
    cheapest = _("Least paid: {price} USD/t") if is_market else _("Cheapest: {price} USD/t")
    ends = [(highest, dearest, DARK if is_market else _DEAR_INK)]
    # A buyer's own tonne costs nothing to take, but it is not to be had for nothing.
    if lowest != number(0, 1):
        ends.append((lowest, cheapest, DARK))
    remarks = {}
    for figure, pattern, ink in ends:
        tied = [site for site in figures if figures[site] == figure]
        remark = pattern.format(price=figure)
        if len(tied) > _MOST_TIED:
            remark += " " + _("(and {count} more)").format(count=len(tied) - 1)
            tied = tied[:1]
        for site in tied:
            remarks[site] = remark, ink
    return remarks


def _label_offers(scene: Scene, offers: pd.Series) -> None:
    """The highest bidders say what they offer. One that tops the rest takes the frame: the surface peaks there."""
    figures = _figures(offers.nlargest(_NAMED_OFFERS))
    peak = offers.idxmax() if (offers == offers.max()).sum() == 1 else None
    for site in scene.sites:
        if peak:
            site["framed"] = site["id"] == peak
        if site["id"] == peak:
            site["remark"] = _("Dearest here: offers {price} USD/t").format(price=figures[site["id"]])
            site["ink"], site["leads"] = _DEAR_INK, True
            site["importance"] += 6
        elif site["id"] in figures and "remark" not in site:
            site["remark"] = _("Offers {price} USD/t").format(price=figures[site["id"]])


def _bring_out_bidders(scene: Scene, bidding: Bidding) -> None:
    """A few bidders are named early, since they account for the surface's peaks."""
    named = bidding.offers.nlargest(_NAMED_OFFERS).index
    for site in scene.sites:
        if site["id"] in named and "figure" not in site:
            site["importance"] += 3


def _notes(scene: Scene, plan: Plan, prices: pd.Series) -> list[Key]:
    notes = []
    if (prices.round(1) < 0).any():
        notes.append(Key(label=_("Below zero: it costs more than it brings")))
    if any(site.get("faint") for site in scene.sites):
        notes.append(Key(label=_("Faint sites have no price")))
    if placeholder_count(plan.study):
        notes.append(Key(label=placeholders_text(plan.study)))
    return notes
