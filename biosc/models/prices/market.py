"""The study as the formulation sees it: lots with their price levels, and buyers with their needs."""

from collections import defaultdict
from dataclasses import dataclass

from biosc.models.base import Distances, Pair
from biosc.models.physics import dried
from biosc.models.prices.tables import BUYERS, HOURS_A_MONTH, SUPPLIERS
from biosc.study.schema import Row
from biosc.study.study import Study

Yard = tuple[str, str, int]  # buyer, material, month


@dataclass(frozen=True)
class Bid:
    buyer: str
    km: float
    offer: float
    # The offer less haulage, and at least the floor price.
    netback: float
    haul_usd_per_t: float
    chipping_usd_per_t: float
    contract_t: float


@dataclass(frozen=True, eq=False)
class Lot:
    """One supplier's material in one month. It sells at a single price, which is one of its `levels`."""

    supplier: str
    material: str
    month: int
    available_t: float
    bids: tuple[Bid, ...]
    levels: tuple[float, ...]

    def bids_at(self, level: int) -> list[Bid]:
        return [bid for bid in self.bids if bid.netback <= self.levels[level]]

    def __str__(self) -> str:
        return f"{self.supplier},{self.material},{self.month}"


@dataclass(frozen=True)
class Need:
    """What a buyer must put out in a month: dried tonnes for a factory, MWh for a power plant."""

    least: float
    most: float
    penalty: float
    heat_usd_per_mwh: float
    output_per_t: dict[str, float]
    heat_mwh_per_t: dict[str, float]


@dataclass(frozen=True)
class Market:
    months: range
    materials: dict[str, Row]
    buyers: dict[str, Row]
    # The materials that each buyer may come to hold.
    holds: dict[str, list[str]]
    lots: list[Lot]
    needs: dict[tuple[str, int], Need]
    yards: dict[Yard, Row]
    max_shares: dict[tuple[str, str], float]


def pairs(study: Study) -> list[Pair]:
    buyers = study.site_ids(*BUYERS)
    return [(supplier, buyer) for supplier in study.site_ids(*SUPPLIERS) for buyer in buyers]


def read_market(study: Study, distances: Distances) -> Market:
    materials, months = study.keyed("materials"), study.periods
    stated_buyers, stock = study.keyed("buyers"), study.keyed("stock")
    buyers = {
        site: stated_buyers.get(site) or study.schema.table("buyers").defaults for site in study.site_ids(*BUYERS)
    }
    listed = {key[:2] for key in (*study.keyed("offers"), *stock)}
    holds = {buyer: [material for material in materials if (buyer, material) in listed] for buyer in buyers}
    free_yard = study.schema.table("stock").defaults
    yards = {(b, k, t): stock.get((b, k, t), free_yard) for b in buyers for k in holds[b] for t in months}
    stated = study.keyed("demand") | study.keyed("power")
    needs = {
        (buyer, month): _need(stated.get((buyer, month)), buyers[buyer], [materials[k] for k in holds[buyer]])
        for buyer in buyers
        for month in months
    }
    max_shares = {key: row["max_share"] for key, row in study.keyed("shares").items()}
    return Market(months, materials, buyers, holds, _lots(study, distances), needs, yards, max_shares)


def _lots(study: Study, distances: Distances) -> list[Lot]:
    materials, market, contracts = study.keyed("materials"), study.keyed("market"), study.keyed("contracts")
    offers = defaultdict(list)
    for (_buyer, material, month), offer in study.keyed("offers").items():
        offers[material, month].append(offer)
    lots = []
    for (supplier, material, month), supply in study.keyed("supply").items():
        bids = []
        for offer in offers[material, month] if supply["tonnes"] > 0 else ():
            buyer, terms = offer["site"], market[material, month]
            if (km := distances.get((supplier, buyer))) is not None:
                haul = terms["haul_usd_per_t_km"] * distances.charged(supplier, buyer)
                netback = max(offer["offer_usd_per_t"] - haul, terms["floor_usd_per_t"])
                chipping = offer["chipping_usd_per_t"] if materials[material]["type"] == "logs" else 0
                contract = contracts.get((supplier, buyer, material, month), {"tonnes": 0})["tonnes"]
                bids.append(Bid(buyer, km, offer["offer_usd_per_t"], netback, haul, chipping, contract))
        if bids:
            # A buyer under contract is always served, so no lower price is possible.
            least = max((bid.netback for bid in bids if bid.contract_t > 0), default=0)
            levels = sorted({bid.netback for bid in bids if bid.netback >= least})
            lots.append(Lot(supplier, material, month, supply["tonnes"], tuple(bids), tuple(levels)))
    return lots


def _need(stated: Row | None, buyer: Row, materials: list[Row]) -> Need:
    after_drying = {material["id"]: dried(material, buyer["moisture_limit"]) for material in materials}
    mass_left = {material: left for material, (left, _mwh) in after_drying.items()}
    heat = {material: buyer["drying_mwh_per_t"] * (1 - left) for material, left in mass_left.items()}
    if stated is None:
        return Need(0, 0, 0, 0, mass_left, heat)
    if "tonnes" in stated:
        tonnes = stated["tonnes"]
        return Need(tonnes, tonnes, stated["penalty_usd_per_t"], stated["heat_usd_per_mwh"], mass_left, heat)
    most = stated["capacity_mw"] * HOURS_A_MONTH * stated["availability"]
    output = {material: mwh * stated["efficiency"] for material, (_left, mwh) in after_drying.items()}
    return Need(stated["min_use"] * most, most, stated["penalty_usd_per_mwh"], stated["heat_usd_per_mwh"], output, heat)
