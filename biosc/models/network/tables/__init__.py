"""The inputs of the network model. Kinds of site differ only in their looks and their starting rows."""

from biosc.i18n import N_
from biosc.models.common import emissions
from biosc.models.common.design import Adoption, Commitment
from biosc.models.network.tables.haulage import LaneTerms, Load, Truck
from biosc.models.network.tables.materials import Demand, Harvest, Material, SiteCost, Supply, Trend
from biosc.models.network.tables.plants import (
    CostTrend,
    Existing,
    Ingredient,
    Overrule,
    Required,
    SiteOption,
    Storage,
    Technology,
)
from biosc.models.network.tables.settings import NetworkSettings
from biosc.study.common import schema_for
from biosc.study.legs import TERMINAL, LegTerms, Terminal
from biosc.study.marks import Mark
from biosc.study.schema import Kind

KINDS = (
    Kind("market", N_("Market"), "M", "diamond", ("mercado", "customer")),
    Kind("province", N_("Province"), "G", "circle", ("provincia", "region"), is_province=True),
    Kind("mill", N_("Mill or plant"), "P", "square", ("ingenio", "sugar_mill")),
    Kind("farm", N_("Farm or stand"), "F", "triangle", ("stand", "rodal", "finca", "campo", "chacra"), is_land=True),
    Kind("sawmill", N_("Sawmill"), "W", "circle", ("aserradero",)),
    Kind("depot", N_("Depot"), "D", "square", ("hub", "depósito")),
    Kind("plant", N_("Plant"), "PL", "star", ("planta", "refinery", "refinería")),
    Kind(TERMINAL, N_("Terminal"), "T", "hexagon", ("station", "estación")),
)

_NOT_COUNTED = Mark("assumed", N_("Not counted, except where a row names the material or technology."))
ACTIVITIES = (
    *emissions.HAULAGE_BY_MODE.values(),
    emissions.Activity("production", N_("production"), emissions.PROCESSING, "t", 0, _NOT_COUNTED),
    emissions.Activity("sales", N_("sales"), emissions.DISPLACED, "t", 0, _NOT_COUNTED),
)

TABLES = (
    *(Material, Demand, Supply, Trend),
    *(Technology, Ingredient, Storage, SiteOption, Existing, Required),
    *(Truck, Load, LaneTerms, Terminal, LegTerms),
    *(SiteCost, CostTrend, Harvest, Overrule),
)
SCHEMA = schema_for(
    "network",
    KINDS,
    (*TABLES, Commitment, emissions.emissions_table(ACTIVITIES)),
    (NetworkSettings, Adoption, emissions.CarbonSettings),
    periods="years",
    gap=0.005,
)
