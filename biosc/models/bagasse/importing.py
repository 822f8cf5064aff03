"""How a planner's own list of sugar mills becomes an allocation of bagasse."""

from biosc.i18n import N_
from biosc.models.bagasse.tables import Mill, Plant
from biosc.models.common.importing import CANE_WORDS, DEMAND_WORDS, Importing, Need
from biosc.study.rows import path_of

IMPORTING = Importing(
    needs=(
        Need(N_("Add the mills that have bagasse to spare, with their cane."), ("tributary",)),
        Need(N_("Add the bio-power plants that need bagasse."), ("bio_power",)),
    ),
    main={path_of(Mill.cane_t): CANE_WORDS, path_of(Plant.demand_t): DEMAND_WORDS},
    kind_words={"bio_power": ("bioeléctrico", "biopower", "cogeneración"), "tributary": ("tributaria",)},
)
