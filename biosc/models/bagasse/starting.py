"""What a new study and a new site start with. All of it is assumed."""

from biosc.models.bagasse.tables import TRIBUTARY, Mill, Plant
from biosc.models.common.haulage.tables import BLANK_BANDS, BLANK_TRUCK
from biosc.study.common import Site
from biosc.study.rows import by_table, row_of
from biosc.study.schema import Cells
from biosc.study.study import Study

BLANK = by_table([*BLANK_BANDS, BLANK_TRUCK])


def starting_rows(study: Study, cells: Cells) -> dict[str, list[Cells]]:
    """Near the mean of Villa Clara's mills."""
    site = row_of(Site, cells)
    if site.kind == TRIBUTARY:
        return by_table([Mill(site=site.id, cane_t=400_000)])
    plant = Plant(site=site.id, demand_t=36_132, offseason_days=150, generation_kwh_per_t=141, own_use_kwh_per_t=35)
    return by_table([Mill(site=site.id, cane_t=586_500), plant])
