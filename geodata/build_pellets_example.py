"""Make the example misiones-pellets: `python geodata/build_pellets_example.py`.

Its sawmills are drawn at random around the real towns, its candidates are biosc's own proposals, and its lines come
from the bundled layers.
"""

import json
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely

import biosc
from biosc.distance.leg_files import with_line_file
from biosc.distance.sources import study_road_map
from biosc.models.common.emissions import usual_factors
from biosc.models.registry import MODELS
from biosc.paths import EXAMPLES
from biosc.places.land import base_layer
from biosc.places.towns import nearest_towns, towns, towns_named
from biosc.planning.prepare import route
from biosc.planning.proposals import propose, with_proposed
from biosc.progress import Monitor
from biosc.study.marks import Mark, mark_rows, with_marks
from biosc.study.reference_layers import Features
from biosc.study.study import Change, Scenario, Study

SAWMILLS, DEPOTS, PLANTS = 240, 10, 5
FOREST_BELT = shapely.box(-56.8, -28.7, -53.7, -25.9)
URQUIZA_LINE = (
    *(("Garupá", "Misiones"), ("Apóstoles", "Misiones")),
    *(
        (town, "Corrientes")
        for town in ("Gobernador Virasoro", "Santo Tomé", "Alvear", "Paso de los Libres", "Monte Caseros")
    ),
    *(
        (town, "Entre Ríos")
        for town in ("Chajarí", "Concordia", "San Salvador", "Villaguay", "Basavilbaso", "Urdinarrain", "Larroque")
    ),
    ("Zárate", "Buenos Aires"),
)
# Id, name, kind, and the town and province in which it is put.
NAMED_SITES = (
    ("M1", "Rosario", "market", "Rosario", "Santa Fe"),
    ("M2", "Buenos Aires", "market", "Buenos Aires", ""),
    ("T1", "Port of Posadas", "terminal", "Posadas", "Misiones"),
    ("T2", "Port of Eldorado", "terminal", "Eldorado", "Misiones"),
    ("T3", "Port of San Lorenzo", "terminal", "San Lorenzo", "Santa Fe"),
    ("T4", "Garupá station", "terminal", "Garupá", "Misiones"),
    ("T5", "Santo Tomé station", "terminal", "Santo Tomé", "Corrientes"),
    ("T6", "Zárate station", "terminal", "Zárate", "Buenos Aires"),
)
TOWN = Mark("approximate", "The town's position, from GeoNames.")
DRAWN = Mark("assumed", "Made up: drawn at random along the roads, around a real town.")


def assumed(note: str) -> Mark:
    return Mark("assumed", note)


TABLES = {
    "materials": (
        [{"id": "residues", "name": "Sawmill residues", "longest_haul_km": 120}, {"id": "pellets", "name": "Pellets"}],
        assumed("Wet residues seldom pay a longer trip."),
    ),
    "demand": (
        [
            {"site": "M1", "material": "pellets", "tonnes": 180_000},
            {"site": "M2", "material": "pellets", "tonnes": 120_000},
        ],
        assumed("Made up: exports through Rosario, and industry around Buenos Aires."),
    ),
    "technologies": (
        [
            {
                "id": "pellet_plant",
                "name": "Pellet plant",
                "type": "plant",
                "product": "pellets",
                "max_capacity": 120_000,
            }
            | {"fixed_usd": 900_000, "usd_per_capacity": 14, "usd_per_t": 28},
            {"id": "yard", "name": "Chipping yard", "type": "depot", "product": "residues", "max_capacity": 120_000}
            | {"fixed_usd": 40_000, "usd_per_t": 1, "loss": 0.01},
        ],
        assumed("A plausible guess. The study is of one year, so an investment is given as its yearly cost."),
    ),
    "recipes": (
        [{"technology": "pellet_plant", "material": "residues", "per_t": -2.2}],
        assumed("Residues at 50% moisture, dried to 10% by burning some of them."),
    ),
    "trucks": (
        [
            {"id": "small", "name": "Small truck", "usd_per_t_km": 0.2},
            {"id": "semi", "name": "Semi-trailer", "usd_per_t_km": 0.07},
            {"id": "train", "name": "Train", "usd_per_t_km": 0.035, "mode": "rail"},
            {"id": "barge", "name": "Barge", "usd_per_t_km": 0.018, "mode": "water"},
        ],
        assumed("A plausible guess. Grain went by truck for 0.045 to 0.068 USD/t·km over 450 km and more."),
    ),
    "loads": (
        [
            {"truck": "small", "material": "residues"},
            {"truck": "semi", "material": "residues", "from_depots": True},
            *({"truck": vehicle, "material": "pellets"} for vehicle in ("semi", "train", "barge")),
        ],
        DRAWN,
    ),
    "terminals": (
        [
            {"site": "T1", "mode": "water", "transfer_usd_per_t": 5, "most_t": 120_000},
            {"site": "T2", "mode": "water", "transfer_usd_per_t": 6, "most_t": 100_000},
            {"site": "T3", "mode": "water", "transfer_usd_per_t": 4},
            *({"site": site, "mode": "rail", "transfer_usd_per_t": 3} for site in ("T4", "T5", "T6")),
        ],
        assumed("A plausible guess."),
    ),
    "legs": (
        [{"from": "T4", "to": "T6", "mode": "rail", "most_t": 80_000}],
        assumed("About two trains a week."),
    ),
}
SCENARIOS = {
    "low-river": Scenario(
        "The Paraná is too low for barges.", changes=(Change("terminals", where={"mode": "water"}, set={"most_t": 0}),)
    ),
    "no-depots": Scenario(
        "No chipping yard may be built.", changes=(Change("technologies", where={"id": "yard"}, set={"most_built": 0}),)
    ),
}


