"""Price studies for tests and benchmarks."""

import numpy as np

import biosc
from tests.support.studies import study_of, with_csv


def hand_case():
    """Two suppliers and two buyers, whose optimum of 4,170 USD is worked by hand in docs/models/prices.md."""
    sites = {"A": "sawmill", "B": "sawmill", "X": "board_plant", "Y": "board_plant"}
    km = {("A", "X"): 10, ("A", "Y"): 20, ("B", "X"): 50, ("B", "Y"): 40}
    return with_csv(
        study_of("prices", sites, km, months=1),
        materials="id,type,moisture_wet | chips,chips,0.4",
        market="material,floor_usd_per_t,haul_usd_per_t_km | chips,5,0.1",
        supply="site,material,tonnes | A,chips,100 | B,chips,100",
        offers="site,material,offer_usd_per_t | X,chips,30 | Y,chips,15",
        demand="site,tonnes | X,60 | Y,130",
    )


def regional_market(suppliers=120, copies=2, seed=1):
    """The example's kinds of supplier and its four buyers, repeated and scattered over eastern Entre Ríos."""
    example, random = biosc.open_study("entre-rios-prices"), np.random.default_rng(seed)
    sellers, buyers = (
        example.site_ids("sawmill", "stand"),
        example.site_ids("board_plant", "pellet_plant", "power_plant"),
    )
    like = {f"s{n}": sellers[n % len(sellers)] for n in range(suppliers)} | {
        f"b{n}": one for n, one in enumerate(buyers * copies)
    }
    study = example.with_table("distances", []).with_table("marks", [])
    study = study.with_table(
        "sites",
        [
            {
                "id": site,
                "kind": example.sites[model]["kind"],
                "lat": random.uniform(-32.5, -30.7),
                "lon": random.uniform(-59, -58.25),
            }
            for site, model in like.items()
        ],
    )
    # Demand keeps its proportion to supply, so the market is as tight as the example's.
    growth = suppliers / len(sellers) / copies
    factors = {
        "supply": {"tonnes": lambda: random.uniform(0.6, 1.4)},
        "offers": {"offer_usd_per_t": lambda: random.uniform(0.9, 1.1)},
        "demand": {"tonnes": lambda: growth},
        "power": {"capacity_mw": lambda: growth},
        "buyers": {"closing_stock_t": lambda: growth},
        "stock": {},
        "shares": {},
    }
    for table, scaled in factors.items():
        rows = example.tables[table].to_dict("records")
        study = study.with_table(
            table,
            [
                row | {"site": site} | {column: row[column] * factor() for column, factor in scaled.items()}
                for site, model in like.items()
                for row in rows
                if row["site"] == model
            ],
        )
    return study


def scattered_sawmills(count, seed=1):
    """Sawmills over eastern Entre Ríos, each with one material, and no buyer."""
    random = np.random.default_rng(seed)
    study = hand_case().with_settings(months=12)
    for table in ("distances", "offers", "demand"):
        study = study.with_table(table, [])
    sites = [
        {"id": f"W{n}", "kind": "sawmill", "lat": random.uniform(-32.5, -30.7), "lon": random.uniform(-59.5, -58.25)}
        for n in range(count)
    ]
    supply = [{"site": site["id"], "material": "chips", "tonnes": random.uniform(20, 500)} for site in sites]
    return study.with_table("sites", sites).with_table("supply", supply)
