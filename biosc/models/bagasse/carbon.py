"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.bagasse.province import Province
from biosc.models.bagasse.technologies import season_mwh
from biosc.models.base import Amount, Distances, Tables
from biosc.models.carbon import hauled
from biosc.solver.modelling import Model
from biosc.study.study import Study


def in_model(study: Study, distances: Distances, province: Province, model: Model) -> Iterator[Amount]:
    yield from hauled(((*haul, tonnes) for haul, tonnes in model.shipped_t.items()), distances)
    for site, mill in study.keyed("mills").items():
        if site in province.technologies:
            for name, technology in province.technologies[site].items():
                yield "power_sold", "", technology.grid_mwh * model.runs[site, name]
        else:
            _generated, grid_mwh = season_mwh(mill["cane_t"], study.keyed("plants").get(site, mill))
            yield "power_sold", "", grid_mwh
        if site in province.demand_t:
            burnt = province.demand_t[site] - model.short_t[site]
            yield "power_sold", "", burnt * study.settings["mwh_per_t_bagasse"]


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    yield "power_sold", "", tables["energy"]["grid_mwh"].sum()
