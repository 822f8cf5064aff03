"""What a plan commits to: the number and size of its plants, depots and warehouses, sunk ones apart, and its trucks."""

from dataclasses import replace

from biosc.models.common.investments import COUNT, Investment, Key
from biosc.models.common.shortfalls import Promise
from biosc.models.network.outputs import Build, Fleet
from biosc.models.network.tables.plants import Technology
from biosc.study.rows import cells_of, name_of
from biosc.study.study import Study


def _is_warehouse(study: Study, key: Key) -> bool:
    _site, technology, _year = key
    return study.keyed(Technology)[technology].type == "warehouse"


def _is_plant_or_depot(study: Study, key: Key) -> bool:
    return not _is_warehouse(study, key)


_PLANTS = Investment(
    "plants",
    table="builds",
    key=(name_of(Build.site), name_of(Build.technology), name_of(Build.period)),
    item=name_of(Build.technology),
    listed_in="technologies",
    variables={COUNT: "units", name_of(Build.capacity): "capacity"},
    where=cells_of(Build(sunk=False)),
    covers=_is_plant_or_depot,
    accumulates=True,
)
# Warehouses and fleets may grow, or a new market could not be served.
_WAREHOUSES = replace(_PLANTS, name="warehouses", covers=_is_warehouse, may_grow=True)
_TRUCKS = Investment(
    "trucks",
    table="fleet",
    key=(name_of(Fleet.truck), name_of(Fleet.period)),
    item=name_of(Fleet.truck),
    listed_in="trucks",
    variables={COUNT: "owned"},
    accumulates=True,
    may_grow=True,
)
INVESTMENTS = (_PLANTS, _WAREHOUSES, _TRUCKS)
# What a design may fail to do in a bad year.
PROMISES = tuple(map(Promise, ("least_sales", "least_purchases", "least_collected", "least_output")))
