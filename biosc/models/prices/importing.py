"""How a planner's own lists of sawmills and buyers become a study of prices."""

from biosc.i18n import N_
from biosc.models.common.importing import DEMAND_WORDS, POWER_WORDS, PRICE_WORDS, SUPPLY_WORDS, Importing, Need
from biosc.models.prices.tables import Buyer, Demand, Offer, PowerPlant, Supply
from biosc.study.rows import path_of

# Such a price has the haulage in it, so it is no supplier's floor.
_DELIVERED_WORDS = ("precio puesto", "precio entregado", "puesto en planta", "puesto en fábrica", "delivered price")

IMPORTING = Importing(
    needs=(
        Need(N_("Add the sawmills or stands, with their tonnes."), ("sawmill", "stand")),
        Need(
            N_("Add the buyers, with their demand and what they offer."), ("board_plant", "pellet_plant", "power_plant")
        ),
    ),
    main={
        path_of(Supply.tonnes): SUPPLY_WORDS,
        path_of(Demand.tonnes): (*DEMAND_WORDS, "capacidad", "capacity"),
        path_of(PowerPlant.capacity_mw): POWER_WORDS,
        path_of(Offer.offer_usd_per_t): (*PRICE_WORDS, *_DELIVERED_WORDS),
        path_of(Supply.own_floor_usd_per_t): (*PRICE_WORDS, "precio mínimo", "floor price"),
    },
    weighty=(path_of(Buyer.moisture_limit),),
    kind_words={
        "sawmill": ("proveedor", "supplier"),
        "stand": ("lote", "predio", "plantación", "forestación"),
        "board_plant": ("tablero", "aglomerado", "MDF", "celulosa", "board", "panel", "pulp"),
        "pellet_plant": ("pellet", "pelet", "pelletera", "peletizadora", "briquetas"),
        "power_plant": ("central", "eléctrica", "térmica", "energía", "bioenergía", "cogeneración", "power"),
    },
    stand_ins=("chips_40", "sawdust_40", "logs_50"),
    material_tables=("market", "offers", "stock"),
    usual_type="chips",
)
