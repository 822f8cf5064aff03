"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.cogeneration.chain import Chain
from biosc.models.common.base import Amount, Distances, Tables
from biosc.models.common.carbon import hauled
from biosc.solver.modelling import Model
from biosc.study.study import Study


def in_model(study: Study, distances: Distances, chain: Chain, model: Model) -> Iterator[Amount]:
    yield from hauled(((*haul, tonnes) for haul, tonnes in model.shipped_t.items()), distances)
    yield from (("pretreatment", key[4], per_t * model.treated_t[key]) for key, per_t in chain.yields.items())
    yield "power_sold", "", model.grid_mwh


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    yield from (("pretreatment", row.output, row.output_t) for row in tables["treated"].itertuples())
    yield "power_sold", "", tables["operation"]["grid_mwh"].sum()
