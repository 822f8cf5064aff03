"""What a new study and a new site start with. All of it is assumed."""

from biosc.models.haulage.tables import BLANK_BANDS, BLANK_TRUCK
from biosc.study.schema import Row
from biosc.study.study import Study

BLANK: dict[str, list[Row]] = {"bands": BLANK_BANDS, "fleet": [BLANK_TRUCK]}


def starting_rows(study: Study, site: Row) -> dict[str, list[Row]]:
    """Near the mean of Villa Clara's mills."""
    own = {"site": site["id"]}
    if site["kind"] == "tributary":
        return {"mills": [own | {"cane_t": 400_000}]}
    plant = {"demand_t": 36_132, "offseason_days": 150, "generation_kwh_per_t": 141, "own_use_kwh_per_t": 35}
    return {"mills": [own | {"cane_t": 586_500}], "plants": [own | plant]}
