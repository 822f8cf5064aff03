"""What a new study and a new site start with. All of it is assumed, and near the Entre Ríos example."""

from biosc.models.plantation.tables import (
    MARKET,
    PLANT_SITE,
    STAND,
    EnergyTerms,
    Market,
    Material,
    Regime,
    Supply,
    Technology,
)
from biosc.study.common import Site
from biosc.study.rows import Row, by_table, row_of
from biosc.study.schema import Cells
from biosc.study.study import Study

BLANK = by_table(
    [
        Material(id="chips", name="Chips", moisture_wet=0.4, haul_usd_per_t_km=0.12),
        Material(id="grown", name="Plantation chips", moisture_wet=0.45, haul_usd_per_t_km=0.13),
        Material(id="pellets", name="Pellets", type="pellets", moisture_wet=0.12, haul_usd_per_t_km=0.1),
        Regime(
            id="two_cuts",
            name="Two cuts of seven years",
            material="grown",
            rotation_years=7,
            cuts=2,
            dry_t_per_ha=120,
            loss_per_cut=0.15,
            planting_usd_per_ha=1200,
            upkeep_usd_per_ha=25,
            harvest_usd_per_t=8,
        ),
        Technology(
            id="boiler_0.5",
            name="Boiler 0.5 MW",
            product="heat",
            capacity=0.5,
            heat_efficiency=0.89,
            availability=0.91,
            min_use=0.2,
            moisture_limit=0.5,
            investment_usd=796_000,
            fixed_usd=37_500,
            variable_usd=1.32,
        ),
        Technology(
            id="chp_3",
            name="Steam CHP 3 MW",
            product="power",
            capacity=3,
            power_efficiency=0.139,
            heat_efficiency=0.73,
            availability=0.91,
            min_use=0.41,
            moisture_limit=0.5,
            investment_usd=15_210_000,
            fixed_usd=676_500,
            variable_usd=10.28,
        ),
        Technology(
            id="pellets_2",
            name="Pellets 2 t/h",
            product="pellets",
            capacity=2,
            availability=0.55,
            moisture_limit=0.12,
            power_mwh_per_t=0.08,
            investment_usd=4_208_000,
            fixed_usd=168_300,
            variable_usd=20,
        ),
    ]
)
# What each of the paper's sawmills has in a year, of all its by-products.
_SAWMILL_T = 1776


def starting_rows(study: Study, cells: Cells) -> dict[str, list[Cells]]:
    """The rows with which a new site takes part."""
    return by_table(_usual_rows(study, row_of(Site, cells)))


def _usual_rows(study: Study, site: Site) -> list[Row]:
    if site.kind == STAND:
        return [Site(area_ha=25)]
    if site.kind == MARKET:
        return [Market(site=site.id, tonnes=3000, usd_per_t=150)]
    if site.kind == PLANT_SITE:
        terms = EnergyTerms(
            site=site.id,
            heat_usd_per_mwh=52,
            most_heat_mwh=60_000,
            power_usd_per_mwh=120,
            bought_heat_usd_per_mwh=52,
            bought_power_usd_per_mwh=120,
        )
        return [terms]
    grown = {regime.material for regime in study.rows(Regime)}
    sold = [one.id for one in study.rows(Material) if one.type != "pellets" and one.id not in grown]
    return [Supply(site=site.id, material=id, tonnes=round(_SAWMILL_T / len(sold)), usd_per_t=5) for id in sold]
