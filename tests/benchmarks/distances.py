"""Getting ready to solve after a move, and a study of 145,080 distances on disk."""

import io

import numpy as np
import pandas as pd

import biosc
from biosc.distance.routes import paths
from biosc.models.registry import MODELS
from biosc.planning.examples import example, example_names
from biosc.planning.prepare import prepare, route
from biosc.progress import Monitor
from biosc.study import storage
from tests.benchmarks.measure import alone, row, timed

SUPPLIERS, MARKETS = 2418, 60
MOVES, DRAWN = 5, 60


def drawn_and_ready(study):
    prepared = prepare(study, Monitor())
    pairs = list(prepared.distances)
    paths(prepared.study, pairs[:: len(pairs) // DRAWN + 1], Monitor())
    return prepared


def after_a_move(study):
    """Seconds to validate, route, check and trace: after a move of one site, and after a move of them all."""
    study = drawn_and_ready(study).study
    site, sites = next(iter(study.sites)), study.table("sites")
    shifts = iter(np.linspace(0.1, 0.2, 2 * MOVES))
    one = timed(lambda: drawn_and_ready(study.with_site(site, lat=study.sites[site]["lat"] + next(shifts))), MOVES)[0]
    every = timed(
        lambda: drawn_and_ready(study.with_table("sites", sites.assign(lat=sites["lat"] + next(shifts) / 100)))
    )
    return one, every[0]


def region():
    """Suppliers and markets scattered over the Pampas, with every distance between them routed."""
    points = np.random.default_rng(0).uniform((-36, -64), (-32, -61), (SUPPLIERS + MARKETS, 2)).round(5)
    ids = [f"S{n}" for n in range(SUPPLIERS)] + [f"M{n}" for n in range(MARKETS)]
    study = biosc.blank_study("network")
    material = study.table("loads")["material"].iloc[0]
    sites = pd.DataFrame({"id": ids, "kind": "market", "lat": points[:, 0], "lon": points[:, 1]})
    study = study.with_table("sites", sites).with_table("options", [])
    for table, chosen in (("supply", ids[:SUPPLIERS]), ("demand", ids[SUPPLIERS:])):
        study = study.with_table(table, [{"site": site, "material": material, "tonnes": 100} for site in chosen])
    return route(study, Monitor()).study


def on_disk():
    study = region()
    distances = study.tables["distances"]
    assert len(distances) == SUPPLIERS * MARKETS
    schemas = {name: model.schema for name, model in MODELS.items()}
    saving, content = timed(lambda: storage.to_zip(study))
    opening, (opened, _notes) = timed(lambda: storage.from_zip("region.zip", content, schemas))
    pd.testing.assert_frame_equal(opened.tables["distances"], distances, check_index_type=False)
    plain = timed(lambda: pd.read_csv(io.StringIO(distances.to_csv())))[0]
    return saving, opening, plain, *after_a_move(study)


def main():
    for name in example_names():
        one, every = after_a_move(example(name))
        row(f"{name}: one site moves", one)
        row(f"{name}: all move", every, against=one)
    (saving, opening, plain, one, every), peak = alone(on_disk)
    row("145,080 distances: pandas writes and reads them", plain)
    row("145,080 distances: saving the study", saving, against=plain)
    row("145,080 distances: opening it", opening, f"{peak:.2f} GB", against=plain)
    row("145,080 distances: one site moves", one)
    row("145,080 distances: all move", every, against=one)
