"""What a new study and a new site start with. All of it is assumed, and near the paper's case."""

from collections import Counter
from collections.abc import Iterator

from biosc.models.prices.tables import (
    SUPPLIERS,
    BiomassType,
    Buyer,
    Demand,
    MarketTerms,
    Material,
    Offer,
    PowerPlant,
    Share,
    Supply,
    Yard,
)
from biosc.study.common import Site
from biosc.study.rows import Row, by_table, row_of
from biosc.study.schema import Cells
from biosc.study.study import Study

BLANK = by_table(
    [
        Material(id="chips_40", name="Chips 40%", type="chips", moisture_wet=0.4, keeps_months=3),
        Material(id="sawdust_40", name="Sawdust 40%", type="sawdust", moisture_wet=0.4, keeps_months=2),
        Material(id="logs_50", name="Logs 50%", type="logs", moisture_wet=0.5, keeps_months=6),
        MarketTerms(material="chips_40", floor_usd_per_t=5.45, haul_usd_per_t_km=0.12),
        MarketTerms(material="sawdust_40", floor_usd_per_t=3.5, haul_usd_per_t_km=0.12),
        MarketTerms(material="logs_50", floor_usd_per_t=10, haul_usd_per_t_km=0.13),
    ]
)
_SUPPLY_T: dict[str, dict[BiomassType, float]] = {"sawmill": {"chips": 1300, "sawdust": 500}, "stand": {"logs": 270}}
# The paper's stands of 20–30 ha offer 256–286 t a month.
_LOGS_T_PER_HA = 11
# Delivered offers in USD/t, by type; the last is for any other type.
_OFFERS: dict[str, tuple[dict[BiomassType, float], float]] = {
    "board_plant": ({"sawdust": 14, "logs": 21}, 18),
    "pellet_plant": ({"sawdust": 14, "logs": 21}, 16),
    "power_plant": ({"sawdust": 24.5}, 26.5),
}


def starting_rows(study: Study, cells: Cells) -> dict[str, list[Cells]]:
    """The rows with which a new site sells, or buys, the materials that have a floor price."""
    site = row_of(Site, cells)
    priced = {terms.material for terms in study.rows(MarketTerms)}
    materials = [material for material in study.rows(Material) if material.id in priced]
    if site.kind in SUPPLIERS:
        return by_table(_supply(site, materials))
    return by_table([*_purchases(site, materials), *_plant(site)])


def _supply(site: Site, materials: list[Material]) -> Iterator[Supply]:
    """The usual tonnes of each type, shared among the materials of that type."""
    usual_t = _SUPPLY_T[site.kind]
    if site.kind == "stand" and site.area_ha:
        usual_t = {"logs": _LOGS_T_PER_HA * site.area_ha}
    of_type = Counter(material.type for material in materials)
    supply_t = {one.id: usual_t[one.type] / of_type[one.type] for one in materials if one.type in usual_t}
    if not supply_t:
        # A study with materials of its own still gets a supplier that has something to sell.
        supply_t = {material.id: sum(usual_t.values()) / len(materials) for material in materials}
    for material, tonnes in supply_t.items():
        yield Supply(site=site.id, material=material, tonnes=round(tonnes))


def _purchases(site: Site, materials: list[Material]) -> Iterator[Row]:
    by_type, otherwise = _OFFERS[site.kind]
    for material in materials:
        yield Offer(site=site.id, material=material.id, offer_usd_per_t=by_type.get(material.type, otherwise))
        yield Yard(site=site.id, material=material.id, holding_usd_per_t=0.3)


def _plant(site: Site) -> Iterator[Row]:
    """The penalties are stated, so that they count as placeholders: a shortfall can make them most of the total."""
    if site.kind == "board_plant":
        yield Demand(site=site.id, tonnes=1000, penalty_usd_per_t=200)
        yield Share(site=site.id, type="sawdust", max_share=0.2)
    elif site.kind == "pellet_plant":
        yield Demand(site=site.id, tonnes=400, penalty_usd_per_t=200, heat_usd_per_mwh=15)
        yield Buyer(site=site.id, moisture_limit=0.12)
    else:
        yield PowerPlant(
            site=site.id,
            capacity_mw=1,
            efficiency=0.15,
            availability=0.91,
            min_use=0.41,
            penalty_usd_per_mwh=400,
            heat_usd_per_mwh=15,
        )
        yield Buyer(site=site.id, moisture_limit=0.5)
        yield Share(site=site.id, type="sawdust", max_share=0.3)
