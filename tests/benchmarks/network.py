"""The network model against the printed formulation on plain HiGHS."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np

import biosc
from biosc.models.network import formulation
from biosc.models.network.network import read_network
from biosc.models.network.screening import screen
from biosc.study.scenarios import apply_scenario
from tests.benchmarks.measure import alone, compare, on_plain_highs, outcome, routed, row, timed
from tests.benchmarks.siting import whole_model

_MOST_ON_A_LINK_T = 5e6


def printed(study, km):
    """With a binary on every link, plants built in any year, and none of biosc's tightenings."""
    network = read_network(study, km, screen(study)[0])
    trucks = {id: replace(truck, link_max_t=_MOST_ON_A_LINK_T) for id, truck in network.trucks.items()}
    with patch.object(formulation.plants, "waits_in_vain", lambda *_: False):
        model = formulation.formulate(replace(network, trucks=trucks))
    model.whole_plant.deactivate()
    model.whole_warehouse.deactivate()
    return model


def tenfold(example):
    """240 sites: each province as ten places near its capital, which share its crops and its demand."""
    random = np.random.default_rng(1)
    sites = [
        site
        | {"id": f"{site['id']}_{n}", "lat": site["lat"] + random.uniform(-0.4, 0.4)}
        | {"lon": site["lon"] - random.uniform(0, 0.4)}
        for site in example.table("sites").to_dict("records")
        for n in range(10)
    ]
    study = example.with_table("distances", []).with_table("marks", []).with_table("sites", sites)
    for table in ("supply", "demand"):
        rows = example.table(table).to_dict("records")
        shares = [r | {"site": f"{r['site']}_{n}", "tonnes": r["tonnes"] / 10} for r in rows for n in range(10)]
        study = study.with_table(table, shares)
    return study


def kept(example):
    plan = biosc.solve(example, gap=0.02)
    moved = routed(example.with_site("CBA", lat=-32.4, lon=-63.2))[0]
    seconds, again = timed(lambda: biosc.solve(moved, keep=plan), 3)
    return seconds, outcome(again.objective, again.gap)


def main():
    ethanol, biorefinery = (biosc.open_study(name) for name in ("argentina-ethanol", "tucuman-biorefinery"))
    ours = compare("Ethanol to 0.5%", ethanol, 0.005)
    (seconds, note), peak = alone(on_plain_highs, printed, ethanol.with_settings(lanes="all"), 0.005)
    row("Ethanol to 0.5%: printed, plain HiGHS", seconds, f"{note}, {peak:.2f} GB", against=ours)
    (seconds, note), _peak = alone(kept, ethanol)
    row("A re-solve with the plants kept", seconds, note, against=ours)
    for scenario in (None, *biorefinery.scenarios):
        compare(f"Biorefinery to 0.5%, {scenario or 'base'}", apply_scenario(biorefinery, scenario), 0.005)
    compare("240 sites to 1%", routed(tenfold(ethanol))[0], 0.01, whole_model)
