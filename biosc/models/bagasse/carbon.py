"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.bagasse.outputs import Energy
from biosc.models.bagasse.province import Province
from biosc.models.bagasse.tables import BagasseSettings, Mill, Plant
from biosc.models.bagasse.technologies import season_mwh
from biosc.models.common.base import Amount, Distances
from biosc.models.common.carbon import hauled
from biosc.models.common.results import Tables, plan_rows
from biosc.solver.modelling import PyomoModel
from biosc.study.study import Study


def in_model(study: Study, distances: Distances, province: Province, model: PyomoModel) -> Iterator[Amount]:
    """The amount of each activity, in the formulation's variables."""
    yield from hauled(((*haul, tonnes) for haul, tonnes in model.shipped_t.items()), distances)
    for site, mill in study.keyed(Mill).items():
        if site in province.technologies:
            for name, technology in province.technologies[site].items():
                yield "power_sold", "", technology.grid_mwh * model.runs[site, name]
        else:
            _generated, grid_mwh = season_mwh(mill.cane_t, study.keyed(Plant).get(site, mill))
            yield "power_sold", "", grid_mwh
        if site in province.demand_t:
            burnt_t = province.demand_t[site] - model.short_t[site]
            yield "power_sold", "", burnt_t * study.settings_as(BagasseSettings).mwh_per_t_bagasse


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    """The same from a plan's tables, haulage apart."""
    for mill in plan_rows(tables, Energy):
        yield "power_sold", "", mill.grid_mwh
