"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.common.base import Amount
from biosc.models.common.emissions import HAULAGE, HAULAGE_BY_MODE
from biosc.models.common.results import Tables, plan_rows
from biosc.models.network.formulation.legs import leg_shipments
from biosc.models.network.network import Network
from biosc.models.network.outputs import Production, Sale
from biosc.solver.modelling import PyomoModel
from biosc.study.study import Study


def in_model(model: PyomoModel, network: Network) -> Iterator[Amount]:
    """The amount of each activity, in the formulation's variables."""
    for material, t_km in model.hauled_t_km.items():
        yield HAULAGE.name, material, t_km
    for lane, mode, _year, shipped_t in leg_shipments(model, network):
        yield HAULAGE_BY_MODE[mode].name, lane.material, network.lanes[lane].km * shipped_t
    for (_site, technology, _year), made_t in model.made_t.items():
        yield "production", technology, made_t
    for (_site, material, _year), sold_t in model.sold_t.items():
        yield "sales", material, sold_t


def in_plan(_study: Study, tables: Tables) -> Iterator[Amount]:
    """The same from a plan's tables, haulage apart."""
    for production in plan_rows(tables, Production):
        yield "production", production.technology, production.output_t
    for sale in plan_rows(tables, Sale):
        yield "sales", sale.material, sale.sold_t
