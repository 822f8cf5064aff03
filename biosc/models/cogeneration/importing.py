"""How a planner's own lists of mills and cane fields become a design for cogeneration."""

from collections import Counter

from biosc.i18n import N_
from biosc.models.cogeneration.tables import Crop, Material, Mill
from biosc.models.common.importing import CANE_WORDS, POWER_WORDS, SUPPLY_WORDS, Importing, Need, feeder_id
from biosc.study.draft import Draft
from biosc.study.rows import name_of, path_of
from biosc.study.study import Study


def _size_mills(study: Study, new_materials: list[str]) -> Study:
    """A mill that was listed with its cane, but with no capacity, can grind just that cane."""
    draft = Draft(study)
    cane = {material.id for material in study.rows(Material) if material.type == "cane"}
    cane_t: Counter[str] = Counter()
    for row in draft.rows("supply"):
        if row[name_of(Crop.material)] in cane:
            cane_t[row[name_of(Crop.site)]] += row[name_of(Crop.tonnes)]
    for mill in draft.rows("mills"):
        own_cane_t = cane_t[feeder_id(mill[name_of(Mill.site)])]
        if own_cane_t and mill.is_placeholder(name_of(Mill.cane_capacity_t)):
            mill.fill_in(name_of(Mill.cane_capacity_t), own_cane_t)
    return draft.study()


IMPORTING = Importing(
    needs=(
        Need(N_("Add the sugar mills."), ("mill",)),
        Need(N_("Add the cane fields, with their tonnes."), ("field",)),
    ),
    main={
        path_of(Crop.tonnes): (*CANE_WORDS, *SUPPLY_WORDS),
        path_of(Mill.cane_capacity_t): ("capacidad", "norma potencial", "capacity"),
        path_of(Mill.installed_mw): POWER_WORDS,
    },
    kind_words={"field": ("finca", "lote", "cooperativa", "farm"), "mill": ("mill",)},
    feeders={"mill": "field"},
    material_tables=("bands",),
    usual_type="straw",
    complete=_size_mills,
)
