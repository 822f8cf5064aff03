"""What counts for carbon: in the formulation, for a limit, and again from a plan's tables."""

from collections.abc import Iterator

from biosc.models.common.base import Amount, Distances, Tables
from biosc.models.common.carbon import hauled
from biosc.models.plantation.region import Region
from biosc.models.plantation.tables import ENERGIES, PELLETS
from biosc.solver.modelling import Model
from biosc.study.study import Study


def in_model(study: Study, distances: Distances, region: Region, model: Model) -> Iterator[Amount]:
    pellets = [(site, market, region.pellets, tonnes) for (site, market, _year), tonnes in model.pellets_t.items()]
    yield from hauled(
        ((start, end, k, tonnes) for (start, k, _year, end), tonnes in model.shipped_t.items()), distances
    )
    yield from hauled(pellets, distances)
    yield from (("pellets_sold", material, tonnes) for _site, _market, material, tonnes in pellets)
    for one, planted in model.planted.items():
        yield "harvest", one.regime["material"], sum(one.dry_t.values()) * planted
    for key, sold in model.sold_mwh.items():
        yield from ((f"{key[1]}_sold", "", sold), (f"{key[1]}_bought", "", model.bought_mwh[key]))


def in_plan(study: Study, tables: Tables) -> Iterator[Amount]:
    for material, tonnes in tables["flows"].groupby("material")["tonnes"].sum().items():
        if study.keyed("materials")[material]["type"] == PELLETS:
            yield "pellets_sold", material, tonnes
    yield from (("harvest", row.material, row.dry_t) for row in tables["harvests"].itertuples())
    for energy in ENERGIES:
        mwh = tables[energy].groupby("use")["mwh"].sum()
        yield from ((f"{energy}_{use}", "", mwh.get(use, 0)) for use in ("sold", "bought"))