def position(town: str, province: str) -> tuple[float, float]:
    found = towns_named(town, province, "AR")[0]
    return found.lat, found.lon


def with_marked(study: Study, table: str, rows: list[dict], mark: Mark) -> Study:
    return with_marks(study.with_rows(table, rows), mark_rows(study.schema.table(table), rows, mark))


def belt_towns() -> pd.DataFrame:
    found = towns()[towns()["country"] == "AR"].drop_duplicates(["lat", "lon"])
    return found[shapely.intersects_xy(FOREST_BELT, found["lon"], found["lat"])]


def with_sawmills(study: Study) -> Study:
    """Within about 2 km of a main road, in Misiones or Corrientes. Larger towns have more."""
    draw, centres = np.random.default_rng(0), belt_towns()
    weights = np.sqrt(centres["population"].clip(2000, 40_000).to_numpy())
    around = draw.choice(centres[["lat", "lon"]].to_numpy(), 4 * SAWMILLS, p=weights / weights.sum())
    on_road, access_km, _method = study_road_map(study, Monitor()).snap(around + draw.normal(0, 0.1, around.shape))
    points = (on_road + draw.normal(0, 0.01, on_road.shape)).round(4)
    provinces = base_layer("province_areas").query("name in ('Misiones', 'Corrientes')")
    inland = shapely.union_all(provinces["geometry"].to_numpy()).buffer(-0.02)
    points = points[(access_km < 15) & shapely.contains_xy(inland, points[:, 1], points[:, 0])][:SAWMILLS]
    points = points[np.argsort(-points[:, 0])]
    sites = [
        {"id": f"W{number}", "name": town, "kind": "sawmill", "lat": lat, "lon": lon}
        for number, (town, (lat, lon)) in enumerate(zip(nearest_towns(points, 30), points.tolist(), strict=True), 1)
    ]
    tonnes = draw.lognormal(np.log(2800), 0.8, len(sites)).round(-2).tolist()
    supply = [
        {"site": site["id"], "material": "residues", "tonnes": own, "usd_per_t": 5}
        for site, own in zip(sites, tonnes, strict=True)
    ]
    study = with_marked(study, "sites", sites, DRAWN)
    return with_marked(
        study, "supply", supply, assumed("Made up. Sawdust and chips fetched about 5 USD/t in Concordia in 2024.")
    )


def with_candidates(study: Study) -> Study:
    """At least 3 km from the middle of each town of over 10,000."""
    large = belt_towns().query("population > 10_000")
    excluded = {"towns": Features(shapely.points(large["lon"], large["lat"]), large["name"].tolist())}
    for kind, count in (("plant", PLANTS), ("depot", DEPOTS)):
        study = with_proposed(study, propose(study, kind, count, excluded, 3, Monitor()))
    sites = study.table("sites")
    sites["name"] = sites["name"].str.replace(r" \(\w+\)$", "", regex=True)
    for kind, word in (("plant", "plant"), ("depot", "yard")):
        sites.loc[sites["kind"] == kind, "name"] += f" {word}"
    return study.with_table("sites", sites)


def with_lines(study: Study) -> Study:
    rivers = base_layer("rivers").query("name == 'Paraná'")["geometry"].to_numpy()
    parana = shapely.clip_by_rect(shapely.line_merge(shapely.union_all(rivers)), -61, -33.1, -54, -25.6)
    urquiza = shapely.LineString([position(*town)[::-1] for town in URQUIZA_LINE])
    for mode, name, shape in (("water", "parana", parana), ("rail", "urquiza", urquiza)):
        geometry = shapely.transform(shape, lambda xy: xy.round(4)).__geo_interface__
        content = json.dumps(
            {"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {}, "geometry": geometry}]}
        )
        study = replace(study, roads=with_line_file(study.roads, mode, f"{name}.geojson", content.encode()))
    return study


def built() -> Study:
    model = MODELS["network"]
    study = Study(
        model.schema,
        "Pellets from the sawmills of Misiones",
        "240 sawmills, proposed depots and plants, and 1,000 km to market by truck, train or barge. An illustration: "
        "the sawmills and the costs are made up, and the railway is drawn straight from town to town.",
        {"objective": "cost", "years": 1, "discount_rate": 0, "storage_days": 0},
        scenarios=SCENARIOS,
    )
    for table, rows in usual_factors(model.activities).items():
        study = study.with_table(table, rows)
    named = [
        {"id": id, "name": name, "kind": kind} | dict(zip(("lat", "lon"), position(*town), strict=True))
        for id, name, kind, *town in NAMED_SITES
    ]
    study = with_marked(study, "sites", named, TOWN)
    for table, (rows, mark) in TABLES.items():
        study = with_marked(study, table, rows, mark)
    return route(with_lines(with_candidates(with_sawmills(study))), Monitor()).study


if __name__ == "__main__":
    study, folder = built(), EXAMPLES / "misiones-pellets"
    shutil.rmtree(folder, ignore_errors=True)
    biosc.save_study(study, folder)
