"""What a new study and a new site start with. All of it is assumed, and near the Villa Clara example."""

from biosc.models.common.haulage.tables import BLANK_BANDS, BLANK_TRUCK
from biosc.study.rows import cells_of
from biosc.study.schema import Row
from biosc.study.study import Study

_MATERIALS = [
    ("cane", "Cane", "cane", 0.7, 0.35),
    ("bagasse", "Fresh bagasse", "bagasse", 0.5, 0.18),
    ("piled", "Piled bagasse", "fuel", 0.5, 0.18),
]
BLANK: dict[str, list[Row]] = {
    "materials": [
        dict(zip(("id", "name", "type", "moisture_wet", "density_t_per_m3"), row, strict=True), dry_lhv_gj_per_t=17.34)
        for row in _MATERIALS
    ],
    "technologies": [
        {
            "id": "existing",
            "name": "Existing back-pressure turbine",
            "role": "tributary",
            "steam_per_t_bagasse": 2.2,
            "season_kwh_per_t_steam": 74,
            "own_use_kwh_per_t": 29,
        },
        {
            "id": "cest",
            "name": "CEST 20 MW",
            "role": "bio_power",
            "power_mw": 20,
            "steam_t_per_h": 110,
            "steam_per_t_bagasse": 2.2,
            "season_kwh_per_t_steam": 237,
            "offseason_kwh_per_t_steam": 291,
            "own_use_kwh_per_t": 35,
            "investment_usd_per_kw": 2330,
            "fixed_share": 0.02,
            "usd_per_mwh": 4,
        },
    ],
    "depots": [
        {
            "id": "pile",
            "name": "Open pile",
            "capacity_t": 120_000,
            "loss": 0.15,
            "investment_usd": 100_000,
            "usd_per_t": 1,
        }
    ],
    "conversions": [{"depot": "pile", "input": "bagasse", "output": "piled"}],
    "bands": [
        *map(cells_of, BLANK_BANDS),
        {"material": "cane", "from_km": 0, "fixed_usd_per_t": 0.5, "usd_per_t_km": 0.11},
    ],
    "fleet": [cells_of(BLANK_TRUCK) | {"price_usd": 180_000}],
}
# About 45 t of cane a hectare, and half of its straw left on the ground.
_CANE_T, _CANE_T_PER_HA, _STRAW_PER_T = 100_000, 45, 0.08


def starting_rows(study: Study, site: Row) -> dict[str, list[Row]]:
    own = {"site": site["id"]}
    if site["kind"] == "mill":
        return {"mills": [own | {"cane_capacity_t": 552_000, "installed_mw": 6}]}
    cane = _CANE_T_PER_HA * site["area_ha"] if site.get("area_ha") else _CANE_T
    first = {row["type"]: row["id"] for row in reversed(study.all_rows("materials"))}
    crops = {"cane": {"tonnes": round(cane)}, "straw": {"tonnes": round(cane * _STRAW_PER_T), "usd_per_t": 12}}
    return {"supply": [own | {"material": first[type]} | crop for type, crop in crops.items() if type in first]}
