"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.common.base import Amount, Distances
from biosc.models.common.carbon import hauled
from biosc.models.common.results import Tables, plan_rows
from biosc.models.prices.market import Market
from biosc.models.prices.outputs import Flow, Operation
from biosc.models.prices.tables import Material
from biosc.solver.modelling import PyomoModel
from biosc.study.study import Study


def in_model(distances: Distances, market: Market, model: PyomoModel) -> Iterator[Amount]:
    """The amount of each activity, in the formulation's variables."""
    sales = [(lot.supplier, buyer, lot.material, tonnes) for (lot, *_level, buyer), tonnes in model.shipped_t.items()]
    yield from hauled(sales, distances)
    for _supplier, _buyer, material, tonnes in sales:
        if market.materials[material].type == "logs":
            yield "chipping", material, tonnes
    for (buyer, material, month), used_t in model.used_t.items():
        need = market.needs[buyer, month]
        yield "drying", "", need.heat_mwh_per_t[material] * used_t
        if buyer in market.power_plants:
            yield "power_sold", "", need.output_per_t[material] * used_t


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    """The same from a plan's tables, haulage apart."""
    for flow in sorted(plan_rows(tables, Flow), key=lambda flow: flow.material):
        if study.keyed(Material)[flow.material].type == "logs":
            yield "chipping", flow.material, flow.tonnes
    for month in plan_rows(tables, Operation):
        yield "drying", "", month.heat_mwh
        yield "power_sold", "", month.power_mwh
