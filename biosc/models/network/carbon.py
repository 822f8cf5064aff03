"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.common.base import Amount, Distances, Tables
from biosc.models.common.carbon import hauled
from biosc.solver.modelling import Model
from biosc.study.study import Study


def in_model(distances: Distances, model: Model) -> Iterator[Amount]:
    yield from hauled(((*lane[:3], tonnes) for lane, tonnes in model.shipped_t.items()), distances)
    yield from (("production", technology, tonnes) for (_site, technology, _year), tonnes in model.made_t.items())
    yield from (("sales", material, tonnes) for (_site, material, _year), tonnes in model.sold_t.items())


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    yield from (("production", row.technology, row.output_t) for row in tables["production"].itertuples())
    yield from (("sales", row.material, row.sold_t) for row in tables["demand_met"].itertuples())
