"""The two sugar-mill models, against the same formulations on plain HiGHS."""

from unittest.mock import patch

import numpy as np

import biosc
from biosc.models.bagasse import formulation as allocation
from biosc.models.bagasse.province import read_province
from biosc.models.cogeneration import formulation as design
from biosc.models.cogeneration.chain import read_chain
from biosc.models.common.haulage.search import FleetSearch
from biosc.solver.program import Program
from biosc.solver.search import Search
from tests.benchmarks.measure import alone, compare, on_plain_highs, outcome, routed, row, timed


def many_mills(count=150):
    """Mills scattered along central Cuba's main roads, three in ten of them plants. Some plants fall short."""
    example, random = biosc.open_study("villa-clara-bagasse"), np.random.default_rng(1)
    lon = random.uniform(-81, -77, count)
    lat = 22.7 - 0.42 * (lon + 81) + random.uniform(-0.2, 0.2, count)
    kinds = np.where(np.arange(count) % 10 < 3, "bio_power", "tributary")
    study = example.with_table("distances", []).with_table("tariffs", []).with_table("marks", [])
    study = study.with_table(
        "sites", [{"id": f"M{n}", "kind": str(kinds[n]), "lat": lat[n], "lon": lon[n]} for n in range(count)]
    )
    study = study.with_table("mills", [{"site": f"M{n}", "cane_t": random.uniform(1.5e5, 6e5)} for n in range(count)])
    plants = [{"site": site, "demand_t": random.uniform(5e4, 1.1e5)} for site in study.site_ids("bio_power")]
    return study.with_table("plants", plants).with_table("fleet", example.table("fleet").eval("count = 15 * count"))


def plain_allocation(study, km):
    return allocation.formulate(read_province(study, km))


def tightened_design(study, km):
    return design.formulate(read_chain(study, km))


def plain_design(study, km):
    with patch.object(design, "tighten"):
        return tightened_design(study, km)


def allocation_search(study):
    """What plain HiGHS is timed for, building and searching, and the fewest trucks too. No checks, tables or audit."""
    study, km = routed(study)

    def find():
        model, search = plain_allocation(study, km), Search(0, 60, biosc.Monitor())
        fleet = FleetSearch(Program(model, search), model, km)
        list(fleet.resume())
        fleet.branch()
        assert fleet.settle_ties(other_flows=True) == []
        return outcome(search.objective, search.gap)

    return timed(find, 15)


def main():
    allocation_example, design_example = map(biosc.open_study, ("villa-clara-bagasse", "villa-clara-design"))
    ours = compare("Allocation to 0%", allocation_example, 0, plain_allocation, repeats=15)
    (seconds, note), _peak = alone(allocation_search, allocation_example)
    row("Allocation to 0%: biosc's search alone", seconds, note, against=ours)
    ours = compare("Design to 0.5%", design_example, 0.005, plain_design)
    (seconds, note), peak = alone(on_plain_highs, tightened_design, design_example, 0.005)
    row("Design to 0.5%: tightened, plain HiGHS", seconds, f"{note}, {peak:.2f} GB", against=ours)
    compare("150 mills to 0.5%", many_mills(), 0.005, plain_allocation)
