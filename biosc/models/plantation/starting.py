"""What a new study and a new site start with. All of it is assumed, and near the Entre Ríos example."""

from biosc.models.plantation.tables import PELLETS
from biosc.study.schema import Row
from biosc.study.study import Study

_STEAM = {"availability": 0.91, "moisture_limit": 0.5}
BLANK: dict[str, list[Row]] = {
    "materials": [
        {"id": "chips", "name": "Chips", "moisture_wet": 0.4, "haul_usd_per_t_km": 0.12},
        {"id": "grown", "name": "Plantation chips", "moisture_wet": 0.45, "haul_usd_per_t_km": 0.13},
        {"id": "pellets", "name": "Pellets", "type": PELLETS, "moisture_wet": 0.12, "haul_usd_per_t_km": 0.1},
    ],
    "regimes": [
        {
            "id": "two_cuts",
            "name": "Two cuts of seven years",
            "material": "grown",
            "rotation_years": 7,
            "cuts": 2,
            "dry_t_per_ha": 120,
            "loss_per_cut": 0.15,
            "planting_usd_per_ha": 1200,
            "upkeep_usd_per_ha": 25,
            "harvest_usd_per_t": 8,
        },
    ],
    "technologies": [
        _STEAM
        | {
            "id": "boiler_0.5",
            "name": "Boiler 0.5 MW",
            "product": "heat",
            "capacity": 0.5,
            "heat_efficiency": 0.89,
            "min_use": 0.2,
            "investment_usd": 796_000,
            "fixed_usd": 37_500,
            "variable_usd": 1.32,
        },
        _STEAM
        | {
            "id": "chp_3",
            "name": "Steam CHP 3 MW",
            "product": "power",
            "capacity": 3,
            "power_efficiency": 0.139,
            "heat_efficiency": 0.73,
            "min_use": 0.41,
            "investment_usd": 15_210_000,
            "fixed_usd": 676_500,
            "variable_usd": 10.28,
        },
        {
            "id": "pellets_2",
            "name": "Pellets 2 t/h",
            "product": PELLETS,
            "capacity": 2,
            "availability": 0.55,
            "moisture_limit": 0.12,
            "power_mwh_per_t": 0.08,
            "investment_usd": 4_208_000,
            "fixed_usd": 168_300,
            "variable_usd": 20,
        },
    ],
}
_ROWS: dict[str, dict[str, Row]] = {
    "market": {"markets": {"tonnes": 3000, "usd_per_t": 150}},
    "plant_site": {
        "energy": {
            "heat_usd_per_mwh": 52,
            "most_heat_mwh": 60_000,
            "power_usd_per_mwh": 120,
            "bought_heat_usd_per_mwh": 52,
            "bought_power_usd_per_mwh": 120,
        }
    },
    "stand": {"sites": {"area_ha": 25}},
}


def starting_rows(study: Study, site: Row) -> dict[str, list[Row]]:
    own = {"site": site["id"]}
    if site["kind"] != "sawmill":
        return {table: [own | row] for table, row in _ROWS[site["kind"]].items()}
    grown = set(study.tables["regimes"]["material"])
    sold = [row["id"] for row in study.all_rows("materials") if row["type"] != PELLETS and row["id"] not in grown]
    return {
        "supply": [own | {"material": material, "tonnes": round(1776 / len(sold)), "usd_per_t": 5} for material in sold]
    }
