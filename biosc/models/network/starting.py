"""What a new study and a new site start with. A site takes after the others of its kind; all of it is assumed."""

from collections.abc import Iterator

import pandas as pd

from biosc.models.network.inputs import recipes_of
from biosc.models.network.tables.haulage import Load, Truck
from biosc.models.network.tables.materials import Demand, Material, Supply
from biosc.models.network.tables.plants import Ingredient, SiteOption, Technology
from biosc.study.common import Site
from biosc.study.legs import TERMINAL, Terminal
from biosc.study.rows import Row, by_table, name_of, row_of, table_of
from biosc.study.schema import Cells
from biosc.study.study import Study

BLANK = by_table(
    [
        Material(id="crop", name="Crop"),
        Material(id="product", name="Product"),
        Technology(
            id="plant",
            name="Plant",
            product="product",
            max_capacity=300_000,
            fixed_usd=5e6,
            usd_per_capacity=600,
            usd_per_t=120,
        ),
        Ingredient(technology="plant", material="crop", per_t=-3),
        SiteOption(technology="plant"),
        Truck(
            id="truck",
            name="Truck",
            payload_t=25,
            fuel_usd_per_l=0.85,
            wage_usd_per_h=10,
            loading_hours=6,
            upkeep_usd_per_km=0.1,
        ),
        Load(truck="truck", material="product"),
    ]
)
# The table in which a site of each kind needs rows to take any part.
_MAIN_TABLE: dict[str, type[Row]] = {
    "market": Demand,
    "province": Demand,
    "mill": Supply,
    "farm": Supply,
    "sawmill": Supply,
}


def starting_rows(study: Study, cells: Cells) -> dict[str, list[Cells]]:
    """What most sites of its kind have; or else, what such a site is for."""
    site, sites = row_of(Site, cells), study.tables["sites"]
    others = sites[sites["id"] != site.id]
    peers = others.loc[others["kind"] == site.kind, "id"]
    rows = {}
    for table in (table_of(declared).name for declared in (Demand, Supply, SiteOption)):
        if peers.isin(study.tables[table]["site"]).mean() >= 0.5:
            rows[table] = _usual(study, table, peers)
    if site.kind in _MAIN_TABLE:
        table = table_of(_MAIN_TABLE[site.kind]).name
        rows[table] = rows.get(table) or _usual(study, table, others["id"]) or by_table(_first(study)).get(table, [])
    elif site.kind == TERMINAL:
        rows |= by_table([_terminal(study)])
    elif not rows.get(table_of(SiteOption).name):
        rows |= by_table(_options(study, site.kind))
    return {table: [row | {"site": site.id} for row in found] for table, found in rows.items()}


def _usual(study: Study, table: str, sites: pd.Series) -> list[Cells]:
    """The median rows, for the things that at least half of the sites in the table have."""
    frame = study.tables[table]
    frame = frame[frame["site"].isin(sites)]
    what = name_of(SiteOption.technology) if table == table_of(SiteOption).name else name_of(Supply.material)
    groups = frame.drop(columns=name_of(Supply.year), errors="ignore").groupby(what)
    is_common = groups["site"].nunique() >= frame["site"].nunique() / 2
    usual = groups.median(numeric_only=True)
    for column in study.schema.table(table).columns:
        if column.type in ("integer", "flag") and column.name in usual:
            usual[column.name] = usual[column.name].round()
    return usual[is_common].reset_index().to_dict("records")


def _first(study: Study) -> Iterator[Row]:
    """A demand for the first product, and a supply of the first crop."""
    products = [plant.product for plant in study.rows(Technology) if plant.type == "plant" and plant.product]
    inputs = [material for recipe in recipes_of(study).values() for material, per_t in recipe.items() if per_t < 0]
    crops = [material for material in inputs if material not in products]
    if products:
        yield Demand(material=products[0], tonnes=30_000, usd_per_t=800)
    if crops:
        yield Supply(material=crops[0], tonnes=300_000, usd_per_t=150)


def _terminal(study: Study) -> Terminal:
    """Of the same mode and cost as the last one, since terminals are added in pairs."""
    if earlier := study.rows(Terminal):
        return Terminal(mode=earlier[-1].mode, transfer_usd_per_t=earlier[-1].transfer_usd_per_t)
    return Terminal(mode="rail", transfer_usd_per_t=3)


def _options(study: Study, kind: str) -> Iterator[SiteOption]:
    """At a site of kind plant or depot, each technology of that type may stand, unless it already may everywhere."""
    everywhere = {option.technology for option in study.rows(SiteOption) if option.site is None}
    for technology in study.rows(Technology):
        if technology.type == kind and technology.id not in everywhere:
            yield SiteOption(technology=technology.id)
