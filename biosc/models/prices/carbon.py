"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.base import Amount, Distances, Tables
from biosc.models.carbon import hauled
from biosc.models.prices.market import Market
from biosc.solver.modelling import Model
from biosc.study.study import Study


def in_model(study: Study, distances: Distances, market: Market, model: Model) -> Iterator[Amount]:
    sales = [(lot.supplier, buyer, lot.material, tonnes) for (lot, _level, buyer), tonnes in model.shipped_t.items()]
    yield from hauled(sales, distances)
    yield from (("chipping", k, tonnes) for _from, _to, k, tonnes in sales if market.materials[k]["type"] == "logs")
    for (buyer, material, month), used in model.used_t.items():
        need = market.needs[buyer, month]
        yield "drying", "", need.heat_mwh_per_t[material] * used
        if study.sites[buyer]["kind"] == "power_plant":
            yield "power_sold", "", need.output_per_t[material] * used


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    for material, tonnes in tables["flows"].groupby("material")["tonnes"].sum().items():
        if study.keyed("materials")[material]["type"] == "logs":
            yield "chipping", material, tonnes
    yield "drying", "", tables["operation"]["heat_mwh"].sum()
    yield "power_sold", "", tables["operation"]["power_mwh"].sum()
