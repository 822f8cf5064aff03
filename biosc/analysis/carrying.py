"""A planned plant carried from a plantation study into a price study, and the prices carried back.

This and `new_buyer` are the one analysis that joins two models, and so they know the tables of both.
"""

from collections import defaultdict
from dataclasses import dataclass
from itertools import chain, count
from typing import NamedTuple

import numpy as np
import pandas as pd

from biosc.distance.table import in_force
from biosc.errors import InputError
from biosc.i18n import _, fold, listed, number
from biosc.importing.materials import family_of
from biosc.models.common.auditing import sums
from biosc.models.common.results import Flow, plan_rows
from biosc.models.common.trade import LotKey
from biosc.models.plantation import tables as plantation
from biosc.models.prices import tables as prices
from biosc.models.prices.market import read_market
from biosc.models.prices.outputs import Price
from biosc.places.measure import straight_km
from biosc.planning.plan import Plan
from biosc.planning.prepare import route
from biosc.progress import Monitor
from biosc.study.roads import TYPED
from biosc.study.rows import MaterialId, Row, SiteId, by_table
from biosc.study.schema import Cells
from biosc.study.study import Study

PLANNED_IN, TRADED_IN = plantation.SCHEMA.model, prices.SCHEMA.model
# Sawmills this near are one; with the same name they may lie as far apart as a town's middle and its edge.
_SAME_SPOT_KM = 0.5
_SAME_NAME_KM = 10
# A supplier farther off than this says nothing of a sawmill's price.
_FARTHEST_STAND_IN_KM = 100
# The plant's NPV counts on all its biomass, so going short must cost it far more than it does any other buyer.
_PENALTY_FACTOR = 20


@dataclass(frozen=True)
class Intake:
    """What a planned plant buys from sawmills in the year in which it buys the most."""

    site: SiteId
    year: int
    flows: list[Flow]


class Counterpart(NamedTuple):
    """The price study's supplier and materials that stand for one of the plantation study's lots."""

    site: SiteId
    materials: list[MaterialId]
    # Whether it is that very sawmill, and not just the nearest.
    is_same: bool
    km: float


@dataclass(frozen=True, eq=False)
class Carried:
    """The price study with the plant in it, whose id there is `buyer`."""

    market: Study
    buyer: SiteId
    counterparts: dict[LotKey, Counterpart]
    notes: list[str]


def buying_plants(plan: Plan) -> list[SiteId]:
    """The sites at which a plan buys by-products, the largest buyer first. None in a plan of another model."""
    bought_t = sums((flow.destination, flow.tonnes) for flow in _purchases(plan))
    return sorted(bought_t, key=lambda site: -bought_t[site])


def _purchases(plan: Plan) -> list[Flow]:
    if plan.model != PLANNED_IN:
        return []
    supply = plan.study.keyed(plantation.Supply)
    return [flow for flow in plan_rows(plan.tables, Flow) if (flow.origin, flow.material, flow.period) in supply]


def intake_of(plan: Plan, site: SiteId | None) -> Intake:
    """That of one plant, or else of the largest buyer."""
    if not (plants := buying_plants(plan)):
        raise InputError(_("The plan builds no plant that buys by-products."))
    site = plan.study.active_site(site) if site else plants[0]
    if site not in plants:
        raise InputError(_("{site} is not one of the buyers: {buyers}.").format(site=site, buyers=listed(plants)))
    flows = [flow for flow in _purchases(plan) if flow.destination == site]
    by_year = sums((flow.period, flow.tonnes) for flow in flows)
    year = max(sorted(by_year), key=lambda year: round(by_year[year]))
    return Intake(site, year, [flow for flow in flows if flow.period == year])


def refuse_unlike(study: Study, market: Study) -> None:
    """Raise `InputError` unless a plant of the first study can bid in the second."""
    if study.model != PLANNED_IN or market.model != TRADED_IN:
        raise InputError(_("A new buyer goes from a study of plantations and plants into a study of prices."))
    if study.currency != market.currency:
        text = _("One study is in {first} and the other in {second}. Both need the same currency.")
        raise InputError(text.format(first=study.currency, second=market.currency))


