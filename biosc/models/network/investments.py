"""What a plan commits to: the number and size of its plants and warehouses. Sunk ones are the study's own."""

from dataclasses import replace
from functools import partial

from biosc.models.common.investments import COUNT, Investment, Key
from biosc.models.network.tables import PLANT, WAREHOUSE
from biosc.study.study import Study


def _is_of_type(type: str, study: Study, key: Key) -> bool:
    return bool(study.keyed("technologies")[key[1]]["type"] == type)


_PLANTS = Investment(
    "plants",
    table="builds",
    key=("site", "technology", "period"),
    item="technology",
    listed_in="technologies",
    variables={COUNT: "units", "capacity": "capacity"},
    where={"sunk": False},
    covers=partial(_is_of_type, PLANT),
    accumulates=True,
)
# Warehouses may grow, or a new market could not be served.
INVESTMENTS = (_PLANTS, replace(_PLANTS, name="warehouses", covers=partial(_is_of_type, WAREHOUSE), may_grow=True))
