"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.cogeneration.chain import Chain
from biosc.models.cogeneration.outputs import Operation, Treated
from biosc.models.common.base import Amount, Distances
from biosc.models.common.carbon import hauled
from biosc.models.common.results import Tables, plan_rows
from biosc.solver.modelling import PyomoModel
from biosc.study.study import Study


def in_model(distances: Distances, chain: Chain, model: PyomoModel) -> Iterator[Amount]:
    """The amount of each activity, in the formulation's variables."""
    yield from hauled(((*haul, tonnes) for haul, tonnes in model.shipped_t.items()), distances)
    for treatment, per_t in chain.yields.items():
        yield "pretreatment", treatment.output, per_t * model.treated_t[*treatment]
    yield "power_sold", "", model.grid_mwh


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    """The same from a plan's tables, haulage apart."""
    for treated in plan_rows(tables, Treated):
        yield "pretreatment", treated.output, treated.output_t
    for mill in plan_rows(tables, Operation):
        yield "power_sold", "", mill.grid_mwh