def carry(study: Study, intake: Intake, market: Study, offer_usd_per_t: float | None = None) -> Carried:
    """The price study with the plant as a further buyer."""
    counterparts = _counterparts(study, market)
    flows = [flow for flow in intake.flows if (flow.origin, flow.material) in counterparts]
    if not flows:
        text = _("The price study has no supplier of these by-products within {km} km of the plant's sawmills.")
        raise InputError(text.format(km=_FARTHEST_STAND_IN_KM))
    plant, taken = study.site(intake.site), set(market.tables["sites"]["id"].str.casefold())
    buyer = next(id for id in chain([plant.id], (f"{plant.id}-{n}" for n in count(2))) if id.casefold() not in taken)
    site = {"id": buyer, "name": plant.name, "kind": prices.FACTORIES[0], "lat": plant.lat, "lon": plant.lon}
    market = market.with_rows("sites", [site])
    market = market.with_rows("distances", _typed_distances(study, intake.site, counterparts, buyer))
    offers = _offers(study, flows, market, counterparts)
    if offer_usd_per_t is not None:
        offers = dict.fromkeys(offers, offer_usd_per_t)
    rows = [prices.Offer(site=buyer, material=material, offer_usd_per_t=usd) for material, usd in offers.items()]
    for table, cells in by_table([*rows, *_need(study, flows, market, buyer)]).items():
        market = market.with_rows(table, cells)
    return Carried(market, buyer, counterparts, _notes(intake, counterparts))


def _counterparts(study: Study, market: Study) -> dict[LotKey, Counterpart]:
    """By place, since two studies that number their sawmills alike need not mean the same ones."""
    found = {}
    lots = dict.fromkeys((supply.site, supply.material) for supply in study.keyed(plantation.Supply).values())
    for material in dict.fromkeys(material for _site, material in lots):
        alike = _materials_like(study.keyed(plantation.Material)[material], market)
        supply = market.keyed(prices.Supply).values()
        theirs = list(dict.fromkeys(one.site for one in supply if one.material in alike and one.tonnes))
        if not theirs:
            continue
        points = market.positions(pd.Series(theirs, dtype=str))
        names = np.array([fold(market.site(site).name or site) for site in theirs])
        for sawmill in (study.site(site) for site, sold in lots if sold == material):
            km = np.nan_to_num(straight_km(points, (sawmill.lat, sawmill.lon)), nan=np.inf)
            is_namesake = (names == fold(sawmill.name or sawmill.id)) & (km <= _SAME_NAME_KM)
            at = np.lexsort((km, ~is_namesake))[0]
            if km[at] <= _FARTHEST_STAND_IN_KM:
                is_same = bool(is_namesake[at] or km[at] <= _SAME_SPOT_KM)
                found[sawmill.id, material] = Counterpart(theirs[at], alike, is_same, float(km[at]))
    return found


def _materials_like(ours: plantation.Material, market: Study) -> list[MaterialId]:
    """By name or type, whatever their moisture."""
    names = {family_of(ours.id), family_of(ours.name or ours.id)}
    theirs = market.rows(prices.Material)
    return [one.id for one in theirs if names & {family_of(text) for text in (one.id, one.name or one.id, one.type)}]


def _typed_distances(study: Study, site: SiteId, counterparts: dict[LotKey, Counterpart], buyer: SiteId) -> list[Cells]:
    """Those to the plant from sawmills that are in both studies."""
    twins = {sawmill: one.site for (sawmill, _material), one in counterparts.items() if one.is_same}
    routes = in_force(study, [(sawmill, site) for sawmill in twins])
    typed = routes[routes["method"] == TYPED]
    km = dict(zip(typed["from"].map(twins), typed["km"], strict=True))
    return [{"from": sawmill, "to": buyer, "km": km[sawmill]} for sawmill in km]


