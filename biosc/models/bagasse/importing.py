"""How a planner's own list of sugar mills becomes an allocation of bagasse."""

from biosc.models.importing import CANE_WORDS, DEMAND_WORDS, Importing

IMPORTING = Importing(
    main={"mills.cane_t": CANE_WORDS, "plants.demand_t": DEMAND_WORDS},
    kind_words={"bio_power": ("bioeléctrico", "biopower", "cogeneración"), "tributary": ("tributaria",)},
)
