"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.common.base import Amount, Distances
from biosc.models.common.carbon import hauled
from biosc.models.common.results import Flow, Tables, plan_rows
from biosc.models.plantation.outputs import BOUGHT, SOLD, USES, Harvest
from biosc.models.plantation.region import Region
from biosc.models.plantation.tables import Material
from biosc.solver.modelling import PyomoModel
from biosc.study.study import Study


def in_model(distances: Distances, region: Region, model: PyomoModel) -> Iterator[Amount]:
    """The amount of each activity, in the formulation's variables."""
    for (supplier, material, _year, site), tonnes in model.shipped_t.items():
        yield from hauled([(supplier, site, material, tonnes)], distances)
    for (site, market, _year), tonnes in model.pellets_t.items():
        yield from hauled([(site, market, region.pellets, tonnes)], distances)
        yield "pellets_sold", region.pellets, tonnes
    for planting in region.plantings:
        yield "harvest", planting.regime.material, sum(planting.dry_t.values()) * model.planted[planting]
    for (site, energy, year), sold_mwh in model.sold_mwh.items():
        yield f"{energy}_sold", "", sold_mwh
        yield f"{energy}_bought", "", model.bought_mwh[site, energy, year]


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    """The same from a plan's tables, haulage apart."""
    for flow in plan_rows(tables, Flow):
        if study.keyed(Material)[flow.material].type == "pellets":
            yield "pellets_sold", flow.material, flow.tonnes
    for cut in plan_rows(tables, Harvest):
        yield "harvest", cut.material, cut.dry_t
    for energy, declared in USES.items():
        for use in plan_rows(tables, declared):
            if use.use in (SOLD, BOUGHT):
                yield f"{energy}_{use.use}", "", use.mwh
