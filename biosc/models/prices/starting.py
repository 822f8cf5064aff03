"""What a new study and a new site start with. All of it is assumed, and near the paper's case."""

from biosc.models.prices.tables import SUPPLIERS
from biosc.study.schema import Row
from biosc.study.study import Study

BLANK: dict[str, list[Row]] = {
    "materials": [
        {"id": "chips_40", "name": "Chips 40%", "type": "chips", "moisture_wet": 0.4, "keeps_months": 3},
        {"id": "sawdust_40", "name": "Sawdust 40%", "type": "sawdust", "moisture_wet": 0.4, "keeps_months": 2},
        {"id": "logs_50", "name": "Logs 50%", "type": "logs", "moisture_wet": 0.5, "keeps_months": 6},
    ],
    "market": [
        {"material": "chips_40", "floor_usd_per_t": 5.45, "haul_usd_per_t_km": 0.12},
        {"material": "sawdust_40", "floor_usd_per_t": 3.5, "haul_usd_per_t_km": 0.12},
        {"material": "logs_50", "floor_usd_per_t": 10, "haul_usd_per_t_km": 0.13},
    ],
}
_SUPPLY_T: dict[str, dict[str, float]] = {"sawmill": {"chips": 1300, "sawdust": 500}, "stand": {"logs": 270}}
# The paper's stands of 20–30 ha offer 256–286 t a month.
_LOGS_T_PER_HA = 11
# Delivered offers in USD/t, by type; the last is for any other type.
_OFFERS: dict[str, tuple[dict[str, float], float]] = {
    "board_plant": ({"sawdust": 14, "logs": 21}, 18),
    "pellet_plant": ({"sawdust": 14, "logs": 21}, 16),
    "power_plant": ({"sawdust": 24.5}, 26.5),
}
_PLANT: dict[str, dict[str, Row]] = {
    "board_plant": {"demand": {"tonnes": 1000}, "shares": {"type": "sawdust", "max_share": 0.2}},
    "pellet_plant": {"demand": {"tonnes": 400, "heat_usd_per_mwh": 15}, "buyers": {"moisture_limit": 0.12}},
    "power_plant": {
        "power": {"capacity_mw": 1, "efficiency": 0.15, "availability": 0.91, "min_use": 0.41, "heat_usd_per_mwh": 15},
        "buyers": {"moisture_limit": 0.5},
        "shares": {"type": "sawdust", "max_share": 0.3},
    },
}


def starting_rows(study: Study, site: Row) -> dict[str, list[Row]]:
    kind, own = site["kind"], {"site": site["id"]}
    priced = set(study.tables["market"]["material"])
    types = {row["id"]: row["type"] for row in study.all_rows("materials") if row["id"] in priced}
    if kind in SUPPLIERS:
        usual = _SUPPLY_T[kind]
        if kind == "stand" and site.get("area_ha"):
            usual = {"logs": _LOGS_T_PER_HA * site["area_ha"]}
        counts = list(types.values())
        tonnes = {material: usual[type] / counts.count(type) for material, type in types.items() if type in usual}
        # A study with materials of its own still gets a supplier that has something to sell.
        tonnes = tonnes or {material: sum(usual.values()) / len(types) for material in types}
        return {"supply": [own | {"material": material, "tonnes": round(t)} for material, t in tonnes.items()]}
    by_type, otherwise = _OFFERS[kind]
    offers = [
        own | {"material": material, "offer_usd_per_t": by_type.get(type, otherwise)}
        for material, type in types.items()
    ]
    stock = [own | {"material": material, "holding_usd_per_t": 0.3} for material in types]
    return {"offers": offers, "stock": stock} | {table: [own | row] for table, row in _PLANT[kind].items()}
