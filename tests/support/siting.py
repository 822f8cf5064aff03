"""Published siting cases as network studies. Their files are read in place, from the folder of outside files."""

from dataclasses import replace

import numpy as np
import pandas as pd

from biosc.distance.sources import STRAIGHT
from biosc.study.roads import Roads
from tests.support.studies import study_of, with_csv

SAN_FRANCISCO_M = 2982.126858
TEXAS_USD = 2_473_900_233
GUJARAT = 63_008


def _read(outside, name):
    return pd.read_csv(outside / "siting" / f"{name}.csv.gz", dtype={"id": str, "tract": str})


def _least_cost(**settings):
    return study_of("network", {}, {}, years=1, objective="cost").with_settings(**settings)


def or_library(text):
    """Capacitated facility location, as J. E. Beasley's files state it."""
    numbers = map(float, text.split())
    sites, customers = (range(int(next(numbers))) for _ in range(2))
    options = [
        {"site": f"S{i}", "technology": "store", "most": 1, "max_capacity": next(numbers), "fixed_usd": next(numbers)}
        for i in sites
    ]
    demand, lanes = [], []
    for j in customers:
        tonnes = next(numbers)
        demand.append({"site": f"C{j}", "material": "goods", "tonnes": tonnes})
        lanes += [
            {"from": f"S{i}", "to": f"C{j}", "material": "goods", "usd_per_t": next(numbers) / tonnes} for i in sites
        ]
    kinds = {f"S{i}": "plant" for i in sites} | {f"C{j}": "market" for j in customers}
    study = study_of("network", kinds, {}, years=1, objective="cost", lanes="listed")
    study = with_csv(study, materials="id | goods", technologies="id,product,max_capacity | store,goods,1")
    return study.with_table("options", options).with_table("demand", demand).with_table("lanes", lanes)


def san_francisco(outside):
    """Exactly four stores. A person is a tonne, and the rate makes the cost their mean distance in metres."""
    stores, tracts, metres = (_read(outside, f"sf_{name}") for name in ("stores", "tracts", "distances"))
    people = tracts["people"].sum()
    study = with_csv(
        _least_cost(),
        materials="id | visits",
        technologies=f"id,product,max_capacity,least_built,most_built | store,visits,{people},4,4",
    )
    sites = pd.concat([stores.assign(kind="plant"), tracts.drop(columns="people").assign(kind="market")])
    km = pd.DataFrame({"from": metres["store"], "to": metres["tract"], "km": metres["metres"] / 1000})
    return (
        study.with_table("sites", sites)
        .with_table("distances", km)
        .with_table("trucks", [{"id": "foot", "usd_per_t_km": 1000 / people}])
        .with_table("loads", [{"truck": "foot", "material": "visits"}])
        .with_table("options", pd.DataFrame({"site": stores["id"], "technology": "store", "most": 1}))
        .with_table("demand", pd.DataFrame({"site": tracts["id"], "material": "visits", "tonnes": tracts["people"]}))
    )


def texas(outside):
    """Counties to hubs by truck, and on to refineries by rail. What the state lacks is bought at 500 USD/t."""
    counties, hubs, plants, roads, rail = (
        _read(outside, f"texas_{name}") for name in ("counties", "hubs", "plants", "roads", "rail")
    )

    def ids(prefix, column):
        return prefix + column.astype(str)

    def placed(names, kind, rows):
        return pd.DataFrame({"id": names, "kind": kind, "lat": rows["latitude"], "lon": rows["longitude"]})

    def lanes(origins, destinations, material, usd_per_t):
        return pd.DataFrame({"from": origins, "to": destinations, "material": material, "usd_per_t": usd_per_t})

    county, hub, plant = ids("C", counties["county"]), ids("H", hubs["hub"]), ids("P", plants["plant"])
    # The files do not place the counties, and no lane of theirs needs a road.
    nowhere = {"latitude": float("nan"), "longitude": float("nan")}
    sites = [
        placed(county, "farm", nowhere),
        placed(hub, "depot", hubs),
        placed(plant, "plant", plants),
        placed(["TX"], "market", nowhere),
    ]
    listed = [
        lanes(ids("C", roads["county"]), ids("H", roads["hub"]), "biomass", roads["cost"]),
        lanes(
            ids("H", rail["hub"]), ids("P", rail["plant"]), "biomass", rail["cost"] + rail["loading"] / rail["capacity"]
        ),
        lanes(plant, "TX", "fuel", 0),
    ]
    supply = [
        pd.DataFrame({"site": county, "material": "biomass", "tonnes": counties["supply"]}),
        pd.DataFrame([{"site": "TX", "material": "fuel", "tonnes": 6_363_408, "usd_per_t": 500}]),
    ]
    options = [
        pd.DataFrame({"site": at, "technology": id, "most": 1}) for at, id in ((hub, "hub"), (plant, "refinery"))
    ]
    study = _least_cost(lanes="listed", gap=0.005)
    study = study.with_table("sites", pd.concat(sites))
    study = with_csv(
        study,
        materials="id | biomass | fuel",
        technologies="id,type,product,max_capacity,fixed_usd"
        " | hub,depot,biomass,300000,3476219 | refinery,plant,fuel,655447,130956797",
        recipes="technology,material,per_t | refinery,biomass,-1",
        demand="site,material,tonnes | TX,fuel,6363408",
    )
    for name, parts in ("lanes", listed), ("supply", supply), ("options", options):
        study = study.with_table(name, pd.concat(parts))
    return study


def gujarat(outside, candidates):
    """2,418 cells to depots and refineries, at 0.001 a t·km and 1 for each tonne of idle capacity."""
    cells = _read(outside, "gujarat_biomass")
    ids, tonnes = "G" + cells["Index"].astype(str), cells["2017"]
    chosen = ids[np.searchsorted(tonnes.cumsum(), (np.arange(candidates) + 0.5) / candidates * tonnes.sum())].unique()
    study = with_csv(
        _least_cost(gap=0.005),
        materials="id,least_share,via_depot,disposal_usd_per_t | biomass,0.8,yes, | fuel,,,0",
        technologies="id,type,product,min_capacity,max_capacity,idle_usd_per_t,most_built"
        " | depot,depot,biomass,20000,20000,1,25 | refinery,plant,fuel,100000,100000,1,5",
        recipes="technology,material,per_t | refinery,biomass,-1",
        trucks="id,usd_per_t_km | truck,0.001",
        loads="truck,material | truck,biomass",
    )
    options = [{"site": site, "technology": id, "most": 1} for site in chosen for id in ("depot", "refinery")]
    study = (
        study.with_table(
            "sites", pd.DataFrame({"id": ids, "kind": "farm", "lat": cells["Latitude"], "lon": cells["Longitude"]})
        )
        .with_table("supply", pd.DataFrame({"site": ids, "material": "biomass", "tonnes": tonnes}))
        .with_table("options", options)
    )
    return replace(study, roads=Roads(sources=(STRAIGHT,)))
