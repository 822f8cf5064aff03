"""The study as the formulation sees it: lots with their price levels, and buyers with their needs."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import product

from biosc.models.common.base import Distances, Pair
from biosc.models.common.fuel import dried
from biosc.models.prices.tables import (
    BUYERS,
    HOURS_A_MONTH,
    POWER_PLANT,
    SUPPLIERS,
    BiomassType,
    Buyer,
    Contract,
    Demand,
    MarketTerms,
    Material,
    Offer,
    PowerPlant,
    Share,
    Supply,
    Yard,
)
from biosc.study.rows import MaterialId, SiteId
from biosc.study.study import Study

YardKey = tuple[SiteId, MaterialId, int]


@dataclass(frozen=True)
class Bid:
    """What one buyer would pay for one lot. Prices are in USD/t."""

    buyer: SiteId
    km: float
    offer: float
    # The offer less haulage, and at least the floor price.
    netback: float
    haul_usd_per_t: float
    chipping_usd_per_t: float
    contract_t: float

    def delivered_at(self, price: float) -> float:
        """What a tonne costs the buyer, if the lot sells at this price."""
        return price + self.haul_usd_per_t + self.chipping_usd_per_t


@dataclass(frozen=True, eq=False)
class Lot:
    """One supplier's material in one month. It sells at a single price, which is one of its `levels`."""

    supplier: SiteId
    material: MaterialId
    month: int
    # Its repr names it from one solve to the next, so it leaves out what an edit changes.
    available_t: float = field(repr=False)
    bids: tuple[Bid, ...] = field(repr=False)
    levels: tuple[float, ...] = field(repr=False)

    def bids_at(self, level: int) -> list[Bid]:
        """The bids that can be served at one price level: a higher bidder would raise the price."""
        return [bid for bid in self.bids if bid.netback <= self.levels[level]]

    def level_of(self, bid: Bid) -> int:
        """The lowest level at which a bid can be served."""
        return bisect_left(self.levels, bid.netback)

    def __str__(self) -> str:
        return f"{self.supplier},{self.material},{self.month}"


@dataclass(frozen=True)
class Need:
    """What a buyer must put out in a month: dried tonnes for a factory, MWh for a power plant."""

    least: float
    most: float
    # USD for each tonne or MWh short of the least.
    penalty: float
    heat_usd_per_mwh: float
    # For a tonne of each material as it is delivered.
    output_per_t: dict[MaterialId, float]
    heat_mwh_per_t: dict[MaterialId, float]


@dataclass(frozen=True)
class Market:
    """All that the formulation needs. A buyer or a yard with no row of its own has the defaults."""

    months: range
    materials: dict[MaterialId, Material]
    buyers: dict[SiteId, Buyer]
    power_plants: frozenset[SiteId]
    # What each buyer offers for, or has in stock.
    materials_of: dict[SiteId, list[MaterialId]]
    lots: list[Lot]
    needs: dict[tuple[SiteId, int], Need]
    yards: dict[YardKey, Yard]
    shares: dict[tuple[SiteId, BiomassType], Share]


def pairs(study: Study) -> list[Pair]:
    """Any supplier may ship to any buyer."""
    buyers = study.site_ids(*BUYERS)
    return [(supplier, buyer) for supplier in study.site_ids(*SUPPLIERS) for buyer in buyers]


def read_market(study: Study, distances: Distances) -> Market:
    """Work out each lot's bids, and each buyer's needs and yards."""
    materials = study.keyed(Material)
    stated_yards = study.keyed(Yard)
    free_yard = Yard()
    listed = {(site, material) for site, material, _month in (*study.keyed(Offer), *stated_yards)}
    buyers, materials_of, needs, yards = {}, {}, {}, {}
    for site in study.site_ids(*BUYERS):
        buyers[site] = study.keyed(Buyer).get(site, Buyer())
        materials_of[site] = [material for material in materials if (site, material) in listed]
        own_materials = [materials[material] for material in materials_of[site]]
        for month in study.periods:
            plant = study.keyed(PowerPlant).get((site, month)) or study.keyed(Demand).get((site, month))
            needs[site, month] = _need(plant, buyers[site], own_materials)
        for material, month in product(materials_of[site], study.periods):
            yards[site, material, month] = stated_yards.get((site, material, month), free_yard)
    return Market(
        months=study.periods,
        materials=materials,
        buyers=buyers,
        power_plants=frozenset(study.site_ids(POWER_PLANT)),
        materials_of=materials_of,
        lots=_lots(study, distances),
        needs=needs,
        yards=yards,
        shares=study.keyed(Share),
    )


def _lots(study: Study, distances: Distances) -> list[Lot]:
    """The lots that somebody can buy."""
    offers = defaultdict(list)
    for offer in study.keyed(Offer).values():
        offers[offer.material, offer.month].append(offer)
    lots = []
    for supply in study.keyed(Supply).values():
        within_reach = [
            offer for offer in offers[supply.material, supply.month] if (supply.site, offer.site) in distances
        ]
        if supply.tonnes <= 0 or not within_reach:
            continue
        bids = tuple(_bids(study, distances, supply, within_reach))
        # A buyer under contract is always served, so no lower price is possible.
        least_price = max((bid.netback for bid in bids if bid.contract_t > 0), default=0)
        levels = sorted({bid.netback for bid in bids if bid.netback >= least_price})
        lots.append(Lot(supply.site, supply.material, supply.month, supply.tonnes, bids, tuple(levels)))
    return lots


def _bids(study: Study, distances: Distances, supply: Supply, offers: list[Offer]) -> Iterator[Bid]:
    """(2), (3): each offer, netted back to the supplier's gate."""
    terms = study.keyed(MarketTerms)[supply.material, supply.month]
    needs_chipping = study.keyed(Material)[supply.material].type == "logs"
    contracts = study.keyed(Contract)
    for offer in offers:
        haul_usd_per_t = terms.haul_usd_per_t_km * distances.charged(supply.site, offer.site)
        contract = contracts.get((supply.site, offer.site, supply.material, supply.month))
        yield Bid(
            buyer=offer.site,
            km=distances[supply.site, offer.site],
            offer=offer.offer_usd_per_t,
            netback=max(offer.offer_usd_per_t - haul_usd_per_t, supply.floor_in(terms)),
            haul_usd_per_t=haul_usd_per_t,
            chipping_usd_per_t=offer.chipping_usd_per_t if needs_chipping else 0,
            contract_t=contract.tonnes if contract else 0,
        )


def _need(plant: Demand | PowerPlant | None, buyer: Buyer, materials: list[Material]) -> Need:
    """(12)–(15): what drying takes, and what a tonne then puts out."""
    after_drying = {material.id: dried(material, buyer.moisture_limit) for material in materials}
    left_t = {material: left.tonnes for material, left in after_drying.items()}
    heat_mwh = {material: buyer.drying_mwh_per_t * (1 - tonnes) for material, tonnes in left_t.items()}
    if plant is None:
        return Need(0, 0, 0, 0, left_t, heat_mwh)
    if isinstance(plant, Demand):
        return Need(plant.tonnes, plant.tonnes, plant.penalty_usd_per_t, plant.heat_usd_per_mwh, left_t, heat_mwh)
    most_mwh = plant.capacity_mw * HOURS_A_MONTH * plant.availability
    least_mwh = plant.min_use * most_mwh
    power_mwh = {material: left.fuel_mwh * plant.efficiency for material, left in after_drying.items()}
    return Need(least_mwh, most_mwh, plant.penalty_usd_per_mwh, plant.heat_usd_per_mwh, power_mwh, heat_mwh)
