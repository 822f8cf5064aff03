"""What a new study and a new site start with. A site takes after the others of its kind; all of it is assumed."""

import pandas as pd

from biosc.study.schema import Row
from biosc.study.study import Study

BLANK: dict[str, list[Row]] = {
    "materials": [{"id": "crop", "name": "Crop"}, {"id": "product", "name": "Product"}],
    "technologies": [
        {
            "id": "plant",
            "name": "Plant",
            "product": "product",
            "max_capacity": 300_000,
            "fixed_usd": 5e6,
            "usd_per_capacity": 600,
            "usd_per_t": 120,
        }
    ],
    "recipes": [{"technology": "plant", "material": "crop", "per_t": -3}],
    "options": [{"technology": "plant"}],
    "trucks": [
        {
            "id": "truck",
            "name": "Truck",
            "payload_t": 25,
            "fuel_usd_per_l": 0.85,
            "wage_usd_per_h": 10,
            "loading_hours": 6,
            "upkeep_usd_per_km": 0.1,
        }
    ],
    "loads": [{"truck": "truck", "material": "product"}],
}
_FIRST = {"demand": {"tonnes": 30_000, "usd_per_t": 800}, "supply": {"tonnes": 300_000, "usd_per_t": 150}}


def starting_rows(study: Study, site: Row) -> dict[str, list[Row]]:
    sites, own = study.tables["sites"], {"site": site["id"]}
    others = sites[sites["id"] != site["id"]]
    peers = others.loc[others["kind"] == site["kind"], "id"]
    table = "supply" if site["kind"] == "mill" else "demand"
    common = (name for name in ("demand", "supply", "options") if peers.isin(study.tables[name]["site"]).mean() >= 0.5)
    rows = {name: _usual(study, name, peers) for name in common}
    rows[table] = rows.get(table) or _usual(study, table, others["id"]) or _first(study, table)
    return {name: [row | own for row in found] for name, found in rows.items()}


def _usual(study: Study, table: str, sites: pd.Series) -> list[Row]:
    """The median rows, for the things that at least half of the sites in the table have."""
    frame = study.tables[table]
    frame = frame[frame["site"].isin(sites)]
    what = "technology" if table == "options" else "material"
    groups = frame.drop(columns="year", errors="ignore").groupby(what)
    common = groups["site"].nunique() >= frame["site"].nunique() / 2
    return groups.median(numeric_only=True)[common].reset_index().to_dict("records")


def _first(study: Study, table: str) -> list[Row]:
    made = study.tables["technologies"]["product"]
    recipes = study.tables["recipes"]
    materials = (
        made[made != ""]
        if table == "demand"
        else recipes.loc[(recipes["per_t"] < 0) & ~recipes["material"].isin(made), "material"]
    )
    return [_FIRST[table] | {"material": material} for material in materials.unique()[:1]]
