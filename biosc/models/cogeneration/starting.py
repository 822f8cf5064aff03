"""What a new study and a new site start with. All of it is assumed, and near the Villa Clara example."""

from collections.abc import Iterator

from biosc.models.cogeneration.tables import MILL, Conversion, Crop, Depot, Material, Mill, Technology, Truck
from biosc.models.common.haulage.tables import BLANK_BANDS, BLANK_TRUCK, MaterialBand
from biosc.study.common import Site
from biosc.study.rows import by_table, cells_of, row_of
from biosc.study.schema import Cells
from biosc.study.study import Study

_LHV = 17.34
BLANK = by_table(
    [
        Material(id="cane", name="Cane", type="cane", moisture_wet=0.7, dry_lhv_gj_per_t=_LHV, density_t_per_m3=0.35),
        Material(
            id="bagasse",
            name="Fresh bagasse",
            type="bagasse",
            moisture_wet=0.5,
            dry_lhv_gj_per_t=_LHV,
            density_t_per_m3=0.18,
        ),
        Material(
            id="piled",
            name="Piled bagasse",
            type="fuel",
            moisture_wet=0.5,
            dry_lhv_gj_per_t=_LHV,
            density_t_per_m3=0.18,
        ),
        Technology(
            id="existing",
            name="Existing back-pressure turbine",
            role="tributary",
            steam_per_t_bagasse=2.2,
            season_kwh_per_t_steam=74,
            own_use_kwh_per_t=29,
        ),
        Technology(
            id="cest",
            name="CEST 20 MW",
            role="bio_power",
            power_mw=20,
            steam_t_per_h=110,
            steam_per_t_bagasse=2.2,
            season_kwh_per_t_steam=237,
            offseason_kwh_per_t_steam=291,
            own_use_kwh_per_t=35,
            investment_usd_per_kw=2330,
            fixed_share=0.02,
            usd_per_mwh=4,
        ),
        Depot(id="pile", name="Open pile", capacity_t=120_000, loss=0.15, investment_usd=100_000, usd_per_t=1),
        Conversion(depot="pile", input="bagasse", output="piled"),
        *BLANK_BANDS,
        MaterialBand(material="cane", from_km=0, fixed_usd_per_t=0.5, usd_per_t_km=0.11),
        Truck(**cells_of(BLANK_TRUCK), price_usd=180_000),
    ]
)
# About 45 t of cane a hectare, and half of its straw left on the ground.
_CANE_T, _CANE_T_PER_HA, _STRAW_PER_T = 100_000, 45, 0.08


def starting_rows(study: Study, cells: Cells) -> dict[str, list[Cells]]:
    """The rows with which a new mill or field takes part."""
    site = row_of(Site, cells)
    if site.kind == MILL:
        return by_table([Mill(site=site.id, cane_capacity_t=552_000, installed_mw=6)])
    return by_table(_crops(study, site))


def _crops(study: Study, field: Site) -> Iterator[Crop]:
    """The study's first cane and its first straw."""
    cane_t = _CANE_T_PER_HA * field.area_ha if field.area_ha else _CANE_T
    first = {material.type: material.id for material in reversed(study.rows(Material))}
    if "cane" in first:
        yield Crop(site=field.id, material=first["cane"], tonnes=round(cane_t))
    if "straw" in first:
        yield Crop(site=field.id, material=first["straw"], tonnes=round(cane_t * _STRAW_PER_T), usd_per_t=12)
