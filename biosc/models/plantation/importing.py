"""How a planner's own lists of sawmills, stands and markets become a study of plantations."""

from biosc.i18n import N_
from biosc.models.common.importing import DEMAND_WORDS, PRICE_WORDS, SUPPLY_WORDS, Importing, Need
from biosc.models.plantation.tables import EnergyTerms, Market, Supply
from biosc.study.rows import path_of

IMPORTING = Importing(
    needs=(
        Need(N_("Add the sawmills or stands that can supply biomass."), ("sawmill", "stand")),
        Need(N_("Add the places where a plant could be built."), ("plant_site",)),
    ),
    main={
        path_of(Supply.tonnes): SUPPLY_WORDS,
        path_of(Market.tonnes): DEMAND_WORDS,
        path_of(Supply.usd_per_t): PRICE_WORDS,
        path_of(Market.usd_per_t): PRICE_WORDS,
        path_of(EnergyTerms.most_heat_mwh): ("calor", "vapor", "demanda térmica", "heat"),
    },
    kind_words={
        "sawmill": ("proveedor", "supplier"),
        "stand": ("lote", "predio", "campo", "plantación", "forestación"),
        "market": ("cliente", "comprador", "customer", "buyer"),
        "plant_site": ("candidato", "parque", "candidate"),
    },
    stand_ins=("chips",),
    usual_type="biomass",
)