def _offers(
    study: Study, flows: list[Flow], market: Study, counterparts: dict[LotKey, Counterpart]
) -> dict[MaterialId, float]:
    """To win a lot it matches the best standing offer, and it offers at least what it planned to pay."""
    supply = study.keyed(plantation.Supply)
    paid_usd = sum(one.cost + one.tonnes * supply[one.origin, one.material, one.period].usd_per_t for one in flows)
    planned = paid_usd / sum(flow.tonnes for flow in flows)
    priced = {terms.material for terms in market.rows(prices.MarketTerms)}
    offers = {material: planned for one in counterparts.values() for material in one.materials if material in priced}
    for offer in market.keyed(prices.Offer).values():
        if offer.material in offers:
            offers[offer.material] = max(offers[offer.material], offer.offer_usd_per_t)
    return offers


def _need(study: Study, flows: list[Flow], market: Study, buyer: SiteId) -> list[Row]:
    """The same dry matter in every month: a factory that dries to no moisture, for nothing, counts just that."""
    materials = study.keyed(plantation.Material)
    dry_t = sum(flow.tonnes * (1 - materials[flow.material].moisture_wet) for flow in flows)
    penalties = [
        prices.Demand().penalty_usd_per_t,
        *(demand.penalty_usd_per_t for demand in market.rows(prices.Demand)),
        *(plant.penalty_usd_per_mwh for plant in market.rows(prices.PowerPlant)),
    ]
    return [
        prices.Demand(site=buyer, tonnes=dry_t / 12, penalty_usd_per_t=_PENALTY_FACTOR * max(penalties)),
        prices.Buyer(site=buyer, moisture_limit=0, drying_mwh_per_t=0),
    ]


def _notes(intake: Intake, counterparts: dict[LotKey, Counterpart]) -> list[str]:
    notes = []
    if stand_ins := {lot: one.km for lot, one in counterparts.items() if not one.is_same}:
        text = _(
            "The price study lacks {count} of these sawmills. "
            "Each takes the price of the nearest that it has, up to {km} km away."
        )
        sawmills = {sawmill for sawmill, _material in stand_ins}
        notes.append(text.format(count=len(sawmills), km=number(max(stand_ins.values()))))
    if apart_t := sum(flow.tonnes for flow in intake.flows if (flow.origin, flow.material) not in counterparts):
        text = _("The price study has nothing like {tonnes} t a year that the plant buys, which keep their price.")
        notes.append(text.format(tonnes=number(apart_t)))
    return notes


def gate_prices(carried: Carried, after: Plan, monitor: Monitor) -> dict[LotKey, float]:
    """What the plant would pay for each of the plantation study's lots, as a mean over the months by tonnes.

    That is its own bid, or the price of a higher bidder who has the lot.
    """
    sold_at = {(one.site, one.material, one.period): one.price for one in plan_rows(after.tables, Price)}
    bids: dict[LotKey, list[tuple[float, float]]] = defaultdict(list)
    for lot in read_market(after.study, route(after.study, monitor).distances).lots:
        for bid in lot.bids:
            if bid.buyer == carried.buyer:
                price = max(bid.netback, sold_at.get((lot.supplier, lot.material, lot.month), 0))
                bids[lot.supplier, lot.material].append((price, lot.available_t))
    found = {}
    for key, counterpart in carried.counterparts.items():
        if months := [month for material in counterpart.materials for month in bids[counterpart.site, material]]:
            usd_per_t, tonnes = zip(*months, strict=True)
            found[key] = float(np.average(usd_per_t, weights=tonnes))
    return found


def repriced(study: Study, usd_per_t: dict[LotKey, float]) -> Study:
    """The plantation study with these prices for its by-products, in every year."""
    rows = study.tables["supply"].to_dict("records")
    changed = [row | {"usd_per_t": usd_per_t.get((row["site"], row["material"]), row["usd_per_t"])} for row in rows]
    return study.with_table("supply", changed)
